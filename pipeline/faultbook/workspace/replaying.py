"""Recomputes a checked bundle with the installed code, in a scratch folder and without DVC."""

import shutil
import tempfile
from itertools import islice
from pathlib import Path

import msgspec

from faultbook.audit import bag, bundle
from faultbook.audit.agreement import disagreements, software_differences
from faultbook.audit.hashing import files_under, sha256_of
from faultbook.audit.records import encode_records, read_records
from faultbook.audit.verifying import PAGES, Replay
from faultbook.conventions import layout
from faultbook.messages.problems import Problem
from faultbook.messages.terminal import tell
from faultbook.report.render import render
from faultbook.results.document import Results
from faultbook.results.storage import read_results
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.stages import STAGES, run_stage, stage_label
from faultbook.stages.records import period_records
from faultbook.stages.report import assemble

_MOST_LISTED = 200


def replay_bundle(folder: Path, raw: Path | None, tolerance: float) -> tuple[Replay, list[Problem]]:
    sealed = read_results(folder / bundle.RESULTS)
    read_records(folder)  # refuses what is no list of records
    with tempfile.TemporaryDirectory(prefix="faultbook-replay-") as scratch:
        root = Path(scratch)
        _copy_inputs(folder / bag.PAYLOAD, raw, sealed, root)
        settings = load_settings(root)
        for stage in STAGES:
            if stage != "report":
                run_stage(stage, root)
        # What had changed in other bundles is no figure, and needs them: it is taken as sealed.
        now = assemble(root, settings, sealed.provenance.sealed_changes)
        recomputed = {
            bundle.RESULTS: msgspec.json.encode(now),
            bundle.RECORDS: encode_records(period_records(root, settings)),
        }
        software = software_differences(sealed.provenance, now.provenance)
        faults, identical = [], True
        for name, content in recomputed.items():
            if (held := (folder / name).read_bytes()) != content:
                identical = False
                pair = msgspec.json.decode(held), msgspec.json.decode(content)
                found = disagreements(*pair, tolerance, same_software=not software)
                faults += [(name, f"{text}.") for text in islice(found, _MOST_LISTED)]
        # Results that the logs do not bear out could hold anything, so they are not drawn.
        compared = not faults
        if compared and (unlike := _compare_pages(folder, sealed, root / layout.REPORT)):
            if software:
                compared = False
            else:
                faults += unlike

    remedy = "Do not rely on the report until its issuer explains this."
    if software:
        remedy = "Install the versions in data/requirements.txt, and replay again."
    replay = Replay(
        status="different" if faults else "identical" if identical else "within_tolerance",
        tolerance=tolerance,
        software_differences=software,
        pages_compared=compared,
    )
    return replay, [Problem(kind="replay", message=m, remedy=remedy, file=f) for f, m in faults]


def _copy_inputs(payload: Path, raw: Path | None, sealed: Results, root: Path) -> None:
    """Copy files that are found on disk, so that no name in the bundle can lead elsewhere."""
    used = {bag.composed(file.file): file.file for file in sealed.provenance.inputs}
    sources = {layout.RAW: raw or payload / layout.RAW, layout.GRAPHS: payload / layout.GRAPHS}
    for part, source in sources.items():
        for path in files_under(source):
            if name := used.get(bag.composed((part / path.relative_to(source)).as_posix())):
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, root / name)
    shutil.copyfile(payload / PARAMS, root / PARAMS)


def _compare_pages(folder: Path, sealed: Results, scratch: Path) -> list[tuple[str, str]]:
    """Drawn from the sealed figures, so that another CPU's last digits do not matter."""
    tell(stage_label("report"))
    scratch.mkdir()
    render(sealed, scratch)
    return [
        (f"{bundle.REPORT}/{page}", "This is not the file that the sealed results give.")
        for page in PAGES
        if sha256_of(scratch / page) != sha256_of(folder / bundle.REPORT / page)
    ]
