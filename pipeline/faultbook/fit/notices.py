"""The warnings that go with a station's fitted figures."""

from collections.abc import Iterator

from faultbook.evidence.timelines.timeline import Timeline
from faultbook.messages.notices import notice
from faultbook.results.common import Notice
from faultbook.results.fitted import StationFit


def warn_of_fit(fit: StationFit, books: Timeline) -> Iterator[Notice]:
    name, quarter = fit.station, fit.quarter.machine
    if not quarter.up_h:
        yield notice("no_up_time" if quarter.down_h else "not_in_service", station=name)
    if fit.analysis.failures.trend.direction in ("worsening", "improving"):
        yield notice("failure_trend", station=name)
    if fit.analysis.errors and fit.analysis.errors.trend.direction in ("worsening", "improving"):
        yield notice("error_trend", station=name)
    if books.unconfirmed and not books.used.any() and not fit.history.machine.down_h:
        yield notice("no_failure_records", station=name)
    heap = fit.analysis.repair_heap
    if heap:
        percent = round(100 * heap.share)
        yield notice("heaped_repairs", station=name, minutes=heap.minutes, percent=percent)
