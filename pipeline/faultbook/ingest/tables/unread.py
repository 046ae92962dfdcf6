"""The columns that nothing reads, and which of them could hold a class or a time."""

from collections.abc import Sequence

import numpy as np

from faultbook.ingest.tables.content import MOMENTS, content_of, sample
from faultbook.ingest.tables.grid import Grid, by_header
from faultbook.ingest.tables.headers import IGNORED, mentions
from faultbook.ingest.tables.moment_order import LATER_EVENTS, event_of
from faultbook.ingest.tables.table import Texts, UnreadColumn
from faultbook.ingest.vocabulary.lexicon import Lexicon

_MOST_CLASSES = 6


def unread_columns(
    grids: Sequence[Grid], lexicon: Lexicon, judged: bool
) -> list[list[UnreadColumn]]:
    """Of each grid. A second column of free text counts only if it holds something else."""
    found: dict[int, list[UnreadColumn]] = {id(grid): [] for grid in grids}
    for group in by_header(grids):
        first = group[0]
        read = {*first.columns.get(IGNORED, ()), *(found[0] for found in first.columns.values())}
        spare = {index for indexes in first.columns.values() for index in indexes}
        for index in sorted(set(range(len(first.block.header.stacks))) - read):
            like = _field_for(group, index, lexicon) if judged else None
            for grid in group if like or index not in spare else ():
                if (filled := grid.cells[index] != "").any():
                    header = first.names[index] or str(index + 1)
                    found[id(grid)].append(UnreadColumn(index + 1, header, like, filled))
    return list(found.values())


def looks_like(cells: Texts, header: str, lexicon: Lexicon) -> str | None:
    """Whether a column could hold a `time`, a `class`, or the answer to `dangerous`."""
    content = content_of(cells, lexicon)
    if content in (*MOMENTS, "yes_no"):
        return "dangerous" if content == "yes_no" else "time"
    graded = "safety" in mentions(header) and 0 < len(set(sample(cells))) <= _MOST_CLASSES
    return "class" if content == "classes" or graded else None


def _field_for(group: Sequence[Grid], index: int, lexicon: Lexicon) -> str | None:
    header, cells = group[0].names[index], np.concatenate([grid.cells[index] for grid in group])
    if (like := looks_like(cells, header, lexicon)) != "time":
        return like
    had = {name.partition("_")[0] for name in group[0].columns}
    event = next((e for e in (event_of(header), *LATER_EVENTS[::-1]) if e and e not in had), "end")
    return event + {"dates": "_date", "times": "_time"}.get(content_of(cells, lexicon), "")
