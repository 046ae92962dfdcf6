"""The figures as Chromium lays them out and as Typst files them."""

import io
import json
import re
import shutil
from itertools import combinations
from pathlib import Path

import matplotlib
import pypdf
import pytest
import typst
from matplotlib.ft2font import FT2Font

from faultbook.report.figures import Description
from faultbook.report.figures.text_metrics import plain
from tests.figures.networks import AWKWARD
from tests.figures.reading import render

pytestmark = pytest.mark.slow

FONTS = [
    Path(matplotlib.get_data_path(), "fonts", "ttf", f"DejaVuSans{kind}.ttf")
    for kind in ("", "-Bold")
]
_TEXT_BOXES = """() => [...document.querySelectorAll("svg")].map(svg =>
    [...svg.querySelectorAll("text")].map(text => {
        const {x, width} = text.getBBox(), start = text.getStartPositionOfChar(0);
        // The lines of a wrapped label are placed by a transform.
        const moved = text.transform.baseVal.consolidate()?.matrix ?? {e: 0, f: 0};
        const left = x + moved.e, y = start.y + moved.f;
        // From the tops of capitals to the tails of descenders, not the font's whole line.
        const size = parseFloat(text.getAttribute("font-size"));
        return [text.textContent, left, y - 0.8 * size, left + width, y + 0.25 * size];
    }))"""


@pytest.fixture(scope="module")
def text_boxes(gallery, browser):
    """All figures are inlined in one page."""
    page = browser.new_page()
    page.set_content("".join(figure.svg for figure in gallery.values()))
    assert page.evaluate("document.scripts.length + document.styleSheets.length") == 0
    return dict(zip(gallery, page.evaluate(_TEXT_BOXES), strict=True))


def test_no_label_is_clipped(gallery, text_boxes):
    for name, boxes in text_boxes.items():
        width, height = map(float, re.search(r'viewBox="0 0 (.+?)"', gallery[name].svg)[1].split())
        for text, left, top, right, bottom in boxes:
            assert 0 <= left < right <= width, (name, text)
            assert 0 <= top < bottom <= height, (name, text)


def test_no_two_labels_overlap(text_boxes):
    for name, boxes in text_boxes.items():
        for (one, *a), (other, *b) in combinations(boxes, 2):
            apart = a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
            assert apart, (name, one, other)


def pdf_text(drawn, folder):
    """PDF/A refuses any character that it has no glyph for."""
    for font in FONTS:
        shutil.copy(font, folder)
    pdf = typst.compile(
        b'#for svg in json(bytes(sys.inputs.all)) { image(bytes(svg), format: "svg") }',
        root=str(folder),
        font_paths=typst.Fonts(False, False, [str(folder)]),
        sys_inputs={"all": json.dumps([figure.pdf_svg for figure in drawn])},
        pdf_standards="a-2b",
    )
    return "".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf)).pages)


def test_awkward_names_reach_a_pdf_a_as_text(gallery, tmp_path):
    kinds = ("ranking", "causes_records")
    drawn = [
        f for name, f in gallery.items() if name.startswith("awkward") and name.endswith(kinds)
    ]
    text = pdf_text(drawn, tmp_path)
    for name in AWKWARD:
        assert name in text or not name.isascii()
    assert "Измислени данни" in text


def test_no_character_can_make_the_pdf_a_fail(tmp_path):
    codes = [*FT2Font(str(FONTS[0])).get_charmap(), 0, 0x939, 0x94D, 0x10FFFF]

    def draw_all(locale, ax):
        for at in range(0, len(codes), 100):
            ax.text(0, 0, plain("a" + "".join(map(chr, codes[at : at + 100]))))
        return Description("", "", "", "")

    assert "Ж" in pdf_text([render(draw_all)], tmp_path)
