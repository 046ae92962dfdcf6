"""Invents a failure book, and types it in a random mix of the forms that stations use."""

import csv
import io
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta

import openpyxl
from odf import opendocument, table, text

from tests.ingest.reading import SOFIA

STATIONS = ("Примерово", "Горна Измислица", "Образцово 2")
DEVICES = ("стрелка 3", "коловоз 1", 'прелез "Север"; км 1,5')
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]
MONTHS = {
    "bg": "януари февруари март април май юни юли август септември октомври ноември декември",
    "uk": "січня лютого березня квітня травня червня липня серпня вересня жовтня листопада грудня",
    "ru": "января февраля марта апреля мая июня июля августа сентября октября ноября декабря",
    "en": "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec",
}
WORDS = {
    "bg": "Гара|Съоръжение|Клас|Поява|Отстраняване|дата|час|Продължителност|"
    "защитен|опасен|неотстранена|Общо|мин|ч",
    "uk": "Станція|Пристрій|Клас|Початок|Усунення|дата|час|Тривалість|"
    "захисна|небезпечна|не усунено|Разом|хв|год",
    "ru": "Станция|Устройство|Класс|Начало|Окончание|дата|время|Длительность|"
    "защитный|опасный|не устранён|Итого|мин|ч",
    "en": "Station|Device|Class|Start|End|date|time|Duration|protective|dangerous|open|Total|min|h",
}
KEYS = "station device class start end date time duration protective dangerous open total min h"
# The paper book: headings that no vocabulary has, other entries, and words beside a time.
PAPER = {
    "bg": (
        "Описание|Вест|Идване|Петров|Преглед на стрелките, "
        "без забележки|Скъсана пломба|стр.|веднага"
    ),
    "uk": (
        "Опис|Звістка|Приїзд|Коваль|Огляд стрілок, зауважень немає|Зірвано пломбу|Сторінка|одразу"
    ),
    "ru": "Описание|Вызов|Приезд|Петров|Осмотр стрелок, замечаний нет|Сорвана пломба|Лист|сразу",
    "en": "Description|Word|Visit|Smith|Inspection of points, no defects|Key resealed|Page|at once",
}
PAPER_KEYS = "description notified arrived name inspection seal page at_once"
CODE_PAGES = {"bg": ["cp866", "koi8-r"], "uk": ["koi8-u"], "ru": ["cp866", "koi8-r"], "en": []}


@dataclass(frozen=True)
class Event:
    station: str
    device: str
    start: datetime
    end: datetime | None
    dangerous: bool


def invent(rng):
    """Events of 2025 in order. None begins or ends in an hour that the clocks repeat."""
    stations = STATIONS[: rng.choice([1, 3])]
    events = []
    days = {*rng.sample(range(360), rng.randint(3, 10)), rng.choice([87, 297])}
    for day in sorted(days):
        minute = rng.choice([rng.randrange(1440), 22 * 60, 21 * 60])
        start = datetime(2025, 1, 1, tzinfo=UTC) + timedelta(days=day, minutes=minute)
        end = start + timedelta(
            minutes=rng.choice([0, 60, rng.randrange(600), rng.randrange(3000)])
        )
        if not any(
            abs(t - datetime(2025, 10, 26, 1, tzinfo=UTC)) <= timedelta(hours=1)
            for t in (start, end)
        ):
            where = rng.choice(stations), rng.choice(DEVICES)
            events.append(
                Event(*where, start, end if rng.random() > 0.1 else None, rng.random() < 0.2)
            )
    return events


