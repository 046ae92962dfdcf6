"""Reads a flow graph from YAML, and says on which line each fault is."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from faultbook.conventions.periods import YEAR_H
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
from faultbook.solving.flow_checks import arcs_checked
from faultbook.solving.model_table import LARGEST
from faultbook.solving.yaml_entry import Entry, choices


def read_graph(path: Path, shown_as: str) -> Graph:
    reader = _Reader(shown_as)
    graph = reader.graph(Entry.read(path, shown_as))
    # Sums that pass 1 before any fitted quantity is added are wrong at every station.
    zeros = dict.fromkeys(QUANTITIES, 0.0)
    for operation in () if reader.problems else graph.operations:
        for measure in (None, *graph.measures):
            with reader.collecting(), arcs_checked(graph):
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
            raise parts["horizon_h"].fault("no_horizon")
        mean_damage = parts["mean_damage"].number()
        self.declare(parts["nodes"])
        self.accident = self.node(parts["accident"])
        arcs = self.arcs(parts["arcs"])
        entries = parts["operations"].items("operation")
        if not entries:
            raise parts["operations"].fault("no_operation")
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
            raise entry.fault("unknown_node", node=name, choices=choices(name, self.nodes))
        return name

    def arcs(self, entry: Entry) -> Branches:
        found: dict[tuple[str, str], Term] = {}
        for key, leaving in entry.pairs():
            with self.collecting():
                source = self.node(key.named("any_arc"))
                if source == self.accident:
                    raise key.named("accident").fault("arcs_out")
                for end, chance in leaving.named("node_arcs", node=source).pairs():
                    with self.collecting():
                        some_arc = end.named("arc_from", source=source)
                        if chance.value is None:
                            raise some_arc.fault("no_probability")
                        target = self.node(some_arc)
                        arc = chance.named("arc", source=source, target=target)
                        if (source, target) in found:
                            raise arc.fault("given_twice")
                        found[source, target] = _chance(arc)
        return found

    def operation(self, entry: Entry, shared: Branches, taken: Sequence[str]) -> Operation:
        parts = entry.fields(["name", "start"], ["rate_per_h", "rate_per_year", "arcs"])
        if ("rate_per_h" in parts) == ("rate_per_year" in parts):
            raise entry.fault("one_rate")
        if "rate_per_h" in parts:
            rate = _term(parts["rate_per_h"])
        else:
            rate = Term(parts["rate_per_year"].number() / YEAR_H)
        own = self.arcs(parts["arcs"]) if "arcs" in parts else {}
        start = self.node(parts["start"])
        if not self.problems and self.accident not in _reachable(start, [*shared, *own]):
            raise parts["start"].fault("no_path", accident=self.accident)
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
        raise entry.fault("no_quantity", choices=choices(str(entry.value), QUANTITIES))
    return str(entry.value)


def _new_name(entry: Entry, taken: Sequence[str]) -> str:
    if (name := entry.text()) in taken:
        raise entry.fault("used_twice")
    return name


def _reachable(start: str, arcs: Sequence[tuple[str, str]]) -> set[str]:
    reached = {start}
    while more := {target for source, target in arcs if source in reached} - reached:
        reached |= more
    return reached
