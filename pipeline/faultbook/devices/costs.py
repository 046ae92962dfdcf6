"""Which devices have failures that cost far more, one by one, than those of their like.

A device can fail no more often than others and still cause most of the delay. Costs have a long
tail, so the test goes by ranks: one huge failure proves nothing. If a device's k failures were
any k of its group's, the number among the r costliest would be hypergeometric. The least such
chance over the device's own ranks is multiplied by k, as in Bonferroni's test.
"""

from typing import Literal

import numpy as np
import pandas as pd
from scipy.stats import hypergeom

from faultbook.devices.books import DeviceBooks
from faultbook.evidence.equipment.device_log import Window
from faultbook.evidence.timelines.clock import Counts
from faultbook.fit.network.funnel import q_values
from faultbook.results.devices import Costs


def compare_costs(books: DeviceBooks, window: Window, group: Counts) -> dict[int, Costs]:
    """Test each device with several failures in the window. `group` is -1 where it has no like."""
    failures = books.failures
    device = books.units.device[failures.unit]
    chosen = failures.counted & failures.own & ~failures.maybe_outside & (device >= 0)
    chosen &= (window[0] <= failures.start) & (failures.start < window[1])
    delay = books.read_column("delay_min")[failures.record[chosen]]
    by_delay = bool(np.any(delay > 0))
    measure: Literal["delay_min", "down_h"] = "delay_min" if by_delay else "down_h"
    # An open failure has a task of its own, and no length yet.
    hours = np.where(failures.ended, failures.length_h, np.nan)[chosen]
    table = pd.DataFrame({"device": device[chosen], "group": group[device[chosen]]})
    table = table.assign(cost=delay if by_delay else hours).dropna().query("group >= 0")
    of_group, own = table.groupby("group")["cost"], table.groupby("device")["cost"]
    table = table.assign(
        rank=of_group.rank(method="max", ascending=False),
        own_rank=own.rank(method="max", ascending=False),
        group_count=of_group.transform("size"),
        group_total=of_group.transform("sum"),
        count=own.transform("size"),
        total=own.transform("sum"),
        second=table["cost"].where(own.rank(method="first", ascending=False) == 2),
        most=own.transform("max"),
    ).query("1 < count < group_count")
    if table.empty:
        return {}
    chance = hypergeom.sf(
        table["own_rank"] - 1, table["group_count"], table["count"], table["rank"]
    )
    tested = table.assign(chance=chance).groupby("device").min()
    others_mean = (tested["group_total"] - tested["total"]) / (
        tested["group_count"] - tested["count"]
    )
    trimmed = tested["total"] - tested["most"] + tested["second"]
    adjusted = q_values(np.minimum(tested["chance"] * tested["count"], 1).tolist())
    return {
        int(index): Costs(
            measure=measure,
            failures=int(tested["count"][index]),
            total=float(tested["total"][index]),
            trimmed_total=float(trimmed[index]),
            like_total=float(tested["count"][index] * others_mean[index]),
            q_value=q_value,
        )
        for index, q_value in zip(tested.index, adjusted, strict=True)
    }
