"""The tasks in words: what to do, the figure behind it, and what it would gain."""

from collections.abc import Iterator
from functools import partial

from faultbook.report.cells import part_of_whole
from faultbook.report.directory import LONGEST_NAME, Directory
from faultbook.report.document import AnswerBlock, Bullets, Cell, Paragraph, Table
from faultbook.report.markup import flat, shorten
from faultbook.report.obstacles import grave_notices, to_settle
from faultbook.report.showing import show
from faultbook.report.words import Words, columns, local
from faultbook.results.devices import Action
from faultbook.results.document import Results
from faultbook.results.tasks import Task

ON_FIRST_PAGE = 5
_LONGEST_ACTION = 80
_OF_STATION = ("hazard_rate_per_h", "shift_risk", "k_am")
_TASKS = (
    columns("number", "task_number")
    + columns("text", "task", "task_reason")
    + columns("text", "station", "device", "figure", reach="workbook")
    + columns("number", "now", "then", reach="workbook")
)


def tasks_answer(w: Words, results: Results, directory: Directory) -> AnswerBlock:
    """Answer "What to do first" with the first few tasks."""
    tasks = results.tasks or []
    items = [word_task(w, task, directory) for task in tasks[:ON_FIRST_PAGE]]
    text = ""
    if results.tasks is None:
        text = w.say("task.earlier_release")
    elif not tasks:
        is_open = to_settle(results) or grave_notices(results)
        text = w.say("task.none_but_open" if is_open else "task.none")
        if not results.answers:
            text += " " + w.say("task.no_target")
    elif len(tasks) > ON_FIRST_PAGE:
        text = w.say("task.first_of", shown=ON_FIRST_PAGE, count=len(tasks))
    reasons = Bullets(items, numbered=True, on_paper=5 * ON_FIRST_PAGE, rest="tasks")
    return AnswerBlock(w.say("ask.to_do"), Paragraph(text), reasons)


def tasks_table(w: Words, results: Results, directory: Directory) -> Table:
    """List every task, for the annex and the workbook."""

    def row(number: int, task: Task) -> list[Cell]:
        told = word_task(w, task, directory)
        subject = (task.station, task.device or task.name, w.say(f"task_figure.{task.figure}"))
        return [number, flat(told.lead), flat(told.text), *subject, task.now, task.after]

    tasks = results.tasks or []
    rows = (row(number, task) for number, task in enumerate(tasks, 1))
    return w.table("tasks", _TASKS, rows, limit=500, on_paper=100)


def word_task(w: Words, task: Task, directory: Directory) -> Paragraph:
    """Word a task: its `lead` says what to do, and its `text` why, and what it would gain."""
    where = directory.device(task.station, task.device) if task.station else w.say("whole_network")
    name = shorten(w.locale.group(task.name) if task.name else task.action or "", LONGEST_NAME)
    lead = w.say(f"task.do.{task.kind}", where=where, name=name)
    if task.ground == "dangerous_event":
        sentences = _tell_event(w, task)
    elif task.figure in _OF_STATION:
        sentences = _tell_target(w, task)
    else:
        sentences = _tell_excess(w, task)
    action = [_tell_action(w, task, directory.actions[task.action])] if task.action else []
    return Paragraph(" ".join([*sentences, *action]), lead)


def _tell_event(w: Words, task: Task) -> Iterator[str]:
    day = w.day(local(task.event or ""))
    yield w.say(f"task.event.{task.kind}", count=task.count or 1, day=day)
    if task.offered_action:
        yield w.say("task.offered", name=shorten(task.offered_action, LONGEST_NAME))


def _tell_target(w: Words, task: Task) -> Iterator[str]:
    """Give the station's figure, what drives it, and where the task would take it."""
    write = w.locale.percent if task.figure == "k_am" else w.locale.number
    digits = 3 if task.figure == "k_am" else 2
    values: dict[str, str | float] = {
        "now": write(task.now, digits),
        "after": write(task.after or 0, digits),
        "count": task.count or 0,
        "expected": w.locale.number(task.expected or 0, 2),
        "share": show(w, part_of_whole(task.share or 0)).text,
        "hours_now": w.locale.duration(task.hours_now or 0),
        "hours_after": w.locale.duration(task.hours_after or 0),
        "saved": w.locale.duration(task.saved_down_h or 0),
        "window": _name_window(w, task),
    }
    yield w.say(f"task.outside.{task.targets[0]}", **values)
    for key in (f"task.cause.{task.kind}_{task.figure}", f"task.cause.{task.kind}"):
        if w.locale.has(f"report.{key}"):
            yield w.say(key, **values)
            break
    if task.goal and task.expected is not None:
        yield w.say(f"task.at_level.{task.goal}", **values)
    elif task.goal:
        yield w.say(f"task.gain.{task.kind}_{task.goal}", **values)
    elif task.kind in ("reduce_errors", "reduce_failures"):
        yield w.say("task.not_enough")


def _tell_excess(w: Words, task: Task) -> Iterator[str]:
    """Give the count against its like, and the gain in a year."""
    if task.kind == "finish_action":
        return
    since = w.day(local(task.event)) if task.event else ""
    if task.kind == "restore_device":
        yield w.say("task.still_down", since=since, time=w.locale.duration(task.now))
        return
    round_off = partial(w.locale.number, digits=2)
    write = w.locale.duration if task.figure in ("down_h_per_year", "mtbf_h") else round_off
    now, after = write(task.now), write(task.after or 0)
    costly = task.kind == "cut_losses"
    yield w.say(
        f"task.excess.{task.figure if costly else task.kind}",
        count=task.count or 0,
        expected=(write if costly else round_off)(task.expected or 0),
        cost=write(task.cost or 0),
        window=_name_window(w, task),
    )
    if task.targets:
        targets = [w.say(f"task.target.{question}") for question in task.targets]
        yield w.say("task.drives", targets=w.join_items(targets))
    yield w.say(f"task.would_fall.{task.figure}", now=now, after=after)
    if since:
        yield w.say("task.also_down", since=since)


def _tell_action(w: Words, task: Task, action: Action) -> str:
    state = "overdue" if action.status == "overdue" else "due" if action.due else "undated"
    name = w.say("quoted", name=shorten(action.action, _LONGEST_ACTION))
    if task.kind != "finish_action":
        name = w.say("task.action", name=shorten(action.id, LONGEST_NAME))
    return w.say(f"task.action_{state}", action=name, due=w.day(action.due) if action.due else "")


def _name_window(w: Words, task: Task) -> str:
    return w.say(f"task.window.{task.window}")
