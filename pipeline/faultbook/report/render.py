"""Results in; the report, its annex, the HTML and the workbook out."""

import gc
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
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
    with _no_garbage_collection():
        w = words_for(results)
        directory = Directory(w, results)
        report, annex = report_of(w, results, directory), annex_of(w, results, directory)
        # Typst leaves Python free while it works, so the other two files are written meanwhile.
        with ThreadPoolExecutor(1) as typesetter:
            pdfs = [
                typesetter.submit(write_pdf, w, document, folder / name)
                for name, document in (("report.pdf", report), ("annex.pdf", annex))
            ]
            write_html(w, report, annex, recipes(w), traces(w, directory), folder / "report.html")
            write_workbook(w, report, annex, further_tables(w, directory), folder / "report.xlsx")
        for pdf in pdfs:
            pdf.result()


@contextmanager
def _no_garbage_collection() -> Iterator[None]:
    """Pause the collector: pages make no cycles, and it would search millions of results."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
