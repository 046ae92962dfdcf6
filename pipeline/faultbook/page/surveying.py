"""What the books and returns cover as they stand, without a run."""

from flask import g

from faultbook.evidence.survey import Survey, survey_books
from faultbook.evidence.timelines.logs import Tables
from faultbook.page.editing import current_settings
from faultbook.page.periods import days_so_far
from faultbook.page.reading import current_inputs


def current_survey() -> Survey | None:
    """Lay the books on the calendar. Return None while there is nothing to lay on it."""
    if "survey" not in g:
        g.survey = _survey()
    found: Survey | None = g.survey
    return found


def _survey() -> Survey | None:
    read, period = current_inputs().tables, days_so_far()
    if period is None or not {"failures", "errors", "stations", "returns", "devices"} <= set(read):
        return None
    tables = Tables(
        failures=read["failures"].table,
        errors=read["errors"].table if read["errors"].accounting.files else None,
        stations=read["stations"].table,
        returns=read["returns"].table,
        devices=read["devices"].table,
    )
    chosen = {"period": str(period), "draft_until": period.draft_until}
    return survey_books(tables, current_settings().model_copy(update=chosen))
