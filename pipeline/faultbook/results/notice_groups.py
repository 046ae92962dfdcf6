"""Keeps a network's warnings few enough to be read."""

from collections.abc import Sequence

from faultbook.messages.kinds import warning_kind
from faultbook.messages.notices import notice
from faultbook.messages.places import some
from faultbook.results.common import Notice
from faultbook.results.notice_order import weight

NAMES_SHOWN = 10
_MOST_OF_A_KIND = 6


def condense_notices(notices: Sequence[Notice]) -> list[Notice]:
    """Keep the first of many stations' like warnings, and name the other stations in one line."""
    kinds: dict[str, list[Notice]] = {}
    told = {one.station for one in notices if one.code == "only_in_error_log"}
    for one in notices:
        if one.code != "no_failure_records" or one.station not in told:
            kinds.setdefault(one.code, []).append(one)
    kept = []
    for code, alike in kinds.items():
        names = list(dict.fromkeys(one.station for one in alike if one.station))
        if len(names) <= _MOST_OF_A_KIND or warning_kind(code).has("every_station"):
            kept += alike
        else:
            rest = names[1:]
            kept += [one for one in alike if one.station == names[0]]
            stations = some(rest, most=len(rest) if weight(alike[0]) == "verdict" else NAMES_SHOWN)
            kept.append(notice(f"{code}_more", count=len(rest), stations=stations))
    return kept
