"""What the figures rest on: warnings, assumptions, the rows' accounting and hashes."""

import json
import sys
from collections.abc import Iterator
from datetime import date

from faultbook.messages.problems import Problem
from faultbook.report.annex.parameters import describe_parameter
from faultbook.report.cells import row_number
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Bullets, Cell, Label, Number, Section, Table
from faultbook.report.obstacles import all_notices, notice_items, obstacle_items, to_settle
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.accounting import Accounting
from faultbook.results.coverage import Coverage
from faultbook.results.document import Results
from faultbook.results.notice_order import weight

_ASSUMPTIONS = (
    columns("text", "parameter", "unit")
    + columns("range", "value")
    + noted_column("basis", "method")
)
_TARGETS = columns("text", "target") + columns("number", "value")
_FATES = ("read", "used", "filtered", "duplicate", "excluded", "set_aside", "layout")
_PLACES = ("in_history", "before", "after", "out_of_service")
_PLACE = noted_column("file", "sheet") + columns("number", "row")
_OBSTACLES = columns("text", "reason", "stations") + _PLACE + columns("text", "problem", "remedy")
_COVERAGE = (
    columns("text", "station")
    + columns("number", "records", "confirmed")
    + columns("text", "last_record", "declared_missing")
)
_ENTRIES = (
    noted_column("file", "sheet")
    + columns("text", "entry")
    + columns("number", "records")
    + columns("text", "rows")
)
_SEALED = columns("text", "bundle", "period") + columns("number", "added", "removed", "changed")
_INPUTS = columns("text", "file") + columns("number", "bytes") + columns("text", "sha256")
_ALL = sys.maxsize


def warnings_section(w: Words, results: Results, directory: Directory) -> Section:
    """List the obstacles and the warnings. Nothing that can change a verdict is cut."""
    notices, language = all_notices(results), w.locale.language
    grave = [notice for notice in notices if weight(notice) == "verdict"]
    others = [notice for notice in notices if weight(notice) != "verdict"]
    obstacles = (
        (
            w.say(f"obstacle.{o.reason}"),
            w.say("everywhere") if o.stations is None else ", ".join(o.stations),
            Label(o.problem.file, o.problem.sheet or "") if o.problem.file else None,
            *(
                row_number(o.problem.row),
                o.problem.message_in(language),
                o.problem.remedy_in(language),
            ),
        )
        for o in to_settle(results)
    )
    warnings = ((notice.station, w.notice(notice), notice.code) for notice in notices)
    layout = columns("text", "station", "warning", "code")
    blocks: list[Block] = [
        *([] if notices else [w.paragraph("warnings.none")]),
        w.heading("unsettled"),
        Bullets(list(obstacle_items(w, to_settle(results), directory, _ALL))),
        w.table("obstacles", _OBSTACLES, obstacles, reach="screen", limit=5000),
        w.heading("grave_warnings"),
        Bullets(list(notice_items(w, grave, _ALL))),
        w.heading("other_warnings"),
        Bullets(list(notice_items(w, others, 3))),
        w.table("warnings", layout, warnings, reach="screen", limit=len(grave) + 500),
    ]
    return Section("warnings", w.say("section.warnings"), blocks)


