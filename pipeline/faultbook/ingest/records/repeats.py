"""Records that tell of one event: overlapping exports, and rows split at a change of shift."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from faultbook.conventions.names import name_key
from faultbook.ingest.records.stations import one_spelling
from faultbook.ingest.tables.table import Flags, Ints
from faultbook.messages.notices import notice
from faultbook.messages.places import place, some
from faultbook.results.common import Notice

_HANDED_OVER_WITHIN_S = 24 * 3600


def without_repeats(records: pd.DataFrame) -> tuple[Flags, list[Notice]]:
    """The duplicates. Within a sheet only an exact copy is one; two like rows may be two events."""
    keys = _keys(records)
    keys["sheet"] = _groups(records[["file", "sheet"]])
    keys["end"] = records["end"].fillna(-1.0)
    keys["class"] = records["class"] == "dangerous"
    keys["open"] = records["open"]
    # With no hour, it takes the cause too to tell two events of a day apart.
    keys["cause"] = np.where(records["start_day_only"], _folded(records["cause"]), 0)
    duplicate = records["copy"].to_numpy(dtype=bool).copy()
    if keys["sheet"].nunique() < 2:
        return duplicate, []

    event = ["station", "start", "device", "cause", "class"]
    rest = keys[~duplicate]
    turn = rest.groupby([*event, "end", "open", "sheet"]).cumcount()
    duplicate[rest.index] = rest.assign(turn=turn).duplicated([*event, "end", "open", "turn"])

    # An earlier export shows as unrepaired what a later one shows with its end.
    rest = keys[~duplicate]
    endless = records["end"].isna()[rest.index]
    rest = rest.assign(turn=rest.assign(e=endless).groupby([*event, "e", "sheet"]).cumcount())
    ended = rest[~endless].drop_duplicates([*event, "turn"])
    met = rest[endless].reset_index().merge(ended, on=[*event, "turn"])
    outdated = np.zeros(len(records), dtype=bool)
    outdated[met["index"][met["sheet_x"] != met["sheet_y"]]] = True
    duplicate |= outdated

    rest = keys[~duplicate & ~records["start_day_only"]]
    rest = rest[rest.duplicated(["station", "start"], keep=False)]
    by_device = rest.groupby(["station", "start", "device"])["sheet"].transform("nunique") > 1
    at_start = rest.groupby(["station", "start"])
    unnamed = (at_start["device"].transform("min") < 0) & (
        at_start["sheet"].transform("nunique") > 1
    )
    differing = np.zeros(len(records), dtype=bool)
    differing[rest.index[by_device | unnamed]] = True
    doubts = (("ended_in_later_export", outdated), ("exports_differ", differing))
    return duplicate, list(_notices(records, doubts))


def uncorrected_copies(
    records: pd.DataFrame, received: pd.DataFrame, aliases: Mapping[str, str]
) -> list[Notice]:
    """`received` has the corrected rows as they were, which overlapping exports may hold too."""
    both = pd.concat([received, records], ignore_index=True)
    both["station"] = one_spelling(both["station"].to_numpy(), aliases)
    keys = _keys(both).assign(
        end=both["end"].fillna(-1.0), dangerous=both["class"] == "dangerous", open=both["open"]
    )
    keys["cause"] = np.where(both["start_day_only"], _folded(both["cause"]), 0)
    places = pd.DataFrame(
        {"event": _groups(keys), "sheet": _groups(both[["file", "sheet"]]), "row": both["row"]}
    )
    before, now = places[: len(received)], places[len(received) :].reset_index(drop=True)
    met = now.reset_index().merge(before, on="event")
    copies = np.isin(now.index, met["index"][met["sheet_x"] != met["sheet_y"]])
    rows = [pd.MultiIndex.from_frame(frame[["sheet", "row"]]) for frame in (now, before)]
    return list(_notices(records, (("copy_not_corrected", copies & ~rows[0].isin(rows[1])),)))


def joined_at_handovers(records: pd.DataFrame) -> tuple[pd.DataFrame, list[Notice]]:
    """Makes the rows of one failure touch, so that they count as one outage."""
    keys = _keys(records).sort_values(["station", "device", "start"], kind="stable")
    same = (keys["station"].diff(-1) == 0) & (keys["device"].diff(-1) == 0)
    following = keys["start"].shift(-1).where(same).sort_index()
    timed = ~records["start_day_only"][keys.index].shift(-1, fill_value=True).sort_index()
    gap_s = following - records["end"]
    on_the_hour = (following % 1800 == 0) & (records["end"] % 60).isin([0, 59])
    last_minute = on_the_hour & (gap_s > 0) & (gap_s <= 60) & ~records["end_day_only"]
    handed_over = records["continues"] & (following - records["start"] <= _HANDED_OVER_WITHIN_S)
    joined = timed & (handed_over | last_minute & (records["end"] > records["start"]))
    again = records["open"] & ~joined & following.notna() & records["device"].notna()
    records = records.assign(
        end=records["end"].mask(joined, following), open=records["open"] & ~joined
    )
    doubts = (
        ("joined_at_handover", joined.to_numpy()),
        ("open_but_recorded_again", again.to_numpy()),
    )
    return records, list(_notices(records, doubts))


def _keys(records: pd.DataFrame) -> pd.DataFrame:
    station, device = pd.factorize(records["station"])[0], _folded(records["device"])
    return pd.DataFrame({"station": station, "start": records["start"], "device": device})


def _folded(texts: "pd.Series[str]") -> Ints:
    """One number for each text, however it is spelt; -1 for none."""
    codes, values = pd.factorize(texts)
    keys = pd.factorize(np.array([name_key(value) for value in values], dtype=object))[0]
    return np.append(keys, -1).astype(np.int64)[codes]


def _groups(columns: pd.DataFrame) -> "pd.Series[int]":
    return columns.fillna("").groupby(list(columns)).ngroup()


def _notices(records: pd.DataFrame, doubts: tuple[tuple[str, Flags], ...]) -> Iterator[Notice]:
    for code, which in doubts:
        if count := int(which.sum()):
            first = records.loc[which, ["file", "sheet", "row"]][:3].to_numpy()
            yield notice(code, count=count, places=some([place(*row) for row in first], count))
