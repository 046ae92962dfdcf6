"""The figures with their conclusions: the findings stage's output."""

from faultbook.results.adjustments import AdjustedEvent, Adjustment, Balance
from faultbook.results.common import Notice, Parameter, Result
from faultbook.results.coverage import Coverage
from faultbook.results.devices import Action, Device, DeviceType, Maintenance
from faultbook.results.network import Network
from faultbook.results.observed import DangerousEvent, Placement, QuietBook
from faultbook.results.safety import Station
from faultbook.results.tasks import Task
from faultbook.results.verdicts import Answer, Obstacle


class Findings(Result, frozen=True, kw_only=True):
    """All stations, by name. Assumptions are the network's, then each station's overrides.

    `answers` has an entry for each question that has a target. `obstacles` come most serious
    first, and so do `tasks`. These and `coverage` are null in the results of a release that did
    not work them out.
    """

    period: str
    since: str
    stations: list[Station]
    network: Network
    dangerous_events: list[DangerousEvent]
    placements: list[Placement]
    assumptions: dict[str, Parameter]
    station_assumptions: dict[str, dict[str, Parameter]]
    notices: list[Notice]
    answers: list[Answer] | None = None
    obstacles: list[Obstacle] | None = None
    coverage: list[Coverage] | None = None
    devices: list[Device] = []
    device_types: list[DeviceType] = []
    actions: list[Action] = []
    maintenance: Maintenance | None = None  # null in the files of a release that knew no devices
    tasks: list[Task] | None = None
    adjustments: list[Adjustment] | None = None  # null: not looked for, by an earlier release
    adjusted_events: list[AdjustedEvent] = []
    passed_signals: list[DangerousEvent] = []  # those that no log classes dangerous
    balances: list[Balance] = []
    quiet_books: list[QuietBook] = []
