"""What `faultbook run` prints when it is done."""

from collections.abc import Sequence
from pathlib import Path

from faultbook.messages.notices import notice_text
from faultbook.messages.terminal import say, say_table, tell, terminal_language, words
from faultbook.report.digits import fit_to_interval
from faultbook.report.locale import Locale
from faultbook.results.adjustment_wording import list_lines
from faultbook.results.adjustments import Adjustment
from faultbook.results.common import Estimate, Notice
from faultbook.results.coverage import Coverage, MissingSpan
from faultbook.results.document import Results
from faultbook.results.notice_order import by_weight, weight
from faultbook.results.safety import Station
from faultbook.results.verdicts import Obstacle
from faultbook.results.wording import answer_text, join_names, trend_text

_STATIONS_SHOWN = 15
_WARNINGS_SHOWN = 8  # but never fewer than can change a verdict
_ALIKE_WORDED = 8
_ENGLISH = Locale("en")
_SUPERSCRIPTS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


def headline(results: Results, folder: Path) -> dict[str, object]:
    return {
        "period": results.period,
        "invented": results.invented,
        "report": str(folder / "report.html"),
        "results": str(folder / "results.json"),
        "stations": [
            {
                "station": station.station,
                "k_a": station.history.mmi.k_a,
                "k_h": station.history.mmi.k_h,
                "k_am": station.history.mmi.k_am,
                "hazard_rate_per_h": station.history.mmi.hazard_rate_per_h,
                "verdict": station.history.mmi.verdict,
                "availability_verdict": station.history.mmi.availability_verdict,
                "attention": station.attention,
            }
            for station in results.stations
        ],
        "answers": results.answers,
        "obstacles": results.obstacles,
        "adjustments": results.adjustments,
    }


def say_headline(results: Results, folder: Path) -> None:
    language = terminal_language()
    _tell_warnings([*results.accounting.notices, *results.notices], language)
    say()
    title = "headline.title_invented" if results.invented else "headline.title"
    say(words(title, period=results.period, since=results.since))
    set_aside = sum(file.set_aside for file in results.accounting.files)
    if set_aside:
        say(words("headline.set_aside", count=set_aside))
    dangerous = sum(event.in_period for event in results.dangerous_events)
    say(words("headline.dangerous", count=dangerous))
    uncounted = sum(not event.passed_signal for event in results.adjusted_events)
    if uncounted:
        say(words("adjustment.uncounted", count=uncounted))
    passed = sum(event.in_period for event in results.passed_signals)
    if passed:
        say(words("adjustment.passed_signals", count=passed))
    trend = trend_text(results.network.trend, language)
    if trend:
        say(trend)
    errors = results.network.errors
    if errors and (trend := trend_text(errors.trend, language, "errors")):
        say(trend)
    say()
    for answer in results.answers or []:
        say(answer_text(answer, language))
    if not results.answers:
        say(words("headline.no_target"))
    _say_adjustments(results.adjustments or [], language)
    _say_obstacles(results.obstacles or [], language)
    _say_missing(results.coverage or [])
    say()
    worst = sorted(results.stations, key=lambda s: -s.history.mmi.hazard_rate_per_h.upper)
    header = [words("headline.station"), "K_a", "K_h", "K_AM", words("headline.hazards"), "THR"]
    say_table(header, map(_row, worst[:_STATIONS_SHOWN]))
    if len(worst) > _STATIONS_SHOWN:
        say(words("headline.more_stations", count=len(worst) - _STATIONS_SHOWN))
    say()
    say(words("headline.legend"))
    say(words("headline.report", path=str(folder / "report.html")))


def _tell_warnings(warnings: Sequence[Notice], language: str) -> None:
    ordered = by_weight(warnings)
    shown = max(_WARNINGS_SHOWN, sum(weight(warning) == "verdict" for warning in ordered))
    for warning in ordered[:shown]:
        tell(words("headline.warning", text=notice_text(warning, language)))
    if len(ordered) > shown:
        tell(words("headline.more_warnings", count=len(ordered) - shown))


def _say_adjustments(adjustments: Sequence[Adjustment], language: str) -> None:
    say()
    say(words("adjustment.title" if adjustments else "adjustment.nothing"))
    for line in list_lines(adjustments, language):
        say(f"- {line}")


def _say_obstacles(obstacles: Sequence[Obstacle], language: str) -> None:
    """Name each obstacle. Of many alike, the first is worded and the rest are listed."""
    alike: dict[tuple[str, str], list[Obstacle]] = {}
    for one in obstacles:
        alike.setdefault((one.problem.kind, one.problem.remedy_in(language)), []).append(one)
    if alike:
        say()
        say(words("headline.obstacles"))
    for (_, remedy), group in alike.items():
        worded = len(group) if len(group) <= _ALIKE_WORDED else 1
        for one in group[:worded]:
            say(f"- {one.problem.line_in(language)}")
        rest = group[worded:]
        if rest:
            places = (o.problem.place_in(language) or join_names(o.stations or []) for o in rest)
            say("- " + words("headline.likewise", places="; ".join(dict.fromkeys(places))))
        if remedy:
            say("  " + words("terminal.remedy", remedy=remedy))


def _say_missing(coverage: Sequence[Coverage]) -> None:
    stations: dict[MissingSpan, list[str]] = {}
    for one in coverage:
        for span in one.missing:
            stations.setdefault(span, []).append(one.station)
    for span, names in stations.items():
        first, last, where = span.first_day, span.last_day, join_names(names)
        say(words(f"headline.missing_{span.log}", first=first, last=last, stations=where))


def _row(station: Station) -> list[str]:
    mmi, verdict = station.history.mmi, station.history.mmi.verdict
    unknown = words("headline.not_known")
    k_am = _figure(mmi.k_am) if station.history.machine.has_lengths else unknown
    assumed = "_assumed" if verdict and verdict.status == "met" and verdict.rests_on else ""
    status = words(f"headline.status.{verdict.status if verdict else 'none'}{assumed}")
    if verdict and verdict.after_adjustments:
        status = f"{status} ({words('answer.after_adjustments')})"
    hazards = _figure(mmi.hazard_rate_per_h)
    return [station.station, _figure(mmi.k_a), _figure(mmi.k_h), k_am, hazards, status]


def _figure(estimate: Estimate) -> str:
    """Write an estimate with the report's digits, which round a bound outwards."""
    value, lower, upper = map(
        _ENGLISH.decimal, fit_to_interval(estimate.value, estimate.lower, estimate.upper)
    )
    text = f"<{upper}" if estimate.value == 0 else f">{lower}" if estimate.value == 1 else value
    # Old Windows consoles have no superscripts.
    return text.replace("×10", "e").translate(_SUPERSCRIPTS)
