"""What holds for the network as a whole, and what differs at one station."""

from collections.abc import Iterable

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.conventions.names import name_key
from faultbook.page.editing import (
    FieldReader,
    Key,
    change_settings,
    current_settings,
    dotted_name,
    group,
    rows,
    stated_values,
    typed_changes,
)
from faultbook.page.fields import Typed
from faultbook.page.navigation import go, go_back
from faultbook.page.reading import known_stations
from faultbook.page.screens.assumptions import ASSUMPTIONS, assumption_readers
from faultbook.page.screens.start import zones
from faultbook.page.wording import say
from faultbook.settings.editing import REMOVE
from faultbook.settings.observation import Observation

screen = Blueprint("stations", __name__)


@screen.get("/stations")
def show() -> str:
    settings = current_settings()
    special = [*settings.observation.stations, *settings.station_assumptions]
    names = {name_key(name): name for name in (*special, *known_stations())}
    return render_template(
        "stations.html",
        settings=settings,
        stated=stated_values(),
        usual=Observation(),
        zones=zones(settings.timezone),
        stations=[(names[key], key in map(name_key, special)) for key in sorted(names)],
    )


@screen.post("/stations")
def save() -> Response:
    settings = current_settings()
    changes = typed_changes(
        {
            ("since",): Typed.day,
            ("timezone",): Typed.required_text,
            ("observation", "errors_since"): Typed.day,
            ("observation", "open_within_h"): Typed.number,
            ("observation", "staffed_h_per_day"): Typed.number,
            ("report", "organisation"): Typed.text,
            ("report", "signatures"): rows(group(role=Typed.text, name=Typed.text)),
        }
    )
    invented = "invented" in request.form
    if invented != settings.invented:
        changes["invented",] = invented
    bad_rows = request.form.get("reading.bad_rows", "stop")
    if bad_rows != settings.reading.bad_rows:
        changes["reading", "bad_rows"] = bad_rows
    change_settings(changes)
    return go_back(say("saved"))


@screen.get("/station")
def show_one() -> str:
    name = request.args.get("name") or abort(404)
    observed, assumed = _station_sections(name)
    network = current_settings().assumptions
    return render_template(
        "station.html",
        name=name,
        observed=dotted_name(observed),
        assumed=dotted_name(assumed),
        stated=stated_values(),
        defaults={name: getattr(network, name) for name in ASSUMPTIONS},
    )


@screen.post("/station")
def save_one() -> Response:
    observed, assumed = _station_sections(request.form["name"])
    if "clear" in request.form:
        change_settings({observed: REMOVE, assumed: REMOVE})
        return go("stations.show", say("saved"))
    own: dict[str, FieldReader] = {
        "since": Typed.day,
        "until": Typed.day,
        "errors_since": Typed.day,
        "staffed_h_per_day": Typed.number,
        "interlocking": Typed.text,
        "error_log": lambda _typed, field: False if field in request.form else None,
        "out_of_service": rows(
            group(start=Typed.day, end=Typed.day, reason=Typed.text, author=Typed.text)
        ),
        "voted": group(name=Typed.text, devices=_read_words, units=Typed.whole),
    }
    readers = {(*observed, name): reader for name, reader in own.items()}
    with Typed() as typed:
        tested = "diagnosis_h" in current_settings().assumptions.model_fields_set
        if typed.text(dotted_name((*observed, "voted", "name"))) and not tested:
            typed.required_text(dotted_name((*assumed, "diagnosis_h", "value")))
    change_settings(typed_changes(readers | assumption_readers(assumed)))
    return go_back(say("saved"))


def _station_sections(station: str) -> tuple[Key, Key]:
    """Return where params.yaml holds the station's own settings, as it is spelt there."""

    def spelt(names: Iterable[str]) -> str:
        return next((name for name in names if name_key(name) == name_key(station)), station)

    settings = current_settings()
    return (
        ("observation", "stations", spelt(settings.observation.stations)),
        ("station_assumptions", spelt(settings.station_assumptions)),
    )


def _read_words(typed: Typed, field: str) -> list[str] | None:
    return [word.strip() for word in (typed.text(field) or "").split(";") if word.strip()] or None
