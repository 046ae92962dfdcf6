"""Warnings by what they can change."""

from collections.abc import Iterable
from typing import Literal

from faultbook.results.common import Notice

Weight = Literal["verdict", "figure", "note"]

# The nearer a warning is to a hidden dangerous event, the earlier it stands.
_CAN_CHANGE_A_VERDICT = (
    "maybe_wrong_side",
    "kind_is_no_class",
    "unread_files",
    "unread_columns",
    "dangerous_filtered",
    "dangerous_excluded",
    "correction_in_doubt",
    "dangerous_before_since",
    "danger_outside_log",
    "danger_assumed_away",
    "blank_class",
    "sheet_passed_over",
    "notes_passed_over",
    "lines_joined",
    "heading_or_text",
    "filter_unused",
    "never_up",
    "no_up_time",
    "network_failures_stop",
    "network_failures_silent",
    "station_failures_stop",
    "station_failures_silent",
    "no_failure_records",
    "only_in_error_log",
    "network_errors_stop",
    "network_errors_silent",
    "station_errors_stop",
    "station_errors_silent",
    "not_in_register",
    "similar_stations",
    "only_in_returns",
    "same_records_two_stations",
    "observed_earlier",
    "begun_out_of_service",
    "improbable_end",
    "time_as_date",
    "stray_date",
    "long_outage",
    "open_but_recorded_again",
    "voted_pattern_unused",
    "no_common_cause",
    "repair_assumed",
    "no_ends",
    "unknown_length",
)
_CHANGE_NO_FIGURE = (
    "failure_trend",
    "error_trend",
    "heaped_repairs",
    "station_from_name",
    "uneventful_filtered",
    "not_in_service",
)


def weight(warning: Notice) -> Weight:
    """What acting on it can change. A "verdict" warning is never cut from a list."""
    kind = _kind(warning)
    if kind in _CAN_CHANGE_A_VERDICT:
        return "verdict"
    return "note" if kind in _CHANGE_NO_FIGURE else "figure"


def by_weight(warnings: Iterable[Notice]) -> list[Notice]:
    def rank(warning: Notice) -> int:
        if weight(warning) == "verdict":
            return _CAN_CHANGE_A_VERDICT.index(_kind(warning))
        return len(_CAN_CHANGE_A_VERDICT) + (weight(warning) == "note")

    return sorted(warnings, key=rank)


def _kind(warning: Notice) -> str:
    return warning.code.removesuffix("_more")
