"""Devices, their failures' consequences, and the actions taken: the devices stage's output.

A failure is one device's overlapping or touching records, or one record that names no device.
An episode is a failure together with its returns in the next days. Only a device's own failures,
and those of unstated responsibility, count in its rates, its episodes and its repeats.
Null means not known, and never 0. Times are ISO with offset, and days are ISO dates.
"""

from typing import Literal

from faultbook.results.common import Curve, Estimate, Notice, OpenEstimate, Result, Rows

ActionStatus = Literal["open", "overdue", "done"]
Effect = Literal["fewer", "more", "not_shown", "too_early"]
PhaseName = Literal["notifying", "response", "work", "restoration"]


class FailureWindow(Result, frozen=True, kw_only=True):
    """The failures that began in one window, and the down time that fell in it.

    The exposure is the hours in service less the down time, summed over units, so every rate is
    that of one unit. A total is null where there were failures and none of them states it.
    """

    failures: int
    down_h: float | None
    exposure_h: float | None  # null where the number of units is not known
    lambda_per_h: Estimate | None
    failures_per_year: Estimate | None
    mtbf_h: OpenEstimate | None
    mttr_h: Estimate | None
    unknown_length: int  # failures whose length is not known, so down_h is too low by theirs
    dangerous: int
    delay_min: float | None
    trains: float | None
    cancelled: float | None
    cost: float | None
    not_own: int = 0  # of `failures`: another service's, of outside cause, or no fault found
    not_own_down_h: float = 0.0  # their part of `down_h`


class Windowed(Result, frozen=True, kw_only=True):
    """`quarter` is the reporting period, whatever its length. `by_month` counts the failures
    in each of Maintenance.months, and is empty where there were none."""

    quarter: FailureWindow
    trailing_year: FailureWindow
    history: FailureWindow
    by_month: list[int]


class SinceMended(Result, frozen=True, kw_only=True):
    """A device since its last action or replacement, if that was in the last twelve months."""

    day: str
    failures: int
    expected: float | None  # at the rate of its like
    p_value: float | None  # of so many episodes, if it is now like them
    repeats: int


class Costs(Result, frozen=True, kw_only=True):
    """What a device's own failures of the last twelve months cost, against as many of its like."""

    measure: Literal["delay_min", "down_h"]
    failures: int
    total: float
    trimmed_total: float  # with its costliest failure counted as its second costliest
    like_total: float
    q_value: float | None
    flagged: bool = False  # one by one, they cost more beyond chance


class Device(Windowed, frozen=True, kw_only=True):
    """A device, or a line of the register that stands for several unnamed units.

    The comparison with its like, the ranks, the repeats and the rows are of the last twelve months.
    The excess is a forecast: what a year would gain if the device became like the others.
    `withheld` can be mended (it has been sound since) or outside_cause (its rows are asked about).
    """

    station: str
    device: str | None
    type: str | None
    make: str | None
    units: int
    registered: bool
    withdrawn: bool  # its last day in service is before the period's last
    assets: list[str]  # the serial or inventory numbers that its records give
    flagged: bool  # it fails more than the others of its type, beyond chance
    expected: float | None  # its failures at the rate of the others of its type
    ratio: OpenEstimate | None  # its rate over theirs
    q_value: float | None  # by episodes; the findings allow for the report's other tests too
    shrunk_per_year: Estimate | None
    excess_per_year: float | None  # failures
    rank: int | None  # 1 is the worst; null with no failure
    down_rank: int | None
    delay_rank: int | None
    repeats: int
    repeats_by_chance: float
    actions: list[str]  # ids
    rows: list[Rows]
    withheld: list[str] = []  # why it is not flagged, although it stands out
    compared_with: Literal["type", "station"] | None = None  # station: it has no type
    episodes: int | None = None
    excess_down_h_per_year: float | None = None
    excess_delay_min_per_year: float | None = None
    maybe_outside: int = 0  # failures of unstated responsibility whose words tell of theft and such
    q_value_without_outside: float | None = None
    since_mended: SinceMended | None = None
    cured: bool = False  # it has not failed more than its like since it was mended
    repeats_q_value: float | None = None
    repeats_flagged: bool = False  # its repairs do not hold
    costs: Costs | None = None  # null with fewer than two failures of known cost


