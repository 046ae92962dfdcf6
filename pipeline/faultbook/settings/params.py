"""params.yaml as a whole."""

from dataclasses import replace
from typing import Annotated, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, model_validator

from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.messages.problems import refusal
from faultbook.settings.assumptions import Assumptions, FlowGraphUse, Targets
from faultbook.settings.base import Day, SettingError, SettingsSection, Signatures
from faultbook.settings.observation import Observation, Statistics
from faultbook.settings.presentation import Report
from faultbook.settings.reading import Log, Reading
from faultbook.settings.zone import checked_zone, zone_named

FORMAT = 1


def _period(text: str) -> str:
    try:
        return str(Period.parse(text))
    except ValueError:
        raise SettingError("period_form") from None


class Settings(SettingsSection):
    format: int = FORMAT
    timezone: Annotated[str, AfterValidator(checked_zone)]
    since: Day | None = None  # null: the day of the first record
    period: Annotated[str, AfterValidator(_period)] | None = None
    draft_until: Day | None = None  # the last reported day of a period that is not over
    invented: bool = False
    reading: Reading = Reading()
    failures: Log = Log()
    errors: Log = Log()
    observation: Observation = Observation()
    statistics: Statistics = Statistics()
    assumptions: Assumptions = Assumptions()
    station_assumptions: dict[str, Assumptions] = {}
    targets: Targets = Targets()
    flow_graphs: list[FlowGraphUse] = []
    report: Report = Report()
    signed: Signatures = {}

    @property
    def zone(self) -> ZoneInfo:
        return zone_named(self.timezone)

    @property
    def reporting_period(self) -> Period:
        if self.period is None:
            raise refusal("period.unset", file="params.yaml")
        period = Period.parse(self.period)
        if self.draft_until and not period.start <= self.draft_until < period.end:
            day = str(self.draft_until)
            raise refusal("period.draft_outside", file="params.yaml", day=day, period=self.period)
        return replace(period, draft_until=self.draft_until)

    def assumptions_at(self, station: str) -> Assumptions:
        """Return the network's assumptions, with the station's own laid over them."""
        by_key = {name_key(name): own for name, own in self.station_assumptions.items()}
        own = by_key.get(name_key(station), Assumptions())
        return self.assumptions.model_copy(
            update={name: getattr(own, name) for name in own.model_fields_set}
        )

    @model_validator(mode="after")
    def _each_station_once(self) -> Self:
        if len({name_key(name) for name in self.station_assumptions}) < len(
            self.station_assumptions
        ):
            raise SettingError("station_twice")
        return self

    @model_validator(mode="after")
    def _voted_equipment_has_a_diagnosis_period(self) -> Self:
        # The default of 0 suits a what-if, and would flatter real equipment.
        for name, station in self.observation.stations.items():
            if station.voted and "diagnosis_h" not in self.assumptions_at(name).model_fields_set:
                raise SettingError("no_diagnosis_period", station=name)
        return self
