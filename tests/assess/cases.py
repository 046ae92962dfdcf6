"""Small invented stations, so that expected values can be worked out on paper."""

from functools import partial

from msgspec.structs import replace

from faultbook.assess.bounds import bound_window
from faultbook.assess.case import Case
from faultbook.assess.mmi import assess_window
from faultbook.assess.parameters import assumed_parameters
from faultbook.assess.solution import Solution
from faultbook.assess.uncertainty import Shuffles
from faultbook.findings.doubts import BoundedWindow
from faultbook.findings.gate import Gate
from faultbook.findings.station_verdicts import judge_figure, judge_mmi
from faultbook.fit.rates.poisson import rate
from faultbook.results.fitted import Process, WindowFit
from faultbook.settings.assumptions import Assumptions, Targets
from tests.assess.workspaces import STATED


def assessed(case, window):
    """The window's figures, with the verdicts that its own evidence gives."""
    solution = Solution(case, window)
    figures, bounded = assess_window(solution), BoundedWindow(window, bound_window(solution))
    mmi = figures.mmi and judge_mmi(figures.mmi, partial(judge_figure, Gate(), "test", bounded))
    return replace(figures, mmi=mmi)


def rest_status(case, window):
    bounded = BoundedWindow(window, bound_window(Solution(case, window)))
    return judge_figure(Gate(), "test", bounded, "rest").status


def stated(targets=None, **assumptions):
    return case(targets, **(STATED | assumptions))


def case(targets=None, **assumptions):
    given = assumed_parameters(Assumptions(**assumptions))
    return Case(given, Targets(**(targets or {})), 0.9, Shuffles(1, "test"))


def process(protective, up_h, mean_h=2.5, dangerous=0):
    count = protective + dangerous
    return Process(
        logged=True,
        records=count,
        outages=count,
        protective=protective,
        dangerous=dangerous,
        ended=count,
        censored=0,
        unknown_length=0,
        up_h=up_h,
        down_h=count * mean_h,
        exposure_h=up_h,
        failures=count,
        protective_failures=protective,
        lambda_per_h=rate(count, up_h, 0.9),
        mu_per_h=rate(count, count * mean_h, 0.9) if count else None,
    )


def window(machine, operator):
    return WindowFit(period="2025Q4", start="", end="", machine=machine, operator=operator)
