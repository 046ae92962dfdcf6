"""The first page: the answers, in plain sentences and one table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from faultbook.conventions.periods import Period
from faultbook.report.cells import spoken, spoken_percent
from faultbook.report.document import Block, Bullets, Label, Paragraph, Section, Signatures, Table
from faultbook.report.sections import dangerous
from faultbook.report.sections.evidence import all_notices, digest
from faultbook.report.sections.headline import operator_counted, stations_table
from faultbook.report.sections.tracing import BEHIND_HEADLINE
from faultbook.report.station_order import REASONS, Entry
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.safety import Station, Verdict

_ALL_UP_TO = 8  # stations; of more, the table holds the most serious
_ROWS = 6
_NAMES = 3
# A station observed earlier than the network belies the subtitle, and may dilute its rates.
_ALERTS = ("sealed_period_changed", "observed_earlier")


def summary_section(w: Words, results: Results, entries: Sequence[Entry]) -> Section:
    stations = [entry.station for entry in entries]

    def answer(question: str, sentences: Iterator[str]) -> Paragraph:
        return Paragraph(" ".join(sentences), w.say(f"ask.{question}"))

    aside = sum(file.set_aside for file in results.accounting.files)
    grave = [n for n in results.notices if n.code in _ALERTS]
    blocks: list[Block] = [
        *dangerous.lead(w, results.dangerous_events),
        *(Paragraph(text, style="alert") for text in digest(w, grave, most=1).items),
        *([Paragraph(w.say("summary.set_aside", count=aside), style="alert")] if aside else []),
        answer("safe", _safety(w, results, stations)),
        answer("available", _availability(w, results, stations)),
        _table(w, results, entries),
        answer("changed", _changes(w, results, stations)),
        *_attention(w, results, stations),
        answer("trust", _trust(w, results)),
    ]
    if signatures := results.presentation.signatures:
        blocks.append(Signatures([Label(line.role, line.name or "") for line in signatures]))
    return Section("summary", w.say("section.summary"), blocks)


def _table(w: Words, results: Results, entries: Sequence[Entry]) -> Table:
    shown = entries if len(entries) <= _ALL_UP_TO else entries[:_ROWS]
    table = stations_table(w, shown, first_page=True)
    if len(shown) < len(entries):
        table = replace(table, title=w.say("summary.most_serious", shown=_ROWS, count=len(entries)))
    if results.thr_per_h is not None or results.availability_target is not None:
        table = replace(table, note=f"{table.note} {w.say('summary.verdict_note')}")
    return table


def _tally(
    w: Words, stations: Sequence[Station], verdict_of: Callable[[Station], Verdict | None]
) -> str:
    """Such as "missed at 1 station (A) and met at 5 stations"."""
    clauses = []
    for status in ("missed", "met", "not_shown"):
        names = [s.station for s in stations if (v := verdict_of(s)) and v.status == status]
        if not names:
            continue
        where = w.say("summary.stations", count=len(names))
        if len(names) == 1:
            where = names[0]
        elif len(names) == len(stations):
            return w.say(f"summary.{status}_everywhere")
        elif status != "met" and len(names) <= _NAMES:
            where += f" ({', '.join(names)})"
        clauses.append(w.say(f"summary.{status}_at", where=where))
    return w.listed(clauses)


def _worst(verdicts: Iterable[Verdict | None]) -> str:
    found = {verdict.status for verdict in verdicts if verdict}
    return next((status for status in ("missed", "not_shown") if status in found), "met")


def _safety(w: Words, results: Results, stations: Sequence[Station]) -> Iterator[str]:
    if results.thr_per_h is None:
        worst = max(stations, key=lambda s: s.history.mmi.hazard_rate_per_h.value)
        rate = spoken(w, worst.history.mmi.hazard_rate_per_h)
        yield w.say("summary.no_thr", station=worst.station, rate=rate)
    else:
        # The logs alone seldom show a target met, but they can show it missed.
        missed = any("thr_missed" in s.attention for s in stations)
        verdicts = [s.history.mmi.verdict for s in stations]
        verdicts += [s.history.tmr.safety.verdict for s in stations if not s.history.tmr.what_if]
        yield w.say(f"summary.safe_{'missed' if missed else _worst(verdicts)}")
        yield w.say(
            "summary.thr",
            thr=w.exact(results.thr_per_h),
            assumed=_tally(w, stations, lambda s: s.history.mmi.verdict),
            alone=_tally(w, stations, lambda s: s.history.mmi.logs_alone.verdict),
        )
    if voted := _tally(
        w, stations, lambda s: None if s.history.tmr.what_if else s.history.tmr.safety.verdict
    ):
        yield w.say("summary.voted", tally=voted)


def _availability(w: Words, results: Results, stations: Sequence[Station]) -> Iterator[str]:
    if results.availability_target is None:
        yield w.say("summary.no_availability_target")
    else:
        worst_status = _worst(s.history.mmi.availability_verdict for s in stations)
        yield w.say(f"summary.available_{worst_status}")
        tally = _tally(w, stations, lambda s: s.history.mmi.availability_verdict)
        target = w.locale.percent(results.availability_target, 12)
        yield w.say("summary.availability", target=target, tally=tally)
    worst = min(stations, key=lambda s: s.history.mmi.k_am.value)
    key = "summary.least_available" if len(stations) > 1 else "summary.only_available"
    yield w.say(key, station=worst.station, share=spoken_percent(w, worst.history.mmi.k_am))


def _changes(w: Words, results: Results, stations: Sequence[Station]) -> Iterator[str]:
    period = Period.parse(results.period)
    before = period.shifted(-1)
    now, then = (
        [q for q in results.network.course if q.period.startswith(str(p))] for p in (period, before)
    )
    totals = {"count": sum(q.outages for q in now), "down": float(sum(q.down_h for q in now))}
    if not then:
        yield w.say("summary.first_period", **totals)
        return
    yield w.say(
        "summary.totals",
        **totals,
        before=str(before),
        outages_before=sum(q.outages for q in then),
        down_before=float(sum(q.down_h for q in then)),
    )
    if all(q.errors is not None for q in (*now, *then)):
        errors_now, errors_then = (sum(q.errors or 0 for q in part) for part in (now, then))
        yield w.say("summary.errors", now=errors_now, then=errors_then)
    if datetime.fromisoformat(results.since).date() > before.start:
        yield w.say("summary.partly_observed", before=str(before))
    worse = [s.station for s in stations if "worse_period" in s.attention]
    yield (
        w.say("summary.worse", names=w.listed(worse, _NAMES))
        if worse
        else w.say("summary.none_worse")
    )
    moved = [
        w.say(
            "summary.verdict_move",
            station=s.station,
            old=w.say(f"status.{s.previous.status}"),
            new=w.say(f"status.{verdict.status}"),
        )
        for s in stations
        if (verdict := s.history.mmi.verdict)
        and s.previous
        and s.previous.status not in (None, verdict.status)
    ]
    if moved:
        yield w.say("summary.verdicts_moved", moves=w.listed(moved, _NAMES))
    elif results.thr_per_h is not None:
        yield w.say("summary.verdicts_stand")


def _attention(w: Words, results: Results, stations: Sequence[Station]) -> list[Block]:
    items = [
        w.say(
            "summary.attention",
            reason=w.say(f"reason.{reason}"),
            names=w.listed(names, _NAMES),
            action=w.say(f"action.{reason}"),
        )
        for reason in REASONS
        if (names := [s.station for s in stations if reason in s.attention])
    ]
    flagged = sum(bool(station.attention) for station in stations)
    devices = results.network.quarter_breakdown.devices
    top = max(devices, key=lambda share: share.down_h, default=None)
    if top and top.name and top.down_h:
        items.append(w.say("summary.top_device", name=w.locale.group(top.name), down=top.down_h))
    key = "summary.flagged" if flagged else "summary.none_flagged"
    text = w.say(key, count=flagged, total=len(stations))
    return [Paragraph(text, w.say("ask.attention")), Bullets(items)]


def _trust(w: Words, results: Results) -> Iterator[str]:
    accounting, stations = results.accounting, results.stations
    files = accounting.files
    used, read = sum(file.used for file in files), sum(file.read for file in files)
    yield w.say("summary.rows" if used < read else "summary.all_rows", used=used, read=read)
    if len({file.file for file in files}) < len(files):
        yield w.say("summary.read_twice")
    if count := sum(p.before + p.after + p.out_of_service for p in results.placements):
        yield w.say("summary.outside", count=count)
    if not any(file.set_aside for file in files):
        yield w.say("summary.none_set_aside")
    if any(notice.code.endswith(("_stop", "_silent")) for notice in results.notices):
        yield w.say("summary.logs_may_be_missing")
    if accounting.corrections:
        yield w.say("summary.corrections", count=len(accounting.corrections))
    yield w.say("summary.rests_on_assumptions")
    if any(
        parameter.method == "assumed_default" and name in BEHIND_HEADLINE
        for station in stations
        for name, parameter in station.history.mmi.inputs.items()
    ):
        yield w.say("summary.defaults")
    if count := sum(not operator_counted(station.history) for station in stations):
        everywhere = count == len(stations) > 1
        yield w.say("summary.no_error_logs" if everywhere else "summary.no_error_log", count=count)
    count = len(all_notices(results))
    yield w.say("summary.warnings", count=count) if count else w.say("warnings.none")
