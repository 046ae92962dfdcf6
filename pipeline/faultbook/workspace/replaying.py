"""Recomputes a checked bundle with the installed code, in a scratch folder and without DVC."""

import json
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgspec
from msgspec.structs import replace

from faultbook.audit import bag, bundle, earlier_releases
from faultbook.audit.agreement import find_disagreements, software_differences
from faultbook.audit.chain import find_copies
from faultbook.audit.cover_files import cover_files
from faultbook.audit.pages import compare_page
from faultbook.audit.records import EVENT, compare_records, encode_records, read_records
from faultbook.audit.restating import with_revision
from faultbook.audit.verification import JsonDisagreement, PageCheck, Replay
from faultbook.audit.zips import open_bundle
from faultbook.compute.hashing import files_under
from faultbook.compute.releases import find_release, is_older, listed_releases
from faultbook.compute.software import Software, installed_software
from faultbook.conventions import layout
from faultbook.messages.catalogue import Phrase, phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.messages.terminal import tell
from faultbook.report.render import render
from faultbook.results.document import Results
from faultbook.results.provenance import Earlier, Provenance
from faultbook.results.storage import read_results, save
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import PARAMS, load_settings
from faultbook.stages import STAGES, run_stage, stage_label
from faultbook.stages.fingerprint import take_fingerprints
from faultbook.stages.records import period_records, put_back
from faultbook.stages.report import assemble
from faultbook.workspace.pipeline_file import shipped_pipeline

_MOST_LISTED = 200
_READING = [stage for stage in STAGES if stage.startswith("ingest")]
_COMPUTING = [stage for stage in STAGES if stage not in ("fingerprint", *_READING, "report")]
# What a run can read of the bundles before it.
_READ_OF_EARLIER = (bundle.ABOUT, bundle.RECORDS, bundle.RESULTS)


@dataclass(frozen=True)
class _Rerun:
    """A bundle with its sealed results, and a scratch workspace with those that it gives now."""

    folder: Path
    sealed: Results
    root: Path
    now: Results
    basis_sha256: str


def replay_bundle(
    folder: Path, beside: Path | None, raw: Path | None, tolerance: float, redraw: Path | None
) -> tuple[Replay, list[Problem]]:
    """Recompute the bundle in `folder`, and compare. Earlier bundles are looked for in `beside`."""
    sealed = read_results(folder / bundle.RESULTS)
    read_records(folder)  # refuses what is no list of records
    made = sealed.provenance
    false_claims = list(_check_claimed_version(made))
    earlier = is_older(made.version, installed_software().version) and not false_claims
    with tempfile.TemporaryDirectory(prefix="faultbook-replay-") as scratch:
        root = Path(scratch)
        _copy_inputs(folder / bag.PAYLOAD, raw, sealed, root, earlier)
        if earlier:  # today's reader may refuse rows that the earlier one took
            record_settings(root, {"reading.bad_rows": "set_aside"})
        at_hand = not earlier and _copy_earlier_bundles(folder, beside, root)
        basis_sha256 = _fingerprint_as_sealed(root, made)
        now = _recompute(root, [*_READING, *_COMPUTING], None if at_hand else made)
        if not earlier:
            about = bundle.read_about(folder)
            now = with_revision(now, about.name, about.reason)
        rerun = _Rerun(folder, sealed, root, now, basis_sha256)
        replay = Replay(
            status="within_tolerance",
            tolerance=tolerance,
            software_differences=software_differences(made, now.provenance),
            pages_compared=False,
            pages=[PageCheck(file=page, status="not_compared") for page in _pages_in(folder)],
            earlier_at_hand=at_hand or earlier,
        )
        compare = _compare_with_other_release if earlier else _compare_everything
        compared, problems = compare(replay, rerun)
        if problems and is_older(installed_software().version, made.version):
            # A later release has corrected methods too, so only its counts can be held against it.
            compared, problems = _compare_with_other_release(replay, rerun)
    replay = replace(compared, earlier_release=made.version if earlier else None)
    if redraw:
        _draw_pages(now, redraw)
        save(now, redraw / layout.RESULTS.name)
        replay = replace(replay, redrawn=str(redraw))
    problems = [*false_claims, *problems]
    return replace(replay, status="different") if problems else replay, problems


