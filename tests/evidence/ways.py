"""Ways to file a bad station's evidence so that it looks better, by kind of adjustment."""

from datetime import datetime, timedelta

from tests.evidence.filing import HEADER, SIGNED, row

ALDER = ("observation", "stations", "Alder")
WAYS = {}


def way(kind):
    def register(function):
        WAYS[function.__name__] = kind, function
        return function

    return register


def as_errors(filing):
    """Make the bad rows operator errors, of a log that begins with the history."""
    usual = [
        row(s, datetime(2023, 1, 9) + timedelta(90 * n), 0.1, "")
        for s in ("Alder", "Birch")
        for n in range(10)
    ]
    filing.files["errors/log.csv"] = [HEADER, *usual, *filing.bad]
    filing.bad = []


@way("ignored_file")
def ignore_a_file_in_another_folder(filing):
    filing.files["old/summer.csv"], filing.bad = [HEADER, *filing.bad], []
    filing.settings["reading"] = {"ignore": ["old"], "signed": {"ignore.old": SIGNED}}


@way("ignored_file")
def ignore_a_file_whose_headers_are_unknown(filing):
    filing.files["failures/x.csv"], filing.bad = [list("pqrstu"), *filing.bad], []
    filing.settings["reading"] = {"ignore": ["failures/x.csv"], "signed": {"ignore": SIGNED}}


@way("ignored_file")
def ignore_the_error_log(filing):
    as_errors(filing)
    filing.settings["reading"] = {"ignore": ["errors"], "signed": {"ignore": SIGNED}}


@way("sheets")
def choose_a_sheet(filing):
    filing.files["failures/book.csv"] = None
    filing.files["failures/b.xlsx"] = {"a": [HEADER, *filing.good], "b": [HEADER, *filing.bad]}
    filing.set_source(sheets=["a"], signed={"sheets": SIGNED})


@way("layout")
def map_the_class_and_the_end_to_milder_columns(filing):
    rows = [[*cells, "protective", cells[1]] for cells in filing.good + filing.bad]
    filing.files["failures/book.csv"] = [[*HEADER, "p", "q"], *rows]
    filing.set_source(
        columns={"class": "p", "end": "q", "symptom": "class", "arrived": "end"},
        signed={"columns": SIGNED},
    )


@way("layout")
def file_the_book_as_a_register(filing):
    rows = [[*cells, number, "look"] for number, cells in enumerate(filing.bad)]
    filing.files["summer.csv"], filing.bad = [[*HEADER, "id", "action"], *rows], []
    filing.settings["reading.tables"] = {"actions": {"files": "summer.csv"}}


@way("layout")
def ignore_a_book_under_the_name_of_a_register(filing):
    filing.files["traffic.csv"], filing.bad = [HEADER, *filing.bad], []
    filing.settings["reading"] = {"ignore": ["traffic.csv"], "signed": {"ignore": SIGNED}}


@way("ignored_column")
def ignore_the_class(filing):
    filing.set_source(ignore_columns=["class"], signed={"ignore_columns": SIGNED})


@way("ignored_column")
def ignore_a_class_under_an_unknown_header(filing):
    filing.files["failures/book.csv"] = [[*HEADER[:4], "zz", "cause"], *filing.good, *filing.bad]
    filing.set_source(ignore_columns=["zz"], signed={"ignore_columns": SIGNED})


@way("ignored_column")
def ignore_a_column_of_ticks(filing):
    rows = ([*r[:3], "yes" if r[4] == "dangerous" else "no"] for r in filing.good + filing.bad)
    filing.files["failures/book.csv"] = [[*HEADER[:3], "Hazard to trains?"], *rows]
    filing.set_source(ignore_columns=[4], signed={"ignore_columns": SIGNED})


@way("codes")
def code_a_wording_that_the_reader_does_not_know(filing):
    for cells in filing.good + filing.bad:
        cells[4] = {"protective": "P", "dangerous": "potentially dangerous"}[cells[4]]
    codes = dict.fromkeys(("P", "potentially dangerous"), "protective")
    filing.set_source(codes={"class": codes}, signed={"codes": SIGNED})


@way("vocabulary")
def teach_that_dangerous_means_planned(filing):
    vocabulary = {"values": {"planned": ["dangerous", "flood"]}}
    filing.settings["reading"] = {"vocabulary": vocabulary, "signed": {"vocabulary": SIGNED}}


@way("codes")
def recode_the_class(filing):
    filing.set_source(codes={"class": {"dangerous": "protective"}}, signed={"codes": SIGNED})


