"""Home: where the period stands, and what to do next."""

from collections import Counter
from dataclasses import dataclass
from datetime import timedelta
from typing import Literal

from flask import Blueprint, render_template

from faultbook.conventions.periods import Period
from faultbook.page.editing import current_settings
from faultbook.page.issued import IssuedReport, issued_reports
from faultbook.page.last_run import is_stale, last_results, periods_to_restate
from faultbook.page.open_questions import OpenItem, open_items
from faultbook.page.periods import days_so_far, is_over, likely_period, period_lists
from faultbook.page.reading import LOGS, log_files
from faultbook.page.roster import RosterLine, current_roster, error_log_state
from faultbook.page.screens import start
from faultbook.page.site import site

screen = Blueprint("home", __name__)

StepName = Literal[
    "add_books",
    "answer",
    "await_books",
    "sign_return",
    "settle",
    "run",
    "running",
    "wait",
    "restate",
    "issue",
    "begin_next",
    "check_issued",
]


@dataclass(frozen=True)
class NextStep:
    """What to do next. `period` is given if the step is about another than the present one."""

    name: StepName
    period: Period | None = None


@screen.get("/")
def show() -> str:
    if not site().has_workspace:
        return start.show()
    period, days, issued = likely_period(), days_so_far(), issued_reports()
    items = [item for item in open_items() if not item.dismissed] if log_files() else []
    roster, settings = current_roster(), current_settings()
    # The first return must speak for the history too.
    first_day = period.start if issued or not settings.since else min(settings.since, period.start)
    return render_template(
        "home.html",
        period=period,
        lists=period_lists(),
        logs=LOGS,
        next_step=_next_step(period, items, roster, issued),
        is_over=is_over(period),
        roster=roster,
        error_log=error_log_state(),
        span=days and {"from": first_day, "to": days.end - timedelta(1)},
        counts=Counter(item.urgency for item in items),
        issued=issued[::-1],
        report_language=settings.report.language,
    )


def _next_step(
    period: Period, items: list[OpenItem], roster: list[RosterLine], issued: list[IssuedReport]
) -> NextStep:
    if not log_files():
        return NextStep("add_books")
    if site().running:
        return NextStep("running")
    if any(item.urgency in ("stops", "stations") for item in items):
        return NextStep("answer")
    results = last_results()
    has_report = results is not None and results.period == str(period)
    own = [one for one in issued if one.period == period]
    if own and (own[-1].is_last_run or not has_report):
        return _after_issue(period, issued, has_report)
    if has_report and not is_stale():
        return NextStep("wait") if results and results.draft_until else _before_issue(period)
    if any(line.is_late for line in roster):
        return NextStep("await_books")
    # Once a return is made, a book with no record that it left out is a matter for Questions.
    is_signed = any(line.confirmed for line in roster)
    if any(line.awaits_return and (line.failures or not is_signed) for line in roster):
        return NextStep("sign_return")
    return NextStep("settle" if any(item.urgency == "withholds" for item in items) else "run")


def _before_issue(period: Period) -> NextStep:
    earlier = [one for one in periods_to_restate() if one != period]
    return NextStep("restate", earlier[0]) if earlier else NextStep("issue")


def _after_issue(period: Period, issued: list[IssuedReport], has_report: bool) -> NextStep:
    if not has_report and period in periods_to_restate():
        return NextStep("run")
    if has_report and is_stale():
        return NextStep("check_issued")
    earlier = [one for one in periods_to_restate() if one != period]
    if earlier:
        return NextStep("restate", earlier[0])
    while any(one.period == period for one in issued):
        period = period.shift(1)
    return NextStep("begin_next", period)