def _check_claimed_version(made: Provenance) -> Iterator[Problem]:
    """Refuse an earlier version that is no release, or that comes with another's code."""
    if not is_older(made.version, installed_software().version):
        return
    release = find_release(made.version, made.code_sha256)
    known_code = {
        installed_software().code_sha256,
        *(listed.code_sha256 for listed in listed_releases()),
    }
    if release is None:
        yield problem("false_release.unlisted", file=bundle.RESULTS, version=made.version[:40])
    elif made.code_sha256 in known_code - {release.code_sha256}:
        yield problem("false_release.other_code", file=bundle.RESULTS, version=made.version)


def _copy_inputs(
    payload: Path, raw: Path | None, sealed: Results, root: Path, earlier: bool
) -> None:
    """Copy files that are found on disk, so that no name in the bundle can lead elsewhere."""
    used = {
        bag.normal_name(file.file): file.file
        for file in sealed.provenance.inputs
        if not (earlier and earlier_releases.was_not_an_input(sealed, file.file))
    }
    sources = {layout.RAW: raw or payload / layout.RAW, layout.GRAPHS: payload / layout.GRAPHS}
    for part, source in sources.items():
        for path in files_under(source):
            name = used.get(bag.normal_name((part / path.relative_to(source)).as_posix()))
            if name:
                _copy(path, root / name)
    _copy(payload / PARAMS, root / PARAMS)


def _copy_earlier_bundles(folder: Path, beside: Path | None, root: Path) -> bool:
    """Lay out issued/ as the issuer had it, and tell whether every earlier bundle was at hand."""
    names = [link.name for link in bundle.read_about(folder).earlier]
    copies = find_copies(beside) if beside else {}
    if not all(name in copies for name in names):
        return False
    for name in names:
        with open_bundle(copies[name]) as earlier:
            for part in _READ_OF_EARLIER:
                _copy(earlier / part, root / layout.ISSUED / name / part)
    return True


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def _fingerprint_as_sealed(root: Path, made: Provenance) -> str:
    """Run the first stage, and return the hash of the inputs together with the issuer's software.

    That hash also decides which earlier bundles the report is compared with.
    """
    run_stage("fingerprint", root)
    software = Software(**{name: getattr(made, name) for name in Software.__struct_fields__})
    as_sealed = take_fingerprints(root, software)
    compared = layout.FINGERPRINTS / "issued.json"
    (root / compared).write_bytes(as_sealed.files[compared])
    return as_sealed.basis_sha256


def _recompute(root: Path, stages: Iterable[str], taken_as_sealed: Provenance | None) -> Results:
    """Run the stages. Without the earlier bundles, what has changed in them is taken as sealed."""
    made = taken_as_sealed
    if made:
        earlier = Earlier(sealed_changes=made.sealed_changes, last_bundle=made.last_bundle)
        save(earlier, root / layout.EARLIER_AS_SEALED)
    for stage in stages:
        run_stage(stage, root)
    return assemble(root, load_settings(root))


def _compare_everything(replay: Replay, rerun: _Rerun) -> tuple[Replay, list[Problem]]:
    """Compare every key of the results and the records both ways, and then every other file."""
    recomputed = {
        bundle.RESULTS: msgspec.json.encode(rerun.now),
        bundle.RECORDS: encode_records(period_records(rerun.root, load_settings(rerun.root))),
    }
    remedy = _choose_remedy(replay, rerun.sealed.provenance)
    problems, identical = [], True
    for name, content in recomputed.items():
        held = (rerun.folder / name).read_bytes()
        if held != content:
            identical = False
            old, new = msgspec.json.decode(held), msgspec.json.decode(content)
            found = find_disagreements(old, new, replay.tolerance, same_release=True)
            problems += _figure_problems(found, name, remedy)
            if _repeats_a_key(held):
                problems.append(problem("replay.repeated_key", file=name, remedy=remedy))
    if problems:  # results that the logs do not bear out could hold anything, so are not drawn
        return replay, problems
    pages = _compare_pages(rerun, same_software=not replay.software_differences)
    wrong = [f"{bundle.REPORT}/{page.file}" for page in pages if page.status == "different"]
    problems = [problem("replay.page", file=name, remedy=remedy) for name in wrong]
    for name in () if wrong else _find_other_covers(rerun):
        problems.append(problem("replay.cover", file=name, remedy=remedy))
    status = "identical" if identical else replay.status
    return replace(replay, status=status, pages=pages, pages_compared=not wrong), problems


def _repeats_a_key(text: bytes) -> bool:
    """Tell whether JSON has a key twice, so that two programs could read it differently."""
    repeats = []

    def note(pairs: Sequence[tuple[str, object]]) -> None:
        if len(dict(pairs)) < len(pairs):
            repeats.append(True)

    json.loads(text, object_pairs_hook=note)
    return bool(repeats)


