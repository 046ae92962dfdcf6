"""Whether a station's events come at a steady rate, and what to expect next."""

from collections.abc import Iterator
from functools import partial

from faultbook.report import figures
from faultbook.report.cells import range_cell
from faultbook.report.document import Block, Bullets, Cell, Paragraph, Range, Table, Tested
from faultbook.report.showing import word_p_value
from faultbook.report.words import Words, columns
from faultbook.results.accounting import LogRole
from faultbook.results.safety import Station
from faultbook.results.stability import Stability, Trend

_OUTLOOK = (
    columns("text", "log", "trend")
    + columns("number", "trend_p")
    + columns("number", "observed", "expected")
    + columns("number", "comparison_p")
    + columns("range", "prediction")
)
_TRENDS = (
    columns("text", "log")
    + columns("tested", "laplace", "blocks", "lewis_robinson", "mil_hdbk_189", "serial_correlation")
    + columns("range", "exponent")
    + columns("number", "scale", "final_mtbf_h")
)


def blocks(w: Words, station: Station) -> list[Block]:
    logs = _logs(station)
    tested = {log: s.trend for log, s in logs.items() if s.trend.p_value is not None}
    changing = [log for log, trend in tested.items() if trend.direction != "none"]
    return [
        w.heading("stability"),
        Bullets([Paragraph(_trend(w, log, stability.trend)) for log, stability in logs.items()]),
        w.figures(*(partial(figures.cumulative, station, log) for log in changing)),
        outlook_table(w, station),
        w.table(
            "trends",
            _TRENDS,
            (_tests(w, log, trend) for log, trend in tested.items()),
            reach="screen",
        ),
    ]


def change(w: Words, station: Station) -> str:
    """Set the period's outages against the earlier history, and predict the next period's."""
    stability, machine = station.analysis.failures, station.quarter.machine
    down = w.down_time(machine.down_h, machine.down_time)
    sentences = [w.say("stability.count", count=machine.outages, down=down)]
    comparison = stability.comparison
    if comparison:
        p = word_p_value(w, comparison.p_value)
        seen = comparison.observed or comparison.expected
        key = f"stability.{comparison.direction if seen else 'none'}"
        sentences.append(w.say(key, expected=comparison.expected, p=p))
    else:
        sentences.append(w.say("stability.no_comparison"))
    ahead = stability.prediction
    if ahead:
        key = "stability.prediction" if ahead.upper else "stability.prediction_none"
        sentences.append(w.say(key, lower=ahead.lower, upper=ahead.upper))
    return " ".join(sentences)


def outlook_table(w: Words, station: Station) -> Table:
    def row(log: str, stability: Stability) -> Iterator[Cell]:
        trend, seen, ahead = stability.trend, stability.comparison, stability.prediction
        yield from (w.say(f"log.{log}"), w.say(f"direction.{trend.direction}"))
        yield None if trend.p_value is None else Tested(trend.p_value)
        yield from (seen.observed, seen.expected, Tested(seen.p_value)) if seen else [None] * 3
        yield Range(ahead.expected, ahead.lower, ahead.upper, whole_limits=True) if ahead else None

    return w.table(
        "outlook", _OUTLOOK, (list(row(*pair)) for pair in _logs(station).items()), dense=True
    )


def _logs(station: Station) -> dict[LogRole, Stability]:
    analysis = station.analysis
    logs: dict[LogRole, Stability] = {"failures": analysis.failures}
    if analysis.errors and station.history.operator.logged:
        logs["errors"] = analysis.errors
    return logs


def _trend(w: Words, log: str, trend: Trend) -> str:
    p = "" if trend.p_value is None else word_p_value(w, trend.p_value)
    text = w.say(f"trend.{trend.direction}", log=w.say(f"log.{log}"), p=p)
    if not trend.silent_h:
        return text
    return f"{text} {w.say('trend.silent', days=round(trend.silent_h / 24))}"


def _tests(w: Words, log: str, trend: Trend) -> list[Cell]:
    tests = (
        trend.laplace,
        trend.blocks,
        trend.lewis_robinson,
        trend.mil_hdbk_189,
        trend.serial_correlation,
    )
    law = trend.power_law
    return [
        w.say(f"log.{log}"),
        *(Tested(test.p_value, test.statistic) if test else None for test in tests),
        *((range_cell(law.exponent), law.scale, law.final_mtbf_h) if law else [None] * 3),
    ]
