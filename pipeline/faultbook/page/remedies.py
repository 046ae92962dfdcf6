"""Problems and warnings as the page words them.

The catalogues' remedies name keys of params.yaml, files of raw/ and commands. Where the page has
a control for the same thing, those sentences give way to one that names the control.
"""

import re
from dataclasses import dataclass
from functools import cache
from pathlib import PurePath

from msgspec.structs import replace

from faultbook.ingest.checking.views import RowWarning
from faultbook.messages.catalogue import Phrase, catalogue, filled
from faultbook.messages.notices import notice_text
from faultbook.messages.problems import Problem
from faultbook.results.common import Notice
from faultbook.settings.loading import PARAMS

# The setting of a book, and the faults of one of its columns, that a question offers to change.
SOURCE_FIELDS = {
    "day_or_month_first": "date_order",
    "swapped_dates": "date_order",
    "no_year": "year",
    "year_changes": "year",
    "no_unit": "duration_unit",
    "ambiguous_duration": "duration_unit",
    "no_station": "station",
    "unclear_heading": "station_from",
    "encoding": "encoding",
}
CLASS_FAULTS = ("wrong_side_wording", "unclear_class", "unknown_class")
_OF_WHOLE_COLUMNS = ("unread_column", "end_or_duration", "duration_or_end", "end_date_or_time")
_OF_CELL_OR_COLUMN = ("unknown_status", "not_yes_or_no")
COLUMN_FAULTS = (*_OF_WHOLE_COLUMNS, *_OF_CELL_OR_COLUMN)


@dataclass(frozen=True)
class Control:
    """`remedy` is worded under page.remedy. `screen` has the control, unless it is at hand."""

    remedy: str | None
    screen: str | None
    codes: str


_CONTROLS = (
    Control("setting", None, " ".join(SOURCE_FIELDS)),
    Control("whole_column", None, " ".join(_OF_WHOLE_COLUMNS)),
    Control("column", None, " ".join(_OF_CELL_OR_COLUMN)),
    Control("header", None, "no_header no_column two_columns no_sheet"),
    Control("class", None, " ".join(CLASS_FAULTS)),
    Control("unread_file", None, "unread_file"),
    Control("wrong_file", None, "wrong_kind"),
    Control("passphrase", None, "locked_key"),
    Control("run", None, "no_report stale_report failed_run"),
    Control("whole_period", None, "draft"),
    Control("other_period", None, "period"),
    Control("reason", None, "already_sealed"),
    Control("redrawn", None, "unconfirmed"),
    Control(None, None, "bad_key no_bundle unused_source"),
    Control("add_books", "books", "no_logs no_stations no_records operator_assumed no_error_log"),
    Control("columns", "books", "unread_columns columns_by_content delay_in_minutes no_ends"),
    Control(
        "reading",
        "books",
        "station_from_name hidden_sheet heading_or_text planned_filtered dangerous_filtered",
    ),
    Control(
        "rows",
        "books",
        "taken_as_midnight blank_class struck_through copy_not_corrected exports_differ"
        " clock_change end_from_duration open_but_recorded_again no_device_named"
        " improbable_end stray_date time_as_date maybe_other_entry maybe_planned maybe_uneventful"
        " cell_not_read other_entries unknown_length taken_as_open unknown_down_time",
    ),
    Control(
        "spellings",
        "spellings",
        "similar_stations same_records_two_stations not_in_register only_in_error_log",
    ),
    Control(None, "coverage", "no_return unconfirmed_time rows_in_missing_span no_failure_records"),
    Control("stale_correction", "corrections", "correction_mismatch bad_correction"),
    Control(None, "corrections", "correction_moved correction_not_needed rule_unused"),
    Control("wrong_row", "corrections", "correction_in_doubt"),
    Control("state_it", "assumptions", "no_common_cause"),
    Control("unknown_station", "stations", "unknown_station"),
    Control(
        "observed",
        "stations",
        "since_from_first_record registered_earlier not_in_service never_up station_dates"
        " errors_not_counted no_error_records long_outage dangerous_before_since"
        " begun_out_of_service network_failures_silent network_errors_silent"
        " station_failures_stop station_failures_silent station_errors_silent",
    ),
    Control(None, "stations", "observed_earlier failure_trend voted_pattern_unused"),
    Control(None, "assumptions", "mtbf_target_unused"),
    Control("register", "registers", "no_device_register device_out_of_service"),
    Control(None, "registers", "devices_not_registered only_in_returns"),
)
_BY_CODE = {code: control for control in _CONTROLS for code in control.codes.split()}

