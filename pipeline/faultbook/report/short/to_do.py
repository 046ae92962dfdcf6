"""At most five things to do, each with its device or station and its evidence."""

from collections.abc import Iterator
from functools import partial
from itertools import chain, islice

from faultbook.report.answers import figure
from faultbook.report.cells import known_down_time
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import Answer, Bullets, Paragraph
from faultbook.report.markup import shortened
from faultbook.report.obstacles import to_settle
from faultbook.report.short.dangerous import latest_first
from faultbook.report.words import Words, local
from faultbook.results import verdicts
from faultbook.results.devices import Action, Device, Maintenance
from faultbook.results.document import Results

MOST = 5
_LONGEST_ACTION = 80


def to_do(
    w: Words,
    results: Results,
    answers: dict[verdicts.Question, verdicts.Answer],
    directory: Directory,
) -> Answer:
    """Safety first, then what is down now, then what fails most.

    A kind gives only its first few at first, so that one kind cannot crowd out the others.
    """
    kinds = [(_events(w, results, directory), 2), (_missed(w, answers, "safety", directory), 1)]
    if upkeep := results.maintenance:
        kinds += [
            (_still_down(w, upkeep, directory), 1),
            (_channels(w, upkeep, directory), 1),
            (_flagged(w, results, directory), 2),
        ]
    kinds += [
        (_missed(w, answers, "availability", directory), 1),
        (_overdue(w, results, directory), 1),
        (_flagged_stations(w, directory), 2),
    ]
    first = [item for found, most in kinds for item in islice(found, most)]
    others = chain(*(found for found, _ in kinds), _most_down(w, results, directory))
    items = list(islice(chain(first, others), MOST))
    answer = Paragraph(
        "" if items else w.say("to_do.settle" if to_settle(results) else "to_do.nothing")
    )
    return Answer(w.say("ask.to_do"), answer, Bullets(items, numbered=True, on_paper=25))


def _events(w: Words, results: Results, directory: Directory) -> Iterator[Paragraph]:
    for event in latest_first(results.dangerous_events):
        actions = directory.actions_for(event)
        pending = [action for action in actions if action.status != "done"]
        where, day = directory.device(event.station, event.device), w.day(local(event.start))
        if pending:
            lead = w.say("to_do.finish", id=shortened(pending[0].id, LONGEST_NAME), where=where)
            evidence = w.say("to_do.answers_event", day=day)
            yield Paragraph(f"{evidence} {_action(w, pending[0])}", lead)
        elif not actions and (event.in_period or _keeps_actions(results)):
            evidence = w.say(f"to_do.event_{event.log}", day=day)
            unanswered = f" {w.say('to_do.no_action')}" if results.maintenance else ""
            yield Paragraph(evidence + unanswered, w.say("to_do.investigate", where=where))


def _keeps_actions(results: Results) -> bool:
    return bool(results.maintenance and results.maintenance.has_actions)


def _action(w: Words, action: Action) -> str:
    text = shortened(action.action, _LONGEST_ACTION)
    due = w.day(action.due) if action.due else ""
    key = "overdue" if action.status == "overdue" else "due" if due else "undated"
    return w.say(f"to_do.action_{key}", action=text, due=due)


def _missed(
    w: Words,
    answers: dict[verdicts.Question, verdicts.Answer],
    question: verdicts.Question,
    directory: Directory,
) -> Iterator[Paragraph]:
    if not (answer := answers.get(question)):
        return
    missed = [
        (s.value, s.station, "")
        for s in answer.stations
        if s.status == "missed" and s.value is not None
    ]
    lately = [
        (dissent.value, s.station, w.locale.text(f"reading.{dissent.reading}"))
        for s in answer.stations
        for dissent in s.dissent[:1]
        if dissent.status == "missed"
    ]
    worst_first = partial(sorted, reverse=question == "safety")
    for value, station, reading in (*worst_first(missed), *worst_first(lately)):
        key = f"to_do.{question}_{'reading' if reading else 'evidence'}"
        text = w.say(key, value=figure(w, answer, value), reading=reading)
        lead = w.say(f"to_do.{question}", where=directory.station(station))
        yield Paragraph(text + _start_with(w, directory, station, question == "availability"), lead)


