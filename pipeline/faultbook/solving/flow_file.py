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
    Operation,
    SafetyMeasure,
    Term,
    probabilities,
)
from faultbook.solving.flow_checks import wording_improper_arcs
from faultbook.solving.model_table import LARGEST
from faultbook.solving.yaml_entry import YamlEntry, suggest_choices


def read_graph(path: Path, shown_as: str) -> Graph:
    """Read and check a graph. Problems name the file as `shown_as`."""
    reader = _GraphReader(shown_as)
    graph = reader.read_graph(YamlEntry.read(path, shown_as))
    # Sums that pass 1 before any fitted quantity is added are wrong at every station.
    zeros = dict.fromkeys(QUANTITIES, 0.0)
    for operation in () if reader.problems else graph.operations:
        for measure in (None, *graph.measures):
            with reader.collecting_problems(), wording_improper_arcs(graph):
                probabilities(graph, operation, measure, zeros)
    if reader.problems:
        raise FaultbookError(dict.fromkeys(reader.problems))
    return graph


class _GraphReader:
    """Reads as far as it can, so that one run lists many faults."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.problems: list[Problem] = []
        self.nodes: dict[str, str] = {}  # each with its description
        self.accident = ""

    @contextmanager
    def collecting_problems(self) -> Iterator[None]:
        try:
            yield
        except FaultbookError as error:
            self.problems += error.problems

    def read_graph(self, top: YamlEntry) -> Graph:
        needed = ["name", "horizon_h", "mean_damage", "nodes", "accident", "arcs", "operations"]
        parts = top.fields(needed, ["measures"])
        name, horizon_h = parts["name"].text(), parts["horizon_h"].number()
        if horizon_h == 0:
            raise parts["horizon_h"].fault("no_horizon")
        mean_damage = parts["mean_damage"].number()
        self.read_nodes(parts["nodes"])
        self.accident = self.read_node(parts["accident"])
        arcs = self.read_arcs(parts["arcs"])
        entries = parts["operations"].items("operation")
        if not entries:
            raise parts["operations"].fault("no_operation")
        operations: list[Operation] = []
        for entry in entries:
            with self.collecting_problems():
                operations.append(self.read_operation(entry, arcs, [o.name for o in operations]))
        measures: list[SafetyMeasure] = []
        for entry in parts["measures"].items("measure") if "measures" in parts else ():
            with self.collecting_problems():
                measures.append(self.read_measure(entry, [m.name for m in measures]))
        return Graph(
            name,
            self.file,
            horizon_h,
            mean_damage,
            self.accident,
            arcs,
            operations,
            measures,
            self.nodes,
        )

    def read_nodes(self, nodes: YamlEntry) -> None:
        if isinstance(nodes.value, list):
            described = [(entry, "") for entry in nodes.items("node")]
        else:
            described = [(key, str(text.value or "")) for key, text in nodes.pairs()]
        for entry, description in described:
            self.nodes[_read_new_name(entry, list(self.nodes))] = description

    def read_node(self, entry: YamlEntry) -> str:
        name = entry.text()
        if name not in self.nodes:
            raise entry.fault(
                "unknown_node", node=name, choices=suggest_choices(name, [*self.nodes])
            )
        return name

    def read_arcs(self, entry: YamlEntry) -> Branches:
        found: dict[tuple[str, str], Term] = {}
        for key, leaving in entry.pairs():
            with self.collecting_problems():
                source = self.read_node(key.with_name("any_arc"))
                if source == self.accident:
                    raise key.with_name("accident").fault("arcs_out")
                for end, chance in leaving.with_name("node_arcs", node=source).pairs():
                    with self.collecting_problems():
                        some_arc = end.with_name("arc_from", source=source)
                        if chance.value is None:
                            raise some_arc.fault("no_probability")
                        target = self.read_node(some_arc)
                        arc = chance.with_name("arc", source=source, target=target)
                        if (source, target) in found:
                            raise arc.fault("given_twice")
                        found[source, target] = _read_chance(arc)
        return found

    def read_operation(self, entry: YamlEntry, shared: Branches, taken: Sequence[str]) -> Operation:
        parts = entry.fields(["name", "start"], ["rate_per_h", "rate_per_year", "arcs"])
        if ("rate_per_h" in parts) == ("rate_per_year" in parts):
            raise entry.fault("one_rate")
        if "rate_per_h" in parts:
            rate = _read_term(parts["rate_per_h"])
        else:
            rate = Term(parts["rate_per_year"].number() / YEAR_H)
        own = self.read_arcs(parts["arcs"]) if "arcs" in parts else {}
        start = self.read_node(parts["start"])
        if not self.problems and self.accident not in _reachable_nodes(start, [*shared, *own]):
            raise parts["start"].fault("no_path", accident=self.accident)
        return Operation(_read_new_name(parts["name"], taken), start, rate, own)

    def read_measure(self, entry: YamlEntry, taken: Sequence[str]) -> SafetyMeasure:
        parts = entry.fields(["name", "cost", "arcs"])
        name = _read_new_name(parts["name"], taken)
        return SafetyMeasure(name, parts["cost"].number(), self.read_arcs(parts["arcs"]))


def _read_chance(arc: YamlEntry) -> Term:
    return Term(1.0, REST, arc.row) if arc.value == REST else _read_term(arc, most=1)


def _read_term(entry: YamlEntry, most: float = LARGEST) -> Term:
    if isinstance(entry.value, dict):
        parts = entry.fields(["quantity"], ["times"])
        factor = parts["times"].number() if "times" in parts else 1.0
        return Term(factor, _read_quantity(parts["quantity"]), entry.row)
    if isinstance(entry.value, str) and any(letter.isalpha() for letter in entry.value):
        return Term(1.0, _read_quantity(entry), entry.row)
    return Term(entry.number(most), row=entry.row)


def _read_quantity(entry: YamlEntry) -> str:
    if entry.value not in QUANTITIES:
        raise entry.fault("no_quantity", choices=suggest_choices(str(entry.value), QUANTITIES))
    return str(entry.value)


def _read_new_name(entry: YamlEntry, taken: Sequence[str]) -> str:
    name = entry.text()
    if name in taken:
        raise entry.fault("used_twice")
    return name


def _reachable_nodes(start: str, arcs: Sequence[tuple[str, str]]) -> set[str]:
    reached = {start}
    while more := {target for source, target in arcs if source in reached} - reached:
        reached |= more
    return reached
