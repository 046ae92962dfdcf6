"""The stations' figures that lie outside their targets, and by how much."""

from collections.abc import Iterator
from dataclasses import dataclass

from faultbook.assess.shortfalls import is_outside
from faultbook.results.findings import Findings
from faultbook.results.safety import Mmi, Station, Window
from faultbook.results.tasks import Task, TaskFigure, TaskKind
from faultbook.results.verdicts import Answer, Question, StationAnswer

_FIGURES: dict[Question, TaskFigure] = {
    "safety": "hazard_rate_per_h",
    "voted": "hazard_rate_per_h",
    "rest": "shift_risk",
    "availability": "k_am",
}


@dataclass(frozen=True)
class Gap:
    """An estimate outside its target, over the history or else in the `period` alone.

    Unless the history has `missed` the target, the gap may be chance, and only a cause that
    passes a test earns a task.
    """

    station: Station
    question: Question
    target: float
    value: float
    missed: bool
    period: bool
    by_dangerous_events: bool  # without the logged ones there would be no gap

    @property
    def window(self) -> Window:
        return self.station.quarter if self.period else self.station.history

    @property
    def mmi(self) -> Mmi:
        assert self.window.mmi
        return self.window.mmi

    @property
    def needed(self) -> float:
        """Return the share of the hazard, or of the down time, that must go."""
        if self.question == "availability":
            return 1 - (1 - self.target) / (1 - self.value)
        return 1 - self.target / self.value

    def cut_by(self, share: float) -> float:
        """Return the figure with this share of the hazard, or of the hours to repair, gone."""
        if self.question == "availability":
            return self.value / (1 - share * (1 - self.value))
        return self.value * (1 - share)

    def start_task(self, kind: TaskKind) -> Task:
        """Make a task on this figure, with no gain yet."""
        return Task(
            kind=kind,
            ground="missed_target" if self.missed or self.period else "tested_finding",
            station=self.station.station,
            figure=_FIGURES[self.question],
            now=self.value,
            after=None,
            window="period" if self.period else "history",
            targets=[self.question],
        )


def list_gaps(findings: Findings) -> Iterator[Gap]:
    """Yield each station's gaps, those of safety first."""
    stations = {station.station: station for station in findings.stations}
    for answer in findings.answers or ():
        for own in answer.stations:
            if own.station in stations and own.status != "met":
                gap = _find_gap(stations[own.station], answer, own)
                if gap:
                    yield gap


def _find_gap(station: Station, answer: Answer, own: StationAnswer) -> Gap | None:
    question, target = answer.question, answer.target
    in_period = [d.value for d in own.dissent if (d.reading, d.status) == ("period", "missed")]
    if in_period and own.status != "missed" and station.quarter.mmi:
        dangerous = station.quarter.machine.dangerous + station.quarter.operator.dangerous
        by_events = dangerous > 0 and question != "availability"
        return Gap(station, question, target, in_period[0], False, True, by_events)
    shortfall = next((s for s in station.history.shortfalls if s.question == question), None)
    if own.value is None or not shortfall or not is_outside(question, own.value, target):
        return None
    if shortfall.over:  # only the history still shows what was wrong
        return None
    by_events = any(way.lever == "years_without_danger" for way in shortfall.ways)
    return Gap(station, question, target, own.value, own.status == "missed", False, by_events)
