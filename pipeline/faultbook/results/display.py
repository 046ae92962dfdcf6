"""Results as tables in a notebook."""

import math
from html import escape

import pandas as pd

from faultbook.messages.terminal import words
from faultbook.results import frames
from faultbook.results.common import Result
from faultbook.results.document import Results
from faultbook.results.laws import LawStudy

_MOST_ROWS = 40
_STATION_COLUMNS = [
    "station",
    "outages",
    "lambda_per_h",
    "mu_per_h",
    "mu_basis",
    "k_a",
    "k_h",
    "k_h_upper",
    "k_am",
]


def result_html(result: Result) -> str | None:
    """Return a table of a run's stations or a study's fits. Other results show their `repr`."""
    if isinstance(result, Results):
        return _results_html(result)
    if isinstance(result, LawStudy):
        shown = frames.study_frame(result)[frames.study_summary_columns(result)]
        counts = f"n={result.n}, events={result.events}, conclusion={result.conclusion}"
        return table_html(shown, counts)
    return None


def table_html(frame: pd.DataFrame, *lines: str) -> str:
    """Return lines of text above a table. A name stays text: it is neither markup nor a formula."""
    table = frame.to_html(index=False, max_rows=_MOST_ROWS, na_rep="", float_format=_number_text)
    paragraphs = "".join(f"<p>{escape(line)}</p>" for line in lines)
    return f'<div class="tex2jax_ignore mathjax_ignore">{paragraphs}{table}</div>'


def _results_html(results: Results) -> str:
    lines = [words("dataframes.invented")] if results.invented else []
    heading = "dataframes.draft_heading" if results.draft_until else "dataframes.heading"
    lines.append(words(heading, period=results.period))
    warnings = len(results.notices) + len(results.accounting.notices)
    lines.append(words("dataframes.more", count=warnings))
    return table_html(frames.results_frame(results, "stations")[_STATION_COLUMNS], *lines)


def _number_text(number: float) -> str:
    """Write four digits. Just under 1 they come after the nines, so that K_a never shows as 1."""
    if 0.99 < number < 1:
        nines = -math.floor(math.log10(1 - number)) - 1
        return f"{number:.{min(nines + 3, 16)}f}"
    return f"{number:.0f}" if 1e4 <= abs(number) < 1e9 else f"{number:.4g}"
