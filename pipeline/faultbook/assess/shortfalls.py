"""What would bring a figure to its target: fewer events, quicker repairs, or more years."""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from msgspec.structs import replace

from faultbook.assess.case import Case
from faultbook.assess.parameters import MACHINE, OPERATOR, Party, from_logs
from faultbook.assess.solution import Solution
from faultbook.assess.uncertainty import Draws
from faultbook.conventions.periods import YEAR_H
from faultbook.results.assessed import Bounds, WindowBounds
from faultbook.results.common import Parameter
from faultbook.results.fitted import Process
from faultbook.results.safety import MOST_YEARS, Lever, Shortfall, Way
from faultbook.results.verdicts import QUESTIONS, Question


@dataclass(frozen=True)
class _LongerCase(Case):
    """A station whose logs are `factor` times as long, with the same rates in them."""

    factor: float = 1.0

    def draw(self, inputs: Mapping[str, Parameter], summed: Sequence[str] = ()) -> Draws:
        # A rate is drawn from its events and hours, both divided by the dispersion.
        longer = {
            name: replace(one, dispersion=one.dispersion / self.factor) if one.exposure_h else one
            for name, one in inputs.items()
        }
        return super().draw(longer, summed)


def list_shortfalls(history: Solution, year: Solution, bounds: WindowBounds) -> list[Shortfall]:
    """List each question whose bound, or whose last twelve months, lie outside the target."""
    found = []
    for question in filter(bounds.__contains__, QUESTIONS):
        own, drawn = bounds[question], year.draws_for(question) if year.has_up_time else None
        recent_outside = drawn and is_outside(question, drawn[0].value(drawn[1]), own.target)
        if is_outside(question, own.value, own.target):
            ways = _list_cuts(history, question, own.target)
            over = not recent_outside and _is_proven(question, year.limits(question), own.value)
            found.append(Shortfall(question=question, window="history", ways=ways, over=over))
        elif recent_outside:
            ways = list(map(_wait_out_year, _list_cuts(year, question, own.target)))
            found.append(Shortfall(question=question, window="trailing_year", ways=ways))
        elif not _is_proven(question, (own.lower, own.upper), own.target):
            ways = _list_years(history, question, own.target)
            ways = ways or _list_cuts(history, question, _allow_for_margin(question, own))
            found.append(Shortfall(question=question, window="history", ways=ways, within=True))
    return found


def is_outside(question: Question, value: float, target: float) -> bool:
    """Say whether a value is on the wrong side of the question's target."""
    return value < target if question == "availability" else value > target


def _wait_out_year(way: Way) -> Way:
    """Ask for a whole year with no dangerous event, since twelve months never grow longer."""
    return replace(way, needed=1.0) if way.lever == "years_without_danger" else way


def _is_proven(question: Question, limits: tuple[float, float] | None, target: float) -> bool:
    return limits is not None and not any(is_outside(question, end, target) for end in limits)


def _allow_for_margin(question: Question, bounds: Bounds) -> float:
    """Return the estimate at which the cautious bound, as far from it as now, is on the target."""
    if question == "availability":
        return 1 - (1 - bounds.target) * (1 - bounds.value) / (1 - bounds.lower)
    return bounds.target * bounds.value / bounds.upper


def _list_years(history: Solution, question: Question, target: float) -> list[Way]:
    """Find how many more years at the same rates would bring the cautious bound within target."""
    so_far = _count_years(history.window.machine)

    def would_prove(years: int) -> bool:
        case = _LongerCase(**vars(history.case), factor=1 + years / so_far)
        return _is_proven(question, Solution(case, history.window).limits(question), target)

    if not would_prove(MOST_YEARS):
        return []
    years = bisect_left(range(MOST_YEARS), True, lo=1, key=would_prove)
    return [Way(lever="years_like_these", now=so_far, needed=years)]


def _list_cuts(solution: Solution, question: Question, target: float) -> list[Way]:
    """List each change that alone would bring the estimate to the target."""
    if target in (0, 1):  # no event was seen, so there is none to cut
        return []
    if question == "safety":
        return list(_cut_hazard(solution, target))
    if question == "availability":
        return list(_cut_down_time(solution, target))
    operator = solution.window.operator
    if question == "rest" and from_logs(operator.lambda_per_h):
        draws, risk = solution.rest
        return [
            _cut_events(solution, "errors_per_year", OPERATOR, operator, target / draws.value(risk))
        ]
    return []  # the limits of voted equipment are among its own results


def _cut_hazard(solution: Solution, target: float) -> Iterator[Way]:
    parts, machine, operator = solution.parts, solution.window.machine, solution.window.operator
    excess = parts.equipment + parts.operator + parts.voted - target
    sources: list[tuple[Lever, Party, Process, float]] = [
        ("failures_per_year", MACHINE, machine, parts.equipment)
    ]
    if from_logs(operator.lambda_per_h):
        sources.append(("errors_per_year", OPERATOR, operator, parts.operator))
    enough = [source for source in sources if source[-1] > excess]
    for lever, party, process, part in enough:
        yield _cut_events(solution, lever, party, process, 1 - excess / part)
    both = sum(source[-1] for source in sources)
    if not enough and both > excess:
        yield Way(lever="share_of_both", now=1.0, needed=1 - excess / both)


def _cut_events(
    solution: Solution, lever: Lever, party: Party, process: Process, kept: float
) -> Way:
    """Say how to bring one party's dangerous rate down to the share `kept` of itself."""
    if _implied_share(solution, party, process) < kept:
        # The logged dangerous events decide the rate, and more hours without one dilute them.
        so_far = _count_years(process)
        return Way(lever="years_without_danger", now=so_far, needed=so_far * (1 / kept - 1))
    return _scale(lever, process.failures or process.outages, process, kept)


def _implied_share(solution: Solution, party: Party, process: Process) -> float:
    """Return the dangerous events that the safe share implies, over those logged."""
    if not process.dangerous:
        return 1.0
    safe = solution.draws.inputs[party.safe_share].value
    protective = process.protective_failures or process.protective
    return protective * (1 - safe) / safe / process.dangerous


def _cut_down_time(solution: Solution, target: float) -> Iterator[Way]:
    machine, value = solution.window.machine, solution.draws.value
    if not machine.has_lengths:
        return
    # Hours of repair, of undetected failure, and in all that the target allows, per hour of work.
    k_am = value(solution.independent.k_am)
    repair, hidden = (
        value(k) / k_am for k in (solution.independent.k_zm, solution.independent.k_hm)
    )
    allowed = (1 - target) / target
    yield _scale("outages_per_year", machine.outages, machine, (1 - target) / (1 - k_am))
    if allowed > hidden:
        mean_h = 1 / solution.draws.inputs[MACHINE.repair].value
        yield Way(lever="repair_h", now=mean_h, needed=mean_h * (allowed - hidden) / repair)


def _scale(lever: Lever, count: int, process: Process, kept: float) -> Way:
    per_year = count / _count_years(process)
    return Way(lever=lever, now=per_year, needed=per_year * kept)


def _count_years(process: Process) -> float:
    return (process.up_h + process.down_h) / YEAR_H
