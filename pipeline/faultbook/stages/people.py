"""The names in both logs' operator and signature columns, which no later stage may pass on."""

from pathlib import Path

from faultbook.conventions import layout
from faultbook.ingest.records.people import People
from faultbook.results.storage import load


def people_of(root: Path) -> People:
    """Each log hides its own names. Only a stage that has both can hide one's in the other."""
    paths = (root / layout.FAILURES_PEOPLE, root / layout.ERRORS_PEOPLE)
    return People.all_of(load(People, path) for path in paths if path.is_file())
