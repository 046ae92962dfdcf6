"""Nothing that was received is run. Each planted file would only write a marker."""

import os
import sys

import pytest
from dvc.repo import Repo

from faultbook import run_workspace
from faultbook.compute.current_folder import environment_for_another_folder
from faultbook.workspace.pipeline_file import find_added_stages
from faultbook.workspace.preparing import prepare_dvc
from tests.driving import append, call, edit, tiny_workspace

# DVC runs a stage that writes into raw/ before ours, which read that folder.
PIPELINE = "stages:\n  note:\n    cmd: echo ran > note.txt\n    outs: [note.txt: {cache: false}]\n"
OWN = "  publish:\n    cmd: echo done > own.txt\n    deps: [processed/report]\n"


def plant_modules(folder, *names):
    for name in names:
        (folder / f"{name}.py").write_text(f"open({str(folder / 'ran')!r}, 'w')\n", "utf-8")
    return folder / "ran"


@pytest.mark.slow
def test_no_pipeline_below_the_top_is_run_whatever_the_workspace_ignores(workspace):
    append(workspace / ".dvcignore", "!dvc.yaml\n!*.dvc\n")
    for folder in ("raw", "raw/failures/.deep", "processed/fingerprints"):
        (workspace / folder).mkdir(exist_ok=True)
        (workspace / folder / "dvc.yaml").write_text(PIPELINE, "utf-8")
    (workspace / "notes.dvc").write_text("no file of DVC's", "utf-8")
    marker = plant_modules(workspace, "argparse", "json", "dvc")
    call("faultbook", "run", workspace, cwd=workspace.parent, env={"PYTHONPATH": os.pathsep})
    assert not list(workspace.rglob("note.txt")) and not marker.exists()


def test_plain_dvc_finds_no_pipeline_below_the_top(tmp_path, monkeypatch):
    monkeypatch.setenv("DVC_SITE_CACHE_DIR", str(tmp_path / "cache"))
    root = tiny_workspace(tmp_path / "north")
    (root / "raw/failures/dvc.yaml").write_text(PIPELINE, "utf-8")
    (root / "raw/failures/.dvcignore").write_text("!dvc.yaml\n", "utf-8")
    (root / "raw/book.dvc").write_text("outs:\n- path: ../params.yaml\n", "utf-8")

    def pipelines():
        with Repo(str(root)) as repo:
            return {os.path.relpath(stage.path, root) for stage in repo.index.stages}

    assert pipelines() == {"dvc.yaml"}
    (root / ".dvcignore").write_text("/issued/\n", "utf-8")  # as earlier releases wrote it
    assert len(pipelines()) == 3
    prepare_dvc(root)
    assert pipelines() == {"dvc.yaml"}
    with (root / ".dvcignore").open("a", encoding="utf-8") as rules:
        rules.write("!dvc.yaml\n")
    assert len(pipelines()) == 2
    prepare_dvc(root)
    assert pipelines() == {"dvc.yaml"}
    settled = (root / ".dvcignore").read_bytes()
    prepare_dvc(root)
    assert (root / ".dvcignore").read_bytes() == settled


@pytest.mark.slow
def test_the_command_names_an_added_stage_before_it_runs_anything(workspace):
    append(workspace / "dvc.yaml", OWN)
    unusable = {"DVC_SITE_CACHE_DIR": str(workspace / "dvc.yaml/a")}
    said = call("faultbook", "run", workspace, env=unusable).stderr.splitlines()
    assert "publish, with the command: echo done > own.txt" in said[0]
    assert (workspace / "own.txt").exists()


@pytest.mark.slow
def test_without_added_stages_neither_the_pipeline_nor_dvcs_settings_count(workspace):
    append(workspace / "dvc.yaml", OWN)
    edit(
        workspace / "dvc.yaml",
        "cmd: faultbook stage finger",
        "cmd: echo > own.txt; faultbook stage finger",
    )
    (workspace / "thesis.txt").write_text("DVC deletes a stage's outputs first", "utf-8")
    edit(workspace / "dvc.yaml", "    outs:\n", "    outs:\n      - thesis.txt\n")
    append(workspace / ".dvc/config", "[cache]\n    local = no-such-remote\n")
    assert list(find_added_stages(workspace)) == ["fingerprint", "publish"]
    assert run_workspace(workspace, added_stages=False).period == "2025Q1"
    assert not (workspace / "own.txt").exists() and (workspace / "thesis.txt").exists()


def test_every_form_of_a_command_is_named_on_one_line(tmp_path, data):
    released = (data / "released/0.2.0/workspace/dvc.yaml").read_text("utf-8")
    more = '  a: {cmd: [one, two]}\n  b: {foreach: [1], do: {cmd: "three\\nfour"}}\n'
    (tmp_path / "dvc.yaml").write_text(released + more, "utf-8")
    assert find_added_stages(tmp_path) == {"a": "one; two", "b": "three; four"}


@pytest.mark.slow
def test_workers_import_nothing_from_the_current_folder(tmp_path):
    (received := tmp_path / "received").mkdir()
    marker = plant_modules(received, "argparse", "signal", "joblib", "multiprocessing", "typing")
    (script := tmp_path / "script.py").write_text(
        "import os\n"
        "from faultbook.compute.fanout import fan_out\n"
        "whose = \"__import__('time').sleep(0.1) or __import__('os').getpid()\"\n"
        "print(len(set(fan_out(eval, [whose] * 9, 'test'))), os.environ.get('PYTHONSAFEPATH'))\n",
        "utf-8",
    )
    done = call(sys.executable, script, cwd=received, env={"FAULTBOOK_WORKERS": "2"})
    assert done.stdout.split() == ["2", "None"] and not marker.exists()


@pytest.mark.slow
def test_a_check_from_inside_a_received_folder_takes_nothing_from_it(unsigned, tmp_path):
    marker = plant_modules(tmp_path, "argparse", "numpy", "typer")
    (tmp_path / "matplotlibrc").write_text("lines.linewidth: 9\nfont.size: 30\n", "utf-8")
    verify = (sys.executable, "-m", "faultbook", "verify", unsigned, "--strict")
    call(*verify, cwd=tmp_path, env={"FAULTBOOK_WORKERS": "2"})
    assert not marker.exists()


def test_no_search_path_comes_to_mean_the_workspace(monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", os.pathsep.join(["", "tools", sys.prefix]))
    variables = environment_for_another_folder()
    assert variables["PATH"].split(os.pathsep) == [str(tmp_path / "tools"), sys.prefix]
    assert variables["NoDefaultCurrentDirectoryInExePath"]
