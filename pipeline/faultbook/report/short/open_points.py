"""What is still open, as page 1 tells it. The annex has the rows and the remedies."""

from collections.abc import Iterator, Sequence

from faultbook.conventions.names import NO_STATION
from faultbook.messages.kinds import warning_kind
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import AnswerBlock, Bullets, Paragraph
from faultbook.report.markup import shorten
from faultbook.report.obstacles import all_notices, grave_notices, notice_items, to_settle
from faultbook.report.words import Words, local
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.verdicts import Obstacle

_NAMES, _RECORDS, _WARNINGS = 4, 3, 4


def answer(w: Words, results: Results, directory: Directory, names: int) -> AnswerBlock:
    """List the obstacles, the quiet books, the absent returns, the defaults and the warnings."""
    question, names = w.say("ask.unsettled"), min(names, _NAMES)
    items = [
        *_tell_obstacles(w, to_settle(results), directory, names),
        *_tell_quiet_books(w, results, directory, names),
        *_tell_absent_returns(w, results, directory, names),
        *_tell_defaults(w, results),
        *_tell_warnings(w, grave_notices(results), directory, names),
    ]
    told = Paragraph("")
    if results.obstacles is None:
        told = w.paragraph("summary.earlier_release")
        aside = len(results.accounting.set_aside)
        if aside:
            items.insert(0, w.paragraph("summary.set_aside", count=aside))
    elif not items:
        told = Paragraph(w.say("summary.settled"), w.say("answer.settled"))
    return AnswerBlock(question, told, Bullets(items, on_paper=12, rest="unsettled"))


def _tell_obstacles(
    w: Words, obstacles: Sequence[Obstacle], directory: Directory, names: int
) -> Iterator[Paragraph]:
    """Yield one line for each kind, with its stations and days."""
    kinds: dict[str, list[Obstacle]] = {}
    for one in obstacles:
        if one.reason != "default_assumption":
            title = w.say_or(f"report.obstacle.{one.problem.kind}", w.say(f"obstacle.{one.reason}"))
            kinds.setdefault(title, []).append(one)
    for title, alike in kinds.items():
        if alike[0].reason == "share_refuted":
            told = " ".join(one.problem.message_in(w.locale.language) for one in alike[:2])
        else:
            places = list(_tell_places(w, alike, directory, names))
            told = f"{w.join_items(places, names).removesuffix('.')}." if places else ""
            told = " ".join(filter(None, [told, _tell_headers(w, alike, names)]))
        counted = len(alike) > 1 and alike[0].reason == "open_question"
        yield Paragraph(
            told, f"{title} ({w.locale.count(len(alike))})." if counted else f"{title}."
        )


def _tell_places(
    w: Words, obstacles: Sequence[Obstacle], directory: Directory, names: int
) -> Iterator[str]:
    """Yield the stations that share their days, with those days."""
    by_days: dict[str, dict[str | None, None]] = {}
    for one in obstacles:
        stations: Sequence[str | None] = one.stations or [None]
        by_days.setdefault(_tell_days(w, one), {}).update(dict.fromkeys(stations))
    for days, own in by_days.items():
        named = [station for station in own if station]
        fewest = 1 if obstacles[0].reason == "unclassed" else names + 1
        is_all = None in own or len(named) >= max(len(directory.entries), fewest)
        where = w.say("open.all_stations") if is_all else directory.stations(named, names)
        if not named and obstacles[0].reason == "records_lost":  # it withholds the verdicts of all
            where = w.say("open.absent_station")
        if [entry.name for entry in directory.entries] == [NO_STATION]:
            yield from filter(None, [days])  # there is no station to name
        else:
            yield f"{where} ({days})" if days else where


def _tell_headers(w: Words, obstacles: Sequence[Obstacle], names: int) -> str:
    problems = (one.problem for one in obstacles if one.problem.kind == "unread_column")
    headers = dict.fromkeys(problem.column for problem in problems if problem.column)
    quoted = [w.say("quoted", name=shorten(header, LONGEST_NAME)) for header in headers]
    return (
        w.say("open.headers", count=len(quoted), names=w.join_items(quoted, names))
        if quoted
        else ""
    )


def _tell_days(w: Words, obstacle: Obstacle) -> str:
    first, last = obstacle.first_day, obstacle.last_day
    if obstacle.starts:
        return w.join_items([w.moment(local(start)) for start in obstacle.starts], _RECORDS)
    if not (first and last) or obstacle.problem.kind in ("unread_column", "unread_file"):
        return ""
    return w.day(first) if first == last else f"{w.day(first)} – {w.day(last)}"


def _tell_quiet_books(
    w: Words, results: Results, directory: Directory, names: int
) -> Iterator[Paragraph]:
    told = [
        w.say(
            "open.quiet_book",
            station=directory.station(book.station),
            count=book.failures,
            expected=round(book.expected),
        )
        for book in results.quiet_books
    ]
    if told:
        yield Paragraph(f"{w.join_items(told, names)}.", w.say("open.quiet"))


def _tell_absent_returns(
    w: Words, results: Results, directory: Directory, names: int
) -> Iterator[Paragraph]:
    books = results.coverage or []
    lacking = [book for book in books if book.confirmed_h < book.observed_h - 1]
    if lacking and not any(book.confirmed_h for book in books):
        yield Paragraph(w.say("complete.no_returns"), w.say("open.returns"))
        return
    gaps = (one for one in to_settle(results) if one.reason in ("no_return", "unconfirmed_time"))
    named = {station for one in gaps for station in one.stations or ()}
    others = [book.station for book in lacking if book.station not in named]
    if others:
        where = directory.stations(others, names)
        yield Paragraph(w.say("open.partly_confirmed", names=where), w.say("open.returns"))


def _tell_defaults(w: Words, results: Results) -> Iterator[Paragraph]:
    unstated = [o.assumption or "" for o in to_settle(results) if o.reason == "default_assumption"]
    for notice in all_notices(results):
        if notice.code == "default_assumptions":
            unstated += str(notice.args["names"]).split(", ")
    if unstated:
        labels = "; ".join(map(w.input, dict.fromkeys(unstated)))
        yield Paragraph(f"{labels}.", w.say("open.defaults"))


def _tell_warnings(
    w: Words, notices: Sequence[Notice], directory: Directory, names: int
) -> Iterator[Paragraph]:
    """Word in full those that page 1 must have, and name the others in one line."""
    in_full = [notice for notice in notices if warning_kind(notice.code).has("first_page")]
    yield from notice_items(w, in_full, 1, remedy=False)
    kinds: dict[str, list[str]] = {}
    for notice in notices:
        kind = warning_kind(notice.code)
        if not kind.has("first_page"):
            title = w.say_or(f"report.warned.{kind.code}", w.say("warned.other"))
            kinds.setdefault(title, []).extend([notice.station] if notice.station else [])
    parts = [
        f"{title} ({directory.stations(dict.fromkeys(stations), names)})" if stations else title
        for title, stations in kinds.items()
    ]
    if len(parts) > _WARNINGS:
        parts[_WARNINGS:] = [w.say("open.more_warnings", count=len(parts) - _WARNINGS)]
    if parts:
        yield Paragraph(w.say("open.warned", parts="; ".join(parts)), w.say("open.warnings"))
