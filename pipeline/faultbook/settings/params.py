"""params.yaml as a whole."""

from typing import Annotated, Self
from zoneinfo import ZoneInfo

from pydantic import AfterValidator, model_validator

from faultbook.conventions.names import name_key
from faultbook.conventions.periods import Period
from faultbook.settings.assumptions import Assumptions, FlowGraphUse, Targets
from faultbook.settings.base import Day, Section
from faultbook.settings.observation import Observation, Statistics
from faultbook.settings.presentation import Report
from faultbook.settings.reading import Log, Reading
from faultbook.settings.zone import checked_zone

FORMAT = 1


class Settings(Section):
    format: int = FORMAT
    timezone: Annotated[str, AfterValidator(checked_zone)]
    since: Day | None = None  # null: the day of the first record
    period: Annotated[str, AfterValidator(lambda text: str(Period.parse(text)))] | None = None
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

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    def assumptions_at(self, station: str) -> Assumptions:
        """The network's, with the station's own laid over them."""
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
            raise ValueError("station_assumptions names one station twice, in two spellings")
        return self

    @model_validator(mode="after")
    def _voted_equipment_has_a_diagnosis_period(self) -> Self:
        # The default of 0 suits a what-if, and would flatter real equipment.
        for name, station in self.observation.stations.items():
            if station.voted and "diagnosis_h" not in self.assumptions_at(name).model_fields_set:
                raise ValueError(
                    f'"{name}" has voted equipment, so give its diagnosis_h under'
                    " station_assumptions"
                )
        return self
