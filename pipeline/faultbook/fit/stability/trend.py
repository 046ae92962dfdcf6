"""Whether events come faster or slower as the hours at risk add up.

All tests are for observation that stops at a fixed time T. At a steady rate the n events' times t
are then uniform: Laplace's test takes their mean, and MIL-HDBK-189's takes 2 Σ ln(T / t) as χ²(2n).
Both take clustered events for a trend. Lewis-Robinson divides Laplace's statistic by the gaps'
coefficient of variation. The power law expects scale × t^exponent events by the time t.

Cox and Lewis, The Statistical Analysis of Series of Events (1966), for Laplace's test.
Lewis and Robinson, "Testing for a monotone trend in a modulated renewal process", and Crow,
"Reliability analysis for complex, repairable systems", both in Reliability and Biometry (1974).
MIL-HDBK-189, Reliability Growth Management (1981).
"""

from typing import Literal

import numpy as np
from scipy.stats import chi2, gamma, norm, spearmanr

from faultbook.evidence.timelines.clock import Floats
from faultbook.fit.rates.dispersion import squared_variation
from faultbook.fit.stability.blocks import even_block_line
from faultbook.results.common import Curve, Estimate
from faultbook.results.stability import PowerLaw, Trend, TrendTest

FEWEST_EVENTS = 5
CURVE_POINTS = 60
_MOST_VARIATION = 3.0


def study_trend(
    events_h: Floats, total_h: float, *, significance: float, confidence: float
) -> Trend:
    """Test for a trend, which needs Laplace's test, the block test and Lewis-Robinson's.

    Laplace alone takes clusters for a trend. The blocks allow for episodes, and Lewis-Robinson
    for gaps that span several blocks. One dominant gap would hold its statistic near √3 however
    strong the trend is, so for the decision the gaps' variation is capped.
    """
    n = len(events_h)
    if not n or not total_h:
        return Trend(direction="too_few_to_tell")
    shown = np.unique(np.linspace(0, n - 1, min(n, CURVE_POINTS - 2)).round().astype(int))
    cumulative = Curve(
        x=[0.0, *events_h[shown].tolist(), total_h], y=[0.0, *(shown + 1.0).tolist(), float(n)]
    )
    if n < FEWEST_EVENTS:
        return Trend(direction="too_few_to_tell", cumulative=cumulative)

    gaps_h = np.diff(events_h, prepend=0, append=total_h)
    laplace = float((events_h.mean() / total_h - 0.5) * np.sqrt(12 * n))
    variation = np.sqrt(squared_variation(gaps_h))
    lewis_robinson = _normal_test(laplace / variation if variation > 1e-9 else 0.0)
    # An event in the first second would have no logarithm.
    log_sum = float(np.log(total_h / np.maximum(events_h, min(1 / 3600, total_h))).sum())
    tails = min(chi2.cdf(2 * log_sum, 2 * n), chi2.sf(2 * log_sum, 2 * n))
    power_law = _power_law(n, log_sum, total_h, confidence)
    line = even_block_line(events_h, total_h)
    assert line
    capped = _normal_test(laplace / min(max(variation, 1), _MOST_VARIATION))
    p_value = max(capped.p_value, line.test.p_value)
    direction: Literal["worsening", "improving", "none"] = "none"
    if p_value < significance:
        direction = "worsening" if laplace > 0 else "improving"
    return Trend(
        direction=direction,
        p_value=p_value,
        laplace=_normal_test(laplace),
        lewis_robinson=lewis_robinson,
        blocks=line.test,
        mil_hdbk_189=TrendTest(statistic=2 * log_sum, p_value=float(min(1, 2 * tails))),
        serial_correlation=_serial_correlation(gaps_h[:-1]),
        power_law=power_law,
        cumulative=cumulative,
        fitted=_draw_power_law(n, power_law.exponent.value, total_h) if power_law else None,
    )


def _normal_test(statistic: float) -> TrendTest:
    return TrendTest(statistic=float(statistic), p_value=float(2 * norm.sf(abs(statistic))))


def _power_law(n: int, log_sum: float, total_h: float, confidence: float) -> PowerLaw | None:
    """Fit the power law. The exponent is unbiased, and exponent × log_sum is Gamma(n)."""
    exponent = (n - 1) / log_sum if log_sum else np.inf
    if not abs(exponent * np.log(total_h)) < 700:  # the scale would not fit in a float
        return None
    lower, upper = np.array(gamma.interval(confidence, n)) / log_sum
    return PowerLaw(
        exponent=Estimate(value=exponent, lower=float(lower), upper=float(upper)),
        scale=n / total_h**exponent,
        final_mtbf_h=total_h / (n * exponent),
    )


def _draw_power_law(n: int, exponent: float, total_h: float) -> Curve:
    share = np.linspace(0, 1, CURVE_POINTS // 2)
    return Curve(x=(share * total_h).tolist(), y=(n * share**exponent).tolist())


def _serial_correlation(gaps_h: Floats) -> TrendTest | None:
    """Test Spearman's correlation of each gap with the next."""
    earlier, later = gaps_h[:-1].round(9), gaps_h[1:].round(9)
    if len(earlier) < 2 * FEWEST_EVENTS or not np.ptp(earlier) or not np.ptp(later):
        return None
    found = spearmanr(earlier, later)
    return TrendTest(statistic=float(found.statistic), p_value=float(found.pvalue))
