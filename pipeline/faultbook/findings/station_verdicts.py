"""Gives one station its verdicts, in every window and under every model."""

from collections.abc import Callable, Container, Sequence
from datetime import date, timedelta
from functools import partial

from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.findings.doubts import BoundedWindow, list_doubts, list_doubts_of_miss
from faultbook.findings.gate import QUESTION_OF, Gate, Subject
from faultbook.findings.targets import find_sil
from faultbook.results.assessed import Solved, StationBounds
from faultbook.results.coverage import Coverage
from faultbook.results.fitted import StationFit, WindowFit
from faultbook.results.reasons import Figure, Reason
from faultbook.results.safety import History, Mmi, Snapshot, Tmr, Window
from faultbook.results.verdicts import Question, Status, Verdict


def judge_figure(
    gate: Gate,
    station: str,
    window: BoundedWindow,
    figure: Figure,
    days: Sequence[str] = (),
    doubts: Sequence[Reason] = (),
) -> Verdict | None:
    """Give the verdict on one figure, if it has a target. `days` are the first and the last."""
    placing = window.place(figure)
    if not placing:
        return None
    bounds, subject = window.bounds[figure], Subject(figure, [station], *days)
    status: Status
    if placing == "outside" and (excuses := list_doubts_of_miss(window, figure)):
        status, reasons = "not_shown", gate.list_reasons(subject, [*excuses, *doubts])
    else:
        doubts = [*doubts, *list_doubts(window, figure)] if placing == "within" else []
        status, reasons = gate.judge_bounds(subject, placing, doubts)
    # Only a safety function has a SIL, and only a met bound has had its evidence checked.
    has_sil = status == "met" and figure in ("voted", "voted_alone")
    return Verdict(
        status=status,
        target=bounds.target,
        confidence=bounds.confidence,
        lower=bounds.lower,
        upper=bounds.upper,
        sil=find_sil(bounds.upper) if has_sil else None,
        hours_needed=bounds.hours_needed,
        withheld=reasons,
        rests_on=bounds.rests_on,
    )


def bound_history(fit: StationFit, bounds: StationBounds) -> BoundedWindow:
    """Return a station's history, with the recent windows that can speak against it."""
    period = BoundedWindow(fit.quarter, bounds.quarter)
    # A history of a year or less would only disagree with itself.
    longer = fit.trailing_year.start != fit.history.start
    year = BoundedWindow(fit.trailing_year, bounds.trailing_year) if longer else None
    return BoundedWindow(fit.history, bounds.history, period, year)


def judge_mmi(mmi: Mmi, judge: Callable[[Figure], Verdict | None]) -> Mmi:
    """Fill in the verdicts of the man-machine model."""
    return replace(
        mmi,
        verdict=judge("safety"),
        coupled=replace(mmi.coupled, verdict=judge("coupled")),
        logs_alone=replace(mmi.logs_alone, verdict=judge("logs_alone")),
        voted=mmi.voted and replace(mmi.voted, verdict=judge("voted")),
        availability_verdict=judge("availability"),
    )


class StationJudge:
    """Puts each of a station's bounds to the gate, with the doubts that its own windows raise."""

    def __init__(self, fit: StationFit, solved: Solved, gate: Gate) -> None:
        self._fit, self._solved = fit, solved
        self.judge = partial(judge_figure, gate, fit.station)
        self.name = fit.station
        self.period = BoundedWindow(fit.quarter, solved.bounds.quarter)
        self.history = bound_history(fit, solved.bounds)

    def judge_period(self) -> Window:
        window = self._solved.quarter
        if window.mmi is None:
            return window
        judge = partial(self.judge, self.period, days=list_days(window))
        return replace(window, mmi=judge_mmi(window.mmi, judge))

    def judge_history(self, adjusted: Container[Question] = ()) -> History:
        """Judge the whole history. The `adjusted` questions' verdicts hang on adjustments."""

        def judge(figure: Figure) -> Verdict | None:
            verdict = self.judge(self.history, figure)
            return verdict and replace(verdict, after_adjustments=QUESTION_OF[figure] in adjusted)

        history, rest = self._solved.history, self.judge(self.history, "rest")
        assert rest  # the risk of a shift has a default target
        return replace(
            history,
            mmi=judge_mmi(history.mmi, judge),
            tmr=self._judge_tmr(history.tmr),
            fatigue=replace(
                history.fatigue, status=rest.status, withheld=rest.withheld, rests_on=rest.rests_on
            ),
        )

    def judge_previous(self, coverage: Coverage) -> Snapshot | None:
        """Judge the history as it stood one period earlier."""
        fit, bounds, shot = self._fit, self._solved.bounds, self._solved.previous
        if not (shot and fit.previous and fit.previous_year):
            return None
        year = BoundedWindow(fit.previous_year, bounds.previous_year)
        window = BoundedWindow(fit.previous, bounds.previous, year=year)
        return self._judge_snapshot(shot, window, coverage, from_the_start=True)

    def judge_course(self, coverage: Coverage) -> list[Snapshot]:
        """Judge each quarter alone."""
        pairs = zip(self._fit.course, self._solved.bounds.course, strict=True)
        windows = {logs.period: BoundedWindow(logs, bounds) for logs, bounds in pairs}
        return [
            self._judge_snapshot(shot, windows[shot.period], coverage, from_the_start=False)
            for shot in self._solved.course
        ]

    def _judge_tmr(self, tmr: Tmr) -> Tmr:
        window, doubts = self.history, []
        if tmr.what_if:  # no equipment that exists meets a target by a design study
            window = BoundedWindow(self._fit.history, self._solved.bounds.what_if)
            doubts = ["what_if"]
        return replace(
            tmr,
            safety=replace(tmr.safety, verdict=self.judge(window, "voted", (), doubts)),
            logs_alone=replace(
                tmr.logs_alone, verdict=self.judge(window, "voted_alone", (), doubts)
            ),
        )

    def _judge_snapshot(
        self, shot: Snapshot, window: BoundedWindow, coverage: Coverage, *, from_the_start: bool
    ) -> Snapshot:
        period = Period.parse(shot.period)
        days = "0000" if from_the_start else str(period.start), str(period.end - timedelta(1))
        unreported = not _is_spoken_for(coverage, period) and (from_the_start or not shot.outages)
        verdict = self.judge(window, "safety", days, ["no_return"] if unreported else [])
        return replace(shot, status=verdict.status, withheld=verdict.withheld) if verdict else shot


def list_days(window: Window | WindowFit) -> tuple[str, str]:
    """Return the window's first day and its last."""
    return window.start[:10], str(date.fromisoformat(window.end[:10]) - timedelta(1))


def _is_spoken_for(coverage: Coverage, period: Period) -> bool:
    """Say whether the period has a record or a nil return, or the station was not in service."""
    first = Period.parse(coverage.first_month).start
    start = 12 * (period.start.year - first.year) + period.start.month - first.month
    months = slice(max(start, 0), max(start + period.months, 0))
    states = set(coverage.states[months]) - {"out_of_service"}
    nil_return = states == {"confirmed"}
    return any(coverage.records[months]) or nil_return or not states