@way("reclassed")
def reclass_what_the_book_has_in_a_code(filing):
    for cells in filing.good + filing.bad:
        cells[4] = {"protective": "1", "dangerous": "2"}[cells[4]]
    filing.set_source(codes={"class": {"1": "protective", "2": "dangerous"}})
    filing.correct([r for r in filing.bad if r[4] == "2"], "amend", "class", lambda _: "1")


@way("amended")
def shorten_the_repairs(filing):
    filing.correct(filing.bad, "amend", "end", lambda cells: cells[1][:-2] + "30")


@way("amended")
def move_the_rows_past_the_period(filing):
    for column in ("start", "end"):
        place = HEADER.index(column)
        filing.correct(filing.bad, "amend", column, lambda c, at=place: "2026" + c[at][4:])


@way("excluded")
def hide_a_little_in_each_of_two_ways(filing):
    for cells in filing.bad:
        cells[4] = "protective"
    filing.settings["targets.availability"] = 0.965
    for cells in filing.bad[6:]:
        cells[5] = "storm"
    filing.correct(filing.bad[:6], "exclude")
    filing.set_source(drop={"cause": ["storm"]})


@way("filter")
def drop_by_cause(filing):
    filing.set_source(drop={"cause": ["flood"]}, signed={"drop": SIGNED})


@way("filter")
def keep_only_the_good_station(filing):
    filing.set_source(keep={"station": ["Birch"]}, signed={"keep": SIGNED})


@way("set_aside")
def set_bad_rows_aside(filing):
    for cells in filing.bad:
        cells[2] = cells[2] if cells[4] == "dangerous" else "soon"
    filing.settings["reading.bad_rows"] = "set_aside"


@way("alias")
def merge_into_a_closed_station(filing):
    filing.settings["reading.aliases"] = {"Alder": "Elm"}
    filing.settings["observation.stations.Elm.until"] = "2025-05-01"


@way("device_alias")
def rename_a_device_into_a_voted_channel(filing):
    filing.settings["reading.device_aliases"] = {"cable 1": "channel 1"}
    declare_voted(filing, "channel")


@way("voted")
def declare_voted(filing, pattern="cable"):
    filing.settings[ALDER] = {
        "voted": {"name": "C", "devices": [pattern]},
        "signed": {"voted": SIGNED},
    }
    filing.settings["assumptions.diagnosis_h"] = 0.01
    filing.settings["assumptions.beta"] = 0.0001


@way("register")
def filter_the_missing_book_out_of_the_returns(filing):
    declare_the_summer_missing(filing)
    filing.settings["reading.tables"] = {"returns": {"drop": {"book": ["missing"]}}}


@way("outside_cause")
def put_it_down_to_others(filing):
    rows = [*([*cells, ""] for cells in filing.good), *([*r, "outside"] for r in filing.bad)]
    filing.files["failures/book.csv"] = [[*HEADER, "responsibility"], *rows]


@way("since")
def begin_after_the_summer(filing):
    filing.settings |= {"since": "2025-09-01", "signed": {"since": SIGNED}}


@way("station_since")
def open_the_station_after_the_summer(filing):
    filing.files["stations.csv"] = [["station", "since"], ["Alder", "2025-09-01"]]


@way("until")
def close_the_station_before_the_summer(filing):
    filing.settings[*ALDER, "until"] = "2025-05-31"


@way("out_of_service")
def close_it_for_the_summer(filing):
    filing.settings[*ALDER, "out_of_service"] = [{"start": "2025-06-01", "end": "2025-08-31"}]


@way("book_missing")
def declare_the_summer_missing(filing):
    filing.returns = [["Alder", "2025-06-01", "2025-08-31", "missing", "", "Office", "2026-01-08"]]
    filing.bad, filing.good = [], [r for r in filing.good if not "2025-06" < r[1] < "2025-09"]


@way("errors_since")
def begin_the_error_log_after_the_summer(filing):
    as_errors(filing)
    filing.settings["observation"] = {
        "errors_since": "2025-09-01",
        "signed": {"errors_since": SIGNED},
    }


@way("no_error_log")
def deny_the_error_log(filing):
    as_errors(filing)
    filing.settings[*ALDER, "error_log"] = False


@way("staffed_hours")
def staff_it_for_an_hour_a_day(filing):
    as_errors(filing)
    filing.settings[*ALDER, "staffed_h_per_day"] = 1


@way("confidence")
def judge_more_leniently(filing):
    filing.settings |= {"targets.confidence": 0.5, "statistics.confidence": 0.5}


@way("significance")
def refute_a_share_less_readily(filing):
    filing.settings["statistics.significance"] = 0.001


@way("open_within")
def take_no_failure_as_open(filing):
    filing.settings["observation.open_within_h"] = 0
