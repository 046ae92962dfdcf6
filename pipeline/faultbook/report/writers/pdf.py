"""A tagged PDF/A file to sign and file. Every text reaches Typst as JSON data, never as markup."""

import json
import shutil
from datetime import UTC, datetime, time
from importlib.resources import files
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory

import msgspec
import typst

from faultbook.report.document import Document
from faultbook.report.figures.text_metrics import font_file
from faultbook.report.markup import flat, shorten
from faultbook.report.words import Words
from faultbook.report.writers import columns
from faultbook.report.writers.fitting import STEPS, first_step, next_step
from faultbook.report.writers.paper import TEXT_WIDTH_PT, Paper, text_runs

_LONGEST_ORGANISATION = 160


def write_pdf(w: Words, document: Document, path: Path) -> None:
    """Lay the document out, and cut each part that is over its pages until none is."""
    anchors = frozenset(section.anchor for section in document.sections)
    parts = document.parts
    steps = [first_step(part.type_pt) for part in parts]
    laid = [Paper(w, STEPS[n], anchors).part(part) for n, part in zip(steps, parts, strict=True)]
    # The folder holds the only fonts that Typst may use, and the only files that it may read.
    with TemporaryDirectory() as name:
        folder = Path(name)
        compiler = _make_compiler(folder)
        while True:
            data = _page_frame(w, document) | {"parts": laid}
            (folder / "document.json").write_bytes(msgspec.json.encode(data))
            # Each part's last page, and how far down that page it ends.
            ends = [(0, 0), *json.loads(compiler.query("<part-end>", field="value"))]
            tighter = [
                next_step(step, last - before, part.most_pages, 1 if document.annex else filled)
                for step, ((before, _), (last, filled)), part in zip(
                    steps, pairwise(ends), parts, strict=True
                )
            ]
            if tighter == steps:
                break
            for place, step in enumerate(tighter):
                if step != steps[place]:
                    laid[place] = Paper(w, STEPS[step], anchors).part(parts[place])
            steps = tighter
        compiler.compile(
            output=path,
            format="pdf",
            pdf_standards=["a-2a", "ua-1"],
            timestamp=datetime.combine(w.period.end, time(), UTC),
        )


def _make_compiler(folder: Path) -> typst.Compiler:
    for font in (font_file(bold=False), font_file(bold=True)):
        shutil.copyfile(font, folder / font.name)
    source = folder / "report.typ"
    source.write_bytes((files(__package__) / source.name).read_bytes())
    return typst.Compiler(source, root=folder, font_paths=typst.Fonts(False, False, [folder]))


def _page_frame(w: Words, document: Document) -> dict[str, object]:
    return {
        "language": w.locale.language,
        "title": document.title,
        "period": w.period_name(w.period),
        "subtitle": document.subtitle,
        "organisation": text_runs(shorten(document.organisation, _LONGEST_ORGANISATION)),
        "author": flat(document.organisation),
        "banner": document.banner,
        "colophon": document.colophon,
        "annex": document.annex,
        "words": {key: w.say(key) for key in ("contents", "signature", "on_paper")},
        "width": TEXT_WIDTH_PT,
        "small": columns.SMALL,
        "padding": columns.PADDING,
    }
