"""Where the stations are worked on changes no byte."""

import os
import shutil
import socket
import subprocess
import sys
import time

import psutil
import pytest
from distributed import LocalCluster
from msgspec.structs import replace

from faultbook import FaultbookError
from faultbook.audit.system_errors import unexpected_problem
from faultbook.compute import cluster, fanout
from faultbook.compute.software import installed_software
from faultbook.conventions import layout
from faultbook.stages import run_stage


@pytest.fixture
def refit(example_workspace, tmp_path):
    def same():
        root = shutil.copytree(example_workspace, tmp_path / "workspace")
        for stage, output in (("fit", layout.FITTED), ("model", layout.ASSESSED)):
            (root / output).unlink()
            run_stage(stage, root)
            assert (root / output).read_bytes() == (example_workspace / output).read_bytes()

    return same


@pytest.mark.slow
def test_two_workers(refit, monkeypatch):
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "2")
    refit()


def test_workers_keep_the_order_and_hand_back_an_error(monkeypatch):
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "2")
    assert fanout.fan_out(abs, range(0, -200, -1), "test") == list(range(200))
    with pytest.raises(ValueError, match="'x'"):
        fanout.fan_out(int, ["x", *"123" * 50], "test")


@pytest.mark.slow
def test_a_worker_does_not_outlive_a_killed_run():
    program = """
import os, time
from faultbook.compute.fanout import fan_out
whose = "__import__('time').sleep(0.1) or __import__('os').getpid()"
print(*set(fan_out(eval, [whose] * 9, "test")) - {os.getpid()}, flush=True)
fan_out(time.sleep, [600] * 9, "test")
"""
    variables = {**os.environ, fanout.WORKERS_VARIABLE: "2"}
    command = [sys.executable, "-c", program]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=variables) as run:
        worker = psutil.Process(int(run.stdout.readline()))
        time.sleep(0.5)  # until it has begun an item, and so cannot stop for want of work
        run.kill()
    try:
        for _ in range(600):
            if not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE:
                return
            time.sleep(0.1)
    except psutil.NoSuchProcess:
        return
    worker.kill()
    pytest.fail("the worker went on")


@pytest.fixture(scope="module")
def local_cluster():
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as started:
        yield started


@pytest.mark.slow
def test_a_dask_cluster(refit, local_cluster, monkeypatch):
    monkeypatch.setenv(fanout.DASK_VARIABLE, local_cluster.scheduler_address)
    refit()
    assert local_cluster.scheduler.n_tasks >= 2 * 6  # each station, in both stages


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"libraries": {"numpy": "1.0.1"}}, "numpy .* ≠ 1.0.1"),
        ({"code_sha256": "0" * 64}, "faultbook .*000000"),
        ({"python": "3.0.1"}, "Python .* ≠ 3.0.1"),
    ],
)
def test_a_worker_with_other_versions_is_refused(local_cluster, monkeypatch, change, named):
    other, here = replace(installed_software(), **change), os.getpid()
    monkeypatch.setattr(
        cluster,
        "installed_software",
        lambda: other if os.getpid() == here else installed_software(),
    )
    monkeypatch.setenv(fanout.DASK_VARIABLE, local_cluster.scheduler_address)
    with pytest.raises(FaultbookError, match=named):
        fanout.fan_out(abs, [1], "test")


def test_a_worker_that_joins_later_is_checked_too():
    with pytest.raises(FaultbookError, match="Python"):
        cluster._check_and_work(replace(installed_software(), python="3.0.1"), abs, 1)


def test_a_dask_address_where_nothing_listens_is_named(monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_S", 0.5)
    with socket.socket() as held:  # bound and not listening, so no other program has the port
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        monkeypatch.setenv(fanout.DASK_VARIABLE, address)
        with pytest.raises(FaultbookError, match=address):
            fanout.fan_out(abs, [1], "test")


@pytest.mark.slow
def test_a_scheduler_with_no_workers_is_named(monkeypatch, capsys):
    monkeypatch.setattr(cluster, "_WORKERS_S", 0.2)
    monkeypatch.setattr(cluster, "_POLL_S", 0.1)
    with LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address="127.0.0.1:0") as empty:
        monkeypatch.setenv(fanout.DASK_VARIABLE, empty.scheduler_address)
        with pytest.raises(FaultbookError, match=r"has no workers\. Start a worker"):
            fanout.fan_out(abs, [1], "test")
    assert "has no workers. Waiting" in capsys.readouterr().err


@pytest.mark.slow
def test_a_worker_that_the_system_ends_is_put_down_to_memory(monkeypatch):
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "2")
    os_ = "__import__('os')"
    item = f"__import__('time').sleep(0.1) if {os_}.getpid() == {os.getpid()} else {os_}._exit(9)"
    with pytest.raises(Exception, match="worker process") as ended:
        fanout.fan_out(eval, [item] * 9, "test")
    said = unexpected_problem(ended.value)
    assert said.kind == "memory" and "Install" not in said.remedy
