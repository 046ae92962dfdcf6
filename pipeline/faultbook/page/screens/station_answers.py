"""The answers to a question about a station: it is new, it is another's name, or it has closed."""

from flask import Blueprint, request
from werkzeug import Response

from faultbook.deliveries.stations import observation_key, rename_changes
from faultbook.page.editing import change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.navigation import go_back
from faultbook.page.reading import known_stations
from faultbook.page.wording import say

screen = Blueprint("station_answers", __name__)


@screen.post("/station/day")
def state_day() -> Response:
    """Record a station's first or last day in service."""
    with Typed() as typed:
        fact = typed.choice("fact", ("since", "until"))
        day = typed.required_text("day") and typed.day("day")
    change_settings({observation_key(current_settings(), request.form["station"], fact): day})
    return go_back(say("saved"))


@screen.post("/station/same")
def join() -> Response:
    """Make two names one station, under the name that the user says is the right one now."""
    station = request.form["station"]
    with Typed() as typed:
        other = typed.choice("other", [name for name in known_stations() if name != station])
        answer = typed.choice("answer", ("spelling", "renamed"))
    old, new = (station, other) if answer == "spelling" else (other, station)
    change_settings(rename_changes(current_settings(), old, new))
    return go_back(say("spellings.counts_as", spelling=old, name=new))
