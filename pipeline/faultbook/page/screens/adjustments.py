"""What the last run left out or changed, and the forms that sign for it."""

from dataclasses import dataclass
from datetime import datetime

from flask import Blueprint, abort, render_template, request
from werkzeug import Response

from faultbook.page.consent import AUTHOR, REASON, sign_as_typed
from faultbook.page.editing import change_settings, current_settings
from faultbook.page.fields import Typed
from faultbook.page.last_run import is_stale, last_results
from faultbook.page.navigation import go, go_back
from faultbook.page.site import site
from faultbook.page.wording import language, say
from faultbook.results.adjustment_wording import Told, group_adjustments, is_notable, tell_group
from faultbook.results.adjustments import Adjustment
from faultbook.results.document import Results
from faultbook.results.provenance import SealedRecord
from faultbook.settings.editing import Inserted
from faultbook.settings.signing import find_section, locate_setting

screen = Blueprint("adjustments", __name__)

_OF_BUNDLES = ("withdrawn", "edited")


@dataclass(frozen=True)
class SourceAdjustments:
    """The adjustments of one source. `number` is the first one's place in the results."""

    told: Told
    is_notable: bool
    number: int
    can_be_signed: bool


@screen.get("/adjustments")
def show() -> str:
    results = last_results()
    adjustments = (results.adjustments if results else None) or []
    sources: dict[object, list[int]] = {}
    for number, one in enumerate(adjustments):
        sources.setdefault(_name_source(one), []).append(number)
    lines = []
    for numbers in sources.values():
        group = [adjustments[number] for number in numbers]
        has_form = group[0].setting is not None or group[0].kind in _OF_BUNDLES
        told, unsigned = tell_group(group, language()), not group[0].is_signed
        lines.append(
            SourceAdjustments(told, any(map(is_notable, group)), numbers[0], has_form and unsigned)
        )
    lines.sort(key=lambda line: not line.is_notable)
    return render_template("adjustments.html", results=results, lines=lines, stale=is_stale())


@screen.post("/adjustments")
def sign() -> Response:
    results, number = last_results() or abort(404), request.form.get("number", -1, type=int)
    adjustments, settings = results.adjustments or [], current_settings()
    chosen = adjustments[number] if 0 <= number < len(adjustments) else abort(404)
    if chosen.kind in _OF_BUNDLES:
        _withdraw(chosen, results)
        return go_back(say("adjustments.signed"))
    keys, _ = locate_setting(settings, chosen.setting or abort(404))
    # A source is known by its number, which is another's once the sources have changed.
    if "sources" in keys and not _is_as_run(results, keys[:2]):
        return go_back(say("adjustments.run_first"))
    change_settings(sign_as_typed(settings, [chosen]))
    return go_back(say("adjustments.signed"))


@screen.get("/adjustments/ask")
def ask() -> str | Response:
    """Show what the form that was just sent would take out, and send it again with a signature."""
    unsigned = site().unsigned
    if unsigned is None:
        return go("adjustments.show")
    groups = group_adjustments(unsigned.adjustments)
    told = [tell_group(group, language(), signed=False) for group in groups]
    back = dict(unsigned.fields).get("back", "").lstrip("/\\")
    return render_template("consent.html", unsigned=unsigned, told=told, back=f"/{back}")


def _name_source(one: Adjustment) -> object:
    station = one.station if one.kind in _OF_BUNDLES else None
    file = one.file if one.setting == "reading.ignore" else None
    return one.kind, one.setting, file, station, one.author, one.reason


def _is_as_run(results: Results, keys: tuple[str | int, ...]) -> bool:
    patterns = [source["files"] for source in results.provenance.settings[str(keys[0])]["sources"]]
    return patterns == [source.files for source in find_section(current_settings(), keys)]


def _withdraw(chosen: Adjustment, results: Results) -> None:
    """Withdraw each sealed record behind the adjustment by its own start, and no other."""
    with Typed() as typed:
        signed = {"author": typed.author(AUTHOR), "reason": typed.required_text(REASON)}
    settings, bundle = current_settings(), results.provenance.last_bundle

    def is_meant(record: SealedRecord) -> bool:
        in_span = (chosen.first_day or "") <= record.start[:10] <= (chosen.last_day or "")
        same_kind = (record.now is not None) == (chosen.kind == "edited")
        return record.station == chosen.station and in_span and same_kind

    starts = sorted(
        {record.start for record in bundle.records if is_meant(record)} if bundle else ()
    )
    first = len(settings.observation.withdrawn)
    change_settings(
        {
            ("observation", "withdrawn", first + place): Inserted(
                {"station": chosen.station, "start": datetime.fromisoformat(start), **signed}
            )
            for place, start in enumerate(starts)
        }
    )
