"""The example's invented registers: devices, actions, traffic and returns."""

from calendar import monthrange
from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from random import Random
from typing import NamedTuple

_YEARS = range(2021, 2026)
_NOUNS = ("стрелка", "коловоз", "прелез", "КСР")
_SIZES = {
    "Примерово": (28, 10, 4, 2),
    "Измислица": (12, 5, 2, 1),
    "Приказно": (12, 6, 3, 2),
    "Небивалица": (6, 3, 1, 1),
    "Образцово": (4, 2, 1, 1),
    "Безметежно": (2, 2, 0, 0),
}
EQUIPMENT = {station: dict(zip(_NOUNS, sizes, strict=True)) for station, sizes in _SIZES.items()}
_OFFICE = "Отдел по безопасност"


class BadSpell(NamedTuple):
    """A time in which one device takes this share of the failures of its kind at the station."""

    station: str
    device: str
    first: date
    last: date
    share: float


BAD_SPELLS = (BadSpell("Примерово", "стрелка 7", date(2023, 7, 1), date(2024, 6, 30), 0.35),)

# The first ends its device's bad spell, and the second does not.
_ACTIONS = (
    "М-1;Примерово;стрелка 7;Смяна на обръщателния апарат;Техник СЦБ;15.07.2024;01.07.2024;",
    "М-2;Приказно;стрелка 3;Почистване и регулиране;Механик СЦБ;31.01.2025;20.01.2025;",
    "М-3;Приказно;стрелка 3;Смяна на обръщателния апарат;Техник СЦБ;30.11.2025;;",
    "М-4;Небивалица;коловоз 2;Смяна на пътното реле;Техник СЦБ;21.11.2025;14.11.2025;"
    "12.11.2025 09:40",
    "М-5;Приказно;;Преглед на кабелната мрежа;Началник секция;31.03.2026;;",
)


def tables(rng: Random) -> Iterator[tuple[str, str, str, Iterable[Sequence[object]]]]:
    """Yield each file's name, title, header and rows."""
    yield "devices", "Регистър на съоръженията", "station;device;type;make;count", _devices()
    actions = [line.split(";") for line in _ACTIONS]
    yield "actions", "Мерки", "id;station;device;action;owner;due;done;event", actions
    yield "traffic", "Влаккилометри", "from;to;train_km", _traffic(rng)
    yield "returns", "Декларации", "station;from;to;book;author;date", _returns()


def _devices() -> Iterator[list[object]]:
    for station, equipment in EQUIPMENT.items():
        for noun, count in equipment.items():
            for number in range(1, count + 1):
                make = ("Модел А" if number % 2 else "Модел Б") if noun == "стрелка" else ""
                yield [station, f"{noun} {number}", noun, make, 1]
        yield [station, "", "светофор", "", 2 + 2 * equipment["коловоз"]]
    # The station has two voted computers, and its book does not say which had the failure.
    yield from (["Образцово", f"канал {number}", "канал", "", 2] for number in (1, 2, 3))


def _traffic(rng: Random) -> Iterator[list[object]]:
    for year in _YEARS:
        for month in range(1, 13):
            days = monthrange(year, month)[1]
            train_km = round(days * (2400 + 400 * rng.random()), -2)
            yield [f"01.{month:02}.{year}", f"{days}.{month:02}.{year}", int(train_km)]


def _returns() -> Iterator[list[object]]:
    for year in _YEARS:
        yield ["", f"01.01.{year}", f"31.12.{year}", "complete", _OFFICE, f"08.01.{year + 1}"]
    yield ["Безметежно", "01.10.2025", "31.12.2025", "complete", "Началник гара", "05.01.2026"]
