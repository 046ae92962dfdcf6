"""The design studies of all stations, in one table. None of them is a finding or has a verdict."""

from collections.abc import Sequence

from faultbook.report.cells import range_cell
from faultbook.report.document import Cell, Label, Number, Table
from faultbook.report.station_order import ListedStation
from faultbook.report.words import Words, columns

_HALVED = (("repair", "k_zm"), ("detection", "k_h"), ("diagnosis", "tmr_hazard_rate_per_h"))
_WHAT_IFS = (
    columns("text", "station")
    + columns("number", "hazard_now")
    + columns("range", "if_voted")
    + columns("number", "beta_taken")
    + columns("text", *(f"if_half_{time}" for time, _ in _HALVED))
)


def what_ifs_table(w: Words, entries: Sequence[ListedStation]) -> Table:
    def row(entry: ListedStation) -> list[Cell]:
        history = entry.station.history
        gains: dict[tuple[str, str], str] = {
            (h.time, h.figure): f"{w.locale.number(h.before, 2)} → {w.locale.number(h.after, 2)}"
            for h in history.sensitivity.halvings
            if h.before != h.after  # equal where no failure was seen, so the gain is not known
        }
        voting = history.tmr.station_if_voted
        return [
            Label(entry.name, anchor=entry.key),
            Number(history.mmi.hazard_rate_per_h.value, 2) if voting else None,
            range_cell(voting.hazard_rate_per_h) if voting else None,
            voting.beta.value if voting else None,
            *map(gains.get, _HALVED),
        ]

    return w.table("what_ifs", _WHAT_IFS, map(row, entries), limit=300, on_paper=20)
