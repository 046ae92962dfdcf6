"""The report's sentences, headings and table frames, from the catalogue."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime
from functools import cache

from faultbook.conventions.periods import Period
from faultbook.messages.catalogue import catalogue, fill_template
from faultbook.messages.notices import notice_template
from faultbook.report.document import (
    Cell,
    Column,
    Figures,
    Heading,
    Kind,
    Outcome,
    Paragraph,
    Reach,
    Table,
)
from faultbook.report.figures import Drawing, render_svg
from faultbook.report.locale import Locale
from faultbook.report.markup import SYMBOL, shorten, with_subscripts
from faultbook.results.common import DownTime, Notice

_LONGEST_PLACE = 100
_SYMBOLS = {
    "protective_failure_rate_per_h": " λ_z",
    "dangerous_failure_rate_per_h": " λ_o",
    "protective_error_rate_per_h": " λ_zq",
    "dangerous_error_rate_per_h": " λ_oq",
}

Layout = tuple[Column, ...]  # with catalogue keys for titles


def columns(kind: Kind, *keys: str, reach: Reach = "paper") -> Layout:
    return tuple(Column(key, kind, reach) for key in keys)


def noted_column(key: str, note: str) -> Layout:
    """Lay out a column of labels whose second lines all say one kind of thing."""
    return (Column(key, "text", note=note),)


def local(time: str) -> datetime:
    """Return a time as the station's clock showed it."""
    return datetime.fromisoformat(time).replace(tzinfo=None)


