"""What was observed, and how it is analysed: the `observation` and `statistics` sections."""

from datetime import date
from typing import Annotated, Self

from pydantic import Field, StringConstraints, model_validator

from faultbook.settings.base import Day, DayOrTime, Name, SettingError, SettingsSection, Signatures

StaffedHours = Annotated[float, Field(gt=0, le=24)]
DevicePattern = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]


class OutOfService(SettingsSection):
    """Local times. An end given as a day means the whole of that day."""

    start: DayOrTime
    end: DayOrTime
    reason: str | None = None
    author: str | None = None

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        def moment(given: date) -> str:
            return given.isoformat()[:19]

        if moment(self.start)[: len(moment(self.end))] > moment(self.end):
            raise SettingError("closure_backwards")
        return self


class Voted(SettingsSection):
    """2-out-of-3 equipment. A record whose device holds one of `devices` is a channel failure."""

    name: str
    devices: list[DevicePattern] = Field(min_length=1)
    units: int = Field(1, ge=1)


class StationObservation(SettingsSection):
    since: Day | None = None
    until: Day | None = None  # the last day in service
    errors_since: Day | None = None
    error_log: bool = True  # false: this station keeps none, so its silence is no evidence
    staffed_h_per_day: StaffedHours | None = None
    interlocking: str | None = None
    out_of_service: list[OutOfService] = []
    voted: Voted | None = None
    signed: Signatures = {}


class Withdrawal(SettingsSection):
    """Gives up a station's sealed records that begin at `start`, or from `start` to `end`."""

    station: Name
    start: DayOrTime
    end: DayOrTime | None = None
    author: Name
    reason: Name


class Observation(SettingsSection):
    errors_since: Day | None = None  # where the error log begins on another day than `since`
    open_within_h: float = Field(168, ge=0)
    resolution_min: float | None = Field(None, ge=0)  # null: detect it
    staffed_h_per_day: StaffedHours = 24
    shift_starts: list[Annotated[int, Field(ge=0, le=23)]] = []  # local hours
    stations: dict[str, StationObservation] = {}
    withdrawn: list[Withdrawal] = []
    signed: Signatures = {}


class Statistics(SettingsSection):
    confidence: float = Field(0.9, ge=0.5, le=0.999)
    significance: float = Field(0.05, ge=0.001, le=0.5)
    bootstrap_samples: int = Field(999, ge=19, le=100_000)
    seed: int = Field(1, ge=0)
    signed: Signatures = {}