class Typist:
    """One person's habits, chosen at random."""

    def __init__(self, rng):
        self.rng = rng
        self.language = rng.choice(list(WORDS))
        self.words = dict(zip(KEYS.split(), WORDS[self.language].split("|"), strict=True))
        self.kind = rng.choice(["text", "text", "xlsx", "ods"])
        self.native = self.kind == "xlsx" and rng.random() < 0.5
        self.apart, self.by_duration, self.dittos, self.yearless = (
            rng.random() < p for p in (0.6, 0.3, 0.3, 0.2)
        )
        self.two_rows = self.apart and rng.random() < 0.5

    def file(self, events):
        """The bytes, and the number of rows in them."""
        rng = self.rng
        in_title = len({event.station for event in events}) == 1 and rng.random() < 0.6
        fields = ["start", "duration" if self.by_duration else "end", "device", "class"]
        fields += [] if in_title else ["station"]
        rng.shuffle(fields)
        title = f"{self.words['station']} {events[0].station}, 2025" if in_title else "2025"
        cut = rng.randint(1, len(events)) if self.kind != "text" else len(events)
        parts = [part for part in (events[:cut], events[cut:]) if part]
        sheets = [self._sheet(part, fields, title, in_title) for part in parts]
        write = {"text": self._text, "xlsx": _xlsx, "ods": _ods}[self.kind]
        return write(sheets), sum(map(len, sheets))

    def _sheet(self, events, fields, title, in_title):
        rng = self.rng
        header = self._header(fields)
        rows = (
            [[title], *[[]] * rng.randint(0, 2)]
            if in_title or self.yearless or rng.random() < 0.5
            else []
        )
        rows += header
        above = None
        for event in events:
            row = [cell for field in fields for cell in self._cells(event, field)]
            typed = row
            if above and self.dittos:
                typed = [
                    "-//-" if cell == upper != "" else cell
                    for cell, upper in zip(row, above, strict=True)
                ]
            rows.append(typed)
            rows += rng.choice([[], [], [], [[]], header])
            above = row
        return [*rows, [f"{self.words['total']}: {len(events)}"]]

    def _header(self, fields):
        upper, lower = [], []
        for field in fields:
            parts = ("date", "time") if self.apart and field in ("start", "end") else ()
            if parts and self.two_rows:
                upper += [self.words[field], ""]
                lower += [self.words[part] for part in parts]
            else:
                upper += [f"{self.words[field]} {self.words[part]}" for part in parts] or [
                    self.words[field]
                ]
                lower.append("")
        return [
            [self._untidy(cell) for cell in line] for line in (upper, lower)[: 1 + self.two_rows]
        ]

    def _cells(self, event, field):
        if field == "station":
            return [self._untidy(event.station)]
        if field == "device":
            return [event.device]
        if field == "class":
            return [self._untidy(self.words["dangerous" if event.dangerous else "protective"])]
        if field != "start" and event.end is None:
            return [self.words["open"]] + [""] * (self.apart and field == "end")
        if field == "duration":
            return [self._duration(event.end - event.start)]
        moment = (
            (event.start if field == "start" else event.end).astimezone(SOFIA).replace(tzinfo=None)
        )
        if self.native:
            return [moment.date(), moment.time()] if self.apart else [moment]
        day, clock = self._date(moment.date()), self._time(moment.time())
        if moment.time() == time(0) and field == "end" and event.end > event.start:
            day, clock = self._date(moment.date() - timedelta(1)), "24:00"
        elif (
            field == "end"
            and event.end - event.start < timedelta(hours=10)
            and self.rng.random() < 0.4
        ):
            day, clock = "", f"{moment:%H:%M}"
        return [day, clock] if self.apart else [f"{day} {clock}".strip()]

    def _date(self, d):
        month = MONTHS[self.language].split()[d.month - 1]
        if self.yearless:
            return self.rng.choice([f"{d:%d.%m}", f"{d.day} {month}"])
        forms = [
            f"{d}",
            f"{d:%d.%m.%Y} г.",
            f"{d.day}.{d.month}.{d:%y}",
            f"{d.day} {month} {d.year}",
        ]
        forms += [f"{d.day}.{ROMAN[d.month - 1]}.{d.year}"]
        forms += [str((d - date(1899, 12, 30)).days)] * self.apart
        return self.rng.choice(forms)

    def _time(self, t):
        twelve = f"{t.hour % 12 or 12}:{t:%M} {'PM' if t.hour >= 12 else 'AM'}"
        return self.rng.choice(
            [f"{t:%H:%M}", f"{t:%H:%M:%S}", f"{t.hour},{t:%M} ч.", f"{t:%H.%M}", twelve]
        )

    def _duration(self, length):
        total = int(length.total_seconds() // 60)
        (hours, minutes), w = divmod(total, 60), self.words
        forms = [
            f"{total} {w['min']}",
            f"{hours}:{minutes:02}",
            f"{hours} {w['h']} {minutes} {w['min']}",
        ]
        return length if self.native else self.rng.choice(forms)

    def _untidy(self, word):
        latin = word.replace("о", "o").replace("р", "p")
        return self.rng.choice(
            [word, word, word.upper(), f" {word} ", word.replace(" ", "\xa0"), latin]
        )

    def _text(self, sheets):
        rng, buffer = self.rng, io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        style = {"delimiter": rng.choice(",;\t|"), "lineterminator": rng.choice(["\n", "\r\n"])}
        csv.writer(buffer, quoting=quoting, **style).writerows(sheets[0])
        encodings = ["utf-8", "utf-8-sig", "utf-16", "cp1251", *CODE_PAGES[self.language]]
        return buffer.getvalue().encode(rng.choice(encodings))


class PaperTypist(Typist):
    """Copies a book that was ruled on paper, for one station, page by page."""

    def __init__(self, rng):
        super().__init__(rng)
        self.words |= dict(zip(PAPER_KEYS.split(), PAPER[self.language].split("|"), strict=True))
        self.headings = rng.choice(["none", "above"])
        self.split_minutes, self.signs = rng.random() < 0.4, rng.random() < 0.5

    def book(self, events, station):
        """The bytes, and how many entries that are no failures they hold."""
        rng, w = self.rng, self.words
        top = [["# 2025"]] * (self.kind == "text" and rng.random() < 0.3)
        top += [[f"{w['station']} {station}"], *self._paper_header()]
        rows, others = list(top), 0
        for number, event in enumerate(events, 1):
            text = event.device.split(" ", 1) if rng.random() < 0.3 else [event.device]
            rows.append(self._entry(event, text[0]))
            rows += [[""] * (2 + self.split_minutes) + [rest] for rest in text[1:]]
            if rng.random() < 0.2:
                rows.append([*self._moment(event.start), w[rng.choice(["inspection", "seal"])]])
                others += 1
            if rng.random() < 0.2:
                rows += [[f"{w['page']} {number}"], *top[-2 - (self.headings == "above") :]]
        width = max(map(len, rows))
        rows = [row + [""] * (width - len(row)) for row in rows]
        return {"text": self._text, "xlsx": _xlsx, "ods": _ods}[self.kind]([rows]), others

    def _paper_header(self):
        w = self.words
        parts = [w["date"], *([w["h"], w["min"]] if self.split_minutes else [w["time"]])]
        if self.language == "uk" and self.split_minutes:
            parts[1] = "години"
        lower = [*parts, w["description"], *parts * 3, w["class"]]
        upper = [""] * len(lower)
        for place, key in enumerate(["notified", "arrived", "end"]):
            upper[(place + 1) * len(parts) + 1] = w[key]
        upper[0], upper[len(parts)], upper[-1] = w["start"], w["description"], w["class"]
        if self.headings == "none":
            return [lower]
        return [upper, [*parts, "", *parts * 3, ""]]

    def _entry(self, event, text):
        w = self.words
        length = (event.end or event.start + timedelta(hours=1)) - event.start
        told, came = (self._moment(event.start + length * share) for share in (0.25, 0.5))
        if self.rng.random() < 0.15:
            told = [told[0], w["at_once"], *[""] * self.split_minutes]
        end = self._moment(event.end) if event.end else [w["open"], "", *[""] * self.split_minutes]
        if self.signs and event.end and not self.split_minutes:
            end[-1] += self.rng.choice([" {}", " ({})", ", {}"]).format(w["name"])
        side = w["dangerous" if event.dangerous else "protective"]
        return [*self._moment(event.start), text, *told, *came, *end, side]

    def _moment(self, instant):
        moment = instant.astimezone(SOFIA)
        clock = [str(moment.hour), f"{moment:%M}"] if self.split_minutes else [f"{moment:%H:%M}"]
        return [f"{moment:%d.%m.%Y}", *clock]


def _xlsx(sheets):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(buffer)
    return buffer.getvalue()


def _ods(sheets):
    """A cell that repeats the one above it is merged with it."""
    book, buffer = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    for number, rows in enumerate(sheets, 1):
        sheet = table.Table(name=f"Sheet{number}")
        tops = {}
        for row in rows:
            line = table.TableRow()
            tops = tops if row else {}
            for column, value in enumerate(row or [""]):
                top, above, span = tops.get(column, (None, None, 0))
                if value == above and value in DEVICES:
                    top.setAttribute("numberrowsspanned", span + 1)
                    tops[column] = top, above, span + 1
                    line.addElement(table.CoveredTableCell())
                    continue
                cell = table.TableCell(valuetype="string") if value else table.TableCell()
                if value:
                    cell.addElement(text.P(text=value))
                tops[column] = cell, value, 1
                line.addElement(cell)
            sheet.addElement(line)
        book.spreadsheet.addElement(sheet)
    book.write(buffer)
    return buffer.getvalue()
