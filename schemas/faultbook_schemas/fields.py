"""How a field and a table are declared. Light enough for any module to import: no pandas."""

from dataclasses import dataclass
from typing import Literal

# A moment is an instant in UTC. A day is a local date. A count is a whole number, never missing.
Kind = Literal["text", "moment", "day", "flag", "number", "count"]


@dataclass(frozen=True)
class Field:
    """One column of a table."""

    name: str
    kind: Kind
    meaning: str
    unit: str | None = None
    nullable: bool = True
    choices: tuple[str, ...] = ()
    least: float | None = None
    above: float | None = None
    most: float | None = None
    # The columns of a log that a user can name for it. None: one column, of the field's name.
    read_from: tuple[str, ...] | None = None
    # Kept in a bundle's records.json, and compared by `faultbook diff`.
    sealed: bool = True
    # Absent from the tables and bundles of the first release.
    added_later: bool = False


@dataclass(frozen=True)
class Declaration:
    """A table. No two of its rows have the same `key`."""

    name: str
    meaning: str
    fields: tuple[Field, ...]
    key: tuple[str, ...]

    def __getitem__(self, name: str) -> Field:
        return {field.name: field for field in self.fields}[name]

    def names(self, *kinds: Kind) -> tuple[str, ...]:
        """Return the names of the fields of these kinds, or of all the fields."""
        return tuple(field.name for field in self.fields if not kinds or field.kind in kinds)

    @property
    def plain_texts(self) -> tuple[Field, ...]:
        """List the later text fields that are read from one column, with no code of their own."""
        later = (field for field in self.fields if field.added_later and field.read_from is None)
        return tuple(field for field in later if field.kind == "text")

    @property
    def source_columns(self) -> tuple[str, ...]:
        """Return what a column of a user's file can be taken for."""
        each = ((f.name,) if f.read_from is None else f.read_from for f in self.fields)
        return tuple(dict.fromkeys(name for names in each for name in names))
