"""Sources are compared by their files, wherever they stand in the list."""

from types import SimpleNamespace

from faultbook.audit.setting_changes import comparable_settings
from faultbook.settings.params import Settings

ALDER = {"files": "failures/a.csv", "columns": {"end": "Box 4"}}
BIRCH = {"files": "failures/b.csv", "date_order": "month_first"}


def changes(old, new, new_files="ab"):
    def made(stated, files):
        settings = Settings.model_validate({"timezone": "UTC", **stated}).model_dump(mode="json")
        inputs = [SimpleNamespace(file=f"raw/failures/{name}.csv") for name in files]
        return SimpleNamespace(settings=settings, inputs=inputs)

    was, now = comparable_settings(made(old, "ab"), made(new, new_files))
    return {name for name in {*was, *now} if was.get(name) != now.get(name)}


def sources(*listed):
    return {"failures": {"sources": list(listed)}}


def test_a_new_file_that_is_read_like_an_old_one_moves_nothing_else():
    later = sources(ALDER | {"files": "failures/c.csv"}, BIRCH | {"year": 2025}, ALDER)
    assert changes(sources(ALDER, BIRCH), later, "abc") == {"failures.sources[failures/b.csv].year"}


def test_the_same_choices_for_a_file_that_was_there_are_a_change():
    later = sources(ALDER, ALDER | {"files": "failures/b.csv"})
    assert changes(sources(ALDER), later) == {"failures.sources[failures/b.csv].columns.end"}


def test_the_order_of_patterns_is_a_change():
    every = {"files": "failures/*", "year": 2024}
    assert changes(sources(ALDER, every), sources(every, ALDER)) == {"failures.sources"}


def test_a_stations_first_setting_comes_alone():
    later = {"observation": {"stations": {"Alder": {"since": "2025-04-01"}}}}
    assert changes({}, later) == {"observation.stations.Alder.since"}
