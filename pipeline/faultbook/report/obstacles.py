"""Open questions, missing returns and warnings, each named with its remedy."""

from collections.abc import Iterator, Sequence
from itertools import groupby

from faultbook.report.directory import Directory
from faultbook.report.document import Paragraph
from faultbook.report.markup import shortened
from faultbook.report.words import Words
from faultbook.results.common import Notice
from faultbook.results.document import Results
from faultbook.results.notice_order import by_weight, weight
from faultbook.results.verdicts import Obstacle

# The answers themselves say these, and they have no remedy.
_FINDINGS = ("recent", "other_model", "what_if")
# Where there are obstacles, they say all that these warnings do.
_SAID_BY_OBSTACLES = (
    "maybe_wrong_side",
    "unread_files",
    "unread_columns",
    "default_assumptions",
    "repair_assumed",
    "danger_outside_log",
    "no_failure_records",
    "no_ends",
    *(
        f"{whose}_{log}_{gap}"
        for whose in ("network", "station")
        for log in ("failures", "errors")
        for gap in ("stop", "silent")
    ),
)
_DATED = 8  # missing returns; more are named by their stations alone
_LONGEST_PLACE = 120
_LONGEST_SENTENCE = 500


def all_notices(results: Results) -> list[Notice]:
    return by_weight([*results.notices, *results.accounting.notices])


def to_settle(results: Results) -> list[Obstacle]:
    return [o for o in results.obstacles or () if o.reason not in _FINDINGS]


def grave_notices(results: Results) -> list[Notice]:
    """The warnings that can change a verdict or belie a sealed report, and are no obstacle."""
    asked = results.obstacles is not None and results.accounting.open_questions is not None
    told = _SAID_BY_OBSTACLES if asked else ()
    return [
        notice
        for notice in all_notices(results)
        if notice.code == "sealed_period_changed"
        or (weight(notice) == "verdict" and notice.code.removesuffix("_more") not in told)
    ]


def obstacle_items(
    w: Words, obstacles: Sequence[Obstacle], directory: Directory, names: int
) -> Iterator[Paragraph]:
    """One item for each kind: a lone obstacle in full, and of several their places."""
    language = w.locale.language
    kinds: dict[tuple[str, str], list[Obstacle]] = {}
    for obstacle in obstacles:
        kinds.setdefault((obstacle.reason, obstacle.problem.kind), []).append(obstacle)
    for (reason, kind), alike in kinds.items():
        remedies = list(dict.fromkeys(o.problem.remedy_in(language) for o in alike))
        remedy = remedies[0] if len(remedies) == 1 else w.locale.text(f"reason_remedy.{reason}")
        if len(alike) == 1 or (len(alike) == 2 and names > 6):
            told = " ".join(
                shortened(o.problem.line_in(language), _LONGEST_SENTENCE) for o in alike
            )
        else:
            told = w.listed(_places(w, alike, directory, names), names, between="; ") + "."
        lead = w.named(f"report.obstacle.{kind}", w.say(f"obstacle.{reason}"))
        yield Paragraph(f"{told} {shortened(remedy, _LONGEST_SENTENCE)}", f"{lead}.")


def notice_items(w: Words, notices: Sequence[Notice], most: int) -> Iterator[Paragraph]:
    """So many of each kind, so that one kind cannot drown the others."""
    kinds: dict[str, list[Notice]] = {}
    for notice in notices:
        kinds.setdefault(notice.code, []).append(notice)
    for alike in kinds.values():
        texts = [shortened(w.notice(notice), _LONGEST_SENTENCE) for notice in alike[:most]]
        if len(alike) > most:
            texts[-1] += " " + w.say("warnings.more", count=len(alike) - most)
        yield from map(Paragraph, texts)


def _places(w: Words, alike: Sequence[Obstacle], directory: Directory, names: int) -> list[str]:
    """The rows of one sheet stand together."""

    def sheet(obstacle: Obstacle) -> str:
        problem = obstacle.problem
        file = f"{problem.file} [{problem.sheet}]" if problem.sheet else problem.file
        by_row = obstacle.reason == "open_question" and problem.kind != "unread_column"
        return shortened(file, _LONGEST_PLACE) if by_row and file and problem.row else ""

    places, rows_a_sheet = [], max(2 * names // len({*map(sheet, alike)}), 3)
    for file, together in groupby(alike, sheet):
        if file:
            rows = [str(obstacle.problem.row) for obstacle in together]
            listed = w.listed(rows, rows_a_sheet)
            places.append(w.say("rows_of", file=file, count=len(rows), rows=listed))
        else:
            places += [
                _place(w, obstacle, directory, len(alike) <= _DATED) for obstacle in together
            ]
    return places


def _place(w: Words, obstacle: Obstacle, directory: Directory, few: bool) -> str:
    if obstacle.assumption:
        return w.input(obstacle.assumption)
    if obstacle.reason == "open_question":
        return shortened(obstacle.problem.place_in(w.locale.language), _LONGEST_PLACE)
    where = directory.stations(obstacle.stations, 3) if obstacle.stations else w.say("everywhere")
    dated = few or obstacle.reason == "unconfirmed_time"
    if dated and obstacle.first_day and obstacle.last_day:
        span = w.say("between", lower=w.day(obstacle.first_day), upper=w.day(obstacle.last_day))
        return f"{where} ({span})"
    return where
