"""Records that tell of one event: overlapping exports, and rows split at a change of shift."""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from faultbook.conventions.device_names import device_key
from faultbook.conventions.names import name_key
from faultbook.ingest.tables.table import Flags, Ints
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.results.common import Notice

Doubts = list[tuple[str, Flags]]

_HANDED_OVER_WITHIN_S = 24 * 3600


def find_duplicates(records: pd.DataFrame) -> tuple[Flags, Doubts]:
    """Return the records that repeat others, and the doubts about them.

    Within a sheet only an exact copy is one; two like rows may be two events.
    """
    keys = _event_keys(records)
    keys["sheet"] = _number_groups(records[["file", "sheet"]])
    keys["end"] = records["end"].fillna(-1.0)
    keys["class"] = records["class"] == "dangerous"
    keys["open"] = records["open"]
    # With no hour, it takes the cause too to tell two events of a day apart.
    keys["cause"] = np.where(records["start_day_only"], _number_texts(records["cause"]), 0)
    duplicate = records["copy"].to_numpy(dtype=bool).copy()
    if keys["sheet"].nunique() < 2:
        return duplicate, []

    event = ["station", "start", "device", "cause", "class"]
    alone = ~keys.duplicated(["station", "start"], keep=False).to_numpy()
    rest = keys[~duplicate & ~alone]
    turn = rest.groupby([*event, "end", "open", "sheet"]).cumcount()
    duplicate[rest.index] = rest.assign(turn=turn).duplicated([*event, "end", "open", "turn"])

    # An earlier export shows as unrepaired what a later one shows with its end.
    rest = keys[~duplicate & ~alone]
    endless = records["end"].isna()[rest.index]
    rest = rest.assign(turn=rest.assign(e=endless).groupby([*event, "e", "sheet"]).cumcount())
    ended = rest[~endless].drop_duplicates([*event, "turn"])
    met = rest[endless].reset_index().merge(ended, on=[*event, "turn"])
    outdated = np.zeros(len(records), dtype=bool)
    outdated[met["index"][met["sheet_x"] != met["sheet_y"]]] = True
    duplicate |= outdated

    rest = keys[~duplicate & ~alone & ~records["start_day_only"]]
    rest = rest[rest.duplicated(["station", "start"], keep=False)]
    by_device = rest.groupby(["station", "start", "device"])["sheet"].transform("nunique") > 1
    at_start = rest.groupby(["station", "start"])
    unnamed = (at_start["device"].transform("min") < 0) & (
        at_start["sheet"].transform("nunique") > 1
    )
    differing = np.zeros(len(records), dtype=bool)
    differing[rest.index[by_device | unnamed]] = True
    return duplicate, [("ended_in_later_export", outdated), ("exports_differ", differing)]


def uncorrected_copies(both: pd.DataFrame, count: int) -> Flags:
    """Find the records that are another export's copy of a corrected row.

    The last `count` rows are the records. Before them are the corrected rows as they were.
    """
    keys = _event_keys(both).assign(
        end=both["end"].fillna(-1.0), dangerous=both["class"] == "dangerous", open=both["open"]
    )
    keys["cause"] = np.where(both["start_day_only"], _number_texts(both["cause"]), 0)
    places = pd.DataFrame(
        {
            "event": _number_groups(keys),
            "sheet": _number_groups(both[["file", "sheet"]]),
            "row": both["row"],
        }
    )
    before, now = places[:-count], places[-count:].reset_index(drop=True)
    met = now.reset_index().merge(before, on="event")
    copies = np.isin(now.index, met["index"][met["sheet_x"] != met["sheet_y"]])
    rows = [pd.MultiIndex.from_frame(frame[["sheet", "row"]]) for frame in (now, before)]
    return np.asarray(copies & ~rows[0].isin(rows[1]))


