"""Makes tiny workspaces, and drives the real commands in them."""

import json
import os
import subprocess
import sysconfig
from pathlib import Path

import pytest

from faultbook.audit import bag
from faultbook.audit.bundle import REQUIREMENTS, read_about
from faultbook.audit.cover_files import cover_files
from faultbook.messages.problems import FaultbookError
from faultbook.results.storage import read_results
from faultbook.settings.editing import record_settings
from faultbook.stages import STAGES, run_stage, stage_label
from faultbook.workspace.creating import init_workspace

BOOK = "raw/failures/книга 1.csv"
CLEAN = Path(__file__).parent / "data" / "typed" / "clean.csv"
SECOND = """station,start,end,device,class
Образцово,2025-01-20 10:00,2025-01-20 12:00,стрелка 1,protective
Образцово,2025-03-02 10:00,2025-03-02 11:00,стрелка 2,protective
"""
ERRORS = """station,start,end,class,shift,operator
Примерово,2025-02-10 10:00,2025-02-10 10:10,protective,Измислен Дежурен,Измислен Дежурен
"""
LATE_ROW = "Примерово,2025-03-15 10:00,2025-03-15 14:00,стрелка 7,protective,късно вписана\n"
GIT = {
    "GIT_CONFIG_GLOBAL": "/dev/null",
    **{
        f"GIT_{who}_{what}": "test" for who in ("AUTHOR", "COMMITTER") for what in ("NAME", "EMAIL")
    },
}


def tiny_workspace(root):
    init_workspace(root)
    (root / BOOK).write_bytes(CLEAN.read_bytes())
    (root / "raw/failures/second.csv").write_bytes(SECOND.encode())
    (root / "raw/errors/errors.csv").write_bytes(ERRORS.encode())
    settings = {"since": "2025-01-01", "period": "2025Q1", "invented": True}
    record_settings(
        root, {**settings, "statistics.bootstrap_samples": 19, "report.max_station_pages": 0}
    )
    return root


def run_stages(root, *names):
    """As a run does, but in this process, where the libraries are loaded already."""
    for name in names or STAGES:
        run_stage(name, root)
    return root


def environment(**changes):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    return {**os.environ, "PATH": path, **changes}


def call(*words, cwd=None, env=None, status=0, **options):
    done = subprocess.run(
        [str(word) for word in words],
        cwd=cwd,
        env=environment(**env or {}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        timeout=600,
        **options,
    )
    assert status is None or done.returncode == status, done.stdout + done.stderr
    assert "Traceback" not in done.stderr and "Error: internal" not in done.stderr, done.stderr
    return done


def stages_run(done):
    return [name for name in STAGES if stage_label(name) in done.stderr]


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def edit(path, old, new):
    """Replace text and put the modification time back, as a careless copy would."""
    before, data = path.stat(), path.read_bytes()
    assert old.encode() in data
    path.write_bytes(data.replace(old.encode(), new.encode(), 1))
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def append(path, text):
    path.write_bytes(path.read_bytes() + text.encode())


def rebag(bundle):
    """Rewrite the manifests to suit the files, as whoever holds an unsigned bundle can."""
    for name in (bag.MANIFEST, bag.TAG_MANIFEST, bag.SIGNATURE):
        (bundle / name).unlink(missing_ok=True)
    bag.write_bag(bundle, {})


def rewrite_json(path, change):
    content = json.loads(path.read_bytes())
    change(content)
    path.write_text(json.dumps(content), "utf-8")


def claim_software(bundle, **claims):
    """Rewrite what an unsigned or re-signed bundle says made it, in every place that says so."""
    path = bundle / "data/report/results.json"
    rewrite_json(path, lambda results: results["provenance"].update(claims))
    about, results = read_about(bundle), read_results(path)
    (bundle / REQUIREMENTS).write_bytes(cover_files(about, results, [])[REQUIREMENTS])
    rebag(bundle)


def make_key(path, *options):
    call("ssh-keygen", "-q", "-N", "", "-C", "issuer", "-t", "ed25519", *options, "-f", path)
    return path


def refusal_of(function, *args, **options):
    with pytest.raises(FaultbookError) as refused:
        function(*args, **options)
    return refused.value.problems[0]


def faults(problems):
    return {(problem.kind, problem.file) for problem in problems}
