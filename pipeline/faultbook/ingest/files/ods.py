"""What calamine does not tell of an ods file: its extent and its merged cells."""

from xml.parsers import expat
from zipfile import ZipFile

from faultbook.ingest.files import limits
from faultbook.ingest.files.sheet import Merge


def survey_ods(archive: ZipFile) -> dict[str, list[Merge]]:
    """Refuses a sheet too large to open, and gives the merged cells of each."""
    merges: dict[str, list[Merge]] = {}
    found: list[Merge] = []
    row = next_row = column = width = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal found, row, next_row, column, width
        if tag == "table:table":
            found = merges.setdefault(attributes.get("table:name", ""), [])
            next_row = width = 0
        elif tag == "table:table-row":
            row, column = next_row, 0
            next_row += int(attributes.get("table:number-rows-repeated", 1))
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            down = int(attributes.get("table:number-rows-spanned", 1))
            across = int(attributes.get("table:number-columns-spanned", 1))
            if down > 1 or across > 1:
                found.append(((row, column), (row + down - 1, column + across - 1)))
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                width = max(width, column)
                limits.require_area(next_row, width)

    parser = expat.ParserCreate()
    parser.StartElementHandler = opened
    with archive.open("content.xml") as content:
        parser.ParseFile(content)
    return merges
