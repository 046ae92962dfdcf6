"""Commands: fit."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from faultbook.messages.problems import FaultbookError, Problem, refusal
from faultbook.messages.terminal import say_json, tell

if TYPE_CHECKING:
    from faultbook.ingest.columns import Column
    from faultbook.results.laws import LawStudy

app = typer.Typer()


@app.command()
def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A spreadsheet or a text table.")],
    column: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The durations. Default: the only column of numbers."),
    ] = None,
    event: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="A column of 1 (ended) and 0 (censored: still running)."),
    ] = None,
    resolution: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="The step to which the durations were rounded, in their own unit; 0 is exact. "
            "Default: found from the data.",
        ),
    ] = None,
    figures: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR", help="Write histogram.svg, survival.svg and probability-plot.svg here."
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Fit five laws to a column of durations, and test each."""
    from faultbook.cli.fit_output import say_study
    from faultbook.fit.distributions.durations import fit_durations, is_resolution
    from faultbook.ingest.columns import read_columns

    if resolution is not None and not is_resolution(resolution):
        raise typer.BadParameter("give a positive step, or 0 for exact.", param_hint="--resolution")
    times, *marks = read_columns(file, [column, event] if event else [column])
    if marks and marks[0].name == times.name:
        message = f'The column "{times.name}" is named for both the durations and the events.'
        raise refusal("which_column", message, "Name two columns.", file=str(file))
    try:
        study = fit_durations(times.values, *(m.values for m in marks), resolution=resolution)
    except FaultbookError as error:
        places = (
            _placed(p, file, marks[0] if p.column == "event" else times) for p in error.problems
        )
        raise FaultbookError(places) from None
    if figures:
        _write_figures(study, times.name, figures)
    if as_json:
        say_json(study)
    else:
        zeros = bool(((times.values == 0) & (marks[0].values == 1 if marks else True)).any())
        say_study(study, times.name, detected=resolution is None, marked=bool(marks), zeros=zeros)


def _placed(problem: Problem, file: Path, column: "Column") -> Problem:
    """From a place in the list to a row of the file."""
    from msgspec.structs import replace

    if problem.row is None:
        return problem
    sheet, row = column.sheets[problem.row - 1], int(column.rows[problem.row - 1])
    return replace(problem, file=str(file), sheet=sheet, row=row, column=column.name)


def _write_figures(study: "LawStudy", title: str, folder: Path) -> None:
    from faultbook.report import figures
    from faultbook.report.locale import Locale

    kinds = {
        "histogram.svg": figures.histogram,
        "survival.svg": figures.survival,
        "probability-plot.svg": figures.probability_plot,
    }
    folder.mkdir(parents=True, exist_ok=True)
    for name, draw in kinds.items():
        if figure := draw(study, title, "", Locale("en")):
            (folder / name).write_bytes(figure.svg.encode("utf-8"))
            tell(f"Wrote {folder / name}")
        else:
            tell(f"Did not write {folder / name}: there is too little to draw.")
