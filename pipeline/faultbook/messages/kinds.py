"""Each kind of warning, question and problem, declared once.

warning_kinds.txt and problem_kinds.txt have a line for each, with these columns. Only the traits
may be left out.

weight      What it can change: `stops` (no report is made), `verdict`, `figure` or `note`.
withholds   The questions that cannot be answered "met" while it stands: `none`, `all`, or a list
            such as `safety,voted`. A log's question withholds only what that log bears on.
control     Where the local page lets the user settle it: a name of PLACES, or `none`. After a dot
            comes the page's own remedy, worded under page.remedy, which takes the place of one
            that names files or settings. After `source.` comes the book's setting.
traits      Any names of Trait. `said_by:REASON` means that an obstacle with that reason says all
            that the warning does.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from typing import Literal, TypeVar, get_args

T = TypeVar("T", bound=str)

Weight = Literal["stops", "verdict", "figure", "note"]  # the heaviest first
# safety: the hazard rate. voted: that of declared voted equipment alone. rest: a shift's risk.
Question = Literal["safety", "availability", "voted", "rest"]
Trait = Literal[
    "confirmable",  # a correction that confirms the row answers it
    "row_doubt",  # the paper book settles it, so the page asks about each row
    "many_rows",  # it names more of its rows than other warnings do
    "also_asked",  # the page lists a question that says the same
    "every_station",  # it is listed for each station, however many have it
    "guessed_station",  # the rows do not themselves name their station
    "first_page",  # page 1 shows it, whatever its weight
    "in_balance",  # the adjustments, or an obstacle that it always has, say it on page 1
    "whole_column",  # it puts a column in doubt, so no row may be set aside and the rest used
    "cells_displaced",  # the row's class may stand in any column
    "files_intact",  # it says nothing against a bundle's own files, so a replay can go on
]

SCREENS = (
    *("books", "spellings", "coverage", "corrections", "adjustments"),
    *("assumptions", "stations", "registers", "issue"),
)
# The forms of a question's own card, or the form that was just sent, are at hand.
PLACES = (*SCREENS, "row", "class", "column", "source", "here")

_SAID_BY = "said_by:"
_CONDENSED = "_more"  # ends the code of the one line that stands for many warnings of a kind


@dataclass(frozen=True)
class Control:
    """Where the local page settles something, and the name of its remedy or setting there."""

    place: str | None
    name: str | None = None

    @property
    def screen(self) -> str | None:
        return self.place if self.place in SCREENS else None


@dataclass(frozen=True)
class Kind:
    """One line of a table. `rank` is its place there, from 0."""

    code: str
    weight: Weight
    withholds: tuple[Question, ...]
    control: Control
    traits: frozenset[Trait]
    said_by: frozenset[str]
    rank: int

    def has(self, trait: Trait) -> bool:
        return trait in self.traits


def warning_kind(code: str) -> Kind:
    """Look up a warning. One that only another release knows is taken at its worst."""
    kinds = declared_kinds("warning")
    return kinds.get(code) or kinds.get(code.removesuffix(_CONDENSED)) or _worst(code, "verdict")


def problem_kind(code: str) -> Kind:
    """Look up a question or a problem. One of another release is taken at its worst."""
    return declared_kinds("problem").get(code) or _worst(code, "stops")


def require_declared(table: Literal["warning", "problem"], code: str) -> None:
    """Raise LookupError unless the kind is declared: a forgotten one must not pass as harmless."""
    kinds = declared_kinds(table)
    if code not in kinds and code.removesuffix(_CONDENSED) not in kinds:
        raise LookupError(f"Declare the {table} {code!r} in messages/{table}_kinds.txt")


@cache
def declared_kinds(table: Literal["warning", "problem"]) -> Mapping[str, Kind]:
    return parse_kinds((files("faultbook.messages") / f"{table}_kinds.txt").read_text("utf-8"))


def parse_kinds(text: str) -> dict[str, Kind]:
    """Read a table of kinds. A line that is short, repeated or misspelt raises ValueError."""
    kinds: dict[str, Kind] = {}
    for line in text.splitlines():
        if not line.strip() or line.startswith("#"):
            continue
        try:
            kind = _parse_line(line, rank=len(kinds))
        except ValueError as error:
            raise ValueError(f"{error}: {line}") from None
        if kinds.setdefault(kind.code, kind) is not kind:
            raise ValueError(f"{kind.code} is declared twice")
    return kinds


def _parse_line(line: str, rank: int) -> Kind:
    code, weight, withholds, control, *extras = line.split()
    questions = {"none": (), "all": get_args(Question)}.get(withholds, withholds.split(","))
    place, _, name = control.partition(".")
    traits = [extra for extra in extras if not extra.startswith(_SAID_BY)]
    return Kind(
        code=code,
        weight=_one_of(get_args(Weight), weight),
        withholds=tuple(_one_of(get_args(Question), question) for question in questions),
        control=Control(None if control == "none" else _one_of(PLACES, place), name or None),
        traits=frozenset(_one_of(get_args(Trait), trait) for trait in traits),
        said_by=frozenset(extra.removeprefix(_SAID_BY) for extra in extras if extra not in traits),
        rank=rank,
    )


def _one_of(choices: tuple[T, ...], word: str) -> T:
    if word not in choices:
        raise ValueError(f"{word!r} is none of {', '.join(choices)}")
    return choices[choices.index(word)]


def _worst(code: str, weight: Weight) -> Kind:
    return Kind(code, weight, get_args(Question), Control(None), frozenset(), frozenset(), rank=-1)
