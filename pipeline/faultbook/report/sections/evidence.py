"""What the figures rest on: assumptions, the rows' accounting, warnings and hashes."""

import json
from collections.abc import Iterator

from faultbook.messages.problems import Problem
from faultbook.report.document import Block, Bullets, Cell, Label, Number, Section
from faultbook.report.sections.parameters import described
from faultbook.report.words import Words, columns, noted
from faultbook.results.accounting import Accounting
from faultbook.results.common import Notice
from faultbook.results.document import Results

_ASSUMPTIONS = (
    columns("text", "parameter", "unit") + columns("range", "value") + noted("basis", "method")
)
_TARGETS = columns("text", "target") + columns("number", "value")
_FATES = ("read", "used", "filtered", "duplicate", "excluded", "set_aside", "layout")
_PLACES = ("in_history", "before", "after", "out_of_service")
_PLACE = noted("file", "sheet") + columns("number", "row")
_SEALED = columns("text", "bundle", "period") + columns("number", "added", "removed", "changed")
_INPUTS = columns("text", "file") + columns("number", "bytes") + columns("text", "sha256")


def all_notices(results: Results) -> list[Notice]:
    return [*results.notices, *results.accounting.notices]


def assumptions_section(w: Words, results: Results) -> Section:
    targets = {"thr": results.thr_per_h, "availability": results.availability_target}
    own = (
        (station, *described(w, name, parameter))
        for station, parameters in results.station_assumptions.items()
        for name, parameter in parameters.items()
    )
    blocks: list[Block] = [
        w.paragraph("assumptions.intro"),
        w.table(
            "assumptions", _ASSUMPTIONS, (described(w, *a) for a in results.assumptions.items())
        ),
        w.table("own_assumptions", columns("text", "station") + _ASSUMPTIONS, own, limit=300),
        w.table(
            "targets",
            _TARGETS,
            (
                (w.say(f"target.{name}"), w.say("not_set") if value is None else Number(value, 12))
                for name, value in targets.items()
            ),
        ),
    ]
    return Section("assumptions", w.say("section.assumptions"), blocks)


def data_section(w: Words, results: Results) -> Section:
    accounting = results.accounting
    files = (
        (Label(file.file, w.say(f"log.{file.role}")), *(getattr(file, fate) for fate in _FATES))
        for file in sorted(accounting.files, key=lambda file: not file.set_aside)
    )
    placements = (
        (w.say(f"log.{p.log}"), *(getattr(p, place) for place in _PLACES))
        for p in results.placements
    )
    blocks: list[Block] = [
        w.table("files", noted("file", "log") + columns("number", *_FATES), files, limit=300),
        w.table("placements", columns("text", "log") + columns("number", *_PLACES), placements),
        *_interventions(w, accounting),
    ]
    return Section("data", w.say("section.data"), blocks)


def warnings_section(w: Words, results: Results) -> Section:
    notices = all_notices(results)
    rows = ((notice.station, w.notice(notice), notice.code) for notice in notices)
    layout = columns("text", "station", "warning", "code")
    blocks: list[Block] = [
        digest(w, notices) if notices else w.paragraph("warnings.none"),
        w.table("warnings", layout, rows, minor=True, limit=500),
    ]
    return Section("warnings", w.say("section.warnings"), blocks)


def digest(w: Words, notices: list[Notice], most: int = 3) -> Bullets:
    """A few of each kind, so that one kind cannot drown the others."""
    kinds: dict[str, list[Notice]] = {}
    for notice in notices:
        kinds.setdefault(notice.code, []).append(notice)
    items = []
    for alike in kinds.values():
        items += [w.notice(notice) for notice in alike[:most]]
        if len(alike) > most:
            items[-1] += " " + w.say("warnings.more", count=len(alike) - most)
    return Bullets(items)


def provenance_section(w: Words, results: Results) -> Section:
    made = results.provenance
    software = {
        "version": made.version,
        "code": made.code_sha256,
        "python": made.python,
        "seed": str(made.seed),
        "zone": results.timezone,
        "format": str(results.format),
    }
    pairs = columns("text", "name", "value")
    libraries = ", ".join(f"{name}\u00a0{version}" for name, version in made.libraries.items())
    sealed = ((c.bundle, c.period, c.added, c.removed, c.changed) for c in made.sealed_changes)
    blocks: list[Block] = [
        w.paragraph("provenance.intro"),
        w.table("inputs", _INPUTS, ((f.file, f.size, f.sha256) for f in made.inputs), limit=400),
        w.table("sealed", _SEALED, sealed),
        w.table("software", pairs, ((w.say(f"provenance.{k}"), v) for k, v in software.items())),
        w.small("provenance.libraries", libraries=libraries),
        w.table("settings", pairs, _settings(made.settings), minor=True, limit=500),
    ]
    return Section("provenance", w.say("section.provenance"), blocks)


def _interventions(w: Words, accounting: Accounting) -> Iterator[Block]:
    corrections = (
        (
            Label(c.file, c.sheet or ""),
            c.row,
            Label(w.say(f"data.{c.action}"), c.column or ""),
            c.old,
            c.new,
            c.reason,
            Label(c.author, c.date),
        )
        for c in accounting.corrections
    )
    layout = _PLACE + noted("action", "column") + columns("text", "old", "new", "reason")
    layout += noted("author", "date")
    yield w.table("corrections", layout, corrections, limit=300)
    if not accounting.corrections:
        yield w.paragraph("data.no_corrections")
    layout = _PLACE + columns("text", "column", "value", "problem")
    yield w.table("set_aside", layout, (_problem(w, p) for p in accounting.set_aside), limit=200)
    if not accounting.set_aside:
        yield w.paragraph("summary.none_set_aside")


def _problem(w: Words, problem: Problem) -> tuple[Cell, ...]:
    told = f"{problem.message} {problem.remedy}".strip()
    kind = w.named(f"problem.{problem.kind}", told)
    # The reader's own message is more exact, but it exists in English only.
    detail = told if w.locale.language == "en" and told != kind else ""
    place = Label(problem.file or "", problem.sheet or "")
    return place, problem.row, problem.column, problem.value, Label(kind, detail)


def _settings(value: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from _settings(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and any(isinstance(inner, dict) for inner in value):
        for index, inner in enumerate(value):
            yield from _settings(inner, f"{path}[{index}]")
    else:
        yield path, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
