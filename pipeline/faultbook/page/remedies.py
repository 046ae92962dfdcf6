"""Problems and warnings as the page words them.

The terminal's remedies name keys of params.yaml, files of raw/ and commands. Where a kind declares
a control of the page (messages/kinds.py), the page names that instead, from page.remedy.<name>.
Any one text of the catalogues can also be given other words, under page.instead.<its key>.
"""

import re
from functools import cache
from pathlib import PurePath
from typing import TypeVar

from msgspec.structs import replace

from faultbook.ingest.checking.views import RowWarning
from faultbook.messages.catalogue import Phrase, catalogue, fill_template
from faultbook.messages.kinds import Control, problem_kind, warning_kind
from faultbook.messages.notices import notice_text
from faultbook.messages.problems import Problem
from faultbook.results.common import Notice
from faultbook.settings.loading import PARAMS

T = TypeVar("T")

_ISO_DAY = re.compile(r"(\d{4})-(\d\d)-(\d\d)")
_INSTEAD = "page.instead."
_PLACEHOLDER = re.compile(r"(?<!\{)\{(\w+)(?::[^{}]*)?\}")


def problem_place(problem: Problem, language: str) -> str:
    """Say where the problem is. For a field of a form this is empty: the script names its label."""
    if problem.file is None or (problem.file == PARAMS and control_of(problem).place):
        return problem.value or ""
    if problem.kind == "no_logs":
        return ""
    path = PurePath(problem.file)
    shown = path.name if path.is_absolute() and problem.kind != "file_system" else problem.file
    return _without_folders(replace(problem, file=shown).place_in(language))


def problem_text(problem: Problem, language: str) -> str:
    """Word the problem, with a remedy that the page can carry out."""
    message = _without_folders(_word(problem.message_phrase, language) or problem.message)
    said, remedy = problem.remedy_phrase, problem.remedy
    is_reworded = said is not None and _INSTEAD + said.key in catalogue(language)
    if remedy and not is_reworded and (own := _remedy_at(control_of(problem), language)):
        return f"{message} {own}"
    return f"{message} {_word(said, language) or remedy}".strip()


def row_warning_text(notice: Notice, language: str) -> str:
    """Word a warning about one row, which is named beside it."""
    texts = catalogue(language)
    finding = notice_text(notice, language, texts[f"notice.{notice.code}"])
    about_the_row = finding.replace(f" (1): {notice.args['places']}", "")
    return texts.get(f"page.doubt.{notice.code}", about_the_row)


def warning_text(notice: Notice, language: str) -> str:
    """Word the warning, with a remedy that the page can carry out."""
    texts, key = catalogue(language), f"notice.{notice.code}"
    template = texts.get(_INSTEAD + key)
    own_remedy = _remedy_at(control_of(notice), language)
    if template is None and own_remedy and f"notice_remedy.{notice.code}" in texts:
        template = f"{texts[key]} {own_remedy}"
    notice = replace(notice, args={name: _day_first(v) for name, v in notice.args.items()})
    return _without_folders(notice_text(notice, language, template))


def reword(text: str, language: str) -> str:
    """Give a text that the audit commands have already worded in the words of page.instead."""
    for pattern, template in _rewordings(language):
        found = pattern.fullmatch(text)
        if found:
            return fill_template(template, language, found.groupdict())
    return text


def control_of(found: Problem | Notice | RowWarning) -> Control:
    if isinstance(found, RowWarning):
        return Control("row")
    kind = problem_kind(found.kind) if isinstance(found, Problem) else warning_kind(found.code)
    return kind.control


def is_confirmable(found: Problem | Notice | RowWarning) -> bool:
    """Tell whether "it is right as it stands" is an answer to it."""
    return not isinstance(found, Problem) or problem_kind(found.kind).has("confirmable")


def _remedy_at(control: Control, language: str) -> str | None:
    name = "setting" if control.place == "source" else control.name
    return catalogue(language)[f"page.remedy.{name}"] if name else None


def _word(said: Phrase | None, language: str) -> str | None:
    """Word a phrase as the page has it. Return None if another release stored it."""
    if said is None:
        return None
    key = _INSTEAD + said.key if _INSTEAD + said.key in catalogue(language) else said.key
    try:
        return Phrase(key, tuple((name, _day_first(v)) for name, v in said.args)).in_language(
            language
        )
    except (KeyError, ValueError):
        return None


def _day_first(value: T) -> T | str:
    """Write a day as it is typed on the page. Any other value stays as it is."""
    found = _ISO_DAY.fullmatch(value) if isinstance(value, str) else None
    return ".".join(reversed(found.groups())) if found else value


@cache
def _rewordings(language: str) -> list[tuple[re.Pattern[str], str]]:
    texts, found = catalogue(language), []
    for key in (key for key in texts if key.startswith(_INSTEAD)):
        parts = _PLACEHOLDER.split(texts[key.removeprefix(_INSTEAD)])
        pattern = (f"(?P<{part}>.*)" if n % 2 else re.escape(part) for n, part in enumerate(parts))
        found.append((re.compile("".join(pattern)), texts[key]))
    return found


def _without_folders(text: str) -> str:
    return re.sub(r"\braw/(?:failures|errors)/(?=\w)", "", text)
