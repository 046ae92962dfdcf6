"""Where the stations are worked on changes no byte."""

import shutil
import socket

import pytest
from distributed import LocalCluster

from faultbook import FaultbookError
from faultbook.compute import fanout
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


def test_two_workers(refit, monkeypatch):
    monkeypatch.setenv(fanout.WORKERS_VARIABLE, "2")
    refit()


def test_a_dask_cluster(refit, monkeypatch):
    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=2, **loopback) as cluster:
        monkeypatch.setenv(fanout.DASK_VARIABLE, cluster.scheduler_address)
        refit()
        assert cluster.scheduler.n_tasks >= 2 * 6  # each station, in both stages


def test_a_dask_address_where_nothing_listens_is_named(monkeypatch):
    monkeypatch.setattr(fanout, "_CONNECT_S", 0.5)
    with socket.socket() as held:  # bound and not listening, so no other program has the port
        held.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{held.getsockname()[1]}"
        monkeypatch.setenv(fanout.DASK_VARIABLE, address)
        with pytest.raises(FaultbookError, match=address):
            fanout.fan_out(abs, [1], "test")
