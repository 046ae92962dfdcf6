"""What the user is told when the input is at fault."""

from collections.abc import Iterable

from msgspec import Struct


class Problem(Struct, frozen=True, kw_only=True):
    """One fault in the input: what it is, where it is and how to mend it."""

    kind: str
    message: str
    remedy: str = ""
    file: str | None = None
    sheet: str | None = None
    row: int | None = None  # as a spreadsheet numbers it, from 1
    column: str | None = None
    value: str | None = None

    def __str__(self) -> str:
        parts = {
            "": self.file,
            "sheet ": self.sheet,
            "row ": self.row,
            "column ": self.column,
            "value ": None if self.value is None else f'"{self.value}"',
        }
        place = ", ".join(f"{name}{part}" for name, part in parts.items() if part not in (None, ""))
        return f"{place}: {self.message}" if place else self.message


class FaultbookError(Exception):
    """The input or the evidence is at fault; `problems` lists every fault found."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(f"{problem} {problem.remedy}".strip() for problem in self.problems)


def refusal(
    kind: str, message: str, remedy: str = "", *, file: str | None = None
) -> FaultbookError:
    """An error with a single problem, to raise."""
    return FaultbookError([Problem(kind=kind, message=message, remedy=remedy, file=file)])


def require_known_format(found: int, known: int, it_has: str, file: str) -> None:
    if found > known:
        message = f"{it_has} format {found}; this faultbook knows up to {known}."
        raise refusal("newer_format", message, "Install a newer faultbook.", file=file)
