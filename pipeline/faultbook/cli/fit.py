"""Commands: fit."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from faultbook.messages.terminal import say_json, tell, words

if TYPE_CHECKING:
    from faultbook.results.laws import LawStudy

app = typer.Typer()


def _column(about: str) -> object:
    return typer.Option(metavar="NAME", help=about)


@app.command()
def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A spreadsheet or a text table.")],
    column: Annotated[
        str | None, _column("The durations. Default: the only column of numbers.")
    ] = None,
    event: Annotated[
        str | None, _column("A column of 1 (ended) and 0 (censored: still running).")
    ] = None,
    censored: Annotated[
        str | None, _column("A column of 1 (censored: still running) and 0 (ended).")
    ] = None,
    upper: Annotated[
        str | None,
        _column(
            "Each duration ended between --column and this column. A blank here is still running. "
            "A 0 in --column ended at some time before this."
        ),
    ] = None,
    entry: Annotated[
        str | None, _column("A column of the ages at which the units were first observed.")
    ] = None,
    count: Annotated[
        str | None, _column("A column of the number of units that each row stands for.")
    ] = None,
    resolution: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="The step to which the durations were rounded, in their own unit; 0 is exact. "
            "Default: found from the data.",
        ),
    ] = None,
    quantile: Annotated[
        list[float] | None,
        typer.Option(
            metavar="SHARE",
            help="Give the time by which this share has ended. It can be repeated. "
            "Default: 0.1 (the B10 life), 0.5 (the median) and 0.9.",
        ),
    ] = None,
    at: Annotated[
        list[float] | None,
        typer.Option(
            metavar="TIME", help="Give the chance of lasting longer than this. It can be repeated."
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
    """Fit distributions to a column of durations, and test each."""
    from faultbook.cli.fit_output import say_study
    from faultbook.fit.distributions.durations import is_resolution, is_share, is_time
    from faultbook.fit.distributions.limits import QUANTILES
    from faultbook.workspace.durations_file import Durations

    usable = {
        "resolution": resolution is None or is_resolution(resolution),
        "quantile": all(map(is_share, quantile or ())),
        "at": all(map(is_time, at or ())),
        "upper" if upper else "censored": sum(map(bool, (event, censored, upper))) < 2,
    }
    for option in (option for option, holds in usable.items() if not holds):
        raise typer.BadParameter(words(f"fit_command.usage.{option}"), param_hint=f"--{option}")
    others = {"event": event, "censored": censored, "upper": upper, "entry": entry, "count": count}
    durations = Durations.read(file, column, others)
    study = durations.study(resolution, quantile or QUANTILES, at or ())
    if figures:
        _write_figures(study, durations.name, figures)
    if as_json:
        say_json(study)
    else:
        say_study(study, durations, detected=resolution is None)
    # Last, so that they are still on the screen.
    for caution in durations.cautions():
        tell(words("fit_command.caution", text=caution))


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
        if figure := figures.render_svg(partial(draw, study, title, ""), Locale("en")):
            (folder / name).write_bytes(figure.svg.encode("utf-8"))
        reason = "no_curve" if study.ranking and not study.plot and study.untested else "too_little"
        tell(words(f"fit_command.figure.{'wrote' if figure else reason}", file=str(folder / name)))