@dataclass(frozen=True, eq=False)  # so that it is quick to hash, for the caches
class Words:
    """Any message may use {confidence}, {significance}, {period}, {label} and {twelve}.

    {period} is for sentences, such as "the quarter". {label} is for headings, such as "2025Q4".
    {twelve} is "the last twelve months", unless the history is `under_a_year`.
    """

    locale: Locale
    period: Period
    confidence: float
    significance: float
    invented: bool
    under_a_year: bool = False

    @property
    def label(self) -> str:
        return str(self.period)

    def say(self, key: str, /, **args: str | float) -> str:
        """Fill in the message "report.<key>"."""
        if not args:
            return _constant(self, key)
        shown = {name: self._format_value(value) for name, value in args.items()}
        template = _template(self.locale, f"report.{key}")
        return fill_template(template, self.locale.language, _standing(self) | shown)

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
        reach: Reach = "paper",
        limit: int | None = None,
        on_paper: int | None = None,
        dense: bool = False,
    ) -> Table:
        note = self.say(f"note.{key}") if self.locale.has(f"report.note.{key}") else ""
        title, heads = self.say(f"table.{key}"), _columns(self, layout)
        return Table(key, title, heads, list(rows), note, about, reach, limit, on_paper, (), dense)

    def figures(self, *drawings: Drawing, reach: Reach = "paper") -> Figures:
        drawn = (render_svg(drawing, self.locale, invented=self.invented) for drawing in drawings)
        return Figures([replace(f, caption=self._caption(f.caption)) for f in drawn if f], reach)

    def say_or(self, key: str, fallback: str) -> str:
        """Look up a name in another step's catalogue, which may be newer than this one."""
        return _template(self.locale, key) if self.locale.has(key) else fallback

    def family(self, name: str) -> str:
        return self.say(f"family.{name}")

    def input(self, name: str) -> str:
        key, colon, own = name.partition(":")
        text = self.say_or(f"input.{key}", key) + with_subscripts(_SYMBOLS.get(key, ""))
        return f"{text}: {own}" if colon else text

    def notice(self, notice: Notice, *, remedy: bool = True) -> str:
        args = {
            name: self.locale.number(value) if isinstance(value, float) else value
            for name, value in notice.args.items()
        }
        if notice.code == "default_assumptions":
            args["names"] = "; ".join(map(self.input, str(args.get("names", "")).split(", ")))
        try:
            template = notice_template(notice.code, self.locale.language, remedy=remedy)
            template = with_subscripts(template)
            return fill_template(
                template, self.locale.language, {"station": notice.station, **args}
            )
        except KeyError:
            return notice.text

    def outcome(self, outcome: Outcome) -> str:
        conditional = outcome.status != "not_shown" and outcome.rests_on != "logs"
        adjusted = "_adjusted" * (outcome.after_adjustments and outcome.status != "missed")
        return self.say(f"status.{outcome.status}{adjusted}{f'_{outcome.rests_on}' * conditional}")

    def remarks(self, outcome: Outcome | None, note: str) -> str:
        """Say why a verdict is withheld, with whatever else its cell says."""
        reasons = map(self.reason, outcome.withheld if outcome else ())
        return "; ".join(filter(None, (*reasons, note)))

    def reason(self, name: str) -> str:
        """Say why a verdict, or a device's test, is withheld, as the terminal does."""
        key = f"reason.{name}"
        return self.locale.text(key) if self.locale.has(key) else self.say(f"why.{name}")

    def join_items(self, items: Sequence[str], most: int = 6) -> str:
        """Join items, as in "A, B and C" or "A, B and 40 more"."""
        if len(items) > most + 1:
            return self.say("and_more", items=", ".join(items[:most]), count=len(items) - most)
        if len(items) < 2:
            return "".join(items)
        return self.say("and", items=", ".join(items[:-1]), last=items[-1])

    def day(self, day: date | str) -> str:
        day = datetime.fromisoformat(day) if isinstance(day, str) else day
        return self.say("day", year=f"{day.year}", month=f"{day.month:02}", day=f"{day.day:02}")

    def moment(self, moment: datetime) -> str:
        return f"{self.day(moment)} {moment.hour:02}:{moment.minute:02}"

    def period_name(self, period: Period) -> str:
        """Name a period for a title, such as "Fourth quarter of 2025"."""
        if period.month:
            month = self.say(f"month.m{period.month}")
            return self.say("period.month_of", month=month, year=str(period.year))
        return self.say(f"period.q{period.quarter or 0}", year=str(period.year))

    def place(self, file: str, sheet: str | None, row: int) -> str:
        name = shorten(f"{file} [{sheet}]" if sheet else file, _LONGEST_PLACE)
        return self.say("place", file=name, row=str(row))

    def down_time(self, hours: float, known: DownTime | None) -> str:
        """Word a down time, such as "at least 3 h of down time"."""
        return self.say(f"down_time.{known or 'known'}", time=self.locale.duration(hours))

    def exact(self, x: float) -> str:
        """Write a number that the user gave, with all its digits."""
        return self.locale.number(x, 12)

    def _caption(self, caption: str) -> str:
        """Set subscripts in the figures' own sentences only, since a caption may hold a name."""
        for sentence in _sentences_with_symbols(self.locale):
            caption = caption.replace(sentence, with_subscripts(sentence))
        return caption

    def _format_value(self, value: str | float) -> str:
        if isinstance(value, str):
            return value
        return self.locale.count(value) if isinstance(value, int) else self.locale.number(value)


def _template(locale: Locale, key: str) -> str:
    return with_subscripts(catalogue(locale.language)[key])


@cache
def _sentences_with_symbols(locale: Locale) -> list[str]:
    texts = (text for key, text in catalogue(locale.language).items() if key.endswith("caption"))
    return sorted((text for text in texts if SYMBOL.search(text)), key=len, reverse=True)


@cache
def _standing(words: Words) -> dict[str, str]:
    length = {1: "month", 3: "quarter", 12: "year"}[words.period.months]
    period = words.locale.text(f"report.period.{length}")
    if words.period.draft_until:
        period = words.locale.text("report.period.so_far", period=period)
    return {
        "period": period,
        "label": words.label,
        "twelve": words.locale.text(
            f"report.period.{'history' if words.under_a_year else 'twelve'}"
        ),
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

    return [Column(title(c.title), c.kind, c.reach, title(c.note)) for c in layout]
