"""No setting, correction or register makes page 1 greener without page 1 saying so."""

from functools import cache
from typing import get_args

import pytest

from faultbook.ingest.corrections.reading import CORRECTION_FIELDS
from faultbook.results.adjustment_wording import name_kind
from faultbook.results.adjustments import AdjustmentKind
from faultbook.settings.base import SettingsSection
from faultbook_schemas.declarations import RECORD, SIDE_TABLES
from tests.evidence import declared
from tests.evidence.filing import (
    CHANGED,
    DANGEROUS,
    OPEN,
    Filing,
    conclude,
    is_better,
    read_first_page,
    verdicts,
)
from tests.evidence.ways import WAYS

# These need an earlier bundle, and test_sealed.py has them.
SINCE_A_BUNDLE = {"withdrawn", "edited", "target", "assumption"}
# These cannot take a miss by three dangerous failures away, and test_rules.py has them.
OF_A_SOUND_STATION = {"book_found", "station_assumption"}


def list_sections(section=SettingsSection):
    for own in section.__subclasses__():
        yield own
        yield from list_sections(own)


def test_every_setting_correction_and_column_is_declared():
    fields = {
        section.__name__: set(section.model_fields) - set(section.__base__.model_fields)
        for section in list_sections()
    }
    assert {name: set(own) for name, own in declared.SETTINGS.items()} == fields
    (actions,) = [field.choices for field in CORRECTION_FIELDS if field.name == "action"]
    assert set(declared.CORRECTIONS) == set(actions)
    columns = {table.name: set(table.names()) for table in (RECORD, *SIDE_TABLES)}
    assert {name: set(own) for name, own in declared.COLUMNS.items()} == columns


def test_every_kind_of_adjustment_is_declared_worded_and_tried():
    tables = [*declared.SETTINGS.values(), declared.CORRECTIONS, *declared.COLUMNS.values()]
    kinds = {k for own in tables for said in own.values() if isinstance(said, set) for k in said}
    assert kinds == set(get_args(AdjustmentKind))
    assert kinds == {kind for kind, _ in WAYS.values()} | SINCE_A_BUNDLE | OF_A_SOUND_STATION
    assert len({name_kind(kind, "en") for kind in kinds}) == len(kinds)


@pytest.fixture(scope="module")
def plainly(tmp_path_factory):
    @cache
    def conclude_plainly(seed):
        return conclude(Filing.invent(seed).write(tmp_path_factory.mktemp("plain") / "w"))

    return conclude_plainly


@pytest.mark.slow
@pytest.mark.parametrize("name", WAYS)
def test_a_verdict_improves_or_an_event_goes_only_where_page_one_says_so(name, plainly, tmp_path):
    seed, (kind, file_it) = len(name) % 2, WAYS[name]
    before, filing = verdicts(plainly(seed)), Filing.invent(seed)
    assert before["Alder", "safety"].status == before["Alder", "availability"].status == "missed"
    file_it(filing)
    results = conclude(filing.write(tmp_path / "w"))
    after, page = verdicts(results), read_first_page(results)

    own = [one for one in results.adjustments if one.kind == kind]
    assert own and name_kind(kind, "en").lower() in page[CHANGED].lower()
    # Three ways take the dangerous rows out of the book itself, and a return says so or none is.
    if kind not in ("book_missing", "register", "excluded"):
        rows = {
            (e.file, e.sheet, e.row) for e in (*results.dangerous_events, *results.adjusted_events)
        }
        assert len(rows) == 3
        assert "has none" not in page[DANGEROUS]
    if results.adjusted_events:
        assert "The books class 3 records as dangerous" in page[DANGEROUS]
        assert sum(one.dangerous for one in own) == 3

    questions = ["safety"] * (kind != "excluded")
    questions += ["availability"] * ("errors/log.csv" not in filing.files)
    for question in questions:
        verdict = after.get(("Alder", question))
        if verdict is None or verdict.status == "met":
            named = [one for one in results.adjustments if question in one.decides]
            assert named and f"{name_kind(named[0].kind, 'en')}." in page[CHANGED]
            assert next(a for a in results.answers if a.question == question).after_adjustments
        if verdict and verdict.status == "met":
            assert verdict.after_adjustments and "after adjustments" in page["table"]["Alder"]
        elif verdict and is_better(verdict.status, "missed"):
            assert verdict.after_adjustments or verdict.withheld or "set aside" in page[OPEN]


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["file_the_book_as_a_register", "ignore_a_book_under_the_name_of_a_register"]
)
def test_a_misfiled_book_decides_even_with_no_dangerous_row(name, tmp_path):
    filing = Filing.invent(0)
    for cells in filing.bad:
        cells[4] = "protective"
    WAYS[name][1](filing)
    results = conclude(filing.write(tmp_path / "w"))
    (misfiled,) = [one for one in results.adjustments if one.kind == "layout"]
    assert (misfiled.left_out, misfiled.decides) == (12, ["availability"])
    assert verdicts(results)["Alder", "availability"].after_adjustments == ["layout"]
