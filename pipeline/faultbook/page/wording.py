"""The page's language, and its words, numbers and dates."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath

from flask import Response, g, request, session
from markupsafe import Markup

from faultbook.conventions.periods import Period
from faultbook.deliveries.books import BookRow
from faultbook.ingest.checking.views import RowView, RowWarning
from faultbook.messages.catalogue import catalogue, fill_template, languages
from faultbook.messages.problems import Problem, problem
from faultbook.messages.terminal import terminal_language
from faultbook.page import remedies
from faultbook.page.guards import UPLOAD_BYTES
from faultbook.report.locale import Locale
from faultbook.report.markup import spans

_COOKIE = "faultbook-language"
_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d:\d\d)(?::00)?)?")
_YEAR_S = 365 * 86_400


def language() -> str:
    """Return the language last chosen on the page, or else the browser's or the terminal's."""
    if "language" not in g:
        wishes = [request.args.get("language"), request.cookies.get(_COOKIE)]
        wishes += [tag.partition("-")[0] for tag in request.accept_languages.values()]
        g.language = next((wish for wish in wishes if wish in languages()), terminal_language())
    return str(g.language)


def remember_language(response: Response) -> Response:
    if "language" in request.args and session.get("admitted"):
        response.set_cookie(_COOKIE, language(), max_age=_YEAR_S, httponly=True, samesite="Lax")
    return response


def word(key: str, /, **args: object) -> str:
    """Word any text of the catalogues."""
    return fill_template(catalogue(language())[key], language(), args)


def say(key: str, /, **args: object) -> str:
    """Word one of the page's own texts."""
    return word(f"page.{key}", **args)


def language_names() -> list[tuple[str, str]]:
    return [(code, catalogue(code)["page.language"]) for code in languages()]


def decimal_mark() -> str:
    return word("format.decimal")


def too_large() -> Problem:
    return problem("upload_size", megabytes=UPLOAD_BYTES // 2**20)


def typed_number(value: float | None) -> str:
    """Write a number as it is typed into a field: every digit, and the language's decimal mark."""
    text = "" if value is None else repr(float(value)).removesuffix(".0")
    return re.sub(r"e\+?(-?)0*", r"e\1", text).replace(".", decimal_mark())


def typed_day(value: object) -> str:
    """Write an ISO day or time as it is typed into a field. Any other text stays as it is."""
    text = "" if value is None else str(value)
    found = _ISO_DAY.fullmatch(text)
    if found:
        return f"{found[3]}.{found[2]}.{found[1]} {found[4] or ''}".strip()
    return text


def period_name(period: Period | str) -> str:
    period = Period.parse(period) if isinstance(period, str) else period
    if period.month:
        return f"{say('months').split()[period.month - 1]} {period.year}"
    if period.quarter:
        return f"{say(f'quarter.{period.quarter}')} {period.year}"
    return str(period.year)


def record_text(view: RowView) -> str:
    """Give a row's times as they were understood, and its station unless a cell says it."""
    record = view.record
    if record is None:
        return ""
    start = f"{record.start:%d.%m.%Y}" + ("" if record.start_day_only else f" {record.start:%H:%M}")
    end = say("fate.open" if record.open else "fate.no_end")
    if record.end:
        another_day = record.end_day_only or record.end.date() != record.start.date()
        end = f"{record.end:%d.%m.%Y} " * another_day
        end += "" if record.end_day_only else f"{record.end:%H:%M}"
    return f"{record.station}, " * (record.station not in view.cells) + f"{start} – {end.strip()}"


def book_row_text(row: BookRow) -> str:
    """Give a row's times as the station wrote them, and its words."""
    event, words = row.received or row.counted, [text for text in row.words.values() if text]
    if event is None:
        return " · ".join(text for text in row.cells.values() if text)
    start = f"{event.start:%d.%m.%Y}" + f" {event.start:%H:%M}" * event.timed
    end = say("fate.no_end")
    if event.end:
        end = f"{event.end:%d.%m.%Y} " * (event.end.date() != event.start.date())
        end += f"{event.end:%H:%M}"
    return " · ".join([f"{start} – {end}", *words])


def rich_text(text: str) -> Markup:
    """Set a sentence of the report with its subscripts. Its links lead only within the report."""
    parts = (Markup("<sub>%s</sub>") % s.text if s.subscript else s.text for s in spans(text))
    return Markup().join(parts)


def setting_name(name: str) -> str:
    """Name a setting of a book as its field on the page does, if it has one."""
    return catalogue(language()).get(f"page.source.{name}", name)


def field_name(name: str) -> str:
    """Name a field of a log or a register in words. A column's own header stays as it is."""
    texts = catalogue(language())
    return texts.get(f"field.{name}") or texts.get(f"template.header.{name}", name)


def row_place(found: RowWarning, file: str) -> str:
    where = Problem(kind="", message="", file=file, sheet=found.sheet, row=found.row)
    return remedies.problem_place(where, language())


def column_letter(position: int) -> str:
    """Name a column as a spreadsheet does: 1 is A, and 27 is AA."""
    before, last = divmod(position - 1, 26)
    return (column_letter(before) if before else "") + chr(ord("A") + last)


FILTERS: dict[str, Callable[..., object]] = {
    "control": remedies.control_of,
    "count": lambda number: Locale(language()).count(int(number)),
    "typed": typed_number,
    "typed_day": typed_day,
    "period": period_name,
    "letter": column_letter,
    "rich": rich_text,
    "book_row": book_row_text,
    "file_name": lambda file: PurePosixPath(file).name,
}
FUNCTIONS: dict[str, object] = {
    "language": language,
    "language_names": language_names,
    "say": say,
    "word": word,
    "too_large": too_large,
    "place": lambda found: remedies.problem_place(found, language()),
    "explained": lambda found: remedies.problem_text(found, language()),
    "warning": lambda found: remedies.warning_text(found, language()),
    "row_warning": lambda found: remedies.row_warning_text(found.warning, language()),
    "reworded": lambda text: remedies.reword(text, language()),
    "field_name": field_name,
    "setting_name": setting_name,
    "row_place": row_place,
    "record_text": record_text,
    "screen_for": lambda found: remedies.control_of(found).screen,
}
TESTS: dict[str, Callable[..., bool]] = {"confirmable": remedies.is_confirmable}
