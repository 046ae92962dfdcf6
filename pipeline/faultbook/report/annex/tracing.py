"""From a headline figure to its formula, its inputs and the rows behind them."""

from collections.abc import Iterator

from msgspec.structs import replace

from faultbook.report.annex import formulas
from faultbook.report.annex.headline import operator_counted
from faultbook.report.annex.parameters import (
    logs_of,
    parameters_table,
    rows_table,
    window_inputs,
)
from faultbook.report.document import Recipe, Trace
from faultbook.report.markup import with_subscripts
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words
from faultbook.results.fitted import Process

_MACHINE = (
    "protective_failure_rate_per_h",
    "repair_rate_per_h",
    "detection_rate_per_h",
    "logged_up_share",
)
_OPERATOR = (
    "protective_error_rate_per_h",
    "safe_recovery_rate_per_h",
    "hazard_recovery_rate_per_h",
)
_MACHINE_SHARE = (
    "counted_failure_rate_per_h",
    "failure_safe_share",
    "dangerous_failure_rate_per_h",
    "failure_rate_per_h",
)
_OPERATOR_SHARE = ("counted_error_rate_per_h", "error_safe_share", "dangerous_error_rate_per_h")
_VOTED = (
    "protective_channel_rate_per_h",
    "counted_channel_rate_per_h",
    "channel_safe_share",
    "dangerous_channel_rate_per_h",
    "channel_repair_rate_per_h",
    "diagnosis_h",
    "beta",
)
BEHIND_HEADLINE = _MACHINE + _MACHINE_SHARE + _OPERATOR + _OPERATOR_SHARE + _VOTED


def recipes(w: Words) -> dict[str, Recipe]:
    def recipe(name: str, how: list[str], lines: list[str], inputs: tuple[str, ...]) -> Recipe:
        explanation, *legend = (w.say(f"explain.{key}") for key in how)
        symbols = [with_subscripts(line) for line in lines]
        return Recipe(w.say(f"figure.{name}"), explanation, " ".join(legend), symbols, inputs)

    found = {
        "outages": recipe("outages", ["outages"], [], ()),
        "lambda": recipe(
            "lambda", ["lambda", "outages"], [formulas.RATE], ("logged_failure_rate_per_h",)
        ),
        "k_am": recipe(
            "k_am",
            ["k_am", "symbols"],
            [*formulas.MACHINE, *formulas.ASSUMED[:1]],
            _MACHINE + _MACHINE_SHARE,
        ),
    }
    for name, line in formulas.HEADLINE.items():
        lines = [line, *formulas.MACHINE, *formulas.OPERATOR]
        found[name] = recipe(
            name,
            [name, "assumed", "symbols", "with_voted"],
            lines + formulas.ASSUMED + formulas.WITH_VOTED,
            BEHIND_HEADLINE,
        )
        found[f"{name}_alone"] = recipe(
            f"{name}_alone",
            [name, "alone", "symbols", "with_voted"],
            lines + formulas.ALONE + formulas.WITH_VOTED,
            _MACHINE + _OPERATOR,
        )
    return found


def station_traces(w: Words, entry: ListedStation, *, with_period: bool) -> Iterator[Trace]:
    station = entry.station
    for key, name, window in (
        ("history", w.say("history"), station.history),
        ("period", w.label, station.quarter),
    ):
        # Else the count of outages is the only figure of the period that is shown.
        inputs = window_inputs(window) if with_period or key == "history" else {}
        errors = (
            _counts(w, "errors", window.operator)
            if operator_counted(window)
            else w.say("trace.no_error_log")
        )
        yield Trace(
            f"{entry.key}-{key}",
            f"{entry.name}, {name}",
            [_counts(w, "failures", window.machine), errors],
            list(inputs),
            parameters_table(w, inputs, ""),
            replace(rows_table(w, logs_of(window), ""), limit=None),
        )


def _counts(w: Words, log: str, process: Process) -> str:
    return w.say(
        f"trace.{log}",
        records=process.records,
        outages=process.outages,
        protective=process.protective,
        dangerous=process.dangerous,
        hours=process.exposure_h,
    )
