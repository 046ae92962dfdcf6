"""Results in; the report, its annex, the HTML and the workbook out."""

from pathlib import Path

from faultbook.report.annex.tracing import recipes
from faultbook.report.compose import annex_of, further_tables, report_of, traces, words_for
from faultbook.report.directory import Directory
from faultbook.report.writers.html import write_html
from faultbook.report.writers.pdf import write_pdf
from faultbook.report.writers.workbook import write_workbook
from faultbook.results.document import Results


def render(results: Results, folder: Path) -> None:
    """Write report.pdf, annex.pdf, report.html and report.xlsx into an existing folder."""
    w = words_for(results)
    directory = Directory(w, results)
    report, annex = report_of(w, results, directory), annex_of(w, results, directory)
    write_pdf(w, report, folder / "report.pdf")
    write_pdf(w, annex, folder / "annex.pdf")
    write_html(w, report, annex, recipes(w), traces(w, directory), folder / "report.html")
    write_workbook(w, report, annex, further_tables(w, directory), folder / "report.xlsx")
