"""Assumptions and targets, for the whole network."""

from flask import Blueprint, render_template, request
from werkzeug import Response

from faultbook.assess.bounds import MUST_BE_STATED
from faultbook.page.editing import (
    FieldReader,
    Key,
    change_settings,
    dotted_name,
    group,
    rows,
    share,
    stated_values,
    typed_changes,
)
from faultbook.page.fields import Typed
from faultbook.page.navigation import go_back
from faultbook.page.wording import say
from faultbook.settings.assumptions import Assumption, Assumptions, Targets

screen = Blueprint("assumptions", __name__)

_SHARES = (
    *(name for name in Assumptions.model_fields if name.endswith("_share")),
    *("beta", "availability", "shift_risk", "confidence"),
)
# The others, such as the staff of the fallback mode, are no single number.
ASSUMPTIONS = {name: value for name, value in Assumptions() if isinstance(value, Assumption)}
_GROUPS = {
    "main": (
        *("failure_safe_share", "detection_rate_per_h"),
        *("error_safe_share", "hazard_recovery_rate_per_h"),
    ),
    "unlogged": ("repair_rate_per_h", "protective_error_rate_per_h", "safe_recovery_rate_per_h"),
    "voted": ("channel_safe_share", "diagnosis_h", "beta", "mission_h"),
    "fatigue": ("usual_rest_h", "shift_h", "rest_recovery_rate_per_h"),
    "fallback": ("stress_factor", "interlocked_safe_share", "allowed_downtime_h"),
}
_MAIN_TARGETS = ("thr_per_h", "availability")
_TARGETS = {name: value for name, value in Targets() if name not in ("mtbf_h", "signed")}


@screen.app_context_processor
def _offer_groups() -> dict[str, object]:
    return {"assumption_groups": _GROUPS}


@screen.get("/assumptions")
def show() -> str:
    return render_template(
        "assumptions.html",
        stated=stated_values(),
        defaults=ASSUMPTIONS,
        targets=_TARGETS,
        main_targets=_MAIN_TARGETS,
        needed=MUST_BE_STATED,
    )


@screen.post("/assumptions")
def save() -> Response:
    """Save the form, or the part of it that a question shows."""
    readers = assumption_readers(("assumptions",))
    for name in _TARGETS:
        if f"targets.{name}" in request.form:
            readers["targets", name] = _number_reader(name)
    if "targets.mtbf_h.0.name" in request.form:
        readers["targets", "mtbf_h"] = _read_mtbf_targets
    change_settings(typed_changes(readers))
    return go_back(say("saved"))


def assumption_readers(section: Key) -> dict[Key, FieldReader]:
    """Return a reader for each assumption of the section that the form holds."""
    keys = ((*section, name) for name in ASSUMPTIONS)
    return {
        key: _assumption_reader(str(key[-1]))
        for key in keys
        if f"{dotted_name(key)}.value" in request.form
    }


def _number_reader(name: str) -> FieldReader:
    return share if name in _SHARES else Typed.number


def _assumption_reader(name: str) -> FieldReader:
    number = _number_reader(name)
    parts = group(value=number, low=number, high=number, source=Typed.text)

    def read(typed: Typed, field: str) -> object:
        given = parts(typed, field)
        if given and "value" not in given:
            typed.refuse(f"{field}.value", "blank")
        return given

    return read


def _read_mtbf_targets(typed: Typed, field: str) -> dict[str, float] | None:
    def line(typed: Typed, name: str) -> tuple[str, float | None] | None:
        if typed.text(f"{name}.hours") is None and typed.text(f"{name}.name") is None:
            return None
        typed.required_text(f"{name}.hours")
        return typed.required_text(f"{name}.name"), typed.number(f"{name}.hours")

    return dict(rows(line)(typed, field) or ()) or None
