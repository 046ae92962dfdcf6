"""Each station's place among the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from faultbook.fit.network.funnel import INNER_TAIL, OUTER_TAIL, funnel, q_values, tails
from faultbook.fit.network.pooling import estimate_pooled_rates, pool
from faultbook.results.common import Estimate
from faultbook.results.fitted import StationFit
from faultbook.results.network import Flag, Funnel, Pooling, Standing
from faultbook.settings.observation import Statistics


@dataclass(frozen=True)
class Standings:
    pooling: Pooling | None
    funnel: Funnel | None
    stations: list[Standing]


def compare_stations(
    fits: Sequence[StationFit], sizes: Mapping[str, float], statistics: Statistics
) -> Standings:
    """Test each station. Each kind of test is controlled for false discovery over all the stations.

    Where `sizes` is given, a station that has none is left out of the funnel.
    """
    events = np.array([fit.history.machine.outages for fit in fits], dtype=float)
    hours = np.array([fit.history.machine.exposure_h for fit in fits])
    observed = np.flatnonzero(hours)
    pooling = pool(events[observed], hours[observed])
    rates: dict[int, Estimate] = {}
    if pooling:
        estimates = estimate_pooled_rates(
            pooling, events[observed], hours[observed], statistics.confidence
        )
        rates = dict(zip(observed.tolist(), estimates, strict=True))

    sized = hours * [sizes.get(fit.station, 0) if sizes else 1 for fit in fits]
    placed = sized > 0
    high, low = np.ones((2, len(fits)))
    high[placed], low[placed] = tails(events[placed], sized[placed])
    # Drawn around an outlier too, the limits would take it in.
    limits = funnel(events[placed], sized[placed], np.minimum(high, low)[placed] >= OUTER_TAIL)
    placed &= limits is not None

    trends = [fit.analysis.failures.trend for fit in fits]
    comparisons = [fit.analysis.failures.comparison for fit in fits]
    two_sided = np.minimum(1, 2 * np.minimum(high, low)).tolist()
    rate_q = q_values([p if tested else None for p, tested in zip(two_sided, placed, strict=True)])
    trend_q = q_values([trend.p_value for trend in trends])
    period_q = q_values([c.p_value if c else None for c in comparisons])

    def standing(i: int) -> Standing:
        comparison, above, below = comparisons[i], high[i], low[i]
        tests: dict[Flag, tuple[bool, float | None]] = {
            "high_rate": (above < below, rate_q[i]),
            "worsening": (trends[i].direction == "worsening", trend_q[i]),
            "worse_period": (bool(comparison and comparison.direction == "higher"), period_q[i]),
        }
        return Standing(
            shrunk_lambda_per_h=rates.get(i),
            funnel="high" if above < INNER_TAIL else "low" if below < INNER_TAIL else "within",
            q_value=rate_q[i],
            flags=[],
            worse_q_values={
                flag: q for flag, (worse, q) in tests.items() if worse and q is not None
            },
            funnel_exposure_h=float(sized[i]) if placed[i] else None,
        )

    limits = limits and replace(limits, by_equipment=bool(sizes))
    return Standings(pooling, limits, [standing(i) for i in range(len(fits))])