class DeviceType(Windowed, frozen=True, kw_only=True):
    """With no unit in the register, a type has totals but no number of units and no rate."""

    type: str | None  # null: the failures and devices whose type is not known
    units: int | None  # in service in the last twelve months
    unnamed: int  # failures in the history that name no device
    shape: float | None  # of the gamma distribution of its devices' rates; null if they are alike


class StationDevices(Windowed, frozen=True, kw_only=True):
    """A station's failures, and those that its equipment leads one to expect over the history.

    `observed` leaves out the channels of voted equipment, as the station's outages do.
    """

    station: str
    units: int | None
    observed: int
    expected: float | None
    ratio: Estimate | None
    size: float | None  # its expected rate over the mean rate of the stations that have one


class Repeats(Result, frozen=True, kw_only=True):
    """Failures that began soon after their device was restored, against the same dates shuffled."""

    failures: int  # of single devices
    seen: int
    by_chance: float
    p_value: float | None
    above_chance: bool


class Phase(Result, frozen=True, kw_only=True):
    """How long one step took, by Kaplan-Meier. A quantile that was not reached is null.

    notifying: start to notice. response: notice (or start) to arrival. work: arrival to end.
    restoration: start to end.
    """

    phase: PhaseName
    failures: int  # with the times that this step needs, the open ones included
    open: int
    untimed: int  # without those times
    median_h: float | None
    p90_h: float | None
    target_h: float | None
    within_target: Estimate | None  # a share
    breaches: int | None  # took longer than the target, or still open beyond it
    curve: Curve  # the share completed (y) by each hour (x), as steps


class Indicators(Result, frozen=True, kw_only=True):
    """The regulator's indicators. A count is null where no log was kept that could hold it."""

    wrong_side: int | None
    spad: int | None
    spad_past_danger_point: int | None
    spad_short_of_danger_point: int | None  # the rest of `spad` do not say
    train_km: float | None  # null unless the traffic table covers every day
    train_km_prorated: bool  # a row of that table reaches outside the window
    wrong_side_per_million_km: Estimate | None
    spad_per_million_km: Estimate | None


class Scores(Result, frozen=True, kw_only=True):
    """The whole network in one window, which holds `start` and not `end`."""

    start: str
    end: str
    observed_share: float  # of the stations' hours in the window; below 1, totals are of a part
    availability: float | None  # the share of those hours with no device down, channels aside
    totals: FailureWindow
    repeats: Repeats
    phases: list[Phase]  # those that the log has times for
    indicators: Indicators


class Scorecard(Result, frozen=True, kw_only=True):
    """A window that was not observed at all is null."""

    quarter: Scores
    year_before: Scores | None  # the same days, a year earlier
    trailing_year: Scores
    previous_year: Scores | None  # the twelve months before the last twelve
    history: Scores


class PeriodTotals(Result, frozen=True, kw_only=True):
    """The whole network in one month or quarter."""

    period: str
    observed_share: float
    totals: FailureWindow
    indicators: Indicators


class Failure(Result, frozen=True, kw_only=True):
    """One failure, at the place of its first record."""

    station: str
    device: str | None
    start: str
    hours: float  # up to the period's end, if it is open
    open: bool
    breach: bool | None  # beyond the restoration target; null with no target
    file: str
    sheet: str | None
    row: int


class TimeRatio(Result, frozen=True, kw_only=True):
    """How many times as long restoration takes, other things being equal."""

    factor: Literal["night", "weekend", "type"]
    level: str | None  # the type
    failures: int
    ratio: Estimate
    q_value: float
    significant: bool


class RestorationFactors(Result, frozen=True, kw_only=True):
    """A lognormal survival regression over the history. Night is 22:00 to 06:00."""

    status: Literal["ok", "too_few_events", "failed"]
    failures: int
    reference_type: str | None = None
    ratios: list[TimeRatio] = []


class BadUnit(Result, frozen=True, kw_only=True):
    """A unit that fails far more than the others of its type or make, over the history."""

    station: str
    device: str
    failures: int


