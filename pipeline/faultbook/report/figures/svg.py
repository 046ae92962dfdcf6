"""Renders a drawing as an SVG that can stand in a file, in a page beside others, or in a PDF."""

import gc
import hashlib
import io
import re
import warnings
from dataclasses import dataclass
from html import escape
from threading import Lock

import matplotlib.style
from lxml import etree
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure

from faultbook.report.figures.description import Description, Drawing
from faultbook.report.figures.layout import lay_out
from faultbook.report.figures.style import STYLE_SHEET
from faultbook.report.figures.text_metrics import (
    MISSING_GLYPH_EM,
    SUB_END,
    SUB_START,
    has_glyph,
    plain,
    width,
)
from faultbook.report.locale import Locale

_ONE_STYLE_AT_A_TIME = Lock()  # matplotlib's settings are global, and the page has threads
_XLINK_HREF = "{http://www.w3.org/1999/xlink}href"
_NO_METADATA = dict.fromkeys(("Creator", "Date", "Format", "Type"))
_GEOMETRY = ("d", "x", "y", "width", "height", "transform")
_SPARE_DIGITS = re.compile(r"(?<=\.\d\d)\d+")
_SIGN_OF_ZERO = re.compile(r"-(?=0(?![.\d]))")  # it differs between Windows and Linux
_SUBSCRIPT_AND_REST = re.compile(f"{SUB_START}([^{SUB_END}]*){SUB_END}([^{SUB_START}]*)")
_TEXT = re.compile("(<text[^>]*>)([^<]*)")
_NOT_ASCII = re.compile("[^ -~]")


@dataclass(frozen=True)
class SvgFigure:
    """A finished figure. The caption and `alt` are plain text.

    A browser finds a font for any letter, but the PDF has DejaVu Sans alone, so `pdf_svg` has the
    code of each character that this font lacks. Every id in both begins with `id_prefix`.
    """

    svg: str
    pdf_svg: str
    caption: str
    alt: str
    id_prefix: str


def render_svg(drawing: Drawing, locale: Locale, *, invented: bool = False) -> SvgFigure | None:
    """Draw on a new Axes in our style, and return the figure, or None if nothing was drawn.

    The bytes depend on neither pyplot nor a user's matplotlibrc.
    """
    stamp = locale.text("figure.invented") if invented else ""
    with (
        _ONE_STYLE_AT_A_TIME,
        matplotlib.style.context(["default", STYLE_SHEET]),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", "Glyph .* missing from font")
        drawn = _draw_and_print(drawing, locale, stamp)
    gc.collect(0)  # a figure is full of cycles, and the report is made with the collector off
    if drawn is None:
        return None
    description, printed = drawn
    alt = plain(f"{description.alt} {stamp}." if stamp else description.alt)
    prefix = "f" + hashlib.sha256(printed).hexdigest()[:12]
    svg = _prepare_for_page(printed, alt, prefix)
    return SvgFigure(
        svg=_TEXT.sub(lambda text: text[1] + _lower_subscripts(text[2]), svg),
        pdf_svg=_TEXT.sub(lambda text: text[1] + _lower_subscripts(_code_missing(text[2])), svg),
        caption=plain(description.caption),
        alt=alt,
        id_prefix=prefix,
    )


def _draw_and_print(
    drawing: Drawing, locale: Locale, stamp: str
) -> tuple[Description, bytes] | None:
    figure = Figure()
    ax = figure.add_axes((0, 0, 1, 1))
    description = drawing(locale, ax)
    if description is None:
        return None
    lay_out(figure, ax, description, stamp)
    printed = io.BytesIO()
    FigureCanvasSVG(figure).print_svg(printed, metadata=_NO_METADATA)  # type: ignore[no-untyped-call]
    return description, printed.getvalue()


def _prepare_for_page(printed: bytes, alt: str, prefix: str) -> str:
    """Rewrite matplotlib's file so that it is small, and cannot affect the page around it.

    Its style sheet would apply to the whole page, and its ids recur in every figure. Styles become
    attributes, which a page with a strict content policy allows.
    """
    parser = etree.XMLParser(remove_blank_text=True, remove_comments=True)
    root = etree.fromstring(printed, parser)
    etree.strip_elements(root, "{*}style", "{*}metadata")
    for group in root.iter("{*}g"):
        group.attrib.pop("id", "")
        if not group.attrib:
            group.tag = "plain-group"
    etree.strip_tags(root, "plain-group")
    ids = {
        node.attrib["id"]: f"{prefix}-{number}"
        for number, node in enumerate(root.iterfind(".//*[@id]"))
    }
    for node in root.iterdescendants():
        node.attrib.update(_rewrite_attributes(node, ids))
    size = " ".join(f'{name}="{root.get(name)}"' for name in ("width", "height", "viewBox"))
    etree.cleanup_namespaces(root)
    body = etree.tostring(root, encoding="unicode").partition(">")[2]
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} role="img" aria-label="{escape(alt)}" '
        'font-family="DejaVu Sans, Arial, sans-serif" text-rendering="geometricPrecision" '
        f'stroke-linejoin="round" xml:space="preserve">{body}'
    )


def _rewrite_attributes(node: etree._Element, ids: dict[str, str]) -> dict[str, str]:
    """Take the node's attributes off it, and return those that should stand in their place."""
    attributes = dict(node.attrib)
    node.attrib.clear()
    for rule in filter(None, attributes.pop("style", "").split("; ")):
        name, _, value = rule.partition(": ")
        if name != "font-family":
            attributes[name] = value
    if attributes.get("transform", "").startswith("rotate(-0 "):
        del attributes["transform"]
    for name in _GEOMETRY:
        if name in attributes:
            short = _SPARE_DIGITS.sub("", attributes[name])
            attributes[name] = " ".join(_SIGN_OF_ZERO.sub("", short).split())
    if "id" in attributes:
        attributes["id"] = ids[attributes["id"]]
    if _XLINK_HREF in attributes:
        attributes["href"] = "#" + ids[attributes.pop(_XLINK_HREF).removeprefix("#")]
    if "clip-path" in attributes:
        target = attributes["clip-path"].removeprefix("url(#").removesuffix(")")
        attributes["clip-path"] = f"url(#{ids[target]})"
    return attributes


def _lower_subscripts(text: str) -> str:
    lowered = r'<tspan dy="1.6" font-size="80%">\1</tspan><tspan dy="-1.6">\2</tspan>'
    return _SUBSCRIPT_AND_REST.sub(lowered, text)


def _code_missing(text: str) -> str:
    """Replace each character that the PDF lacks with its code, set small to take the same room."""

    def code(found: re.Match[str]) -> str:
        if has_glyph(found[0]):
            return found[0]
        digits = f"{ord(found[0]):04X} "
        return f'<tspan font-size="{MISSING_GLYPH_EM / width(digits, 1):.0%}">{digits}</tspan>'

    return _NOT_ASCII.sub(code, text)
