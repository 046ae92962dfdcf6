"""The parts of an XLSX file (ECMA-376) around its sheets.

A network's workbook has half a million cells. XlsxWriter took ten seconds over them, which was
most of the report's time, so the few features that the report needs are written directly.
"""

from collections.abc import Sequence
from datetime import date
from html import escape
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from faultbook.report.writers.sheet import MAIN, PROLOG, Sheet
from faultbook.report.writers.styles import Styles

_OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_TYPES = "application/vnd.openxmlformats"


def write_xlsx(path: Path, sheets: Sequence[Sheet], styles: Styles, title: str, day: date) -> None:
    parts = {f"worksheets/sheet{n}.xml": "worksheet" for n in range(1, len(sheets) + 1)}
    parts["styles.xml"] = "styles"
    root = {
        "xl/workbook.xml": f"{_OFFICE}/officeDocument",
        "docProps/core.xml": f"{_PACKAGE}/relationships/metadata/core-properties",
    }
    frame = {
        "[Content_Types].xml": _content_types({"workbook.xml": "sheet.main", **parts}),
        "_rels/.rels": _relationships(root),
        "docProps/core.xml": _properties(title, day),
        "xl/workbook.xml": _workbook(sheets),
        "xl/_rels/workbook.xml.rels": _relationships(
            {p: f"{_OFFICE}/{k}" for p, k in parts.items()}
        ),
        "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">{styles.xml()}</styleSheet>',
    }
    # Members that are opened by name are dated 1980, so the clock plays no part.
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as archive:
        for name, xml in frame.items():
            with archive.open(name, "w") as member:
                member.write((PROLOG + xml).encode())
        for name, sheet in zip(parts, sheets, strict=False):
            with archive.open(f"xl/{name}", "w") as member:
                sheet.write_to(member)


def _content_types(parts: dict[str, str]) -> str:
    overrides = "".join(
        f'<Override PartName="/xl/{name}" '
        f'ContentType="{_TYPES}-officedocument.spreadsheetml.{kind}+xml"/>'
        for name, kind in parts.items()
    )
    return (
        f'<Types xmlns="{_PACKAGE}/content-types">'
        f'<Default Extension="rels" ContentType="{_TYPES}-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        '<Override PartName="/docProps/core.xml" '
        f'ContentType="{_TYPES}-package.core-properties+xml"/>{overrides}</Types>'
    )


def _relationships(targets: dict[str, str]) -> str:
    links = "".join(
        f'<Relationship Id="rId{number}" Type="{kind}" Target="{target}"/>'
        for number, (target, kind) in enumerate(targets.items(), 1)
    )
    return f'<Relationships xmlns="{_PACKAGE}/relationships">{links}</Relationships>'


def _properties(title: str, day: date) -> str:
    return (
        f'<cp:coreProperties xmlns:cp="{_PACKAGE}/metadata/core-properties" '
        'xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" '
        f'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"><dc:title>{escape(title)}</dc:title>'
        f'<dcterms:created xsi:type="dcterms:W3CDTF">{day}T00:00:00Z</dcterms:created>'
        "</cp:coreProperties>"
    )


def _workbook(sheets: Sequence[Sheet]) -> str:
    listed = "".join(
        f'<sheet name="{escape(sheet.name)}" sheetId="{number}" r:id="rId{number}"/>'
        for number, sheet in enumerate(sheets, 1)
    )
    names = "".join(sheet.defined_names(index) for index, sheet in enumerate(sheets))
    return (
        f'<workbook xmlns="{MAIN}" xmlns:r="{_OFFICE}"><bookViews><workbookView/></bookViews>'
        f"<sheets>{listed}</sheets><definedNames>{names}</definedNames></workbook>"
    )