def renamed_notices(records: pd.DataFrame) -> Iterator[Notice]:
    """Warn of records that two sheets give to two stations.

    One storm can stop both at the same minute, so it takes two such records, or one that names its
    device in a book of hardly more.
    """
    twins = records[records["end"].notna() & ~records["start_day_only"]]
    twins = twins[twins.duplicated(["start", "end"], keep=False)]
    if twins["station"].nunique() < 2:
        return
    keys = twins[["start", "end", "station", "file", "sheet", "row"]].assign(
        device=_number_texts(twins["device"], device_key),
        source=_number_groups(twins[["file", "sheet"]]),
    )
    keys = keys.sort_values(["start", "end", "device", "station"], kind="stable")
    pairs = keys.join(keys.shift(-1), rsuffix="_next")
    alike = np.all([pairs[n] == pairs[f"{n}_next"] for n in ("start", "end", "device")], axis=0)
    apart = np.all([pairs[n] != pairs[f"{n}_next"] for n in ("station", "source")], axis=0)
    sizes = records["station"].value_counts().to_dict()
    for (one, other), met in pairs[alike & apart].groupby(["station", "station_next"]):
        if len(met) > 1 or (met["device"].iloc[0] >= 0 and min(sizes[one], sizes[other]) <= 2):
            rows = met[["file", "sheet", "row"]][:3].to_numpy()
            places = some([place(*row) for row in rows], len(met))
            names = {"one": str(one), "other": str(other)}
            yield notice("same_records_two_stations", count=len(met), places=places, **names)


def join_at_handovers(records: pd.DataFrame) -> Doubts:
    """Change the rows of one failure so that they touch, and so count as one outage."""
    named = records["device"].notna()
    following = _next_of_device(records, "device")
    if (records["continues"] & records["logged_device"].isna()).any():
        # The row that takes a failure over need not name its device again.
        unnamed = _next_of_device(records, "logged_device")
        unsure = records["continues"] & (~named | ~unnamed["named"])
        soon = following["start"] - records["start"] <= _HANDED_OVER_WITHIN_S
        following = following.mask(unsure & ~soon, unnamed, axis=0)
    start = following["start"].astype(float)
    gap_s = start - records["end"]
    on_the_hour = (start % 1800 == 0) & (records["end"] % 60).isin([0, 59])
    last_minute = on_the_hour & (gap_s > 0) & (gap_s <= 60) & ~records["end_day_only"] & named
    handed_over = records["continues"] & (start - records["start"] <= _HANDED_OVER_WITHIN_S)
    joined = following["timed"] & (handed_over | last_minute & (records["end"] > records["start"]))
    again = records["open"] & ~joined & start.notna() & named
    records["end"], records["open"] = records["end"].mask(joined, start), records["open"] & ~joined
    return [
        ("joined_at_handover", joined.to_numpy()),
        ("open_but_recorded_again", again.to_numpy()),
    ]


def _next_of_device(records: pd.DataFrame, device: str) -> pd.DataFrame:
    """Return the start of each record's next one for its device, and if it is timed and named."""
    keys = _event_keys(records, device).sort_values(["station", "device", "start"], kind="stable")
    same = (keys["station"].diff(-1) == 0) & (keys["device"].diff(-1) == 0)
    marks = {"timed": ~records["start_day_only"], "named": records["device"].notna()}
    following = {name: own[keys.index].shift(-1, fill_value=False) for name, own in marks.items()}
    return pd.DataFrame({"start": keys["start"].shift(-1).where(same), **following}).sort_index()


def _event_keys(records: pd.DataFrame, device: str = "logged_device") -> pd.DataFrame:
    """Return the station, start and device of each record, as numbers.

    Two exports may describe one failure differently, so a device from the text is no key.
    """
    station, devices = (
        pd.factorize(records["station"])[0],
        _number_texts(records[device], device_key),
    )
    return pd.DataFrame({"station": station, "start": records["start"], "device": devices})


def _number_texts(texts: "pd.Series[str]", key: Callable[[str], str] = name_key) -> Ints:
    """Give each text one number, however it is spelt, and -1 to a missing one."""
    codes, values = pd.factorize(texts)
    keys = pd.factorize(np.array([key(value) for value in values], dtype=object))[0]
    return np.append(keys, -1).astype(np.int64)[codes]


def _number_groups(columns: pd.DataFrame) -> "pd.Series[int]":
    return columns.fillna("").groupby(list(columns)).ngroup()
