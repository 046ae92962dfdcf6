"""The figures that `dvc metrics` and `dvc exp` compare.

DVC rounds to five decimals, which would show a K_h of 1.2e-9 as 0. So small figures are scaled, as
their names say. All but the four counts of the period are of the history. A figure that is not
known is left out.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from statistics import fmean

from scipy.stats import combine_pvalues

from faultbook.results.common import Parameter
from faultbook.results.document import Results
from faultbook.results.fitted import SampleName
from faultbook.results.safety import Station

# Git keeps this file, and further digits could differ between processors. K_a begins with nines.
_DIGITS, _K_A_DIGITS = 8, 12


def write_metrics(results: Results, path: Path) -> None:
    text = json.dumps(gather_metrics(results), indent=2, allow_nan=False, ensure_ascii=False)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")


def gather_metrics(results: Results) -> dict[str, object]:
    stations = results.stations
    history = [station.history.mmi for station in stations]
    headline = {
        "stations": len(stations),
        "outages": sum(station.quarter.machine.outages for station in stations),
        "down_h": sum(station.quarter.machine.down_h for station in stations),
        "dangerous_events": sum(event.in_period for event in results.dangerous_events),
        "worst_k_am_percent": 100 * min(mmi.k_am.value for mmi in history),
        "worst_k_h_per_billion": 1e9 * max(mmi.k_h.value for mmi in history),
        "worst_hazards_per_billion_h": 1e9 * max(mmi.hazard_rate_per_h.value for mmi in history),
    }
    return {
        **({"invented": True} if results.invented else {}),
        **_round_known(headline),
        "network": _figures_of(stations),
        "station": {station.station: _figures_of([station]) for station in stations},
    }


def _figures_of(stations: Sequence[Station]) -> dict[str, float]:
    """Return the figures of one station, or of several: rates are pooled, and shares averaged."""
    machines = [station.history.machine for station in stations]
    failure_rate = _pool_rates(machine.lambda_per_h for machine in machines)
    return _round_known(
        {
            "lambda_per_million_h": None if failure_rate is None else 1e6 * failure_rate,
            "mu_per_h": _pool_rates(machine.mu_per_h for machine in machines),
            "k_a_per_billion": 1e9 * fmean(one.history.mmi.k_a.value for one in stations),
            "k_h_per_billion": 1e9 * fmean(one.history.mmi.k_h.value for one in stations),
            "exponential_p_up_times": _exponential_p_value(stations, "up_times"),
            "exponential_p_repair_times": _exponential_p_value(stations, "repair_times"),
        }
    )


def _pool_rates(rates: Iterable[Parameter | None]) -> float | None:
    """Return all events over all hours. A rate that is borrowed or assumed has no part in it."""
    counted = [rate for rate in rates if rate and rate.basis == "fitted"]
    hours = sum(rate.exposure_h or 0 for rate in counted)
    return sum(rate.events or 0 for rate in counted) / hours if hours else None


def _exponential_p_value(stations: Sequence[Station], sample: SampleName) -> float | None:
    """Test that each station's times are exponential, at a rate of its own.

    The stations are independent, so Fisher's method joins their p-values.
    """
    studies = [one.analysis.laws[sample] for one in stations if sample in one.analysis.laws]
    fits = [study.families["exponential"] for study in studies if "exponential" in study.families]
    p_values = [fit.verdict_p for fit in fits if fit.verdict_p is not None]
    if len(p_values) < 2:
        return p_values[0] if p_values else None
    return float(combine_pvalues(p_values, method="fisher").pvalue)


def _round_known(figures: Mapping[str, float | None]) -> dict[str, float]:
    rounded = {}
    for name, value in figures.items():
        if value is not None:
            digits = _K_A_DIGITS if name == "k_a_per_billion" else _DIGITS
            rounded[name] = value if isinstance(value, int) else float(f"{value:.{digits}g}")
    return rounded
