"""Recomputes a checked bundle with the installed code, in a scratch folder and without DVC."""

import shutil
import tempfile
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from faultbook.audit import bag, bundle, earlier_releases
from faultbook.audit.agreement import disagreements, software_differences
from faultbook.audit.findings import Disagreement, PageCheck, Replay
from faultbook.audit.pages import compare_page
from faultbook.audit.records import RecordChanges, encode_records, read_records
from faultbook.compute.hashing import files_under
from faultbook.compute.software import installed
from faultbook.conventions import layout
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import Problem, problem
from faultbook.messages.terminal import tell
from faultbook.report.render import render
from faultbook.results.document import Results
from faultbook.results.storage import read_results, save
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.stages import STAGES, run_stage, stage_label
from faultbook.stages.records import period_records, put_back
from faultbook.stages.report import assemble

_MOST_LISTED = 200
_READING = [stage for stage in STAGES if stage.startswith(("fingerprint", "ingest"))]
_COMPUTING = [stage for stage in STAGES if stage not in (*_READING, "report")]


def replay_bundle(
    folder: Path, raw: Path | None, tolerance: float, redraw: Path | None
) -> tuple[Replay, list[Problem]]:
    sealed = read_results(folder / bundle.RESULTS)
    read_records(folder)  # refuses what is no list of records
    version = sealed.provenance.version
    earlier = earlier_releases.is_earlier(version, installed().version)
    with tempfile.TemporaryDirectory(prefix="faultbook-replay-") as scratch:
        root = Path(scratch)
        _copy_inputs(folder / bag.PAYLOAD, raw, sealed, root, earlier)
        if earlier:  # today's reader may refuse rows that the earlier one took
            record_settings(root, {"reading.bad_rows": "set_aside"})
        now = _recompute(root, sealed, [*_READING, *_COMPUTING])
        replay = Replay(
            status="within_tolerance",
            tolerance=tolerance,
            software_differences=software_differences(sealed.provenance, now.provenance),
            pages_compared=False,
            pages=[PageCheck(file=page, status="not_compared") for page in _pages_in(folder)],
        )
        compare = _compare_with_earlier if earlier else _compare_figures
        replay, problems = compare(replay, folder, root, sealed, now)
        # Results that the logs do not bear out could hold anything, so they are not drawn.
        if not problems and replay.status != "partly_confirmed":
            replay, problems = _compare_pages(replay, folder, sealed, root / layout.REPORT)
    if redraw:
        _draw(now, redraw)
        save(now, redraw / layout.RESULTS.name)
        replay = replace(replay, redrawn=str(redraw))
    return replace(replay, status="different") if problems else replay, problems


def _copy_inputs(
    payload: Path, raw: Path | None, sealed: Results, root: Path, earlier: bool
) -> None:
    """Copy files that are found on disk, so that no name in the bundle can lead elsewhere."""
    used = {
        bag.composed(file.file): file.file
        for file in sealed.provenance.inputs
        if not (earlier and earlier_releases.was_not_an_input(sealed, file.file))
    }
    sources = {layout.RAW: raw or payload / layout.RAW, layout.GRAPHS: payload / layout.GRAPHS}
    for part, source in sources.items():
        for path in files_under(source):
            if name := used.get(bag.composed((part / path.relative_to(source)).as_posix())):
                (root / name).parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path, root / name)
    shutil.copyfile(payload / PARAMS, root / PARAMS)


def _recompute(root: Path, sealed: Results, stages: Iterable[str]) -> Results:
    for stage in stages:
        run_stage(stage, root)
    # What had changed in other bundles is no figure, and needs them: it is taken as sealed.
    return assemble(root, load_settings(root), sealed.provenance.sealed_changes)


def _compare_figures(
    replay: Replay, folder: Path, root: Path, sealed: Results, now: Results
) -> tuple[Replay, list[Problem]]:
    recomputed = {
        bundle.RESULTS: msgspec.json.encode(now),
        bundle.RECORDS: encode_records(period_records(root, load_settings(root))),
    }
    problems, identical = [], True
    for name, content in recomputed.items():
        if (held := (folder / name).read_bytes()) != content:
            identical = False
            old, new = msgspec.json.decode(held), msgspec.json.decode(content)
            found = disagreements(old, new, replay.tolerance, same_release=True)
            problems += _figure_problems(found, name, _remedy(replay, sealed))
    return replace(replay, status="identical") if identical else replay, problems


