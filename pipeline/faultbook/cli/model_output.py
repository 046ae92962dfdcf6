"""The readable output of `faultbook model`."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, SupportsFloat

from faultbook.messages.terminal import printable, say

if TYPE_CHECKING:
    from faultbook.models.flow import Graph, Solution
    from faultbook.solving.sweep import Row

_MEANINGS = {
    "k_a": "share of time in safe operation",
    "k_h": "share of time in hazardous operation",
    "hazard_rate_per_h": "hazards per hour",
    "mean_safe_time_h": "mean hours of safe operation",
    "k_am": "machine working: the equipment's availability",
    "k_zm": "machine in protective failure",
    "k_hm": "machine in dangerous failure",
    "p_working": "operator without error",
    "p_protective": "operator in protective error",
    "p_hazardous": "operator in dangerous error",
    "k_h_interlocked": "k_h if a working machine blocks every dangerous error",
    "mttf_h": "mean hours until two channels are failed together",
    "q_mission": "chance of that within the mission",
    "max_diagnosis_h": "longest diagnosis period for the allowed rate",
    "max_channel_rate_per_h": "highest channel failure rate for the allowed rate",
    "min_channel_mttf_h": "least channel MTTF for the allowed rate",
    "two_of_two_hazard_rate_per_h": "hazards per hour with 2-out-of-2",
    "two_of_two_unavailability": "share of time that 2-out-of-2 has a failed channel",
    "rest_h": "hours of rest needed",
    "rest_h_published": "by the paper's misprinted formula: for comparison only",
    "shift_risk": "chance of a dangerous error in a shift after the rest given",
    "error_rate_per_h": "exact rate of a first dangerous error at that time",
    "q_shift": "chance of a dangerous error in a whole shift of fallback",
    "q_per_outage": "chance of a dangerous error in one outage",
    "q_by_time": "chance of a dangerous event up to that time",
}
# The outputs that sum to 1 with the named one.
_COMPLEMENTS = {
    "k_a": ("k_h",),
    "k_am": ("k_zm", "k_hm"),
    "p_working": ("p_protective", "p_hazardous"),
}
_PROBABILITIES = ("k_", "p_", "q_", "shift_risk", "two_of_two_unavailability")


def probability(value: float, complement: float | None = None) -> str:
    """With enough digits to show how far it is from 1."""
    gap = 1 - value if complement is None else complement
    if gap >= 1e-11:
        return f"{value:.{max(6, 3 - math.floor(math.log10(gap)))}g}"
    if complement is None:
        return "> 0.99999999999"
    return f"1 - {complement:.4g}" if complement else "1"


def shown(name: str, outputs: Mapping[str, float]) -> str:
    value = outputs[name]
    if name.startswith(_PROBABILITIES):
        others = _COMPLEMENTS.get(name)
        return probability(value, sum(outputs[o] for o in others) if others else None)
    return "infinite" if math.isinf(value) else _number(value)


def say_outputs(row: "Row", names: Sequence[str]) -> None:
    _say_columns([(name, shown(name, row.outputs), _MEANINGS[name]) for name in names])


def say_sweep(rows: Sequence["Row"], swept: Sequence[str], names: Sequence[str]) -> None:
    lines = [
        [*(f"{row.inputs[i]:.15g}" for i in swept), *(shown(name, row.outputs) for name in names)]
        for row in rows
    ]
    _say_columns([[*swept, *names], *lines])


def say_notes(model: str, rows: Sequence["Row"], names: Sequence[str], law: str | None) -> None:
    """What a reader could otherwise take wrongly."""
    notes = []
    if model.startswith("mmi") and "k_a" in names:
        notes.append("k_a counts manual fallback as safe operation: it is not availability.")
    if model == "tmr":
        if not any(row.inputs.get("beta") for row in rows):
            notes.append("beta is 0: common-cause failures, which often dominate, are left out.")
        if "max_diagnosis_h" in names and any(row.outputs["max_diagnosis_h"] < 0 for row in rows):
            notes.append("A negative max_diagnosis_h means that no period is short enough.")
        if law not in (None, "exponential"):
            notes.append("k_a, k_h, q_mission and the unavailability take repairs as exponential.")
    if model == "fatigue" and "usual-rest-h" not in rows[0].inputs:
        notes.append("The error rate is taken as unrested. For a logged one, give --usual-rest-h.")
    if notes:
        say("\n" + "\n".join(notes))


def say_flow(graph: "Graph", solution: "Solution") -> None:
    say(graph.name)
    hours = f"{graph.horizon_h:g} h"
    _say_columns(
        [
            ("q", probability(float(solution.q)), f"chance of an accident within {hours}"),
            ("accident_rate_per_h", _number(solution.accident_rate_per_h), "accidents per hour"),
            ("expected_damage", _number(solution.expected_damage), f"within {hours}"),
        ]
    )
    say()
    chances = [(name, probability(float(q))) for name, q in solution.q_per_demand.items()]
    _say_columns([("operation", "q_per_demand"), *chances])
    if solution.measures:
        say()
        lines = [
            (
                m.name,
                f"{m.cost:.15g}",
                _number(m.damage_averted),
                "free" if m.averted_per_cost is None else _number(m.averted_per_cost),
                str(m.rank_by_damage),
                str(m.rank_by_cost),
            )
            for m in solution.measures
        ]
        header = ("measure", "cost", "averted", "per cost", "rank", "rank by cost")
        _say_columns([header, *lines])


def _number(value: SupportsFloat) -> str:
    text = f"{float(value):.6g}"
    return repr(float(value)) if text == "1" and abs(float(value) - 1) > 1e-14 else text


def _say_columns(lines: Sequence[Sequence[str]]) -> None:
    # Not terminal.say_table: in a narrow window it would fold a number over two lines.
    cells = [[printable(cell).replace("\n", " ") for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells))
