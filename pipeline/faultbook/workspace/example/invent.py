"""Invents the example's logs. `python -m faultbook.workspace.example.invent raw` writes them.

Each station has one thing to show:

- Примерово has the first paper's rates. One of its points was bad for a year, and was cured.
- Измислица's operators err several times as often as the others, and most late in their shifts.
  Its repair times are lognormal.
- Приказно has had one failing set of points for two years, which an action did not cure.
- Небивалица loses most of its hours to cable thefts, and has had one wrong-side failure.
- Образцово has voted computers, and a row that reads as dangerous and has no class.
- Безметежно has never failed.

Every draw comes from Random.random(), the one stream that Python keeps the same in all versions.
"""

import csv
import math
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta
from pathlib import Path
from random import Random
from statistics import NormalDist

from faultbook.settings.zone import zone_named
from faultbook.workspace.example import registers

SEED = 9  # one at which chance hides no station's feature, and adds none
NU_PER_H = 0.42
LABEL = "ИЗМИСЛЕНИ ДАННИ / INVENTED DATA"

_ZONE = zone_named("Europe/Sofia")
_SINCE = datetime(2021, 1, 1, tzinfo=_ZONE).astimezone(UTC)
_HOURS = 1826 * 24
_LAST_YEAR_H = 365 * 24

_FAULTS = (
    *[("стрелка {}", "изкуствена заетост")] * 5,
    *[("коловоз {}", "изкуствена заетост")] * 4,
    *[("стрелка {}", "липса на контрол")] * 4,
    *[("стрелка {}", "изгорял предпазител")] * 2,
    *[("прелез", "бариерите не се вдигат")] * 2,
    ("КСР", "блокиране"),
)
_SLIPS = ("отворен изходен сигнал от грешен коловоз", "преждевременно затворен изходен сигнал")
_THEFT, _OUTSIDE = "кражба на кабел", "външна причина"
_SHIFT_H, _FIRST_SHIFT_H = 12, 7
_RESPONSE = (
    "Дата на уведомяване;Час на уведомяване;Дата на пристигане;Час на пристигане;"
    "Закъснение, мин;Закъснели влакове;Отговорност"
)


@dataclass(frozen=True)
class _Event:
    start_h: float
    length_h: float
    what: tuple[str, ...]
    side: str = "защитен"
    placed: bool = False  # its device is fixed, and not to be drawn from the register


@dataclass(frozen=True)
class _InventedStation:
    name: str
    file: str
    interlocking: str
    failures: Callable[[Random], list[_Event]]
    errors: int
    tired: bool = False  # its operators err more as the shift wears on


def _exponential(rng: Random, mean: float) -> float:
    return -mean * math.log1p(-rng.random())


def _pick(rng: Random, count: int) -> int:
    return int(rng.random() * count)


def _choose(rng: Random, count: int, chosen: int) -> list[int]:
    return sorted(range(count), key=lambda _: rng.random())[:chosen]


def _spread(rng: Random, lengths: Sequence[float], start_h: float, end_h: float) -> list[_Event]:
    """Place failures with these repair times at random in the up time."""
    up_h = end_h - start_h - sum(lengths)
    clocks = sorted(up_h * rng.random() for _ in lengths)
    events, down_h = [], 0.0
    for clock_h, length_h in zip(clocks, lengths, strict=True):
        device, cause = _FAULTS[_pick(rng, len(_FAULTS))]
        what = (device.format(1 + _pick(rng, 6)), cause)
        events.append(_Event(start_h + clock_h + down_h, length_h, what))
        down_h += length_h
    return events


def _steady(rng: Random, count: int, mean_h: float) -> list[_Event]:
    return _spread(rng, [_exponential(rng, mean_h) for _ in range(count)], 0, _HOURS)


def _like_the_paper(rng: Random) -> list[_Event]:
    def years(count: int, start_h: float, end_h: float) -> list[_Event]:
        drawn = [_exponential(rng, 1) for _ in range(count)]
        return _spread(rng, [2.5 * count * x / sum(drawn) for x in drawn], start_h, end_h)

    return years(284, 0, _HOURS - _LAST_YEAR_H) + years(73, _HOURS - _LAST_YEAR_H, _HOURS)