def _start_with(w: Words, directory: Directory, station: str, by_down_time: bool) -> str:
    def size(device: Device) -> float:
        year = device.trailing_year
        return (year.down_h or 0) if by_down_time else year.failures

    worst = max((d for d in directory.devices_at[station] if d.device), key=size, default=None)
    if not worst or not size(worst):
        return ""
    name = directory.device_name(station, worst.device or "")
    return " " + w.say("to_do.start_with", device=name, evidence=_year(w, worst))


def _year(w: Words, device: Device) -> str:
    year = device.trailing_year
    return w.say("to_do.year", count=year.failures, down=w.down_time(*known_down_time(year)))


def _still_down(w: Words, upkeep: Maintenance, directory: Directory) -> Iterator[Paragraph]:
    for failure in upkeep.open:
        if failure.breach is not False:
            evidence = w.say(
                "to_do.still_down",
                since=w.moment(local(failure.start)),
                time=w.locale.duration(failure.hours),
                place=w.place(shortened(failure.file, LONGEST_NAME), None, failure.row),
            )
            where = directory.device(failure.station, failure.device)
            yield Paragraph(evidence, w.say("to_do.restore", where=where))


def _channels(w: Words, upkeep: Maintenance, directory: Directory) -> Iterator[Paragraph]:
    for channel in upkeep.channels:
        if channel.flagged:
            expected = w.locale.number(channel.expected, 2)
            yield Paragraph(
                w.say("to_do.channel", count=channel.failures, expected=expected),
                w.say("to_do.mend", where=directory.device(channel.station, channel.device)),
            )


def _flagged(w: Words, results: Results, directory: Directory) -> Iterator[Paragraph]:
    for device in results.devices:
        if not device.flagged:
            continue
        expected = w.locale.number(device.expected or 0, 2)
        sentences = [w.say("to_do.worse_than_like", evidence=_year(w, device), expected=expected)]
        if device.actions:
            action = directory.actions[device.actions[-1]]
            key = f"to_do.after_{action.effect or action.status}"
            sentences.append(w.say(key, id=shortened(action.id, LONGEST_NAME)))
        where = directory.device(device.station, directory.name_of(device))
        yield Paragraph(" ".join(sentences), w.say("to_do.mend", where=where))


def _overdue(w: Words, results: Results, directory: Directory) -> Iterator[Paragraph]:
    """Those of dangerous events and flagged devices are told with them."""
    told = {a.id for event in results.dangerous_events for a in directory.actions_for(event)}
    told |= {name for device in results.devices if device.flagged for name in device.actions[-1:]}
    late = [a for a in results.actions if a.status == "overdue" and a.id not in told]
    for action in sorted(late, key=lambda action: action.due or ""):
        where = directory.device(action.station, action.device)
        lead = w.say("to_do.finish", id=shortened(action.id, LONGEST_NAME), where=where)
        yield Paragraph(_action(w, action), lead)


def _flagged_stations(w: Words, directory: Directory) -> Iterator[Paragraph]:
    for entry in directory.entries:
        station, name = entry.station, entry.name
        seen, rest = station.analysis.failures.comparison, station.history.fatigue
        if "worse_period" in station.attention and seen:
            expected = w.locale.number(seen.expected, 2)
            evidence = w.say("to_do.worse_period", count=seen.observed, expected=expected)
        elif flags := [flag for flag in ("worsening", "high_rate") if flag in station.attention]:
            evidence = w.say(f"to_do.{flags[0]}", count=station.history.machine.outages)
        else:
            evidence = ""
        if evidence:
            lead = w.say("to_do.look_into", where=directory.station(name))
            yield Paragraph(evidence + _start_with(w, directory, name, False), lead)
        if "rest_short" in station.attention:
            needed, given = map(w.locale.duration, (rest.rest_h.value, rest.rest_given_h))
            lead = w.say("to_do.roster", where=directory.station(name))
            yield Paragraph(w.say("to_do.rest", needed=needed, given=given), lead)


def _most_down(w: Words, results: Results, directory: Directory) -> Iterator[Paragraph]:
    """Where no device stands out from its like, down time still says where to begin."""
    if not any(device.flagged for device in results.devices):
        for device in results.devices:
            if device.down_rank == 1 and device.device and device.trailing_year.down_h:
                lead = w.say("to_do.inspect", where=directory.device(device.station, device.device))
                yield Paragraph(w.say("to_do.most_down", evidence=_year(w, device)), lead)
                return
