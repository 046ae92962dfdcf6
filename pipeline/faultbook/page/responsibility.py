"""The rows that tell of theft, weather or a power cut, and do not say who answers for them."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from faultbook.evidence.equipment.inventory import rows_of
from faultbook.ingest.corrections.writing import LineWriter
from faultbook.ingest.side_tables.writing import FileEdit, with_lines
from faultbook.page.editing import current_settings
from faultbook.page.reading import current_inputs
from faultbook.page.site import workspace

_MOST_OF_A_KIND = 200  # the rest are shown once these are answered


class AskedRow(NamedTuple):
    file: str
    sheet: str | None
    row: int
    label: str

    @property
    def key(self) -> str:
        """Name the row in a form. It holds the label, so a row that has moved is not taken."""
        return "|".join(map(str, self))


def list_asked_rows() -> dict[str, list[AskedRow]]:
    """List the rows by what their words tell of, the latest first."""
    records, zone = current_inputs().frame("failures"), current_settings().zone
    if records is None:
        return {}
    asked = records[records["responsibility"].isna() & records["outside_words"].notna()]
    latest = asked.sort_values("start", ascending=False, kind="stable")
    found: dict[str, list[AskedRow]] = {}
    for row in rows_of(latest.groupby("outside_words", observed=True).head(_MOST_OF_A_KIND)):
        parts = f"{row.start.astimezone(zone):%d.%m.%Y}", row.station, row.device, row.cause
        label = " · ".join(filter(None, parts))
        found.setdefault(row.outside_words, []).append(
            AskedRow(row.file, row.sheet, row.row, label)
        )
    return found


def with_responsibility(
    rows: Sequence[AskedRow], choice: str, signed: Mapping[str, str]
) -> FileEdit:
    """Return the corrections with a line for each row. `signed` has the reason, author and date."""
    root, settings = workspace(), current_settings()
    writers = {file: LineWriter(root, settings, file) for file in {row.file for row in rows}}
    cells = (writers[r.file].cells(r.sheet, r.row, "amend", "responsibility", choice) for r in rows)
    return with_lines(root, "corrections", [{**line, **signed} for line in cells], settings)
