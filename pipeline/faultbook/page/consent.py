"""Before a form takes anything out, says what that is and asks who does it, and why.

Every change of the settings passes here. It is tried first, so no form has to know what it does.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime

from flask import abort, redirect, request, url_for

from faultbook.conventions.periods import Period
from faultbook.evidence.adjustments.events import LOGS
from faultbook.evidence.adjustments.run import balance_evidence
from faultbook.evidence.survey import survey_books
from faultbook.evidence.timelines.logs import Tables
from faultbook.findings.leniency import list_leniencies
from faultbook.ingest.files.folders import matches
from faultbook.ingest.ledger.run import keep_ledger
from faultbook.messages.problems import FaultbookError
from faultbook.page.fields import Typed
from faultbook.page.issued import issued_reports
from faultbook.page.site import UnsignedForm, site, workspace
from faultbook.results.adjustments import Adjustment
from faultbook.settings.params import Settings
from faultbook.settings.signing import find_section, locate_setting, sign_adjustment
from faultbook.settings.yaml_writing import Keys
from faultbook.stages.ingest import read_input
from faultbook.stages.last_bundle import read_last_settings

AUTHOR, REASON = "signed.author", "signed.reason"

# These need a signature even where they leave no record out.
_ALWAYS_ASKED = ("out_of_service", "voted", "confidence", "significance", "target", "assumption")
# Trying a change reads every book, so it is done only for the settings that can take rows out.
_OF_A_SOURCE = ("sheets", "ignore_columns", "keep", "drop", "codes")


def ask_for_signature(old: Settings, new: Settings) -> dict[Keys, object]:
    """Return the signatures that this change needs. If the form has none yet, go and ask."""
    made = [one for one in _try_settings(old, new) if _is_new(one, old, new)]
    if not made:
        return {}
    if AUTHOR not in request.form:
        site().unsigned = UnsignedForm(request.path, list(request.form.items(multi=True)), made)
        abort(redirect(url_for("adjustments.ask"), 303))
    return sign_as_typed(new, made)


def sign_as_typed(settings: Settings, adjustments: Iterable[Adjustment]) -> dict[Keys, object]:
    """Return the changes that sign these adjustments with the form's author and reason."""
    with Typed() as typed:
        author, reason = typed.author(AUTHOR), typed.required_text(REASON)
    changes: dict[Keys, object] = {}
    for one in adjustments:
        changes |= sign_adjustment(settings, one, _find_pattern(one, settings), author, reason)
    return changes


def _find_pattern(adjustment: Adjustment, settings: Settings) -> str | None:
    patterns = settings.reading.ignore if adjustment.setting == "reading.ignore" else ()
    return next((one for one in patterns if matches(adjustment.file or "", one)), None)


def _try_settings(old: Settings, new: Settings) -> Iterator[Adjustment]:
    """Yield the new settings' adjustments. Books that cannot be read yet give none."""
    sections = ("targets", "assumptions", "station_assumptions", "statistics")
    if any(getattr(old, name) != getattr(new, name) for name in sections):
        issued = issued_reports()
        last = read_last_settings(issued[-1].folder, new) if issued else None
        yield from (one.adjustment for one in list_leniencies(new, last))
    if _list_selecting(old) != _list_selecting(new):
        with suppress(FaultbookError):
            yield from _balance_books(new)


def _list_selecting(settings: Settings) -> object:
    """Return all that the settings say about which rows and days count."""
    sources = [
        (source.files, name, getattr(source, name))
        for log in LOGS
        for source in getattr(settings, log).sources
        for name in _OF_A_SOURCE
        if getattr(source, name)
    ]
    unread = [
        (source.files, field)
        for log in LOGS
        for source in getattr(settings, log).sources
        for field, column in source.columns.items()
        if column is None
    ]
    reading, observation = settings.reading, settings.observation
    days = settings.since, observation.errors_since, observation.stations
    return sources, unread, reading.ignore, reading.vocabulary, days


def _balance_books(settings: Settings) -> list[Adjustment]:
    """Account for all rows up to today, whichever period is set."""
    reading = settings.reading.model_copy(update={"bad_rows": "set_aside"})
    period = str(Period.quarter_of(datetime.now(settings.zone).date()))
    settings = settings.model_copy(
        update={"reading": reading, "period": period, "draft_until": None}
    )
    root = workspace()
    logs = {log: read_input(root, settings, log) for log in LOGS}
    tables = Tables(
        failures=logs["failures"].table,
        errors=logs["errors"].table if logs["errors"].accounting.files else None,
        stations=read_input(root, settings, "stations").table,
        returns=read_input(root, settings, "returns").table,
        devices=read_input(root, settings, "devices").table,
    )
    ledgers = {log: keep_ledger(root, log, settings, logs[log].books) for log in LOGS}
    survey = survey_books(tables, settings)
    return balance_evidence(survey, tables, ledgers, None, settings).adjustments


def _is_new(adjustment: Adjustment, old: Settings, new: Settings) -> bool:
    """Say whether this change makes or widens an adjustment that somebody must answer for."""
    takes_out = adjustment.dangerous or adjustment.left_out or adjustment.doubts
    if not adjustment.setting or not (takes_out or adjustment.kind in _ALWAYS_ASKED):
        return False
    if adjustment.setting == "reading.ignore":
        return _find_pattern(adjustment, old) is None
    keys, name = locate_setting(new, adjustment.setting)
    if "." in name or (adjustment.kind == "out_of_service" and adjustment.is_signed):
        return False
    before, now = (getattr(find_section(one, keys), name, None) for one in (old, new))
    if keys[1:2] == ("sources",):  # a new source moves the others down
        section = find_section(new, keys)
        twins = [s for s in find_section(old, keys[:2]) if s.files == section.files]
        before = getattr(twins[0], name) if twins else None
    return before != now
