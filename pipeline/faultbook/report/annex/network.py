"""The stations side by side, and what they show together."""

from collections.abc import Iterator, Sequence
from functools import partial

from faultbook.report import figures
from faultbook.report.annex.headline import headline, stations_table
from faultbook.report.annex.what_ifs import what_ifs_table
from faultbook.report.cells import down_hours, range_cell
from faultbook.report.directory import Directory
from faultbook.report.document import Block, Bullets, Cell, Label, Paragraph, Section, Table, Tested
from faultbook.report.showing import word_estimate, word_p_value
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns, noted_column
from faultbook.results.document import Results
from faultbook.results.network import Breakdown, Network, RecoveryFit, Regression

_FEW = 30  # stations; the short report has a line for each of more
_RATES = (
    noted_column("station", "interlocking")
    + columns("number", "outages", "up_h")
    + columns("range", "lambda", "shrunk")
    + columns("text", "funnel")
    + columns("number", "q_value")
    + columns("text", "trend")
)
_COURSE = (
    columns("text", "quarter")
    + columns("number", "stations", "outages", "dangerous_failures", "errors", "down_h")
    + columns("range", "station_lambda")
)
_SHARES = columns("text", "grouping", "name") + columns("number", "records", "down_h")
_RATIOS = (
    columns("text", "level")
    + columns("number", "events", "hours")
    + columns("range", "ratio")
    + columns("number", "p_value")
)


def network_section(w: Words, results: Results, directory: Directory) -> Section:
    network, stations, entries = results.network, results.stations, directory.entries
    whole = w.say("column.history")
    windows = {w.label: network.quarter_breakdown, whole: network.history_breakdown}
    rates = (_rate_row(w, entry) for entry in entries)
    blocks: list[Block] = [
        *_pages(w, entries),
        stations_table(w, entries),
        w.heading("rates"),
        Paragraph(" ".join(_spread(w, network))),
        w.figures(
            partial(figures.funnel, network.funnel, stations),
            partial(figures.mean_cumulative, network.mean_cumulative),
        ),
        w.table("rates", _RATES, rates, limit=1000, on_paper=_FEW),
        _course(w, network),
        w.heading("breakdown"),
    ]
    for window, breakdown in windows.items():
        drawings = (
            partial(figures.pareto, breakdown, grouping, "down_h", window)
            for grouping in ("devices", "causes")
        )
        blocks.append(w.figures(*drawings, reach="screen"))
        blocks.append(shares_table(w, "network_shares", breakdown, window))
    blocks += [
        w.heading("factors"),
        *_factors(w, network),
        w.heading("what_ifs"),
        what_ifs_table(w, entries),
    ]
    return Section("network", w.say("section.network"), blocks)


def shares_table(w: Words, key: str, breakdown: Breakdown, about: str | None = None) -> Table:
    rows = (
        (
            w.say(f"column.{grouping}"),
            w.locale.group(share.name) if share.name else w.say("not_given"),
            share.records,
            share.down_h or None,
        )
        for grouping, shares in (("device", breakdown.devices), ("cause", breakdown.causes))
        for share in shares
    )
    return w.table(key, _SHARES, rows, about=about, reach="screen", limit=200)


def _pages(w: Words, entries: Sequence[ListedStation]) -> Iterator[Block]:
    paged = sum(entry.paged for entry in entries)
    if paged < len(entries):
        text = w.say("network.pages", count=paged, total=len(entries))
        left = sum(bool(e.station.attention) and not e.paged for e in entries)
        if left:
            text += " " + w.say("network.flagged_without_pages", count=left)
        yield w.paragraph("network.on_request", text=text)


def _spread(w: Words, network: Network) -> Iterator[str]:
    pooling = network.pooling
    if pooling:
        mean, shape, rate = pooling.mean_per_h, pooling.shape, pooling.rate_h
        if shape is None or rate is None:
            yield w.say("network.alike", mean=mean)
        else:
            yield w.say("network.differ", mean=mean, shape=shape, rate=rate)
    if network.funnel and network.funnel.dispersion > 1:
        yield w.say("network.widened", dispersion=network.funnel.dispersion)


def _rate_row(w: Words, entry: ListedStation) -> list[Cell]:
    station = entry.station
    machine, standing = station.history.machine, station.analysis.standing
    return [
        Label(entry.name, station.interlocking or "", entry.key),
        machine.outages,
        machine.up_h,
        headline(w, station.history, f"{entry.key}-history").get("lambda"),
        range_cell(standing.shrunk_lambda_per_h) if standing.shrunk_lambda_per_h else None,
        None if standing.q_value is None else w.say(f"funnel.{standing.funnel}"),
        None if standing.q_value is None else Tested(standing.q_value),
        w.say(f"direction.{station.analysis.failures.trend.direction}"),
    ]


def _course(w: Words, network: Network) -> Table:
    rows = (
        (
            q.period,
            q.stations,
            q.outages,
            q.dangerous,
            q.errors,
            down_hours(w, q.down_h, q.down_time),
            range_cell(q.lambda_per_h),
        )
        for q in reversed(network.course)
    )
    return w.table("network_course", _COURSE, rows, reach="screen")


def _factors(w: Words, network: Network) -> Iterator[Block]:
    findings = [_finding(w, regression) for regression in network.regressions]
    yield Bullets([Paragraph(text) for text in (*findings, _recovery(w, network.recovery))])
    for regression in network.regressions:
        if regression.status == "ok":
            rows = (
                (
                    _level(w, regression, level.level),
                    level.events,
                    level.exposure_h,
                    range_cell(level.ratio) if level.ratio else None,
                    None if level.p_value is None else Tested(level.p_value),
                )
                for level in regression.levels
            )
            quiet = regression.p_value is None or regression.p_value >= w.significance
            yield w.table(
                "ratios",
                _RATIOS,
                rows,
                about=_factor(w, regression),
                reach="screen" if quiet else "paper",
                dense=True,
            )


def _factor(w: Words, regression: Regression) -> str:
    return w.say(f"factor.{regression.factor}", log=w.say(f"log.{regression.log}"))


def _level(w: Words, regression: Regression, level: str) -> Label:
    name = w.say_or(f"report.season.{level}", level) if regression.factor == "season" else level
    return Label(name, w.say("network.reference") if level == regression.reference else "")


def _finding(w: Words, regression: Regression) -> str:
    factor, p_value = _factor(w, regression), regression.p_value
    if regression.status != "ok" or p_value is None:
        status = "failed" if regression.status == "ok" else regression.status
        return w.say(f"regression.{status}", factor=factor)
    return w.say(
        "regression.differs" if p_value < w.significance else "regression.same",
        factor=factor,
        p=word_p_value(w, p_value),
        family=w.say(f"regression.{regression.family}"),
    )


def _recovery(w: Words, fit: RecoveryFit) -> str:
    text = w.say(
        f"recovery.{fit.status}",
        shifts=fit.shifts,
        errors=fit.errors,
        nu=word_estimate(w, fit.nu_per_h) if fit.nu_per_h else "",
    )
    text = f"{text}." if fit.p_value is None else f"{text}; {word_p_value(w, fit.p_value)}."
    if fit.floor_p_value is None:
        return text
    key = "shift.no_floor_shown" if fit.floor_per_h is None else "shift.floor_shown"
    return (
        f"{text} {w.say(key, floor=fit.floor_per_h or 0.0, p=word_p_value(w, fit.floor_p_value))}"
    )
