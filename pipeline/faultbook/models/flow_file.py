"""Reads a flow graph from YAML, and says on which line each fault is."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.scalarbool import ScalarBoolean

from faultbook.models.flow import (
    QUANTITIES,
    Branches,
    Graph,
    Measure,
    Operation,
    Term,
    probabilities,
)
from faultbook.models.inputs import LARGEST
from faultbook.problems import FaultbookError, Problem
from faultbook.yamlfile import read_yaml

_YEAR_H = 8760
_SEE = "docs/models/flow-graph.md describes the file."


def read_graph(path: Path, shown_as: str) -> Graph:
    reader = _Reader(shown_as)
    graph = reader.graph(
        _Entry(read_yaml(path, shown_as, YAML(typ="rt")), "the graph", 1, shown_as)
    )
    # Sums that pass 1 before any fitted quantity is added are wrong at every station.
    zeros = dict.fromkeys(QUANTITIES, 0.0)
    for operation in () if reader.problems else graph.operations:
        for measure in (None, *graph.measures):
            with reader.collecting():
                probabilities(graph, operation, measure, zeros)
    if reader.problems:
        raise FaultbookError(dict.fromkeys(reader.problems))
    return graph


@dataclass(frozen=True)
class _Entry:
    """A value in the file, with what to call it and where it is."""

    value: Any
    name: str
    row: int
    file: str

    def fault(self, complaint: str, remedy: str = _SEE) -> FaultbookError:
        plain = not isinstance(self.value, dict | list | None)
        problem = Problem(
            kind="flow_graph",
            message=f"{self.name[0].upper()}{self.name[1:]} {complaint}.",
            remedy=remedy,
            file=self.file,
            row=self.row,
            value=str(self.value) if plain else None,
        )
        return FaultbookError([problem])

    def pairs(self) -> list[tuple["_Entry", "_Entry"]]:
        if not isinstance(self.value, dict):
            raise self.fault("must be a set of lines such as key: value")
        return [
            (self._inner(key, key, f"a key of {self.name}"), self._inner(key, value, f'"{key}"'))
            for key, value in self.value.items()
        ]

    def items(self, noun: str) -> list["_Entry"]:
        if not isinstance(self.value, list):
            raise self.fault("must be a list, with a dash before each item")
        return [self._inner(i, item, f"{noun} {i + 1}") for i, item in enumerate(self.value)]

    def _inner(self, key: object, value: object, name: str) -> "_Entry":
        # A key that a YAML merge brought in has no line of its own.
        place = (getattr(getattr(self.value, "lc", None), "data", None) or {}).get(key)
        return _Entry(value, name, place[0] + 1 if place else self.row, self.file)

    def fields(self, needed: Sequence[str], optional: Sequence[str] = ()) -> dict[str, "_Entry"]:
        found, known = {}, [*needed, *optional]
        for key, entry in self.pairs():
            if key.value not in known:
                raise key.fault("is not known", _choices(str(key.value), known))
            if entry.value is not None:
                found[key.value] = replace(entry, name=f"the {key.value} of {self.name}")
        if missing := [key for key in needed if key not in found]:
            raise self.fault(f"lacks {', '.join(missing)}")
        return found

    def text(self) -> str:
        if isinstance(self.value, bool | ScalarBoolean) or not isinstance(self.value, str | int):
            raise self.fault("must be text or a whole number", "Put it in quotes.")
        if not str(self.value).strip():
            raise self.fault("is empty")
        return str(self.value)

    def number(self, most: float = LARGEST) -> float:
        given = self.value
        if isinstance(given, bool | ScalarBoolean) or not isinstance(given, int | float):
            raise self.fault("must be a number", "Write a number with a decimal point, as in 0.25.")
        if not 0 <= given <= most:
            limits = "cannot be negative" if given < 0 else f"must lie between 0 and {most:g}"
            raise self.fault(limits, "Correct the number.")
        return float(given)

    def term(self, most: float = LARGEST) -> Term:
        if isinstance(self.value, dict):
            parts = self.fields(["quantity"], ["times"])
            factor = parts["times"].number() if "times" in parts else 1.0
            return Term(factor, parts["quantity"].quantity(), self.row)
        if isinstance(self.value, str) and any(letter.isalpha() for letter in self.value):
            return Term(1.0, self.quantity(), self.row)
        return Term(self.number(most), row=self.row)

    def quantity(self) -> str:
        if self.value not in QUANTITIES:
            remedy = _choices(str(self.value), QUANTITIES)
            remedy += " For a multiple, write {quantity: k_zm, times: 0.5}."
            raise self.fault("is neither a number nor a fitted quantity", remedy)
        return str(self.value)


def _choices(given: str, known: Sequence[str]) -> str:
    if close := get_close_matches(given, known, n=1):
        return f"Did you mean {close[0]}?"
    return f"Use one of: {', '.join(known)}."


class _Reader:
    """Reads as far as it can, so that one run lists many faults."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.nodes: list[str] = []
        self.accident = ""

    @contextmanager
    def collecting(self) -> Iterator[None]:
        try:
            yield
        except FaultbookError as error:
            self.problems += error.problems

    def graph(self, top: _Entry) -> Graph:
        needed = ["name", "horizon_h", "mean_damage", "nodes", "accident", "arcs", "operations"]
        parts = top.fields(needed, ["measures"])
        name, horizon_h = parts["name"].text(), parts["horizon_h"].number()
        if horizon_h == 0:
            raise parts["horizon_h"].fault("must be above 0", "A year is 8760 hours.")
        mean_damage = parts["mean_damage"].number()
        self.declare(parts["nodes"])
        self.accident = self.node(parts["accident"])
        arcs = self.arcs(parts["arcs"])
        entries = parts["operations"].items("operation")
        if not entries:
            raise parts["operations"].fault("must list at least one operation")
        operations: list[Operation] = []
        for entry in entries:
            with self.collecting():
                operations.append(self.operation(entry, arcs, [o.name for o in operations]))
        measures: list[Measure] = []
        for entry in parts["measures"].items("measure") if "measures" in parts else ():
            with self.collecting():
                measures.append(self.measure(entry, [m.name for m in measures]))
        return Graph(
            name, self.file, horizon_h, mean_damage, self.accident, arcs, operations, measures
        )

    def declare(self, nodes: _Entry) -> None:
        listed = isinstance(nodes.value, list)
        for entry in nodes.items("node") if listed else [key for key, _ in nodes.pairs()]:
            self.nodes.append(_new_name(entry, self.nodes))

    def node(self, entry: _Entry) -> str:
        if (name := entry.text()) not in self.nodes:
            remedy = f"Add it under nodes, or correct it. {_choices(name, self.nodes)}"
            raise entry.fault(f'names the unknown node "{name}"', remedy)
        return name

    def arcs(self, entry: _Entry) -> Branches:
        found: dict[tuple[str, str], Term | None] = {}
        for key, leaving in entry.pairs():
            with self.collecting():
                source = self.node(replace(key, name="an arc"))
                if source == self.accident:
                    remedy = "A walk ends at the accident: remove the arcs that leave it."
                    raise replace(key, name="the accident node").fault("has arcs out", remedy)
                for end, chance in replace(leaving, name=f'the arcs from "{source}"').pairs():
                    with self.collecting():
                        if chance.value is None:
                            remedy = "Write it as node: 0.25, with a decimal point and no comma."
                            name = f'an arc from "{source}"'
                            raise replace(end, name=name).fault("has no probability", remedy)
                        target = self.node(replace(end, name=f'an arc from "{source}"'))
                        arc = replace(chance, name=f'the arc from "{source}" to "{target}"')
                        if (source, target) in found:
                            raise arc.fault("is given twice")
                        found[source, target] = None if arc.value == "rest" else arc.term(most=1)
        return found

    def operation(self, entry: _Entry, shared: Branches, taken: Sequence[str]) -> Operation:
        parts = entry.fields(["name", "start"], ["rate_per_h", "rate_per_year", "arcs"])
        if ("rate_per_h" in parts) == ("rate_per_year" in parts):
            raise entry.fault("needs rate_per_h or rate_per_year, and only one of them")
        if "rate_per_h" in parts:
            rate = parts["rate_per_h"].term()
        else:
            rate = Term(parts["rate_per_year"].number() / _YEAR_H)
        own = self.arcs(parts["arcs"]) if "arcs" in parts else {}
        start = self.node(parts["start"])
        if not self.problems and self.accident not in _reachable(start, [*shared, *own]):
            remedy = "An arc is missing. To shut a path on purpose, give one of its arcs 0."
            raise parts["start"].fault(f'has no path to the accident, "{self.accident}"', remedy)
        return Operation(_new_name(parts["name"], taken), start, rate, own)

    def measure(self, entry: _Entry, taken: Sequence[str]) -> Measure:
        parts = entry.fields(["name", "cost", "arcs"])
        name = _new_name(parts["name"], taken)
        return Measure(name, parts["cost"].number(), self.arcs(parts["arcs"]))


def _new_name(entry: _Entry, taken: Sequence[str]) -> str:
    if (name := entry.text()) in taken:
        raise entry.fault("is used twice", "Give each a name of its own.")
    return name


def _reachable(start: str, arcs: Sequence[tuple[str, str]]) -> set[str]:
    reached = {start}
    while more := {target for source, target in arcs if source in reached} - reached:
        reached |= more
    return reached
