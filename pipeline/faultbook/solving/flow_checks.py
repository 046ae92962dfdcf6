"""Solves a user's flow graph, and words what stands in the way."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from numpy.typing import ArrayLike

from faultbook.messages.catalogue import phrase
from faultbook.messages.problems import FaultbookError, Problem, problem, refusal
from faultbook.models import flow


def solve_checked(graph: flow.Graph, quantities: Mapping[str, ArrayLike]) -> flow.FlowSolution:
    """Solve the graph, or raise FaultbookError for a missing quantity or an improper node."""
    missing = [name for name in graph.quantities if name not in quantities]
    if missing:
        names = ", ".join(missing)
        raise refusal("missing_quantity", file=graph.file, names=names, first=missing[0])
    with wording_improper_arcs(graph):
        return flow.solve(graph, quantities)


@contextmanager
def wording_improper_arcs(graph: flow.Graph) -> Iterator[None]:
    """Turn the model's NotAChain into problems that name the lines of the graph's file."""
    try:
        yield
    except flow.NotAChain as error:
        raise FaultbookError(_node_problem(graph, error, node) for node in error.nodes) from None


def _node_problem(graph: flow.Graph, error: flow.NotAChain, node: flow.ImproperNode) -> Problem:
    arcs = phrase("entry.name.node_arcs", node=node.name)
    for kind, layer in (("operation", error.operation), ("measure", error.measure)):
        if layer and any(source == node.name for source, _ in layer.arcs):
            arcs = phrase(f"entry.name.with_{kind}", arcs=arcs, name=layer.name)
    rests = [target for target, term in node.arcs.items() if term.quantity == flow.REST]
    if len(rests) > 1:
        fault = phrase("entry.fault.rests", nodes=", ".join(rests))
    else:
        key = "entry.fault.sum_varies" if node.varies else "entry.fault.sum"
        fault = phrase(key, total=f"{node.total:.13g}")
    return problem(
        "flow_graph",
        file=graph.file,
        row=max((term.row for term in node.arcs.values() if term.row), default=None),
        remedy=phrase("entry.remedy.sum"),
        name=arcs,
        fault=fault,
    )