_INSTEAD = "page.instead."
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-ZА-Я]|faultbook )")
_PLACEHOLDER = re.compile(r"(?<!\{)\{(\w+)(?::[^{}]*)?\}")
_TECHNICAL = re.compile(
    # Files, commands and flags; then keys, some of which are plain words.
    r"params\.yaml|(?<!\()raw/|docs/|faultbook (?:check|run|seal|init|verify|template)|--[a-z]"
    r"|ssh-keygen|terminal|терминал|dvc pull"
    r"|\bconfirm there|действие\w* confirm"
    r"|column has|колон\w+ has|station: |encoding,|under sheets|в sheets|h\.mm"
    r"|[a-z]_[a-z]|\b(?:reading|observation)\.|\b(?:since|until)\b"
    r"(?! (?:the|that|this|it|another|no|none|a)\b)|for th(?:e|is) source|source's|източник"
)


def place(problem: Problem, language: str) -> str:
    """Empty for a field of a form, which the script names by its label."""
    if problem.file is None or (problem.file == PARAMS and problem.kind in _BY_CODE):
        return problem.value or ""
    path = PurePath(problem.file)
    shown = path.name if path.is_absolute() and problem.kind != "file_system" else problem.file
    return (
        "" if problem.kind == "no_logs" else _short(replace(problem, file=shown).place_in(language))
    )


def explained(problem: Problem, language: str) -> str:
    message, remedy = problem.message_in(language), problem.remedy_in(language)
    of_a_row = problem.row and (problem.file or "").startswith("raw/")
    if (own := reworded(remedy, language)) != remedy:
        remedy = own
    elif problem.remedy_phrase and (of_a_row or problem.kind in _BY_CODE):
        remedy = _for_the_page(remedy, problem.remedy_phrase, problem.kind, language)
    return f"{reworded(message, language)} {remedy}".strip()


def row_warning(notice: Notice, language: str) -> str:
    """Of one row, which is named beside it."""
    if own := catalogue(language).get(f"page.doubt.{notice.code}"):
        return own
    said = Phrase(f"notice.{notice.code}", tuple(notice.args.items()))
    text = _for_the_page(notice_text(notice, language), said, "", language)
    return text.replace(f" (1): {notice.args['places']}", "")


def warning(notice: Notice, language: str) -> str:
    text = notice_text(notice, language)
    if notice.code in _BY_CODE:
        said = Phrase(
            f"notice.{notice.code}", (*notice.args.items(), ("station", notice.station or ""))
        )
        text = _for_the_page(text, said, notice.code, language)
    return _short(reworded(text, language))


def reworded(text: str, language: str) -> str:
    """A whole text of the catalogues, in the words that page.instead has for its key."""
    for pattern, template in _rewordings(language):
        if found := pattern.fullmatch(text):
            return filled(template, language, found.groupdict())
    return text


def screen_for(found: Problem | Notice | RowWarning) -> str | None:
    if isinstance(found, RowWarning):
        return None
    code = found.kind if isinstance(found, Problem) else found.code.removesuffix("_more")
    return _BY_CODE[code].screen if code in _BY_CODE else None


@cache
def _rewordings(language: str) -> list[tuple[re.Pattern[str], str]]:
    texts, found = catalogue(language), []
    for key in (key for key in texts if key.startswith(_INSTEAD)):
        parts = _PLACEHOLDER.split(texts[key.removeprefix(_INSTEAD)])
        pattern = (f"(?P<{part}>.*)" if n % 2 else re.escape(part) for n, part in enumerate(parts))
        found.append((re.compile("".join(pattern)), texts[key]))
    return found


def _for_the_page(text: str, said: Phrase, code: str, language: str) -> str:
    """Sentences are judged in the catalogue, where no user's text can be taken for a key."""
    values = {k: v.worded(language) if isinstance(v, Phrase) else v for k, v in said.args}
    sentences = _SENTENCE_END.split(catalogue(language).get(said.key, ""))
    # A warning's first sentence is its finding.
    remedies = sentences[1:] if said.key.startswith("notice.") else sentences
    technical = [one for one in remedies if _TECHNICAL.search(_PLACEHOLDER.sub("the", one))]
    for sentence in technical:
        text = text.replace(filled(sentence, language, values), "")
    if technical and code in _BY_CODE and (own := _BY_CODE[code].remedy):
        text += " " + catalogue(language)[f"page.remedy.{own}"]
    return " ".join(re.sub(r" \(raw/\w+\.csv\)", "", text).split())


def _short(text: str) -> str:
    return re.sub(r"\braw/(?:failures|errors)/(?=\w)", "", text)
