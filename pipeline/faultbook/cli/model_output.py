"""The readable output of `faultbook model`, and its figures."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, SupportsFloat

from faultbook.messages.terminal import printable, say, tell, terminal_language, words
from faultbook.solving.model_table import Output

if TYPE_CHECKING:
    from faultbook.models.flow import FlowSolution, Graph
    from faultbook.report.figures import Drawing
    from faultbook.solving.sweep import SweepRow


def format_probability(value: float, complement: float | None = None) -> str:
    """Write a probability with enough digits to show how far it is from 1."""
    gap = 1 - value if complement is None else complement
    if gap >= 1e-11:
        return f"{value:.{max(6, 3 - math.floor(math.log10(gap)))}g}"
    if complement is None:
        return "> 0.99999999999"
    return f"1 - {complement:.4g}" if complement else "1"


def _format_output(output: Output, values: Mapping[str, float]) -> str:
    value = values[output.name]
    if output.is_probability:
        others = output.complement
        return format_probability(value, sum(values[name] for name in others) if others else None)
    return words("model_output.infinite") if math.isinf(value) else _format_number(value)


def say_outputs(row: "SweepRow", outputs: Sequence[Output]) -> None:
    _say_columns([(one.name, _format_output(one, row.outputs), _explain(one)) for one in outputs])


def _explain(output: Output) -> str:
    """Say what an output means. In a translation, its label on the page and figures does so."""
    if terminal_language() == "en":
        return output.meaning
    return words(f"model_label.output.{output.name}")


def say_sweep(rows: Sequence["SweepRow"], swept: Sequence[str], outputs: Sequence[Output]) -> None:
    lines = [
        [
            *(f"{row.inputs[i]:.15g}" for i in swept),
            *(_format_output(one, row.outputs) for one in outputs),
        ]
        for row in rows
    ]
    _say_columns([[*swept, *(one.name for one in outputs)], *lines])


def say_notes(
    model: str, rows: Sequence["SweepRow"], names: Sequence[str], law: str | None
) -> None:
    """Say what a reader could otherwise take wrongly."""
    voting = model == "tmr"
    holds = {
        "k_a": model.startswith("mmi") and "k_a" in names,
        "no_beta": voting and not any(row.inputs.get("beta") for row in rows),
        "no_period": "max_diagnosis_h" in names
        and any(row.outputs["max_diagnosis_h"] < 0 for row in rows),
        "markov": voting and law not in (None, "exponential"),
        "unrested": model == "fatigue" and "usual-rest-h" not in rows[0].inputs,
    }
    notes = [words(f"model_note.{key}") for key, applies in holds.items() if applies]
    if notes:
        say("\n" + "\n".join(notes))


def say_flow(graph: "Graph", solution: "FlowSolution") -> None:
    say(graph.name)
    figures = {
        "q": format_probability(float(solution.q)),
        "accident_rate_per_h": _format_number(solution.accident_rate_per_h),
        "expected_damage": _format_number(solution.expected_damage),
    }
    _say_columns(
        [
            (name, figure, words(f"model_output.{name}", hours=graph.horizon_h))
            for name, figure in figures.items()
        ]
    )
    say()
    chances = [(name, format_probability(float(q))) for name, q in solution.q_per_demand.items()]
    _say_columns([words("model_output.operations.columns").split(";"), *chances])
    if solution.measures:
        say()
        free = words("model_output.free")
        lines = [
            (
                m.name,
                f"{m.cost:.15g}",
                _format_number(m.damage_averted),
                free if m.averted_per_cost is None else _format_number(m.averted_per_cost),
                str(m.rank_by_damage),
                str(m.rank_by_cost),
            )
            for m in solution.measures
        ]
        header = words("model_output.measures.columns").split(";")
        _say_columns([header, *lines])


def write_figures(drawings: Mapping[str, "Drawing"], folder: Path) -> None:
    """Write each drawing as NAME.svg, in the terminal's language, and say what was written."""
    from faultbook.report.figures import render_svg
    from faultbook.report.locale import Locale

    folder.mkdir(parents=True, exist_ok=True)
    for name, drawing in drawings.items():
        path = folder / f"{name}.svg"
        figure = render_svg(drawing, Locale(terminal_language()))
        if figure:
            path.write_bytes(figure.svg.encode("utf-8"))
        tell(words("model_figure.wrote" if figure else "model_figure.not_drawn", file=str(path)))


def _format_number(value: SupportsFloat) -> str:
    text = f"{float(value):.6g}"
    return repr(float(value)) if text == "1" and abs(float(value) - 1) > 1e-14 else text


def _say_columns(lines: Sequence[Sequence[str]]) -> None:
    # Not terminal.say_table: in a narrow window it would fold a number over two lines.
    cells = [[printable(cell).replace("\n", " ") for cell in line] for line in lines]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    say("\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in cells))
