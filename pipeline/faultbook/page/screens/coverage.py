"""What each station's books cover, month by month, and the returns that confirm it."""

from datetime import timedelta
from typing import get_args

from flask import Blueprint, render_template, request

from faultbook.conventions.periods import Period
from faultbook.page.navigation import Paging
from faultbook.page.periods import days_so_far, period_lists
from faultbook.page.roster import current_roster
from faultbook.page.screens.registers import register_view
from faultbook.page.surveying import current_survey
from faultbook.results.coverage import MonthState

screen = Blueprint("coverage", __name__)

_MONTHS_A_PAGE = 15


@screen.get("/coverage")
def show() -> str:
    """Show the latest months first. A month's link fills in the form of a return."""
    found, period = current_survey(), days_so_far()
    stations = found.coverage if found else []
    count = len(stations[0].states) if stations else 0
    paging = Paging.from_request(count, _MONTHS_A_PAGE)
    numbers = paging.select(range(count)[::-1])[::-1]
    months = [(n, Period.parse(stations[0].first_month).shift(n)) for n in numbers]
    span = {"from": period.start, "to": period.end - timedelta(1)} if period else {}
    return render_template(
        "coverage.html",
        stations=stations,
        months=[(n, month, month.end - timedelta(1)) for n, month in months],
        states=get_args(MonthState),
        paging=paging,
        lists=period_lists(),
        register=register_view("returns", paged=False),
        roster=current_roster(),
        offered=span | request.args.to_dict(),
    )
