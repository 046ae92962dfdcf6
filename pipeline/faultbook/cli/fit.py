"""Commands: fit."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from faultbook.messages.terminal import say_json, tell, words

app = typer.Typer()


class RoundedOption(StrEnum):
    nearest = "nearest"
    down = "down"
    up = "up"


class TimesOption(StrEnum):
    repair = "repair"
    up = "up"


def _column_option(about: str) -> object:
    return typer.Option(metavar="NAME", help=about)


@app.command()
def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A spreadsheet or a text table.")],
    column: Annotated[
        str | None, _column_option("The durations. Default: the only column of numbers.")
    ] = None,
    event: Annotated[
        str | None,
        _column_option("A column of 1 (ended) and 0 (still running), or of words such as F and C."),
    ] = None,
    censored: Annotated[
        str | None, _column_option("A column of 1 (censored: still running) and 0 (ended).")
    ] = None,
    upper: Annotated[
        str | None,
        _column_option(
            "Each duration ended between --column and this column. A blank here is still running. "
            "A 0 in --column ended at some time before this."
        ),
    ] = None,
    entry: Annotated[
        str | None, _column_option("A column of the ages at which the units were first observed.")
    ] = None,
    count: Annotated[
        str | None, _column_option("A column of the number of units that each row stands for.")
    ] = None,
    by: Annotated[
        str | None, _column_option("A column of groups, each of which is fitted and compared.")
    ] = None,
    times: Annotated[
        TimesOption | None,
        typer.Option(
            help="Read FILE as a failure book, and fit each station's repair or up times."
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(
            metavar="ZONE", help="The zone of a book's times. Default: as `faultbook check` has."
        ),
    ] = None,
    resolution: Annotated[
        float | None,
        typer.Option(
            metavar="X",
            help="The step to which the durations were rounded, in their own unit; 0 is exact. "
            "Default: found from the data.",
        ),
    ] = None,
    rounded: Annotated[
        RoundedOption,
        typer.Option(help="How they were rounded: down for completed days, up for begun ones."),
    ] = RoundedOption.nearest,
    confidence: Annotated[
        float, typer.Option(metavar="SHARE", help="The confidence of the two-sided intervals.")
    ] = 0.9,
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
            metavar="DIR",
            help="Write the histogram, the survival curve and probability plots here.",
        ),
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
) -> None:
    """Fit distributions to a column of durations, and test each."""
    from faultbook.cli.fit_figures import write_figures
    from faultbook.cli.fit_output import SampleFacts, say_result
    from faultbook.fit.distributions import durations as checks
    from faultbook.fit.distributions.limits import QUANTILES
    from faultbook.results.laws import GroupStudies, LawStudy
    from faultbook.workspace.book_times import BookTimes
    from faultbook.workspace.durations_file import Durations

    others = {"event": event, "censored": censored, "upper": upper, "entry": entry}
    others |= {"count": count, "by": by}
    usable = {
        "resolution": resolution is None or checks.is_resolution(resolution),
        "quantile": all(map(checks.is_share, quantile or ())),
        "at": all(map(checks.is_time, at or ())),
        "confidence": checks.is_confidence(confidence),
        "upper" if upper else "censored": sum(map(bool, (event, censored, upper))) < 2,
        "times": not times or not any([column, *others.values(), rounded != "nearest"]),
        "timezone": bool(times) or not timezone,
    }
    for option in (option for option, holds in usable.items() if not holds):
        raise typer.BadParameter(words(f"fit_command.usage.{option}"), param_hint=f"--{option}")

    request = checks.StudyRequest.from_arguments(quantile or QUANTILES, at or (), confidence)
    source: BookTimes | Durations
    result: GroupStudies | LawStudy
    if times:
        source = BookTimes.read(file, times.value, timezone, resolution)
        result = source.study_stations(request)
        name, marked, in_hours = words(f"fit_command.times.{times}"), True, True
    else:
        source = Durations.read(file, column, others)
        name, marked, in_hours = source.name, source.marked, source.in_hours
        if by:
            result = source.study_groups(request, resolution, rounded.value)
        else:
            asked = request.quantiles, request.at
            result = source.study(resolution, *asked, rounded=rounded.value, confidence=confidence)
    facts = SampleFacts(name, marked, in_hours, rounded.value, step_given=resolution is not None)
    if figures:
        write_figures(result, facts, figures)
    if as_json:
        say_json(result)
    else:
        say_result(result, facts)
    # Last, so that they are still on the screen.
    for caution in source.cautions():
        tell(words("fit_command.caution", text=caution))
