"""The report's sentences, headings and table frames, from the catalogue."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache

from faultbook.messages.catalogue import catalogue, filled
from faultbook.report import figures
from faultbook.report.document import (
    Cell,
    Column,
    Drawing,
    Figures,
    Heading,
    Kind,
    Paragraph,
    Table,
)
from faultbook.report.locale import Locale
from faultbook.results.common import Notice

# Subscripts are fenced by two noncharacters before any user's text is put in, so that our K_h is
# set as a symbol while a station called K_h stays as typed.
_SUBSCRIPT = re.compile("\ufdd0([A-Za-z]+)\ufdd1")
# What XML forbids, and the direction overrides that can reorder a line.
_UNPRINTABLE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufdd0-\ufdef\ufffe\uffff]"
)
_SYMBOL = re.compile(r"(?<![\w{])([HKPQTnpλμ])_([A-Za-z]{1,2})\b")

_SYMBOLS = {
    "protective_failure_rate_per_h": " λ_z",
    "dangerous_failure_rate_per_h": " λ_o",
    "protective_error_rate_per_h": " λ_zq",
    "dangerous_error_rate_per_h": " λ_oq",
}

Layout = tuple[Column, ...]  # with catalogue keys for titles


@cache
def with_subscripts(ours: str) -> str:
    return _SYMBOL.sub("\\1\ufdd0\\2\ufdd1", ours)


def runs(text: str) -> list[str]:
    """Plain text and subscripts by turns, with control codes spelt out."""
    return [_UNPRINTABLE.sub(_spelt, run) for run in _SUBSCRIPT.split(text)]


def flat(text: str) -> str:
    """For places that cannot set a subscript."""
    parts = runs(text)
    return "".join(f"_{run}" if place % 2 else run for place, run in enumerate(parts))


def _spelt(found: re.Match[str]) -> str:
    return " " if found[0] in "\t\r\n\u2028\u2029" else ascii(found[0])[1:-1]


def columns(kind: Kind, *keys: str, extra: bool = False) -> Layout:
    return tuple(Column(key, kind, extra) for key in keys)


def noted(key: str, note: str) -> Layout:
    """A column of labels whose second lines all say one kind of thing."""
    return (Column(key, "text", note=note),)


@dataclass(frozen=True)
class Words:
    """Any message may use {period}, {confidence} and {significance}."""

    locale: Locale
    period: str
    confidence: float
    significance: float
    invented: bool

    def say(self, key: str, /, **args: str | float) -> str:
        """The message "report.<key>", or "<key>_one" for a count of 1 where there is one."""
        if not args:
            return _constant(self, key)
        if args.get("count") == 1 and self.locale.has(f"report.{key}_one"):
            key += "_one"
        shown = {name: self._shown(value) for name, value in args.items()}
        return _template(self.locale, f"report.{key}").format_map(_standing(self) | shown)

    def heading(self, key: str) -> Heading:
        return Heading(self.say(f"heading.{key}"))

    def paragraph(self, key: str, /, **args: str | float) -> Paragraph:
        return Paragraph(self.say(key, **args))

    def small(self, key: str, /, **args: str | float) -> Paragraph:
        return Paragraph(self.say(key, **args), style="small")

    def table(
        self,
        key: str,
        layout: Layout,
        rows: Iterable[Sequence[Cell]],
        *,
        about: str | None = None,
        minor: bool = False,
        limit: int | None = None,
    ) -> Table:
        note = self.say(f"note.{key}") if self.locale.has(f"report.note.{key}") else ""
        title = self.say(f"table.{key}")
        return Table(key, title, _columns(self, layout), list(rows), note, about, minor, limit)

    def figures(self, *drawings: Drawing) -> Figures:
        drawn = (draw(self.locale) for draw in drawings)
        marked = (figures.stamp(f, self.locale) if self.invented else f for f in drawn)
        return Figures([replace(f, caption=self._caption(f.caption)) for f in marked if f])

    def named(self, key: str, fallback: str) -> str:
        """A name from another step's catalogue, which may be newer than this one."""
        return _template(self.locale, key) if self.locale.has(key) else fallback

    def input(self, name: str) -> str:
        key, colon, own = name.partition(":")
        text = self.named(f"input.{key}", key) + with_subscripts(_SYMBOLS.get(key, ""))
        return f"{text}: {own}" if colon else text

    def notice(self, notice: Notice) -> str:
        args = {
            name: self.locale.number(value) if isinstance(value, float) else value
            for name, value in notice.args.items()
        }
        try:
            template = _template(self.locale, f"notice.{notice.code}")
            return filled(template, self.locale.language, {"station": notice.station, **args})
        except KeyError:
            return notice.text

    def listed(self, items: Sequence[str], most: int = 6) -> str:
        """Such as "A, B and C", or "A, B and 40 more"."""
        if len(items) > most:
            return self.say("and_more", items=", ".join(items[:most]), count=len(items) - most)
        if len(items) < 2:
            return "".join(items)
        return self.say("and", items=", ".join(items[:-1]), last=items[-1])

    def day(self, day: date | str) -> str:
        day = datetime.fromisoformat(day) if isinstance(day, str) else day
        return self.say("day", year=f"{day.year}", month=f"{day.month:02}", day=f"{day.day:02}")

    def moment(self, moment: datetime) -> str:
        return f"{self.day(moment)} {moment.hour:02}:{moment.minute:02}"

    def exact(self, x: float) -> str:
        """A number that the user gave, with all its digits."""
        return self.locale.number(x, 12)

    def _caption(self, caption: str) -> str:
        """Subscripts go into the figures' own sentences only, since a caption may hold a name."""
        for sentence in _sentences_with_symbols(self.locale):
            caption = caption.replace(sentence, with_subscripts(sentence))
        return caption

    def _shown(self, value: str | float) -> str:
        if isinstance(value, str):
            return value
        return self.locale.count(value) if isinstance(value, int) else self.locale.number(value)


def _template(locale: Locale, key: str) -> str:
    return with_subscripts(catalogue(locale.language)[key])


@cache
def _sentences_with_symbols(locale: Locale) -> list[str]:
    texts = (text for key, text in catalogue(locale.language).items() if key.endswith("caption"))
    return sorted((text for text in texts if _SYMBOL.search(text)), key=len, reverse=True)


@cache
def _standing(words: Words) -> dict[str, str]:
    return {
        "period": words.period,
        "confidence": words.locale.percent(words.confidence),
        "significance": words.locale.percent(words.significance),
    }


@cache
def _constant(words: Words, key: str) -> str:
    return _template(words.locale, f"report.{key}").format_map(_standing(words))


@cache
def _columns(words: Words, layout: Layout) -> list[Column]:
    def title(key: str) -> str:
        return key and words.say(f"column.{key}")

    return [Column(title(c.title), c.kind, c.extra, title(c.note)) for c in layout]
