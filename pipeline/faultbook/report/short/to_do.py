"""At most five things to do, each with its device or station and its evidence."""

from collections.abc import Iterator
from itertools import chain, islice
from typing import NamedTuple

from faultbook.report.answers import Answers, figure
from faultbook.report.cells import known_down_time, ranged
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import Answer, Bullets, Paragraph
from faultbook.report.markup import shortened
from faultbook.report.obstacles import to_settle
from faultbook.report.short.dangerous import latest_first
from faultbook.report.showing import show
from faultbook.report.words import Words, local
from faultbook.results import verdicts
from faultbook.results.devices import Action, Device, Windowed
from faultbook.results.document import Results

MOST = 5
_LONGEST_ACTION = 80
_LONG_DOWN_H = 24  # where no restoration target is set


class Task(NamedTuple):
    """`what` is the key of its first sentence, under "report.to_do".

    `name` is that of an action, or of a make or type, which is at no one station.
    """

    what: str
    station: str
    device: str | None
    evidence: str
    name: str = ""


def to_do(w: Words, results: Results, answers: Answers, directory: Directory) -> Answer:
    """Safety first, then what is down now, then what fails most.

    A kind gives only its first few at first, so that one kind cannot crowd out the others.
    """
    find = _Tasks(w, results, directory)
    safety, availability = answers.get("safety"), answers.get("availability")
    kinds = [
        (find.events(), 2),
        (find.missed(safety, lately=False), 1),
        (find.still_down(), 1),
        (find.flagged_devices(), 2),
        (find.channels(), 1),
        (find.missed(availability, lately=False), 1),
        (find.overdue(), 1),
        (find.missed(safety, lately=True), 1),
        (find.missed(availability, lately=True), 1),
        (find.claims(), 1),
        (find.flagged_stations(), 2),
    ]
    first = [task for tasks, most in kinds for task in islice(tasks, most)]
    found = _once_each(chain(first, *(tasks for tasks, _ in kinds), find.most_down()))
    items = [
        Paragraph(
            task.evidence,
            w.say(
                f"to_do.{task.what}",
                where=directory.device(task.station, task.device),
                id=shortened(task.name, LONGEST_NAME),
            ),
        )
        for task in islice(found, MOST)
    ]
    nothing = w.say("to_do.settle" if to_settle(results) else "to_do.nothing")
    answer = Paragraph("" if items else nothing)
    return Answer(w.say("ask.to_do"), answer, Bullets(items, numbered=True, on_paper=25))


def _once_each(tasks: Iterator[Task]) -> Iterator[Task]:
    """A station that has a task already gets no general one, but a further device may."""
    named: set[tuple[str, str | None]] = set()
    for task in tasks:
        if (task.station, task.device) not in named or task.what in (
            "investigate",
            "roster",
            "claim",
        ):
            named |= {(task.station, task.device), (task.station, None)}
            yield task


