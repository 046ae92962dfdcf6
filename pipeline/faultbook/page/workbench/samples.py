"""The samples that the workbench can study: a user's column, a station's, or a device type's."""

import dataclasses
import re
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import get_args

from flask import abort

from faultbook.fit.distributions.durations import CONFIDENCE, SIGNIFICANCE
from faultbook.fit.distributions.limits import QUANTILES
from faultbook.messages.catalogue import Phrase, catalogue
from faultbook.page.site import site, workspace
from faultbook.page.wording import language, say, word
from faultbook.results.document import Results
from faultbook.results.laws import LawStudy
from faultbook.workspace.durations_file import Durations
from faultbook.workspace.type_studies import TypeSample, study_device_type

_FOLDER = "workbench"  # in the server's scratch folder


@dataclass(frozen=True)
class StudiedSample:
    """A study with what to call it. An empty `unit` is an unknown one."""

    title: str
    study: LawStudy
    cautions: Sequence[str] = ()
    unit: str = ""
    significance: float = SIGNIFICANCE
    confidence: float = CONFIDENCE
    invented: bool = False


def keep_column(name: str, content: bytes) -> str:
    """Keep a pasted or dropped file until the server stops, and return its ticket."""
    ticket = secrets.token_hex(12)
    folder = site().scratch / _FOLDER / ticket
    folder.mkdir(parents=True)
    (folder / name).write_bytes(content)
    return ticket


def kept_file(ticket: str) -> Path:
    """Return the file that has this ticket. The ticket is compared, and never made into a path."""
    files = (site().scratch / _FOLDER).glob("*/*")
    return next((path for path in files if path.parent.name == ticket), None) or abort(404)


def study_column(path: Path, chosen: Mapping[str, str], resolution: float | None) -> StudiedSample:
    """Study a file's durations, as `faultbook fit` does. `chosen` names the columns to read."""
    others = {"event": None, "censored": None, "upper": None, "count": chosen.get("count")}
    others["censored" if chosen.get("one_means") == "censored" else "event"] = chosen.get("marks")
    durations = Durations.read(path, chosen.get("column") or None, others)
    durations = dataclasses.replace(durations, file=path.name)
    study = durations.study(resolution, QUANTILES, ())
    cautions = [_word_for_the_page(caution) for caution in durations.cautions()]
    if not durations.marked:
        cautions.append(say("workbench.fits.all_ended"))
    unit = word("report.unit.h") if durations.in_hours else chosen.get("unit", "").strip()
    is_unnamed = re.fullmatch(r"column \d+", durations.name)
    title = say("workbench.fits.no_header") if is_unnamed else durations.name
    return StudiedSample(title, study, cautions, unit)


def study_of_station(results: Results, name: str, sample: str) -> StudiedSample | None:
    """Return the study that the last run made, or None if the station has no such sample."""
    station = next((one for one in results.stations if one.station == name), None) or abort(404)
    study = next((one for key, one in station.analysis.laws.items() if key == sample), None)
    return None if study is None else _in_hours(results, name, sample, study, [])


def study_of_type(results: Results, device_type: str, sample: str) -> StudiedSample | None:
    """Study all devices of one type. A type has no samples of the operator."""
    if device_type not in device_types(results):
        abort(404)
    name = next((name for name in get_args(TypeSample) if name == sample), None)
    if name is None:
        return None
    found = study_device_type(workspace(), device_type, name)
    cautions = [say(f"workbench.fits.type.{name}")]
    if found.left_out:
        cautions.append(say(f"workbench.fits.left_out.{name}", count=found.left_out))
    return _in_hours(results, device_types(results)[device_type], name, found.study, cautions)


def device_types(results: Results) -> dict[str, str]:
    """Return the types of device that have failed, each with its name in the page's language."""
    texts = catalogue(language())
    names = (one.type for one in results.device_types if one.history.failures)
    return {name: texts.get(f"group.{name}", name) for name in names if name}


def _in_hours(
    results: Results, owner: str, sample: str, study: LawStudy, cautions: list[str]
) -> StudiedSample:
    title = f"{owner}: {say(f'workbench.fits.sample.{sample}')}"
    levels = results.significance, results.confidence
    return StudiedSample(title, study, cautions, word("report.unit.h"), *levels, results.invented)


def _word_for_the_page(caution: Phrase) -> str:
    """Word a caution of `faultbook fit`, naming the page's fields in place of its flags."""
    instead = f"page.instead.{caution.key}"
    key = instead if instead in catalogue(language()) else caution.key
    return Phrase(key, caution.args).in_language(language())
