"""What `faultbook run` prints when it is done."""

from pathlib import Path

from faultbook.messages.terminal import say, say_table, tell
from faultbook.report.digits import fitted
from faultbook.report.locale import Locale
from faultbook.results.common import Estimate
from faultbook.results.document import Results
from faultbook.results.safety import Station

_STATIONS_SHOWN = 15
_WARNINGS_SHOWN = 8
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
                "attention": station.attention,
            }
            for station in results.stations
        ],
    }


def say_headline(results: Results, folder: Path) -> None:
    warnings = [*results.accounting.notices, *results.notices]
    for warning in warnings[:_WARNINGS_SHOWN]:
        tell(f"Warning: {warning.text}")
    if len(warnings) > _WARNINGS_SHOWN:
        tell(f"The report lists {len(warnings) - _WARNINGS_SHOWN} more warnings.")

    say()
    label = " INVENTED DATA." if results.invented else ""
    say(f"{results.period}: figures from the history since {results.since}.{label}")
    if set_aside := sum(file.set_aside for file in results.accounting.files):
        say(f"Bad rows set aside, and in no figure: {set_aside}.")
    dangerous = sum(event.in_period for event in results.dangerous_events)
    say(f"Dangerous events in the period: {dangerous}.")
    say()
    worst = sorted(results.stations, key=lambda s: -s.history.mmi.hazard_rate_per_h.upper)
    header = ["Station", "K_a", "K_h", "K_AM", "Hazards/h", "THR"]
    say_table(header, map(_row, worst[:_STATIONS_SHOWN]))
    if len(worst) > _STATIONS_SHOWN:
        say(f"and {len(worst) - _STATIONS_SHOWN} more stations, in the report.")
    say()
    say("K_a is safe operation, K_h hazardous operation and K_AM equipment availability.")
    say("They rest on assumptions. The report has those, the intervals, and the logs alone.")
    say(f"Report: {folder / 'report.html'} (also report.pdf, report.xlsx, results.json)")


def _row(station: Station) -> list[str]:
    mmi = station.history.mmi
    figures = (mmi.k_a, mmi.k_h, mmi.k_am, mmi.hazard_rate_per_h)
    verdict = mmi.verdict.status.replace("_", " ") if mmi.verdict else "none set"
    return [station.station, *map(_figure, figures), verdict]


def _figure(estimate: Estimate) -> str:
    """With the report's digits, which round a bound outwards."""
    value, lower, upper = map(
        _ENGLISH.decimal, fitted(estimate.value, estimate.lower, estimate.upper)
    )
    text = f"<{upper}" if estimate.value == 0 else f">{lower}" if estimate.value == 1 else value
    # Old Windows consoles have no superscripts.
    return text.replace("×10", "e").translate(_SUPERSCRIPTS)