class Claim(Result, frozen=True, kw_only=True):
    """Hours pooled over like units in the history, against a target.

    A type or make is held against an MTBF. The dangerous failures of a type of interlocking are
    held against the THR, and its units are stations. The bounds are one-sided, at `confidence`.
    `withheld` says why a bound within its target is not_shown: units_differ, unnamed_failures,
    recent, or a station's no_return, unconfirmed_time or open_question. A bound outside its
    target is not_shown for bad_units or outside_cause, if the rest would not miss it.
    """

    group: Literal["type", "make", "interlocking"]
    name: str
    stations: list[str]
    units: int
    failures: int
    exposure_h: float
    alike_p_value: float | None
    confidence: float
    mtbf_h: OpenEstimate
    lambda_per_h: Estimate
    target: float | None  # an MTBF in hours, or the THR per hour
    status: Literal["met", "missed", "not_shown"] | None
    withheld: list[str]
    unit_hours_needed: float | None  # further ones with no failure, to show the target
    recent_failures: int | None = None  # these two are of the last twelve months
    recent_h: float | None = None
    unnamed: int | None = None  # failures on no registered unit, which may be the group's
    not_own: int = 0  # further failures, which do not count against it
    dispersion: float = 1.0  # above 1, faults that return have widened the bounds
    maybe_outside: int = 0  # as in Device
    without_outside_per_h: Estimate | None = None  # the rate without those
    bad_units: list[BadUnit] = []
    without_bad_units_per_h: Estimate | None = None  # and without these too


class Channel(Result, frozen=True, kw_only=True):
    """A channel of voted equipment against the other channels, over the history."""

    station: str
    device: str
    failures: int
    expected: float  # the mean of the other channels
    q_value: float
    flagged: bool
    withheld: list[str] = []  # as in Device
    since_mended: SinceMended | None = None


class EffectTest(Result, frozen=True, kw_only=True):
    """Episodes after an action, against those predicted without it."""

    before: int
    before_h: float
    after: int
    after_h: float
    peers: int
    predicted: Estimate  # with the limits within which the count would fall by chance
    p_fewer: float
    p_more: float
    p_none: float | None = None  # the chance of no failure at all
    running: bool = False  # the time after the action is still growing
    fresh: bool = False  # too little of it has passed
    p_fewer_if: dict[str, float] = {}  # for each doubt, with the failures that it may hide
    crowded: bool = False  # another action or a replacement cuts short the time before or after
    joint: bool = False  # another was done on the same day


class Action(Result, frozen=True, kw_only=True):
    """An action as it stood at the period's end. Only one that is done has an effect.

    `withheld` says why the effect is not_shown where the counts did not decide it: no_peers,
    unknown_device, not_observed, other_action, unnamed_failures, renumbered, put_down_to_others,
    or the station's reasons, as in a Claim.
    """

    id: str
    status: ActionStatus
    effect: Effect | None
    station: str
    device: str | None
    action: str
    owner: str | None
    due: str | None
    done: str | None
    event: str | None
    days_late: int | None  # overdue by, or done so long after it was due
    test: EffectTest | None
    withheld: list[str]
    file: str
    sheet: str | None
    row: int


class EventActions(Result, frozen=True, kw_only=True):
    """The ids of the actions that answer one of `dangerous_events`; empty if none does."""

    log: Literal["failures", "errors"]
    file: str
    sheet: str | None
    row: int
    actions: list[str]


class Renumbering(Result, frozen=True, kw_only=True):
    """A device that fell silent as a new name appeared, so that the two may be one."""

    station: str
    old: str
    new: str
    last_day: str  # of a failure under the old name
    first_day: str  # of one under the new name


class Maintenance(Result, frozen=True, kw_only=True):
    """All that is not about a single device, type or action."""

    has_register: bool
    has_actions: bool
    repeat_within_days: float
    response_h: float | None
    restoration_h: float | None
    scorecard: Scorecard
    months: list[PeriodTotals]  # the last twelve, from the first observed one
    course: list[PeriodTotals]  # every quarter
    stations: list[StationDevices]
    unnamed: int  # failures in the last twelve months that name no device
    longest: list[Failure]  # of those that were down in the period, longest first
    open: list[Failure]  # all, oldest first
    restoration_factors: RestorationFactors
    claims: list[Claim]
    channels: list[Channel]
    event_actions: list[EventActions]
    renumberings: list[Renumbering] = []


class DeviceResults(Result, frozen=True, kw_only=True):
    """`devices` are worst first, and `device_types` have the most failures first."""

    devices: list[Device]
    device_types: list[DeviceType]
    actions: list[Action]
    maintenance: Maintenance
    notices: list[Notice]