def assumptions_section(w: Words, results: Results) -> Section:
    targets = {"thr": results.thr_per_h, "availability": results.availability_target}
    upkeep = results.maintenance
    if upkeep:
        targets |= {"response": upkeep.response_h, "restoration": upkeep.restoration_h}
    own = (
        (station, *describe_parameter(w, name, parameter))
        for station, parameters in results.station_assumptions.items()
        for name, parameter in parameters.items()
    )
    stated = (
        (w.say(f"target.{name}"), w.say("not_set") if value is None else Number(value, 12))
        for name, value in targets.items()
    )
    shared = (describe_parameter(w, *assumption) for assumption in results.assumptions.items())
    blocks: list[Block] = [
        w.paragraph("assumptions.intro"),
        w.table("assumptions", _ASSUMPTIONS, shared, dense=True),
        w.table(
            "own_assumptions", columns("text", "station") + _ASSUMPTIONS, own, limit=300, dense=True
        ),
        w.table("targets", _TARGETS, stated, dense=True),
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
    entries = (
        (Label(e.file, e.sheet or ""), w.say_or(f"entry.{e.kind}", e.kind), e.count, e.rows)
        for e in accounting.other_entries
    )
    by_file = noted_column("file", "log") + columns("number", *_FATES)
    by_log = columns("text", "log") + columns("number", *_PLACES)
    blocks: list[Block] = [
        w.table("files", by_file, files, limit=1000, on_paper=100, dense=True),
        w.table("placements", by_log, placements, dense=True),
        w.table("other_entries", _ENTRIES, entries, limit=300, on_paper=30),
        *_interventions(w, accounting),
    ]
    return Section("data", w.say("section.data"), blocks)


def coverage_table(w: Words, results: Results, directory: Directory, on_paper: int) -> Table:
    """Tabulate what the books cover, the least confirmed first."""

    def confirmed_share(book: Coverage) -> float:
        return min(book.confirmed_h / book.observed_h, 1) if book.observed_h else 0

    def row(book: Coverage) -> list[Cell]:
        missing = (
            w.say("between", lower=w.day(span.first_day), upper=w.day(span.last_day))
            + (f" ({w.say('log.errors')})" if span.log == "errors" else "")
            for span in book.missing
        )
        return [
            directory.station_label(book.station),
            sum(book.records),
            Number(confirmed_share(book), unit="share"),
            date.fromisoformat(book.last_record) if book.last_record else None,
            "; ".join(missing) or None,
        ]

    books = sorted(
        results.coverage or (),
        key=lambda b: (not b.missing, confirmed_share(b), b.last_record or ""),
    )
    return w.table(
        "coverage", _COVERAGE, map(row, books), limit=1000, on_paper=on_paper, dense=True
    )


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
    inputs = ((file.file, file.size, file.sha256) for file in made.inputs)
    named = ((w.say(f"provenance.{key}"), value) for key, value in software.items())
    blocks: list[Block] = [
        w.paragraph("provenance.intro"),
        *([] if w.period.draft_until else [w.paragraph("complete.check")]),
        w.table("inputs", _INPUTS, inputs, limit=1000, on_paper=100, dense=True),
        w.table("sealed", _SEALED, sealed),
        w.table("software", pairs, named, dense=True),
        w.small("provenance.libraries", libraries=libraries),
        w.table("settings", pairs, _settings(made.settings), reach="screen", limit=500),
    ]
    return Section("provenance", w.say("section.provenance"), blocks)


def _interventions(w: Words, accounting: Accounting) -> Iterator[Block]:
    corrections = (
        (
            Label(c.file, c.sheet or ""),
            row_number(c.row),
            Label(w.say(f"data.{c.action}"), c.column or ""),
            c.old,
            c.new,
            c.reason,
            Label(c.author, c.date),
        )
        for c in accounting.corrections
    )
    layout = _PLACE + noted_column("action", "column") + columns("text", "old", "new", "reason")
    layout += noted_column("author", "date")
    yield w.table("corrections", layout, corrections, limit=300)
    if not accounting.corrections:
        yield w.paragraph("data.no_corrections")
    layout = _PLACE + columns("text", "column", "value", "problem")
    yield w.table("set_aside", layout, (_problem(w, p) for p in accounting.set_aside), limit=200)
    if not accounting.set_aside:
        yield w.paragraph("data.none_set_aside")


def _problem(w: Words, problem: Problem) -> tuple[Cell, ...]:
    language = w.locale.language
    told = Label(problem.message_in(language), problem.remedy_in(language))
    place = Label(problem.file or "", problem.sheet or "")
    return place, row_number(problem.row), problem.column, problem.value, told


def _settings(value: object, path: str = "") -> Iterator[tuple[str, str]]:
    if isinstance(value, dict) and value:
        for key, inner in value.items():
            yield from _settings(inner, f"{path}.{key}" if path else key)
    elif isinstance(value, list) and any(isinstance(inner, dict) for inner in value):
        for index, inner in enumerate(value):
            yield from _settings(inner, f"{path}[{index}]")
    else:
        yield path, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
