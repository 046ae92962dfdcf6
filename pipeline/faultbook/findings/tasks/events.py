"""The dangerous events that still wait for an action, or for its end."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime

from faultbook.conventions.device_names import device_key
from faultbook.results.devices import Action
from faultbook.results.findings import Findings
from faultbook.results.observed import DangerousEvent
from faultbook.results.tasks import Task, TaskKind


def answer_events(findings: Findings, closed: Collection[str]) -> Iterator[Task]:
    """Yield one task for each device, station or action with such events, the latest first."""
    actions = {action.id: action for action in findings.actions}
    links = findings.maintenance.event_actions if findings.maintenance else []
    answers = {(link.log, link.file, link.sheet, link.row): link.actions for link in links}
    waiting: dict[tuple[TaskKind, str, str], list[DangerousEvent]] = defaultdict(list)
    latest_first = sorted(
        findings.dangerous_events, key=lambda one: datetime.fromisoformat(one.start), reverse=True
    )
    for event in latest_first:
        if event.station in closed and not event.in_period:
            continue
        own = answers.get((event.log, event.file, event.sheet, event.row), [])
        unfinished = [name for name in own if actions[name].status != "done"]
        if unfinished:
            waiting["finish_action", event.station, unfinished[0]].append(event)
        elif not own:
            kind: TaskKind = "answer_error" if event.log == "errors" else "answer_failure"
            waiting[kind, event.station, device_key(event.device or "")].append(event)
    for (kind, station, subject), alike in waiting.items():
        latest, answered = alike[0], kind == "finish_action"
        yield Task(
            kind=kind,
            ground="dangerous_event",
            station=station,
            device=latest.device,
            figure="unanswered_events",
            now=len(alike),
            after=0,
            count=len(alike),
            event=latest.start,
            action=subject if answered else None,
            offered_action=None if answered else _find_later_action(latest, findings.actions),
        )


def _find_later_action(event: DangerousEvent, actions: Sequence[Action]) -> str | None:
    """Find the first action on the event's device that followed it, and answers no other event."""
    later = [
        (action.done or action.due or "9999", action.id)
        for action in actions
        if event.device
        and action.event is None
        and action.station == event.station
        and device_key(action.device or "") == device_key(event.device)
    ]
    return next((name for day, name in sorted(later) if day >= event.start[:10]), None)