class _Tasks:
    """Each kind comes worst first."""

    def __init__(self, w: Words, results: Results, directory: Directory) -> None:
        self._w, self._results, self._directory = w, results, directory
        self._upkeep = results.maintenance

    def events(self) -> Iterator[Task]:
        """An earlier event with no action counts only where a register of actions is kept."""
        w, kept = self._w, self._upkeep is not None and self._upkeep.has_actions
        for event in latest_first(self._results.dangerous_events):
            actions, day = self._directory.actions_for(event), w.day(local(event.start))
            if pending := next((action for action in actions if action.status != "done"), None):
                evidence = f"{w.say('to_do.answers_event', day=day)} {self._due(pending)}"
                yield Task("finish", event.station, event.device, evidence, pending.id)
            elif not actions and (event.in_period or kept):
                evidence = w.say(f"to_do.event_{event.log}", day=day)
                evidence += f" {w.say('to_do.no_action')}" if self._upkeep else ""
                yield Task("investigate", event.station, event.device, evidence)

    def missed(self, answer: verdicts.Answer | None, *, lately: bool) -> Iterator[Task]:
        """Targets that the history misses, or `lately` those that another reading does."""
        if answer is None:
            return
        w, safety = self._w, answer.question == "safety"
        found = [
            (s.value, s.station, "")
            for s in answer.stations
            if s.status == "missed" and s.value is not None
        ]
        if lately:
            found = [
                (dissent.value, s.station, self._reading(dissent.reading))
                for s in answer.stations
                for dissent in s.dissent[:1]
                if dissent.status == "missed"
            ]
        endangered = {event.station for event in self._results.dangerous_events}
        for value, station, reading in sorted(found, reverse=safety):
            key = f"to_do.{answer.question}_{'reading' if lately else 'evidence'}"
            evidence = w.say(key, value=figure(w, answer, value), reading=reading)
            # Where dangerous events drive the rate, mending the busiest device would not cut it.
            if not (safety and station in endangered):
                yield Task(
                    answer.question, station, None, evidence + self._start(station, not safety)
                )
            elif not lately:
                yield Task(
                    "safety", station, None, f"{evidence} {w.say('to_do.start_with_events')}"
                )

    def still_down(self) -> Iterator[Task]:
        w = self._w
        for failure in self._upkeep.open if self._upkeep else ():
            if failure.breach or (failure.breach is None and failure.hours >= _LONG_DOWN_H):
                evidence = w.say(
                    "to_do.still_down",
                    since=w.moment(local(failure.start)),
                    time=w.locale.duration(failure.hours),
                    place=w.place(failure.file, failure.sheet, failure.row),
                )
                yield Task("restore", failure.station, failure.device, evidence)

    def flagged_devices(self) -> Iterator[Task]:
        w = self._w
        for device in (
            device for device in self._results.devices if device.flagged and not device.withdrawn
        ):
            expected = w.locale.number(device.expected or 0, 2)
            told = [w.say("to_do.worse_than_like", evidence=self._year(device), expected=expected)]
            for action in map(self._directory.actions.__getitem__, device.actions[-2:]):
                key = f"to_do.after_{action.effect or action.status}"
                told.append(w.say(key, id=shortened(action.id, LONGEST_NAME)))
            yield Task("mend", device.station, self._directory.name_of(device), " ".join(told))

    def channels(self) -> Iterator[Task]:
        for channel in self._upkeep.channels if self._upkeep else ():
            if channel.flagged:
                expected = self._w.locale.number(channel.expected, 2)
                evidence = self._w.say("to_do.channel", count=channel.failures, expected=expected)
                yield Task("mend", channel.station, channel.device, evidence)

    def claims(self) -> Iterator[Task]:
        w = self._w
        for claim in self._upkeep.claims if self._upkeep else ():
            if claim.status == "missed" and claim.group != "interlocking":
                mtbf = show(w, ranged(claim.mtbf_h, unit="hours")).text
                target = w.locale.duration(claim.target or 0)
                evidence = w.say(
                    "to_do.claim_evidence", count=claim.units, mtbf=mtbf, target=target
                )
                yield Task("claim", "", None, evidence, w.locale.group(claim.name))

    def overdue(self) -> Iterator[Task]:
        late = [action for action in self._results.actions if action.status == "overdue"]
        for action in sorted(late, key=lambda action: action.due or ""):
            yield Task("finish", action.station, action.device, self._due(action), action.id)

    def flagged_stations(self) -> Iterator[Task]:
        w = self._w
        for entry in self._directory.entries:
            flags, history = entry.station.attention, entry.station.history
            seen, evidence = entry.station.analysis.failures.comparison, ""
            if "worse_period" in flags and seen:
                expected = w.locale.number(seen.expected, 2)
                evidence = w.say("to_do.worse_period", count=seen.observed, expected=expected)
            elif flag := next((f for f in ("worsening", "high_rate") if f in flags), None):
                evidence = w.say(f"to_do.{flag}", count=history.machine.outages)
            if evidence:
                yield Task("look_into", entry.name, None, evidence + self._start(entry.name, False))
            if "rest_short" in flags:
                rest = history.fatigue
                needed, given = map(w.locale.duration, (rest.rest_h.value, rest.rest_given_h))
                yield Task(
                    "roster", entry.name, None, w.say("to_do.rest", needed=needed, given=given)
                )

    def most_down(self) -> Iterator[Task]:
        """Where little else stands out, down time still says where to begin."""
        for device in self._results.devices:
            if device.down_rank == 1 and device.device and not device.withdrawn:
                evidence = self._w.say("to_do.most_down", evidence=self._year(device))
                yield Task("inspect", device.station, device.device, evidence)
        stations = self._upkeep.stations if self._upkeep else []
        if len(stations) > 1:
            worst = max(stations, key=lambda station: station.trailing_year.down_h or 0)
            if worst.trailing_year.down_h:
                evidence = self._w.say("to_do.station_most_down", evidence=self._year(worst))
                yield Task(
                    "availability", worst.station, None, evidence + self._start(worst.station, True)
                )

    def _reading(self, reading: verdicts.Reading) -> str:
        if reading == "trailing_year":
            return self._w.say("to_do.over_the_year")
        return self._w.locale.text(f"reading.{reading}")

    def _due(self, action: Action) -> str:
        due = self._w.day(action.due) if action.due else ""
        key = "overdue" if action.status == "overdue" else "due" if due else "undated"
        text = shortened(action.action, _LONGEST_ACTION)
        return self._w.say(f"to_do.action_{key}", action=text, due=due)

    def _start(self, station: str, by_down_time: bool) -> str:
        def size(device: Device) -> float:
            year = device.trailing_year
            return (year.down_h or 0) if by_down_time else year.failures

        named = (
            device
            for device in self._directory.devices_at[station]
            if device.device and not device.withdrawn
        )
        if not (worst := max(named, key=size, default=None)) or not size(worst):
            return ""
        name = self._directory.device_name(station, worst.device or "")
        return " " + self._w.say("to_do.start_with", device=name, evidence=self._year(worst))

    def _year(self, subject: Windowed) -> str:
        year = subject.trailing_year
        down = self._w.down_time(*known_down_time(year))
        return self._w.say("to_do.year", count=year.failures, down=down)
