"""The last report's first page, in its own words, for the screen that follows a run."""

from dataclasses import dataclass
from datetime import datetime

import pandas as pd
from msgspec.structs import replace

from faultbook.conventions.names import name_key
from faultbook.page.reading import current_inputs
from faultbook.report.compose import words_for
from faultbook.report.directory import Directory
from faultbook.report.document import AnswerBlock, Paragraph
from faultbook.report.markup import flat
from faultbook.report.short.first_page import first_page
from faultbook.report.short.tasks import word_task
from faultbook.report.words import Words
from faultbook.results.document import Results
from faultbook.results.tasks import Task

_MOST_NAMES = 10
_MOST_TASKS = 20


@dataclass(frozen=True)
class ShownTask:
    """A task in words. `line` is its action by field, or None if it needs no new one.

    `action` is the id of an action that was added for it after the run.
    """

    words: Paragraph
    line: dict[str, str] | None
    action: str | None


@dataclass(frozen=True)
class FirstPage:
    """Page 1's answers, dangerous events first. `to_do` is the one that has the tasks."""

    answers: list[AnswerBlock]
    to_do: AnswerBlock | None
    tasks: list[ShownTask]
    more_tasks: int


def word_first_page(results: Results, language: str) -> FirstPage:
    """Word page 1 in the page's language, and its actions in the report's, which prints them."""
    w, directory = _words_in(results, language)
    of_report = _words_in(results, results.presentation.language)
    blocks = first_page(w, results, directory, _MOST_NAMES).blocks
    answers = [block for block in blocks if isinstance(block, AnswerBlock)]
    to_do = next((one for one in answers if one.question == w.say("ask.to_do")), None)
    tasks, every = [], results.tasks or []
    for task in every[:_MOST_TASKS]:
        line = _action_line(task, flat(word_task(of_report[0], task, of_report[1]).lead))
        action = line and _added_action(line, {one.id for one in results.actions})
        tasks.append(ShownTask(word_task(w, task, directory), line, action or None))
    return FirstPage(answers, to_do, tasks, len(every) - len(tasks))


def _words_in(results: Results, language: str) -> tuple[Words, Directory]:
    w = words_for(replace(results, presentation=replace(results.presentation, language=language)))
    return w, Directory(w, results)


def _action_line(task: Task, text: str) -> dict[str, str] | None:
    if task.action or task.station is None:
        return None
    event = task.event if task.ground == "dangerous_event" else None
    return {
        "station": task.station,
        "device": task.device or "",
        "action": text.removesuffix("."),
        "event": f"{datetime.fromisoformat(event):%Y-%m-%d %H:%M:%S}" if event else "",
    }


def _added_action(line: dict[str, str], known: set[str]) -> str | None:
    """Find an action for the same station and device that the run did not know yet."""
    actions = current_inputs().frame("actions")
    for row in () if actions is None else actions.to_dict("records"):
        device = "" if pd.isna(row["device"]) else row["device"]
        same = [name_key(row["station"]), name_key(device), pd.notna(row["event"])]
        wanted = [name_key(line["station"]), name_key(line["device"]), bool(line["event"])]
        if row["id"] not in known and same == wanted:
            return str(row["id"])
    return None