def _compare_with_earlier(
    replay: Replay, folder: Path, root: Path, sealed: Results, now: Results
) -> tuple[Replay, list[Problem]]:
    version = sealed.provenance.version
    today = period_records(root, load_settings(root))
    rereading = earlier_releases.reread(sealed, read_records(folder), today, now.accounting)
    remedy = phrase("replay.remedy.misread", version=version)
    problems = list(islice(_record_problems(rereading.unexplained, remedy), _MOST_LISTED))
    counted = now
    if rereading.as_sealed:
        put_back(root, rereading.as_sealed)
        counted = _recompute(root, sealed, _COMPUTING)
    wrong = earlier_releases.count_disagreements(sealed, counted, replay.tolerance)
    remedy = remedy if problems else phrase("replay.remedy.explain")
    problems += _figure_problems(wrong, bundle.RESULTS, remedy)

    old = msgspec.json.decode((folder / bundle.RESULTS).read_bytes())
    new = msgspec.json.decode(msgspec.json.encode(now))
    # This replay changed one setting, and each release has defaults of its own.
    old["provenance"].pop("settings")
    otherwise = list(disagreements(old, new, replay.tolerance))
    partly = otherwise or rereading.doubted or rereading.redescribed
    replay = replace(
        replay,
        status="partly_confirmed" if partly else replay.status,
        earlier_release=version,
        figures_otherwise=otherwise,
        doubted_rows=rereading.doubted,
        redescribed=rereading.redescribed,
    )
    return replay, problems


def _compare_pages(
    replay: Replay, folder: Path, sealed: Results, scratch: Path
) -> tuple[Replay, list[Problem]]:
    """Drawn from the sealed figures, so that another CPU's last digits do not matter."""
    _draw(sealed, scratch)
    same_software = not replay.software_differences
    pages = []
    for page in sorted({*_pages_in(folder), *(path.name for path in scratch.iterdir())}):
        held = folder / bundle.REPORT / page
        status = compare_page(held, scratch / page, same_software=same_software)
        if status == "different" and replay.earlier_release:  # it had pages of its own design
            status = "not_compared"
        pages.append(PageCheck(file=page, status=status))
    problems = [
        problem("replay.page", file=f"{bundle.REPORT}/{page.file}", remedy=_remedy(replay, sealed))
        for page in pages
        if page.status == "different"
    ]
    compared = all(page.status in ("same", "same_text") for page in pages)
    return replace(replay, pages=pages, pages_compared=compared), problems


def _draw(results: Results, folder: Path) -> None:
    tell(stage_label("report"))
    folder.mkdir(parents=True, exist_ok=True)
    render(results, folder)


def _pages_in(folder: Path) -> list[str]:
    return sorted(p for p in (*bundle.PAGES, bundle.ANNEX) if (folder / bundle.REPORT / p).exists())


def _remedy(replay: Replay, sealed: Results) -> Phrase:
    if (version := sealed.provenance.version) != installed().version:
        return phrase("replay.remedy.other_release", version=version)
    return phrase(
        f"replay.remedy.{'other_libraries' if replay.software_differences else 'explain'}"
    )


def _figure_problems(found: Iterable[Disagreement], file: str, remedy: Phrase) -> list[Problem]:
    def shown(value: Any) -> str:
        return f"{value!s:.80}"

    # Counts and hours lie nearer the top than the many figures that follow from them.
    ordered = sorted(found, key=lambda d: (d.kind != "value", d.figure.count(".")))
    return [
        problem(
            f"replay.{d.kind}",
            file=file,
            remedy=remedy,
            path=d.path,
            sealed=shown(d.sealed),
            now=shown(d.now),
        )
        for d in ordered[:_MOST_LISTED]
    ]


def _record_problems(changes: RecordChanges, remedy: Phrase) -> Iterator[Problem]:
    found = [
        *(("record_lacking", record, "") for record in changes.added),
        *(("record_unfounded", record, "") for record in changes.removed),
        *(("record_differs", change.new, ", ".join(change.fields)) for change in changes.changed),
    ]
    for variant, record, fields in found:
        place: dict[str, Any] = {"file": record.file, "sheet": record.sheet, "row": record.row}
        yield problem(f"replay.{variant}", **place, remedy=remedy, fields=fields)
