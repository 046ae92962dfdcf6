"""Reads a flow graph from YAML, and says on which line each fault is."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from faultbook.messages.problems import FaultbookError, Problem
from faultbook.models.flow import (
    QUANTITIES,
    REST,
    Branches,
    Graph,
    Measure,
    Operation,
    Term,
    probabilities,
)
from faultbook.solving.model_table import LARGEST
from faultbook.solving.yaml_entry import Entry, choices

_YEAR_H = 8760


def read_graph(path: Path, shown_as: str) -> Graph:
    reader = _Reader(shown_as)
    graph = reader.graph(Entry.read(path, shown_as, "flow_graph"))
    # Sums that pass 1 before any fitted quantity is added are wrong at every station.
    zeros = dict.fromkeys(QUANTITIES, 0.0)
    for operation in () if reader.problems else graph.operations:
        for measure in (None, *graph.measures):
            with reader.collecting():
                probabilities(graph, operation, measure, zeros)
    if reader.problems:
        raise FaultbookError(dict.fromkeys(reader.problems))
    return graph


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

    def graph(self, top: Entry) -> Graph:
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

    def declare(self, nodes: Entry) -> None:
        listed = isinstance(nodes.value, list)
        for entry in nodes.items("node") if listed else [key for key, _ in nodes.pairs()]:
            self.nodes.append(_new_name(entry, self.nodes))

    def node(self, entry: Entry) -> str:
        if (name := entry.text()) not in self.nodes:
            remedy = f"Add it under nodes, or correct it. {choices(name, self.nodes)}"
            raise entry.fault(f'names the unknown node "{name}"', remedy)
        return name

    def arcs(self, entry: Entry) -> Branches:
        found: dict[tuple[str, str], Term] = {}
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
                        found[source, target] = _chance(arc)
        return found

    def operation(self, entry: Entry, shared: Branches, taken: Sequence[str]) -> Operation:
        parts = entry.fields(["name", "start"], ["rate_per_h", "rate_per_year", "arcs"])
        if ("rate_per_h" in parts) == ("rate_per_year" in parts):
            raise entry.fault("needs rate_per_h or rate_per_year, and only one of them")
        if "rate_per_h" in parts:
            rate = _term(parts["rate_per_h"])
        else:
            rate = Term(parts["rate_per_year"].number() / _YEAR_H)
        own = self.arcs(parts["arcs"]) if "arcs" in parts else {}
        start = self.node(parts["start"])
        if not self.problems and self.accident not in _reachable(start, [*shared, *own]):
            remedy = "An arc is missing. To shut a path on purpose, give one of its arcs 0."
            raise parts["start"].fault(f'has no path to the accident, "{self.accident}"', remedy)
        return Operation(_new_name(parts["name"], taken), start, rate, own)

    def measure(self, entry: Entry, taken: Sequence[str]) -> Measure:
        parts = entry.fields(["name", "cost", "arcs"])
        name = _new_name(parts["name"], taken)
        return Measure(name, parts["cost"].number(), self.arcs(parts["arcs"]))


def _chance(arc: Entry) -> Term:
    return Term(1.0, REST, arc.row) if arc.value == REST else _term(arc, most=1)


def _term(entry: Entry, most: float = LARGEST) -> Term:
    if isinstance(entry.value, dict):
        parts = entry.fields(["quantity"], ["times"])
        factor = parts["times"].number() if "times" in parts else 1.0
        return Term(factor, _quantity(parts["quantity"]), entry.row)
    if isinstance(entry.value, str) and any(letter.isalpha() for letter in entry.value):
        return Term(1.0, _quantity(entry), entry.row)
    return Term(entry.number(most), row=entry.row)


def _quantity(entry: Entry) -> str:
    if entry.value not in QUANTITIES:
        remedy = choices(str(entry.value), QUANTITIES)
        remedy += " For a multiple, write {quantity: k_zm, times: 0.5}."
        raise entry.fault("is neither a number nor a fitted quantity", remedy)
    return str(entry.value)


def _new_name(entry: Entry, taken: Sequence[str]) -> str:
    if (name := entry.text()) in taken:
        raise entry.fault("is used twice", "Give each a name of its own.")
    return name


def _reachable(start: str, arcs: Sequence[tuple[str, str]]) -> set[str]:
    reached = {start}
    while more := {target for source, target in arcs if source in reached} - reached:
        reached |= more
    return reached
