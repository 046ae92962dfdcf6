"""Renders results, and reads the files back as a reader's own software would."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from html.parser import HTMLParser
from pathlib import Path

import openpyxl
import pypdf
from msgspec.structs import replace

from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.document import AnswerBlock
from faultbook.report.markup import flat
from faultbook.report.render import render
from faultbook.report.short.first_page import first_page as front

FILES = ("report.html", "report.pdf", "annex.pdf", "report.xlsx")
HEAD_ROW = 3
_POWERS = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")
_VOID = {"meta", "link", "input"}


def squeezed(text):
    """Line breaks on paper fall where they will."""
    return re.sub(r"\s", "", text)


def number(text):
    """An English number as printed, and the size of its last digit."""
    digits, _, power = text.replace(",", "").replace("−", "-").partition("×10")
    scale = 10.0 ** int(power.translate(_POWERS) or 0)
    whole, point, fraction = digits.partition(".")
    # Zeros that end a whole number, past its first two digits, may only hold the place.
    places = len(fraction) if point else len(whole[2:].rstrip("0")) - len(whole[2:])
    return float(digits.replace("∞", "inf")) * scale, scale / 10**places


@dataclass
class Element:
    tag: str
    attributes: dict
    children: list = field(default_factory=list)

    @property
    def text(self):
        return "".join(c if isinstance(c, str) else c.text for c in self.children)

    def all(self, tag):
        for child in self.children:
            if isinstance(child, Element):
                if child.tag == tag:
                    yield child
                yield from child.all(tag)


class _Tree(HTMLParser):
    def __init__(self):
        super().__init__()
        self.open = [Element("", {})]

    def handle_starttag(self, tag, attributes):
        element = Element(tag, dict(attributes))
        self.open[-1].children.append(element)
        if tag not in _VOID:
            self.open.append(element)

    def handle_endtag(self, tag):
        assert self.open.pop().tag == tag

    def handle_data(self, data):
        self.open[-1].children.append(data)


@dataclass
class Report:
    folder: Path

    @cached_property
    def html(self):
        tree = _Tree()
        tree.feed((self.folder / "report.html").read_text(encoding="utf-8"))
        return tree.open[0]

    @cached_property
    def sections(self):
        return {section.attributes["id"]: section for section in self.html.all("section")}

    @cached_property
    def pdf(self):
        return pypdf.PdfReader(self.folder / "report.pdf")

    @cached_property
    def annex(self):
        return pypdf.PdfReader(self.folder / "annex.pdf")

    @cached_property
    def pages(self):
        return [squeezed(page.extract_text()) for page in self.pdf.pages]

    @cached_property
    def annex_pages(self):
        return [squeezed(page.extract_text()) for page in self.annex.pages]

    def page(self, index):
        return squeezed(self.pdf.pages[index].extract_text())

    def pages_of(self, title):
        """How many pages of the annex a section has."""
        marks = [mark for mark in self.annex.outline if not isinstance(mark, list)]
        starts = [self.annex.get_destination_page_number(mark) for mark in marks]
        place = next(n for n, mark in enumerate(marks) if mark.title.startswith(title))
        return starts[place + 1] - starts[place]

    @cached_property
    def book(self):
        return openpyxl.load_workbook(self.folder / "report.xlsx")

    def sheet(self, name):
        rows = list(self.book[name].values)
        return [dict(zip(rows[HEAD_ROW], row, strict=True)) for row in rows[HEAD_ROW + 1 :]]

    def first_pages(self):
        """The summary in each form."""
        sheet = "".join(filter(None, (row[0] for row in self.book.worksheets[1].values)))
        return [squeezed(self.sections["summary"].text), self.page(0), squeezed(sheet)]


def presented(results, **changes):
    return replace(results, presentation=replace(results.presentation, **changes))


def first_page(results):
    """Each question with all that is said to it, without drawing anything."""
    w = words_for(results)
    blocks = front(w, results, Directory(w, results), 100).blocks
    return {
        block.question: " ".join(
            flat(f"{said.lead} {said.text}".strip())
            for said in (block.answer, *block.reasons.items)
        )
        .strip()
        .replace("\u00a0", " ")
        for block in blocks
        if isinstance(block, AnswerBlock)
    }


def rendered(results, folder):
    folder.mkdir(exist_ok=True)
    render(results, folder)
    return Report(folder)
