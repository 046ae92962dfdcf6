"""Tasks for failures or errors that have risen, or are high, beyond chance."""

from msgspec.structs import replace

from faultbook.conventions.periods import YEAR_H
from faultbook.findings.tasks.equipment import shrink_excess
from faultbook.findings.tasks.levels import Levels
from faultbook.results.network import NetworkTrend, StationErrors
from faultbook.results.safety import Station
from faultbook.results.tasks import Task, TaskFigure, TaskKind

_QUARTERS = 4


def follow_failures(station: Station, levels: Levels) -> Task | None:
    """Return the task that a station's flag for its failures calls for, if it has one."""
    flags, history, quarter = station.attention, station.history.machine, station.quarter.machine
    seen = station.analysis.failures.comparison
    year, before = station.course[-_QUARTERS:], station.course[:-_QUARTERS]
    task = Task(
        kind="explain_rise",
        ground="tested_finding",
        station=station.station,
        figure="failures_per_year",
        now=0,
        after=None,
        goal="earlier",
    )
    if "worse_period" in flags and seen:
        task = replace(task, window="period", count=seen.observed, expected=seen.expected)
        hours = quarter.up_h + quarter.down_h
    elif "worsening" in flags and before:
        expected = _QUARTERS * sum(shot.outages for shot in before) / len(before)
        count = sum(shot.outages for shot in year)
        task = replace(task, window="trailing_year", count=count, expected=expected)
        hours = YEAR_H
    elif "high_rate" in flags and levels.by_equipment:
        # The flag is of the history, and the task is for what is left of it in the last year.
        excess = levels.compare(station, "failures", period=False)
        hours = min(history.up_h + history.down_h, YEAR_H)
        like = history.outages * (excess.ratio if excess else 1) / (history.up_h + history.down_h)
        task = replace(task, kind="reduce_failures", goal="like", window="trailing_year")
        task = replace(task, count=sum(shot.outages for shot in year), expected=like * hours)
    else:
        return None
    dispersion = history.lambda_per_h.dispersion if history.lambda_per_h else 1.0
    found = _state_gain(task, hours, dispersion)
    if found is None or found.after is None:
        return None
    return replace(found, saved_down_h=(found.now - found.after) * history.down_h / history.outages)


def follow_errors(station: Station, errors: StationErrors) -> Task | None:
    """Return the task for a station whose operators err more than they did."""
    task = Task(
        kind="reduce_errors",
        ground="tested_finding",
        station=station.station,
        figure="errors_per_year",
        now=0,
        after=None,
        goal="earlier",
    )
    recent, history = errors.trailing_year, errors.history
    earlier_h = history.staffed_h - recent.staffed_h
    if errors.rise == "worsening" and earlier_h > 1:
        expected = (history.errors - recent.errors) / earlier_h * recent.staffed_h
        task = replace(task, window="trailing_year", count=recent.errors, expected=expected)
    else:
        recent = errors.quarter
        task = replace(task, window="period", count=recent.errors, expected=errors.expected)
    return _state_gain(task, recent.staffed_h * 24 / station.history.mmi.staffed_h_per_day, 1.0)


def follow_trend(trend: NetworkTrend | None, kind: TaskKind, figure: TaskFigure) -> Task | None:
    """Return the task for a rise in the whole network, unless the season may explain it."""
    if trend is None or trend.direction != "worsening" or not trend.whole_years:
        return None
    count = trend.last.outages
    expected = count * trend.first.per_year / trend.last.per_year if count else 0.0
    if trend.last_year:
        count, expected = trend.last_year.observed, trend.last_year.expected
    elif not trend.first.outages and (trend.first.stations or 0) < (trend.last.stations or 0):
        return None  # the empty first year of a few stations is no earlier rate of the network
    task = Task(
        kind=kind,
        ground="tested_finding",
        station=None,
        figure=figure,
        now=0,
        after=None,
        goal="earlier",
        window="trailing_year",
        count=count,
        expected=expected,
    )
    return _state_gain(task, YEAR_H, 1.0)


def _state_gain(task: Task, hours: float, dispersion: float) -> Task | None:
    """State the counts as yearly rates, unless no excess is left once it is shrunk."""
    if not task.count or task.expected is None or not hours:
        return None
    excess = shrink_excess(task.count - task.expected, task.count * dispersion)
    years = hours / YEAR_H
    if not excess:
        return None
    return replace(task, now=task.count / years, after=(task.count - excess) / years)
