"""Commands: model. Each model's flags are made from its list of inputs."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import is_dataclass
from inspect import Parameter, Signature
from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from faultbook.messages.problems import FaultbookError
from faultbook.messages.terminal import printable, say_json, terminal_language, words
from faultbook.solving.model_table import FAMILIES, MODELS, Input, Model

app = typer.Typer()
_models = typer.Typer(
    no_args_is_help=True,
    help="Solve one safety model from numbers that you give. Rates are per hour.",
)
app.add_typer(_models, name="model")

_SWEEP = (
    "Give a flag several values, with spaces between them, for a table of every combination. "
    "With --json an infinite time or limit is null."
)
_AsJson = Annotated[bool, typer.Option("--json", help="Print the outputs as JSON.")]
_Figures = Annotated[
    Path | None,
    typer.Option(
        metavar="DIR",
        help="Write the model's graphs and curves here, as SVG: those of a sweep, or the paper's.",
    ),
]
_Show = Annotated[
    list[str] | None, typer.Option(metavar="OUTPUT...", help="Print only these outputs.")
]
_Law = Annotated[
    str | None,
    typer.Option(metavar="LAW", help=f"The repair time's distribution: {', '.join(FAMILIES)}."),
]
_Shape = Annotated[
    str | None, typer.Option(metavar="X", help="Its shape, or sigma for the lognormal.")
]
_Structure = Annotated[
    str | None,
    typer.Option(
        metavar="FILE", help="A YAML file of series and parallel groups; replaces --staff."
    ),
]


class _SeveralValues(TyperCommand):
    """Reads `--flag 1 2` as `--flag 1 --flag 2`. A comma would be taken for a decimal mark."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        lists = {flag for p in self.params if getattr(p, "multiple", False) for flag in p.opts}
        spread: list[str] = []
        flag = None
        for word in args:
            if word.startswith("--") or word == "-h":
                if flag in lists and spread[-1] == flag:
                    ctx.fail(words("model_output.no_value", flag=flag))
                flag = word.partition("=")[0]
            elif flag in lists and spread[-1] != flag:
                spread.append(flag)
            spread.append(word)
        return super().parse_args(ctx, spread)


@contextmanager
def _exit_2_on_wrong_usage(ctx: typer.Context) -> Iterator[None]:
    try:
        yield
    except FaultbookError as error:
        if error.problems[0].kind in ("usage", "missing_quantity"):
            ctx.fail(printable(error.text_in(terminal_language())))
        raise


def _solve_and_print(name: str, ctx: typer.Context, flags: dict[str, Any]) -> None:
    from faultbook.cli.model_output import say_notes, say_outputs, say_sweep, write_figures
    from faultbook.solving.sweep import solve_sweep, sweep_rows

    as_json, show, folder = flags.pop("as_json"), flags.pop("show"), flags.pop("figures")
    fixed = {key: flags.pop(key, None) for key in ("repair_law", "repair_shape", "structure")}
    # ctx.params is in the order typed, which the table follows.
    values = {key: flags[key] for key in ctx.params if flags.get(key)}
    with _exit_2_on_wrong_usage(ctx):
        solved = solve_sweep(name, values, fixed)
    rows, names = sweep_rows(solved), list(show or solved.outputs)
    unknown = [one for one in names if one not in solved.outputs]
    if unknown:
        known = ", ".join(solved.outputs)
        ctx.fail(words("model_output.no_output", name=repr(unknown[0]), names=known))
    if folder:
        from faultbook.solving.drawings import model_drawings

        write_figures(model_drawings(solved, show or ()), folder)
    swept = [key.replace("_", "-") for key, texts in values.items() if len(texts) > 1]
    if as_json:
        found = [
            {n: r.outputs[n] if math.isfinite(r.outputs[n]) else None for n in names} for r in rows
        ]
        table = [{"inputs": r.inputs, "outputs": o} for r, o in zip(rows, found, strict=True)]
        say_json({"rows": table} if swept else found[0])
        return
    declared = {one.name: one for one in MODELS[name].outputs}
    outputs = [declared[one] for one in names]
    if swept:
        say_sweep(rows, swept, outputs)
    else:
        say_outputs(rows[0], outputs)
    say_notes(name, rows, names, fixed["repair_law"])


def _flag(name: str, annotation: object, default: object = None) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, annotation=annotation, default=default)


def _input_flag(one: Input) -> Parameter:
    text = one.help if one.default is None else f"{one.help}  [default: {one.default:g}]"
    option = typer.Option(f"--{one.name}", metavar="X...", help=text)
    default = None if one.optional else Parameter.empty
    return _flag(one.key, Annotated[list[str] | None, option], default)


def _add_command(name: str, model: Model) -> None:
    def command(ctx: typer.Context, **flags: Any) -> None:
        _solve_and_print(name, ctx, flags)

    flags = [_flag("ctx", typer.Context, Parameter.empty), *map(_input_flag, model.inputs)]
    if model.takes_structure:
        flags.append(_flag("structure", _Structure))
    if model.takes_law:
        flags += [_flag("repair_law", _Law), _flag("repair_shape", _Shape)]
    flags += [_flag("show", _Show), _flag("figures", _Figures), _flag("as_json", _AsJson, False)]
    command.__signature__ = Signature(flags)  # type: ignore[attr-defined]
    command.__annotations__ = {flag.name: flag.annotation for flag in flags}
    _models.command(name, cls=_SeveralValues, help=model.help, epilog=_SWEEP)(command)


for _name, _model in MODELS.items():
    _add_command(_name, _model)


@_models.command()
def flow(
    ctx: typer.Context,
    file: Annotated[Path, typer.Argument(metavar="FILE", help="The graph, in YAML.")],
    quantity: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=X",
            help="The value of a fitted quantity that the graph names; may be repeated.",
        ),
    ] = None,
    figures: _Figures = None,
    as_json: _AsJson = False,
) -> None:
    """Accidents and damage from a flow graph; ranks measures.

    faultbook init DIR --example puts three graphs to start from in DIR/graphs.
    """
    from faultbook.cli.model_output import say_flow, write_figures
    from faultbook.solving.api import solve_graph
    from faultbook.solving.flow_file import read_graph
    from faultbook.solving.input_checks import existing_file

    values = {}
    for pair in quantity or ():
        name, equals, value = pair.partition("=")
        if not equals or name in values:
            ctx.fail(words("model_output.quantity_form", given=repr(pair)))
        values[name] = value
    graph = read_graph(existing_file(file), str(file))
    with _exit_2_on_wrong_usage(ctx):
        solution = solve_graph(graph, values)
    if figures:
        from faultbook.solving.drawings import flow_drawings

        numbers = {name: float(value) for name, value in values.items()}
        write_figures(flow_drawings(graph, numbers, solution), figures)
    if as_json:
        say_json({"name": graph.name, "horizon_h": graph.horizon_h, **_to_builtins(solution)})
    else:
        say_flow(graph, solution)


def _to_builtins(value: Any) -> Any:
    """Return the same value, with no dataclass and no NumPy number in it."""
    if isinstance(value, list):
        return [_to_builtins(item) for item in value]
    if isinstance(value, dict) or is_dataclass(value):
        fields = value if isinstance(value, dict) else vars(value)
        return {key: _to_builtins(item) for key, item in fields.items()}
    return value.item() if hasattr(value, "item") else value
