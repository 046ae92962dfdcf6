"""--help in the terminal's language.

The English stands with each command, so that it needs no catalogue and stays quick. A translation
is in locales/<language>/help/texts.toml, where each English paragraph is the key of its own.
"""

import re
import tomllib
from functools import cache
from importlib.resources import files
from typing import Any

import typer
from typer.core import TyperGroup

from faultbook.messages.terminal import terminal_language

_DEFAULT = re.compile(r" (?=\[default: )")


class TranslatedGroup(TyperGroup):
    """The root command, under which every command gives its help in the terminal's language."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        if terminal_language() != "en":
            for command in list_commands(self):
                command.context_class = _TranslatingContext


class _TranslatingContext(typer.Context):
    def get_help(self) -> str:
        """Translate the texts before Typer wraps them, and Typer's own headings after."""
        texts = read_translations(terminal_language())
        described = [*list_commands(self.command), *self.command.get_params(self)]
        for one in described:
            for field in ("help", "epilog"):
                if getattr(one, field, None):
                    setattr(one, field, _translate(getattr(one, field), texts["text"]))
        page = super().get_help()
        for english, translated in texts["frame"].items():
            page = page.replace(english, translated)
        return page


def list_commands(command: Any) -> list[Any]:
    """List a command and all the commands under it."""
    below = getattr(command, "commands", {}).values()
    return [command, *(one for child in below for one in list_commands(child))]


@cache
def read_translations(language: str) -> dict[str, dict[str, str]]:
    """Read a language's help: `text` has our paragraphs, and `frame` the words that Typer adds."""
    file = files("faultbook") / "locales" / language / "help" / "texts.toml"
    return tomllib.loads(file.read_text(encoding="utf-8"))


def split_help(text: str) -> list[list[str]]:
    """Split a text into paragraphs, and each of those from the default that it may end with."""
    return [_DEFAULT.split(" ".join(paragraph.split())) for paragraph in text.split("\n\n")]


def _translate(text: str, translations: dict[str, str]) -> str:
    paragraphs = ([translations.get(part, part) for part in parts] for parts in split_help(text))
    return "\n\n".join(" ".join(parts) for parts in paragraphs)