def _compare_pages(rerun: _Rerun, *, same_software: bool) -> list[PageCheck]:
    """Draw the pages from the sealed figures, so that another CPU's last digits do not matter."""
    drawn, held = rerun.root / layout.REPORT, rerun.folder / bundle.REPORT
    _draw_pages(rerun.sealed, drawn)
    pages = []
    for name in sorted({*_pages_in(rerun.folder), *(path.name for path in drawn.iterdir())}):
        status = compare_page(held / name, drawn / name, same_software=same_software)
        pages.append(PageCheck(file=name, status=status))
    return pages


def _find_other_covers(rerun: _Rerun) -> Iterator[str]:
    """Name each remaining file that is not as sealing would write it."""
    about = replace(bundle.read_about(rerun.folder), basis_sha256=rerun.basis_sha256)
    expected: dict[str, bytes | None] = {
        **cover_files(about, rerun.sealed, bag.payload_names(rerun.folder)),
        bundle.PIPELINE: shipped_pipeline().encode("utf-8"),
        bundle.DVC_LOCK: None,
    }
    for name, content in expected.items():
        path = rerun.folder / name
        if (path.read_bytes() if path.is_file() else None) != content:
            yield name


def _compare_with_other_release(replay: Replay, rerun: _Rerun) -> tuple[Replay, list[Problem]]:
    """Check the counts against the sealed records, and list what today's faultbook finds."""
    sealed, root = rerun.sealed, rerun.root
    today = period_records(root, load_settings(root))
    records = read_records(rerun.folder)
    changes = compare_records(records, today)
    misread = phrase("replay.remedy.misread", version=sealed.provenance.version)
    problems = [
        problem("replay.danger_omitted", file=r.file, sheet=r.sheet, row=r.row, remedy=misread)
        for r in earlier_releases.find_omitted_dangers(changes)[:_MOST_LISTED]
    ]
    wrong = list(earlier_releases.count_disagreements(sealed, rerun.now, replay.tolerance))
    if wrong or changes.added or changes.removed or changes.changed:
        try:
            put_back(root, records, changes)
        except FaultbookError as error:  # no release has written such records
            cause = error.problems[0].message
            raise refusal("bad_bundle.unreadable", file=bundle.RECORDS, cause=cause) from None
        counted = _recompute(root, _COMPUTING, sealed.provenance)
        wrong = list(earlier_releases.count_disagreements(sealed, counted, replay.tolerance))
    problems += _figure_problems(wrong, bundle.RESULTS, phrase("replay.remedy.explain"))

    old = msgspec.json.decode((rerun.folder / bundle.RESULTS).read_bytes())
    new = msgspec.json.decode(msgspec.json.encode(rerun.now))
    # This replay changed one setting, and each release has defaults of its own.
    old["provenance"].pop("settings")
    replay = replace(
        replay,
        status="partly_confirmed",
        figures_otherwise=list(find_disagreements(old, new, replay.tolerance)),
        unconfirmed_met=earlier_releases.find_unconfirmed_met(old, new),
        doubted_rows=earlier_releases.list_doubted_rows(changes, rerun.now.accounting),
        redescribed=sum(not set(change.fields) <= set(EVENT) for change in changes.changed),
    )
    return replay, problems


def _draw_pages(results: Results, folder: Path) -> None:
    tell(stage_label("report"))
    folder.mkdir(parents=True, exist_ok=True)
    render(results, folder)


def _pages_in(folder: Path) -> list[str]:
    return sorted(p for p in (*bundle.PAGES, bundle.ANNEX) if (folder / bundle.REPORT / p).exists())


def _choose_remedy(replay: Replay, made: Provenance) -> Phrase:
    if made.code_sha256 != installed_software().code_sha256:
        return phrase("replay.remedy.other_code")
    if replay.software_differences and made.version == installed_software().version:
        return phrase("replay.remedy.other_libraries")
    return phrase("replay.remedy.explain")


def _figure_problems(found: Iterable[JsonDisagreement], file: str, remedy: Phrase) -> list[Problem]:
    def shorten(value: Any) -> str:
        return f"{value!s:.80}"

    # Counts and hours lie nearer the top than the many figures that follow from them.
    ordered = sorted(found, key=lambda d: (d.kind != "value", d.figure.count(".")))
    return [
        problem(
            f"replay.{d.kind}",
            file=file,
            remedy=remedy,
            path=d.path,
            sealed=shorten(d.sealed),
            now=shorten(d.now),
        )
        for d in ordered[:_MOST_LISTED]
    ]
