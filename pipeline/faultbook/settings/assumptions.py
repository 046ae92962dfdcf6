"""What the logs cannot show: the `assumptions`, `targets` and `flow_graphs` sections."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PositiveFloat, model_validator

from faultbook.conventions.periods import YEAR_H
from faultbook.settings.base import SettingError, SettingsSection, Signatures


class Assumption(SettingsSection):
    """A value, with the range that it may lie in and where it comes from."""

    value: float
    low: float | None = None
    high: float | None = None
    source: str | None = None

    @property
    def ends(self) -> tuple[float, float]:
        return (
            self.value if self.low is None else self.low,
            self.value if self.high is None else self.high,
        )

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.ends[0] <= self.value <= self.ends[1]:
            raise SettingError("outside_range")
        return self


def _bare_number(given: object) -> object:
    if isinstance(given, bool):
        raise SettingError("assumption_not_a_number")
    return given if isinstance(given, dict | Assumption) else {"value": given}


def _not_negative(given: Assumption) -> Assumption:
    if given.ends[0] < 0:
        raise SettingError("negative")
    return given


def _above_zero(given: Assumption) -> Assumption:
    if given.ends[0] == 0:
        raise SettingError("not_above_zero")
    return given


def _at_most_one(given: Assumption) -> Assumption:
    if given.ends[1] > 1:
        raise SettingError("not_a_share")
    return given


NotNegative = Annotated[Assumption, BeforeValidator(_bare_number), AfterValidator(_not_negative)]
Positive = Annotated[NotNegative, AfterValidator(_above_zero)]
Share = Annotated[NotNegative, AfterValidator(_at_most_one)]
PositiveShare = Annotated[Share, AfterValidator(_above_zero)]


class Member(SettingsSection):
    """People or equipment in the fallback mode, or a series or parallel group of them."""

    name: str | None = None
    count: int = Field(1, ge=1, le=1_000_000)
    rate_per_h: NotNegative | Literal["logged"] = "logged"  # the dangerous-error rate of the logs
    enabled: bool = True
    series: list["Member"] = []
    parallel: list["Member"] = []

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if bool(self.series) + bool(self.parallel) + (self.rate_per_h != "logged") > 1:
            raise SettingError("one_kind_of_member")
        stated = self.model_fields_set
        if {"series", "parallel"} & stated and not self._group and "rate_per_h" not in stated:
            raise SettingError("empty_group")
        return self

    @property
    def _group(self) -> list["Member"]:
        return [*self.series, *self.parallel]

    @property
    def takes_part(self) -> bool:
        return self.enabled and (not self._group or any(one.takes_part for one in self._group))


class Staff(Member):
    """The top of a structure of members."""

    @model_validator(mode="after")
    def _someone_takes_part(self) -> Self:
        if not self.takes_part:
            raise SettingError("no_member")
        return self


def _from_paper(value: float, source: str, **ends: float) -> Assumption:
    return Assumption(value=value, source=source, **ends)


_MMI = "Hristov, Hristova, Georgiev"


class Assumptions(SettingsSection):
    """docs/settings.md describes each. A report marks the ones left at these defaults."""

    failure_safe_share: PositiveShare = _from_paper(0.999, _MMI)
    detection_rate_per_h: Positive = _from_paper(0.1, _MMI)
    error_safe_share: PositiveShare = _from_paper(0.99, _MMI)
    hazard_recovery_rate_per_h: Positive = _from_paper(0.1, _MMI)
    repair_rate_per_h: Positive = _from_paper(0.4, _MMI)
    protective_error_rate_per_h: NotNegative = _from_paper(0.00036, _MMI)
    safe_recovery_rate_per_h: Positive = _from_paper(12, _MMI)
    stress_factor: Positive = Assumption(value=10)
    interlocked_safe_share: Share = Assumption(value=1)
    channel_safe_share: PositiveShare = Assumption(value=0.5)
    diagnosis_h: NotNegative = Assumption(value=0)
    beta: Share = Assumption(value=0)
    mission_h: Positive = Assumption(value=YEAR_H)
    rest_recovery_rate_per_h: Positive = _from_paper(0.42, "Moiseenko", low=0.31, high=0.88)
    usual_rest_h: NotNegative = Assumption(value=12)
    shift_h: Positive = Assumption(value=12)
    allowed_downtime_h: NotNegative = Assumption(value=0)
    staff: Staff | None = None
    signed: Signatures = {}


def _a_hazard_rate(given: float) -> float:
    if given >= 1:
        raise SettingError("hazard_rate")
    return given


HazardRate = Annotated[float, Field(gt=0), AfterValidator(_a_hazard_rate)]


class Targets(SettingsSection):
    thr_per_h: HazardRate | None = None
    tmr_thr_per_h: HazardRate | None = None  # for voted equipment; null: thr_per_h
    availability: float | None = Field(None, gt=0, lt=1)
    shift_risk: float = Field(1e-6, gt=0, lt=1)
    confidence: float = Field(0.9, ge=0.5, le=0.999)
    response_h: float | None = Field(None, gt=0)
    restoration_h: float | None = Field(None, gt=0)
    mtbf_h: dict[str, PositiveFloat] = {}  # by type or make of device
    repeat_within_days: float = Field(7, gt=0)
    signed: Signatures = {}


class FlowGraphUse(SettingsSection):
    file: str = Field(pattern=r"^graphs/[^/\\]+$")
    stations: list[str] = []  # none: every station