def _lognormal_repairs(rng: Random) -> list[_Event]:
    lengths = [math.exp(NormalDist(0.5, 0.6).inv_cdf(rng.random())) for _ in range(150)]
    return _spread(rng, lengths, 0, _HOURS)


def _one_bad_device(rng: Random) -> list[_Event]:
    """Add to steady failures those of one set of points, in the last two years."""
    start_h = _HOURS - 2 * _LAST_YEAR_H
    lengths = [_exponential(rng, 3) for _ in range(110)]
    events = _spread(rng, [_exponential(rng, 3) for _ in range(70)], 0, start_h)
    recent = _spread(rng, lengths, start_h, _HOURS)
    bad = set(_choose(rng, len(recent), 63))
    return events + [
        replace(event, what=("стрелка 3", "липса на контрол"), placed=True) if n in bad else event
        for n, event in enumerate(recent)
    ]


def _thefts_and_one_dangerous(rng: Random) -> list[_Event]:
    thefts = {*range(1, 60, 5), *range(3, 60, 5)}
    lengths = [30 + 50 * rng.random() if n in thefts else _exponential(rng, 2) for n in range(60)]
    events = [
        replace(event, what=("коловоз", _THEFT)) if n in thefts else event
        for n, event in enumerate(_spread(rng, lengths, 0, _HOURS))
    ]
    what = ("коловоз 2", "лъжлива свободност")
    return [*events, _Event(_HOURS - 1190.3, 5.5, what, "опасен", placed=True)]


def _with_voted_channels(rng: Random) -> list[_Event]:
    """Add failures of single channels, which take turns so that chance blames none of them."""
    channels = [
        replace(event, what=(f"канал {1 + n % 3}", "отказ на платка"))
        for n, event in enumerate(_steady(rng, 18, 4))
    ]
    return _steady(rng, 40, 1.5) + channels


_STATIONS = (
    _InventedStation("Примерово", "primerovo", "електромеханична", _like_the_paper, 16),
    _InventedStation("Измислица", "izmislitsa", "релейна", _lognormal_repairs, 110, tired=True),
    _InventedStation("Приказно", "prikazno", "електромеханична", _one_bad_device, 11),
    _InventedStation("Небивалица", "nebivalitsa", "релейна", _thefts_and_one_dangerous, 6),
    _InventedStation("Образцово", "obraztsovo", "компютърна", _with_voted_channels, 4),
    _InventedStation("Безметежно", "bezmetezhno", "компютърна", lambda _: [], 2),
)


def _on_devices(station: str, events: list[_Event]) -> Iterator[_Event]:
    """Put each failure on one of the station's registered devices of its kind."""
    rng = Random(f"{SEED} devices {station}")
    for event in events:
        noun, cause = event.what[0].split()[0], event.what[1]
        if event.placed or noun not in registers.EQUIPMENT[station]:
            yield event
            continue
        device = f"{noun} {1 + _pick(rng, registers.EQUIPMENT[station][noun])}"
        day, chance = (_SINCE + timedelta(hours=event.start_h)).date(), rng.random()
        for spell in registers.BAD_SPELLS:
            ours = spell.station == station and spell.device.startswith(noun)
            if ours and spell.first <= day <= spell.last and chance < spell.share:
                device = spell.device
        yield replace(event, what=(device, cause))


def _leave_one_unclassed(events: list[_Event]) -> list[_Event]:
    """Word the last failure of a track section as a wrong-side one, and give it no class."""
    last = max((e for e in events if e.what[0].startswith("коловоз")), key=lambda e: e.start_h)
    unclassed = replace(last, what=(last.what[0], "показва свободност при проверка"), side="")
    return [unclassed if event is last else event for event in events]


def _clock(hours: float, step_min: int) -> list[str]:
    moment = _SINCE + timedelta(minutes=step_min * round(hours * 60 / step_min))
    return moment.astimezone(_ZONE).strftime("%d.%m.%Y %H:%M").split()


