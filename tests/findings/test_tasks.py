"""The tasks of small invented books. The cases' right results are worked out from their rows."""

import shutil
from datetime import datetime, timedelta

import msgspec
import pytest
from msgspec.structs import replace

from faultbook.findings.tasks.choosing import choose_tasks
from faultbook.report.compose import report_of, words_for
from faultbook.report.directory import Directory
from faultbook.report.markup import flat
from faultbook.results.network import LastYear
from faultbook.settings.editing import record_settings
from faultbook.settings.loading import load_settings
from faultbook.stages import STAGES, run_stage
from faultbook.stages.report import assemble
from tests.report.forms import first_page

pytestmark = pytest.mark.slow
TO_DO = "What to do first"


@pytest.fixture
def run(data, tmp_path):
    def case(name, files=None, **settings):
        root = shutil.copytree(data / "findings" / name, tmp_path / name)
        for path, text in (files or {}).items():
            (root / "raw" / path).write_text(text, encoding="utf-8")
        record_settings(root, {"statistics.bootstrap_samples": 19} | settings)
        for stage in list(STAGES)[:-1]:
            run_stage(stage, root)
        return assemble(root, load_settings(root))

    return case


def subjects(tasks):
    return [(task.kind, task.station, task.device) for task in tasks]


def test_errors_that_make_the_hazard_are_the_task(run):
    results = run("errors-drive-hazard")
    [task] = results.tasks
    assert (task.kind, task.station, task.targets) == ("reduce_errors", "Alder", ["safety", "rest"])
    assert task.now == pytest.approx((90 / 99 + 6 / 999) / 26_304, rel=0.01)
    # The other two stations had 7 errors between them.
    assert task.expected == pytest.approx(3.5, rel=0.01)
    assert (3.5 / 99 + 6 / 999) / 26_304 < task.after < 1e-5
    assert "The 90 operator errors make 99% of it" in first_page(results)[TO_DO]
    closed = [replace(book, closed=book.station == "Alder") for book in results.coverage]
    assert choose_tasks(replace(results, coverage=closed), 0.05) == []


def test_errors_that_began_to_rise_before_the_period_do_not_excuse_themselves(run):
    # 9 errors in 31 months, 5 in the next two, and 13 in the quarter.
    days = [23, 88, 164, 419, 662, 675, 727, 776, 829, 954, 957, 967, 979, 991, 1022, 1038, 1050]
    days += [1051, 1052, 1053, 1056, 1059, 1067, 1070, 1071, 1078, 1082]
    starts = [datetime(2023, 1, 1, 10) + timedelta(days=day) for day in days]
    log = "station,start,class\n" + "".join(f"Alder,{at},protective\n" for at in starts)
    results = run("errors-rising", {"errors/book.csv": log}, **{"targets.thr_per_h": 2e-5})
    task, page = results.tasks[0], first_page(results)
    assert (task.kind, task.station, task.count) == ("reduce_errors", "Alder", 13)
    assert task.expected == pytest.approx(14 * 92 / 1004, rel=0.01)
    assert page["Is it getting worse?"].startswith("Yes")
    assert "Alder (the quarter alone misses it)" in page["Is each station safe enough?"]


def test_a_hazard_with_no_clear_cause_waits_behind_a_device_that_is_down(data, run):
    book = (data / "findings/errors-rising/raw/failures/book.csv").read_text("utf-8")
    book = f"{book.rstrip()}\nAlder,2025-12-27 08:00,,signal 9,protective\n"
    # One error at each station weighs as much as ten failures, so neither cut reaches 1e-9.
    log = "station,start,class\n"
    log += "".join(f"{name},2024-05-05 10:00,protective\n" for name in ("Alder", "Birch", "Cedar"))
    files = {"failures/book.csv": book, "errors/book.csv": log}
    first, *others = run("errors-rising", files, **{"targets.thr_per_h": 1e-9}).tasks
    assert (first.kind, first.now) == ("restore_device", 112)
    assert others and all(task.after is None for task in others)


def test_a_part_day_station_says_so(run):
    results = run("staffed-8h")
    w = words_for(results)
    page, figures, *_ = report_of(w, results, Directory(w, results)).sections
    [table] = [block for block in page.blocks if getattr(block, "key", "") == "front"]
    for text in (table.note, figures.blocks[0].text):
        assert "Alder is staffed for 8\u00a0h a day" in flat(text)
    [safety] = [block for block in figures.blocks if getattr(block, "key", "") == "safety"]
    # 15 errors and 6 failures in three years, of which the dangerous ones last ten hours.
    assert safety.rows[0][3].value == pytest.approx(10 * (15 / 99 + 6 / 999) / 3, rel=0.01)


def test_an_event_before_the_period_waits_for_an_action_with_no_register(run):
    [task] = run("event-with-no-register").tasks
    assert subjects([task]) == [("answer_failure", "Alder", "signal 1")]
    assert task.event.startswith("2025-11-28T09:00")


