"""Open questions, missing returns and warnings, each named with its remedy."""

from collections.abc import Iterator, Sequence

from faultbook.messages.kinds import warning_kind
from faultbook.report.directory import Directory
from faultbook.report.document import Paragraph
from faultbook.report.markup import flat, shorten
from faultbook.report.words import Words
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.notice_order import by_weight
from faultbook.results.reasons import needs_settling
from faultbook.results.verdicts import Obstacle

_IN_SMALL_TYPE = 600  # characters
_LONGEST_PLACE = 120
_LONGEST_SENTENCE = 500


def all_notices(results: Results) -> list[Notice]:
    """List the warnings to print. A report that restates its period does not ask for that."""
    printed = [
        notice
        for notice in results.notices
        if (notice.code, notice.args.get("period")) != ("sealed_period_changed", results.period)
    ]
    return by_weight([*printed, *results.accounting.notices])


def to_settle(results: Results) -> list[Obstacle]:
    return [o for o in results.obstacles or () if needs_settling(o.reason)]


def grave_notices(results: Results) -> list[Notice]:
    """List the warnings that can change a verdict or belie a sealed report, if no other does."""
    reasons = {obstacle.reason for obstacle in results.obstacles or ()}
    kinds = ((notice, warning_kind(notice.code)) for notice in all_notices(results))
    return [
        notice
        for notice, kind in kinds
        if not kind.has("in_balance")
        if kind.has("first_page")
        or (kind.weight == "verdict" and not kind.withholds and kind.said_by.isdisjoint(reasons))
    ]


def obstacle_items(
    w: Words, obstacles: Sequence[Obstacle], directory: Directory, names: int
) -> Iterator[Paragraph]:
    """Yield one item for each kind: a lone obstacle in full, and of several their places."""
    language = w.locale.language
    kinds: dict[tuple[str, str], list[Obstacle]] = {}
    for obstacle in obstacles:
        kinds.setdefault((obstacle.reason, obstacle.problem.kind), []).append(obstacle)
    for (reason, kind), alike in kinds.items():
        remedies = list(dict.fromkeys(o.problem.remedy_in(language) for o in alike))
        remedy = remedies[0] if len(remedies) == 1 else w.locale.text(f"reason_remedy.{reason}")
        lead = w.say_or(f"report.obstacle.{kind}", w.say(f"obstacle.{reason}"))
        if len(alike) == 1 or (len(alike) == 2 and names > 6):
            lines = (obstacle.problem.line_in(language) for obstacle in alike)
            told = " ".join(shorten(line, _LONGEST_SENTENCE) for line in lines)
        else:
            span, *others = {_span(w, obstacle) for obstacle in alike}
            told = (
                f"{_join_places(w, _list_places(w, alike, directory, names, bool(others)), names)}."
            )
            told = w.say("for_span", span=span, places=told) if span and not others else told
            lead = f"{lead} ({w.locale.count(len(alike))})"
        text = f"{told} {shorten(remedy, _LONGEST_SENTENCE)}"
        yield Paragraph(text, f"{lead}.", "small" if len(flat(text)) > _IN_SMALL_TYPE else "plain")


def notice_items(
    w: Words, notices: Sequence[Notice], most: int, *, remedy: bool = True
) -> Iterator[Paragraph]:
    """Yield at most so many warnings of each kind, so that one cannot drown the others."""
    kinds: dict[str, list[Notice]] = {}
    for notice in notices:
        kinds.setdefault(notice.code, []).append(notice)
    for alike in kinds.values():
        texts = [shorten(w.notice(one, remedy=remedy), _LONGEST_SENTENCE) for one in alike[:most]]
        if len(alike) > most:
            texts[-1] += " " + w.say("warnings.more", count=len(alike) - most)
        yield from map(Paragraph, texts)


def _join_places(w: Words, places: Sequence[str], most: int) -> str:
    if len(places) <= most + 1:
        return "; ".join(places)
    return w.say("and_more_in_annex", items="; ".join(places[:most]), count=len(places) - most)


def _span(w: Words, obstacle: Obstacle) -> str:
    first, last = obstacle.first_day, obstacle.last_day
    if obstacle.reason == "open_question" or not (first and last):
        return ""
    return w.say("between", lower=w.day(first), upper=w.day(last))


def _list_places(
    w: Words, alike: Sequence[Obstacle], directory: Directory, names: int, dated: bool
) -> list[str]:
    """List the places, with the rows of one sheet together. `dated` adds their days."""

    def sheet(obstacle: Obstacle) -> str:
        problem = obstacle.problem
        file = f"{problem.file} [{problem.sheet}]" if problem.sheet else problem.file
        by_row = obstacle.reason == "open_question" and problem.kind != "unread_column"
        return shorten(file, _LONGEST_PLACE) if by_row and file and problem.row else ""

    sheets: dict[str, list[Obstacle]] = {}
    for obstacle in alike:
        sheets.setdefault(sheet(obstacle), []).append(obstacle)
    places = []
    for file, together in sheets.items():
        if file:
            rows = [str(obstacle.problem.row) for obstacle in together]
            listed = w.join_items(rows, max(2 * names // len(sheets), 3))
            places.append(w.say("rows_of", file=file, count=len(rows), rows=listed))
        else:
            places += [_place(w, one, directory, dated) for one in together]
    return places


def _place(w: Words, obstacle: Obstacle, directory: Directory, dated: bool) -> str:
    if obstacle.assumption:
        return w.input(obstacle.assumption)
    if obstacle.reason == "open_question":
        return shorten(obstacle.problem.place_in(w.locale.language), _LONGEST_PLACE)
    names = [directory.station(name, _LONGEST_PLACE) for name in obstacle.stations or ()]
    where = w.join_items(names, 3) or w.say("everywhere")
    return f"{where} ({span})" if dated and (span := _span(w, obstacle)) else where