def _row(station: str, event: _Event, step_min: int) -> list[str]:
    ended = _clock(event.start_h + event.length_h, step_min)
    return [station, *_clock(event.start_h, step_min), *event.what, event.side, *ended]


def _in_order(events: Iterable[_Event]) -> list[_Event]:
    return sorted(events, key=lambda event: event.start_h)


def _book(station: str, events: list[_Event]) -> Iterator[list[object]]:
    """Yield the book's rows, with the times of notice and arrival, and the delay to trains."""
    events = list(_on_devices(station, _in_order(events)))
    rng = Random(f"{SEED} responses {station}")
    for event in _leave_one_unclassed(events) if station == "Образцово" else events:
        notice_h = min(_exponential(rng, 0.1), event.length_h / 4)
        arrival_h = notice_h + min(0.1 + _exponential(rng, 0.6), event.length_h / 2)
        masked = event.what[0].startswith("канал")
        trains = 0 if masked else _pick(rng, 1 + math.ceil(event.length_h))
        yield [
            *_row(station, event, 5),
            *_clock(event.start_h + notice_h, 5),
            *_clock(event.start_h + arrival_h, 5),
            sum(math.ceil(_exponential(rng, 9)) for _ in range(trains)),
            trains,
            _OUTSIDE if event.what[1] == _THEFT else "",
        ]


def _errors(rng: Random, count: int) -> list[_Event]:
    return [
        _Event(_HOURS * rng.random(), _exponential(rng, 1 / 12), (_SLIPS[_pick(rng, 2)],))
        for _ in range(count)
    ]


def _tire(rng: Random, event: _Event) -> _Event:
    """Move an error within its shift, so that errors become steadily likelier towards its end."""
    clock = (_SINCE + timedelta(hours=event.start_h)).astimezone(_ZONE)
    worked_h = (clock.hour + clock.minute / 60 - _FIRST_SHIFT_H) % _SHIFT_H
    return replace(event, start_h=event.start_h - worked_h + _SHIFT_H * math.sqrt(rng.random()))


def _trials(rng: Random) -> Iterator[list[object]]:
    """Yield simulator trials, in which errors come at 2 exp(−ν rest) an hour."""
    for _ in range(200):
        rest_h, worked_h = _pick(rng, 9), 4
        mean_gap_h = math.exp(NU_PER_H * rest_h) / 2
        errors, clock_h = 0, _exponential(rng, mean_gap_h)
        while clock_h < worked_h:
            errors, clock_h = errors + 1, clock_h + _exponential(rng, mean_gap_h)
        yield [rest_h, worked_h, errors]


def _write(path: Path, title: str, header: str, rows: Iterable[Sequence[object]]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        table = csv.writer(file, delimiter=";", lineterminator="\n")
        table.writerows([[f"{title}. {LABEL}"], header.split(";"), *rows])


def write_logs(raw: Path) -> None:
    """Write every invented log and register into the folder."""
    ends = "Дата на отстраняване;Час на отстраняване"
    errors: list[list[str]] = []
    for number, station in enumerate(_STATIONS):
        rng = Random(100 * SEED + number)
        failures = station.failures(rng)
        if failures:
            _write(
                raw / "failures" / f"{station.file}.csv",
                "Книга за повредите",
                f"Гара;Дата;Час;Съоръжение;Причина;Клас;{ends};{_RESPONSE}",
                _book(station.name, failures),
            )
        own = [_tire(rng, e) if station.tired else e for e in _errors(rng, station.errors)]
        errors += [_row(station.name, event, 1) for event in _in_order(own)]
    header = f"Гара;Дата;Час;Причина;Клас;{ends}"
    _write(raw / "errors" / "errors.csv", "Грешки на операторите", header, errors)
    register = [[station.name, station.interlocking] for station in _STATIONS]
    _write(raw / "stations.csv", "Регистър", "Гара;Централизация", register)
    _write(raw / "shifts.csv", "Опити на тренажор", "rest_h;worked_h;errors", _trials(Random(SEED)))
    for name, title, header, rows in registers.tables(Random(f"{SEED} traffic")):
        _write(raw / f"{name}.csv", title, header, rows)


if __name__ == "__main__":
    write_logs(Path(sys.argv[1]))
