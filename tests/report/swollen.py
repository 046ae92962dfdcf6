"""The example's results, multiplied until no page could hold them."""

from itertools import cycle

from msgspec.structs import replace

from faultbook.messages.notices import notice
from faultbook.messages.problems import Problem
from faultbook.results.reasons import REASONS
from faultbook.results.verdicts import Dissent, Obstacle

LONG = "Разпределителна гара Горна Оряховица, приемно-отправен парк „Изток“, пост "


def multiplied(results, stations, stem="Station ", devices_each=5):
    """Each copy of a station keeps its answers, and has copies of the worst devices."""
    names = [f"{stem}{n}" for n in range(1, stations + 1)]
    pairs = list(zip(names, cycle(results.stations)))

    def copied(rows):
        own = {row.station: row for row in rows}
        return [replace(own[s.station], station=name) for name, s in pairs if s.station in own]

    devices = [
        replace(device, station=name, device=f"{device.device} {stem}")
        for device in results.devices[:devices_each]
        for name in names
    ]
    upkeep = results.maintenance
    return replace(
        results,
        stations=copied(results.stations),
        answers=[replace(answer, stations=copied(answer.stations)) for answer in results.answers],
        coverage=copied(results.coverage),
        devices=devices,
        maintenance=replace(upkeep, stations=copied(upkeep.stations)),
        station_assumptions={},
    )


def troubled(results, count):
    """With so many of everything that a report must name, most of it at the first station."""
    names, upkeep = [station.station for station in results.stations], results.maintenance
    first, text = names[0], LONG * 12
    places = [
        {"file": f"raw/failures/{LONG}{n % 7}.xlsx", "sheet": LONG, "row": n + 2}
        for n in range(count)
    ]
    obstacles = [
        Obstacle(
            reason=reason,
            problem=Problem(kind=kind, message=text, remedy=text, **place),
            stations=[name],
            bears_on=["safety"],
        )
        for reason, kind in (
            ("open_question", "wrong_side_wording"),
            ("open_question", "unread_column"),
            ("no_return", "no_return"),
            ("unconfirmed_time", "unconfirmed_time"),
            ("unknown_down_time", "unknown_down_time"),
        )
        for place, name in zip(places, cycle(names))
    ]
    dissent = [Dissent(reading=r, status="missed", value=0.5) for r in ("period", "coupled")]

    def doubted(answer):
        stations = (
            replace(s, status="not_shown", withheld=list(REASONS)[n % 9 :], dissent=dissent)
            for n, s in enumerate(answer.stations)
        )
        return replace(answer, status="not_shown", stations=list(stations))

    failure = replace(upkeep.longest[0], station=first, device=text, open=True, breach=True)
    event = replace(results.dangerous_events[0], station=first, device=text, cause=text)
    action = replace(results.actions[0], station=first, action=text, owner=text, status="overdue")
    codes = ("not_in_register", "only_in_error_log", "no_up_time", "never_up")
    signature = replace(results.presentation.signatures[0], role=text, name=text)
    return replace(
        results,
        obstacles=obstacles,
        answers=[doubted(answer) for answer in results.answers],
        dangerous_events=[replace(event, **place) for place in places],
        actions=[*results.actions, *(replace(action, id=f"{LONG}{n}") for n in range(count))],
        maintenance=replace(upkeep, open=[replace(failure, **place) for place in places]),
        notices=[notice(code, station=name) for code in codes for name in [first] * 5 + names[:9]],
        presentation=replace(results.presentation, organisation=text, signatures=[signature] * 6),
    )