def test_a_later_action_on_the_device_is_offered_and_an_overdue_one_follows(run):
    actions = "id,station,device,action,due,done\n"
    actions += "A1,Alder,signal 1,clean,2025-10-01,2025-10-01\n"
    actions += "A2,Alder,signal 1,new relay,2025-12-05,2025-12-02\n"
    actions += "A3,Birch,,check the cables,2025-12-21,\n"
    results = run("event-with-no-register", {"actions.csv": actions})
    event, overdue = results.tasks
    assert (event.kind, event.offered_action) == ("answer_failure", "A2")
    assert (overdue.kind, overdue.action, overdue.now) == ("finish_action", "A3", 10)


def test_the_costly_device_comes_first(run):
    first, *others = run("costly-device-last").tasks
    assert (first.kind, first.figure, first.now) == ("cut_losses", "delay_min_per_year", 3600)
    assert (first.station, first.count) == ("Dogwood", 4) and 0 < first.after < 3000
    assert [task.kind for task in others] == ["mend_device"] * 5


@pytest.mark.parametrize("name", ["cured-still-flagged", "replaced-still-flagged"])
def test_a_device_that_was_put_right_gets_no_task(run, name):
    results = run(name)
    assert results.tasks == []
    assert first_page(results)[TO_DO].startswith("Nothing")


def test_a_question_on_the_first_page_names_no_file_and_is_the_thing_to_do(run):
    page = first_page(run("theft"))
    assert page[TO_DO].startswith("Settle what is still open")
    assert "Whose fault" in page["What is still open?"]
    assert "corrections.csv" not in page["What is still open?"]


def test_no_person_is_named(run):
    actions = "id,station,action,due,event\n"
    actions += "A1,Alder,Наказание на Зюмбюлев,2025-11-01,2025-10-03 10:00\n"
    actions += "A2,Alder,Беседа с Карамфилова и с оператор № 5512 за стрелка 105,2025-11-01,\n"
    actions += "A3,Alder,Retrain Mr Okonedo,2025-11-01,\n"
    results = run("names-in-text", {"actions.csv": actions})
    text = msgspec.json.encode(results).decode().casefold()
    names = ["зюмбюлев", "лалевски", "кокичева", "минзухаров", "божурова", "карамфилова"]
    assert [name for name in (*names, "okonedo", "р 40771", "№ 5512") if name in text] == []
    assert "заспа на пулта" in text and "за стрелка 105" in text
    # The errors that drive these misses are the dangerous ones, and are not asked for twice.
    assert {task.ground for task in results.tasks[:4]} == {"dangerous_event"}


def test_the_example_has_the_tasks_of_its_story(example_results):
    assert subjects(example_results.tasks) == [
        ("reduce_errors", "Измислица", None),
        ("stop_outside_cause", "Небивалица", None),
        ("mend_device", "Приказно", "стрелка 3"),
    ]


def test_an_event_comes_first_until_its_action_is_done(example_results):
    waiting = [replace(a, status="open") if a.id == "М-4" else a for a in example_results.actions]
    first = choose_tasks(replace(example_results, actions=waiting), 0.05)[0]
    assert (first.kind, first.ground, first.action) == ("finish_action", "dangerous_event", "М-4")


def test_a_withdrawn_device_is_nothing_to_mend_nor_is_its_action(example_results):
    gone = [replace(device, withdrawn=True) for device in example_results.devices]
    tasks = choose_tasks(replace(example_results, devices=gone), 0.05)
    assert [task for task in tasks if task.station == "Приказно"] == []


def test_one_huge_failure_is_no_finding_against_its_device(data, run):
    book = (data / "findings/costly-device-last/raw/failures/book.csv").read_text("utf-8")
    once = book.replace(",900", ",9000", 1).replace(",900\n", ",5\n")
    tasks = run("costly-device-last", {"failures/book.csv": once}).tasks
    assert "Dogwood" not in [task.station for task in tasks]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("errors-rising", [("reduce_errors", "Alder", None)]),
        ("one-bad-unit", [("mend_device", "Alder", "points 9")]),
        ("two-actions", []),
        ("theft", []),
    ],
)
def test_a_finding_gets_its_own_task_and_no_other(run, name, expected):
    assert subjects(run(name).tasks) == expected


def test_a_rise_that_no_station_explains_is_a_task_for_the_network(example_results):
    trend = example_results.network.trend
    rising = replace(trend, direction="worsening", last_year=LastYear(observed=200, expected=100))

    def tasks_under(trend):
        network = replace(example_results.network, trend=trend)
        bare = replace(example_results, network=network, stations=[], devices=[], actions=[])
        return choose_tasks(replace(bare, dangerous_events=[]), 0.05)

    [task] = tasks_under(rising)
    assert (task.kind, task.station, task.now, task.after) == ("explain_rise", None, 200, 102)
    assert tasks_under(replace(rising, whole_years=False)) == []

    # One station has a much earlier first day, and no record in that year.
    empty = replace(trend.first, outages=0, per_year=0.0, stations=1)
    assert tasks_under(replace(rising, last_year=None, first=empty)) == []
    assert tasks_under(
        replace(rising, last_year=None, first=replace(empty, stations=trend.last.stations))
    )
