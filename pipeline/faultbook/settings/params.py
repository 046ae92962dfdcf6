"""params.yaml as a whole."""

from typing import Annotated, Self
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, model_validator

from faultbook.names import name_key
from faultbook.periods import Period
from faultbook.settings.assumptions import Assumptions, FlowGraphUse, Targets
from faultbook.settings.base import Day, Section
from faultbook.settings.observation import Observation, Statistics
from faultbook.settings.presentation import Report
from faultbook.settings.reading import Log, Reading

FORMAT = 1


def checked_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        like = sorted(z for z in available_timezones() if name.lower() in z.lower())
        raise ValueError(
            f"no such time zone; write one like {[*like, 'Europe/Sofia'][0]}"
        ) from None
    if name == "localtime":
        raise ValueError("name the time zone, such as Europe/Sofia")
    return name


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
