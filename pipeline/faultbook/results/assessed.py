"""The models' figures and their bounds, with no verdict yet: the model stage's output."""

from typing import Literal

from faultbook.results.common import Notice, Parameter, Result
from faultbook.results.reasons import Figure
from faultbook.results.safety import History, Snapshot, Window

# The records as they would be if a doubt about them were settled the worse way.
CautiousReading = Literal["confirmed_part", "overlaps_apart", "without_defaults"]


class Bounds(Result, frozen=True, kw_only=True):
    """One figure in one window. `lower` and `upper` are one-sided, at `confidence`.

    `rests_on` names the assumed inputs that decide the figure, and `defaults` those of them that
    must be stated and are not. `cautious` has the two bounds under each reading that changes the
    window, or null where it leaves no figure. It is filled only for bounds within the target,
    except that bounds outside it have "without_defaults": with each default at its mildest.
    """

    value: float
    lower: float
    upper: float
    target: float
    confidence: float
    rests_on: list[str] | None = None
    defaults: list[str] = []
    cautious: dict[CautiousReading, tuple[float, float] | None] = {}
    hours_needed: float | None = None


# It has the figures with a target, and none where the station had no up time.
WindowBounds = dict[Figure, Bounds]


class StationBounds(Result, frozen=True, kw_only=True):
    """The windows are those of a StationFit. `what_if` is of voting that is not installed."""

    quarter: WindowBounds
    history: WindowBounds
    trailing_year: WindowBounds
    previous: WindowBounds
    previous_year: WindowBounds
    course: list[WindowBounds]
    what_if: WindowBounds


class Solved(Result, frozen=True, kw_only=True):
    """One station. Every verdict in it is still null, or not shown."""

    quarter: Window
    history: History
    previous: Snapshot | None
    course: list[Snapshot]
    bounds: StationBounds


class Assessed(Result, frozen=True, kw_only=True):
    """The stations that had up time, by name, and the assumptions that went in."""

    stations: dict[str, Solved]
    assumptions: dict[str, Parameter]
    station_assumptions: dict[str, dict[str, Parameter]]
    notices: list[Notice]
