"""Results in, the three forms of the report out."""

from pathlib import Path

from faultbook.report.compose import compose, further_tables, traces, words_for
from faultbook.report.sections.tracing import recipes
from faultbook.report.writers.html import write_html
from faultbook.report.writers.pdf import write_pdf
from faultbook.report.writers.workbook import write_workbook
from faultbook.results.document import Results


def render(results: Results, folder: Path) -> None:
    """Write report.html, report.pdf and report.xlsx into an existing folder."""
    words = words_for(results)
    document = compose(words, results)
    write_html(words, document, recipes(words), traces(words, results), folder / "report.html")
    write_pdf(words, document, folder / "report.pdf")
    write_workbook(words, document, further_tables(words, results), folder / "report.xlsx")
