"""Writing to the terminal. Users' text stays text: no markup, no control codes."""

import os
import re
import sys
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeVar

from faultbook.messages.catalogue import Phrase, languages, phrase
from faultbook.messages.problems import Problem

T = TypeVar("T")

LANGUAGE_VARIABLE = "FAULTBOOK_LANGUAGE"

# Control codes, and the direction overrides that can reorder a line.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_PROGRESS_EVERY_S = 3.0
_SHOWN_PER_KIND = 50


def terminal_language() -> str:
    """Return the terminal's language. No file that a command writes depends on it."""
    asked = os.environ.get(LANGUAGE_VARIABLE)
    return asked if asked and asked in languages() else "en"


def words(key: str, /, **args: str | int | float | Phrase) -> str:
    """Word a text of the catalogues in the terminal's language."""
    return phrase(key, **args).in_language(terminal_language())


def printable(text: object) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(text))


def say(text: object = "") -> None:
    """Print a result on standard output."""
    print(printable(text), flush=True)


def tell(text: object = "") -> None:
    """Print progress or a warning on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def say_json(data: object) -> None:
    import json

    import msgspec

    # ASCII escapes survive any console code page.
    print(json.dumps(msgspec.to_builtins(data), indent=2, allow_nan=False))


def say_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False)
    for name in header:
        table.add_column(Text(printable(name)), overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    Console(width=None if sys.stdout.isatty() else 400, highlight=False).print(table)


def progress(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    """Yield `items`, with a line every few seconds: DVC's log cannot redraw a bar."""
    shown = time.monotonic()
    for done, item in enumerate(items, 1):
        if time.monotonic() - shown > _PROGRESS_EVERY_S:
            tell("  " + words("terminal.progress", label=label, done=done, total=total))
            shown = time.monotonic()
        yield item


def tell_problems(problems: Iterable[Problem]) -> None:
    """List problems by kind, giving each remedy once."""
    by_kind: dict[str, list[Problem]] = defaultdict(list)
    for problem in problems:
        by_kind[problem.kind].append(problem)
    language = terminal_language()
    for kind, group in by_kind.items():
        count = f" ({len(group)})" if len(group) > 1 else ""
        tell(words("terminal.error", kind=kind.replace("_", " ")) + count)
        shown = group[:_SHOWN_PER_KIND]
        for problem in shown:
            tell(f"  {problem.line_in(language)}")
        if len(group) > len(shown):
            tell("  " + words("terminal.more", count=len(group) - len(shown)))
        for remedy in dict.fromkeys(p.remedy_in(language) for p in shown if p.remedy):
            tell("  " + words("terminal.remedy", remedy=remedy))
