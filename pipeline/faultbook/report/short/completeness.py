"""How complete the data are, and how to check the report."""

from collections.abc import Iterator

from faultbook.report.annex.evidence import coverage_table
from faultbook.report.annex.headline import operator_counted
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Paragraph, Section
from faultbook.report.obstacles import all_notices, to_settle
from faultbook.report.short.adjustments import balance_table
from faultbook.report.words import Words
from faultbook.results.document import Results


def completeness_section(w: Words, results: Results, directory: Directory) -> Section:
    obstacles = to_settle(results)
    blocks: list[Block] = [
        Paragraph(" ".join(_tell_rows(w, results)), w.say("complete.rows_lead")),
        balance_table(w, results),
        Paragraph(" ".join(_tell_books(w, results, directory)), w.say("complete.books_lead")),
        coverage_table(w, results, directory, on_paper=10),
    ]
    count = len(all_notices(results))
    open_ones = [w.say("complete.unsettled", count=len(obstacles))] if obstacles else []
    warnings = w.say("complete.warnings", count=count) if count else w.say("warnings.none")
    blocks += [
        Paragraph(" ".join([*open_ones, warnings])),
        w.heading("checking"),
        w.paragraph("complete.draft" if w.period.draft_until else "adjusted.check"),
        w.small("colophon", version=results.provenance.version),
    ]
    return Section("completeness", w.say("section.completeness"), blocks)


def _tell_rows(w: Words, results: Results) -> Iterator[str]:
    accounting = results.accounting
    files = [file for file in accounting.files if file.role in ("failures", "errors")]
    others = sum(file.other_entries or 0 for file in files)
    fates = {
        "layout": sum(file.layout for file in files),
        "other_entries": others,
        "filtered": sum(file.filtered for file in files) - others,
        "duplicate": sum(file.duplicate for file in files),
        "excluded": sum(file.excluded for file in files),
        "set_aside": sum(file.set_aside for file in files),
    }
    used, read = sum(file.used for file in files), sum(file.read for file in files)
    yield w.say("complete.rows", used=used, read=read)
    parts = [w.say(f"complete.{fate}", count=n) for fate, n in fates.items() if n]
    if parts:
        yield w.say("complete.rest", parts=w.join_items(parts))
    if len({file.file for file in files}) < len(files):
        yield w.say("complete.read_twice")
    count = sum(p.before + p.after + p.out_of_service for p in results.placements)
    if count:
        yield w.say("complete.outside", count=count)
    if accounting.corrections:
        yield w.say("complete.corrections", count=len(accounting.corrections))


def _tell_books(w: Words, results: Results, directory: Directory) -> Iterator[str]:
    books = results.coverage
    if books:
        share = sum(b.confirmed_h for b in books) / (sum(b.observed_h for b in books) or 1)
        confirmed = w.locale.percent(min(share, 1))
        yield (
            w.say("complete.confirmed", share=confirmed) if share else w.say("complete.no_returns")
        )
        for key, names in {
            "nil": [book.station for book in books if book.nil_return],
            "missing": [book.station for book in books if book.missing],
        }.items():
            if names:
                yield w.say(f"complete.{key}", names=directory.stations(names, 6))
    unlogged = [e.name for e in directory.entries if not operator_counted(e.station.history)]
    if len(unlogged) == len(directory.entries):
        yield w.say("complete.no_error_logs")
    elif unlogged:
        yield w.say("complete.no_error_log", names=directory.stations(unlogged, 6))
    else:
        yield w.say("complete.error_logs")
