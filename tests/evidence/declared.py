"""Every setting, correction and column of a register: an adjustment, or why it is none.

There is no default. A new one fails test_closed_list.py until it has a line here. An adjustment
names its kinds, each of which must have a way of filing in that test.
"""


def each(names, verdict):
    return dict.fromkeys(names.split(), verdict)


def adjusts(kinds):
    return set(kinds.split())


SECTION = "It only holds other settings."
SIGNATURE = "It signs an adjustment, which is then printed with it."
WORDING = "It changes how the report looks, and no figure."
TITLE = "It says which days the report is about, and stands under its title."
BYTES = "Wrongly set, it leaves a file unreadable, until a setting that adjusts explains it."
OF_DEVICES = "It bears on devices, restoration or actions, and on no station's verdict."
NO_TARGET = "It enters only a model or a rate that has no target."
DRAWS = "It only chooses the random draws, or how a distribution is tested."
ORIGIN = "It says where the line stands."
STATEMENT = "It is part of a signed statement, which is taken at its word within the rules."
TYPE = "It adds a test by type. The test of the whole network stays."

SETTINGS = {
    "Settings": each("reading failures errors observation statistics", SECTION)
    | each("assumptions station_assumptions targets report", SECTION)
    | each("format invented", WORDING)
    | each("timezone period draft_until", TITLE)
    | {"since": adjusts("since"), "flow_graphs": NO_TARGET, "signed": SIGNATURE},
    "Signed": each("author reason", SIGNATURE),
    "Log": {"sources": SECTION},
    "Reading": {
        "bad_rows": adjusts("set_aside"),
        "aliases": adjusts("alias"),
        "device_aliases": adjusts("device_alias"),
        "date_order": adjusts("layout"),
        "encoding": BYTES,
        "ignore": adjusts("ignored_file register"),
        "tables": adjusts("register"),
        "vocabulary": SECTION,
        "signed": SIGNATURE,
    },
    "Vocabulary": {"headers": adjusts("layout ignored_column")}
    | each("values devices causes", adjusts("vocabulary")),
    "Source": each("header_row fill_down station station_from year", adjusts("layout"))
    | each("date_order duration_unit timezone", adjusts("layout"))
    | each("keep drop", adjusts("filter"))
    | each("encoding separator", BYTES)
    | {
        "files": adjusts("layout"),
        "sheets": adjusts("sheets"),
        "columns": adjusts("layout ignored_column"),
        "ignore_columns": adjusts("ignored_column"),
        "codes": adjusts("codes"),
        "keep_planned": "It only adds records.",
        "signed": SIGNATURE,
    },
    "SideSource": {"defaults": "It fills blank cells, which then count as if they were typed."},
    "Observation": {
        "errors_since": adjusts("errors_since"),
        "open_within_h": adjusts("open_within"),
        "resolution_min": DRAWS,
        "staffed_h_per_day": adjusts("staffed_hours"),
        "shift_starts": NO_TARGET,
        "stations": SECTION,
        "withdrawn": adjusts("withdrawn edited"),
        "signed": SIGNATURE,
    },
    "StationObservation": {
        "since": adjusts("station_since"),
        "until": adjusts("until"),
        "errors_since": adjusts("errors_since"),
        "error_log": adjusts("no_error_log"),
        "staffed_h_per_day": adjusts("staffed_hours"),
        "interlocking": TYPE,
        "out_of_service": SECTION,
        "voted": SECTION,
        "signed": SIGNATURE,
    },
    "OutOfService": each("start end", adjusts("out_of_service")) | each("author reason", SIGNATURE),
    "Voted": each("devices units", adjusts("voted")) | {"name": WORDING},
    "Withdrawal": each("station start end", adjusts("withdrawn"))
    | each("author reason", SIGNATURE),
    "Statistics": {"confidence": adjusts("confidence"), "significance": adjusts("significance")}
    | each("bootstrap_samples seed", DRAWS)
    | {"signed": SIGNATURE},
    # A verdict names the assumptions that it rests on. A change of one is an adjustment.
    "Assumptions": each(
        """failure_safe_share detection_rate_per_h error_safe_share hazard_recovery_rate_per_h
        repair_rate_per_h protective_error_rate_per_h safe_recovery_rate_per_h stress_factor
        interlocked_safe_share channel_safe_share diagnosis_h beta mission_h
        rest_recovery_rate_per_h usual_rest_h shift_h allowed_downtime_h staff""",
        adjusts("assumption station_assumption"),
    )
    | {"signed": SIGNATURE},
    "Assumption": each("value low high", adjusts("assumption")) | {"source": WORDING},
    "Member": each("name count rate_per_h enabled series parallel", NO_TARGET),
    "Staff": {},
    "Targets": each("thr_per_h tmr_thr_per_h availability shift_risk", adjusts("target"))
    | each("response_h restoration_h mtbf_h repeat_within_days", adjusts("target"))
    | {"confidence": adjusts("confidence"), "signed": SIGNATURE},
    "FlowGraphUse": each("file stations", NO_TARGET),
    "Report": each("language organisation signatures stations max_station_pages", WORDING),
    "SignatureLine": each("role name", WORDING),
}

CORRECTIONS = {
    "amend": adjusts("amended"),
    "replace": adjusts("amended"),
    "class": adjusts("reclassed"),
    "exclude": adjusts("excluded"),
    "confirm": "It keeps a row as it is.",
}

_ORIGIN = each("file sheet row", ORIGIN)
COLUMNS = {
    "records": _ORIGIN
    | each(
        "station start end open start_day_only end_day_only class device spad",
        adjusts("amended codes layout"),
    )
    | each("from_duration missing_end", "It says how the end was read, which has its own line.")
    | each("device_type cause notified arrived shift asset symptom remedy", OF_DEVICES)
    | each("delay_min trains cancelled cost outside_words", OF_DEVICES)
    | {"responsibility": adjusts("outside_cause")},
    "stations": _ORIGIN
    | {
        "station": adjusts("register"),
        "since": adjusts("station_since"),
        "until": adjusts("until"),
        "interlocking": TYPE,
        "staffed_h_per_day": adjusts("staffed_hours"),
    },
    "returns": _ORIGIN
    | each("station from to log author date", STATEMENT)
    | {"book": adjusts("book_missing book_found")},
    "shifts": _ORIGIN | each("date rest_h worked_h errors", NO_TARGET),
    "devices": _ORIGIN | each("station device type make since until count", OF_DEVICES),
    "actions": _ORIGIN | each("id station device action owner due done event", OF_DEVICES),
    "traffic": _ORIGIN | each("from to train_km", NO_TARGET),
}
