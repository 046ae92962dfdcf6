"""Nothing is lost: not to a kill, not to a change made elsewhere, not to a newer file."""

import io
import multiprocessing
import os
import signal
import sys
from itertools import count

import pytest

from faultbook.conventions.layout import is_litter
from tests.driving import append, contents

pytestmark = pytest.mark.slow

BOOK = "station,start,end\nSampleton,2025-01-20 10:00,2025-01-20 12:00\n"
LONGER = BOOK + "Sampleton,2025-02-20 10:00,2025-02-20 11:00\n"
WHY = {"reason": "as in the paper book", "author": "Safety office"}


def visible(root):
    return {k: v for k, v in contents(root).items() if not any(map(is_litter, k.split("/")))}


def kept(root):
    return sorted(path.read_text("utf-8") for path in root.glob("replaced/*/[!.]*"))


def set_target(user):
    return user.open("/assumptions").submit("thr_per_h", {"targets.thr_per_h": "1e-6"})


def replace_book(user):
    return user.drop("book.csv", LONGER)


def remove_book(user):
    return user.book("book.csv").submit("/book/remove")


def correct_cell(user):
    row = user.open("/row?log=failures&file=raw/failures/book.csv&row=2")
    return row.submit("cell.3", {"cell.3": "2025-01-20 13:00", **WHY}, "Save the corrected cells")


def _killed_at(step, change, user):
    """Dies just before the step-th thing that it does to the workspace. Step 0 is in a write."""
    import resource

    steps = count(1)

    def watch(event, args):
        writes = event in ("os.rename", "os.remove") or (event == "open" and "w" in str(args[1]))
        if writes and str(args[0]).startswith(str(user.root)):
            if step == 0:
                signal.signal(signal.SIGXFSZ, signal.SIG_DFL)
                resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
                resource.setrlimit(resource.RLIMIT_FSIZE, (20, 20))
            elif next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(watch)
    os._exit(change(user).status != 200)


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
@pytest.mark.parametrize("change", [set_target, replace_book, remove_book, correct_cell])
def test_a_kill_at_any_step_leaves_each_file_old_or_new(user, change):
    user.drop("book.csv", BOOK)
    before, states = visible(user.root), []
    for step in count():
        child = multiprocessing.get_context("fork").Process(
            target=_killed_at, args=(step, change, user), daemon=True
        )
        child.start()
        child.join(120)
        states.append(visible(user.root))
        user.open("/questions")
        if child.exitcode == 0:
            break
        assert child.exitcode == -(signal.SIGKILL if step else signal.SIGXFSZ)
        for name in states[-1]:
            (user.root / name).unlink()
        for name, content in before.items():
            (user.root / name).write_bytes(content)
    after = states[-1]
    assert after != before and len(states) > 3
    for state in states:
        for name in {*before, *after, *state}:
            if "replaced/" not in name:
                assert state.get(name) in (before.get(name), after.get(name))
            elif name in state and not name.endswith("delivery.json"):
                assert state[name] in before.values()
        assert BOOK.encode() in state.values()


def test_settings_changed_in_an_editor_are_not_overwritten(user):
    form = user.open("/assumptions")
    append(user.root / "params.yaml", "# added in Notepad\n")
    before = contents(user.root)
    answer = form.submit("thr_per_h", {"targets.thr_per_h": "1e-6"})
    assert answer.status == 409 and "has changed since this page was shown" in answer.text
    assert contents(user.root) == before


@pytest.mark.parametrize("form", ["/book/remove", "/book/column", "cell.3"])
def test_a_form_for_a_book_that_has_since_changed_is_refused(user, form):
    user.drop("book.csv", BOOK)
    screen = user.book("book.csv")
    screen = (
        user.open("/row?log=failures&file=raw/failures/book.csv&row=2")
        if "cell" in form
        else screen
    )
    append(user.root / "raw/failures/book.csv", "Sampleton,2025-03-01 10:00,\n")
    before = contents(user.root)
    assert screen.submit(form).status == 409
    assert contents(user.root) == before


def test_a_cell_corrected_in_another_tab_is_not_typed_over(user):
    user.drop("book.csv", BOOK)
    row = user.open("/row?log=failures&file=raw/failures/book.csv&row=2")
    correct_cell(user)
    late = row.submit("cell.3", {"cell.3": "2025-01-20 14:00", **WHY}, "Save the corrected cells")
    assert late.status == 409


def test_a_form_of_the_workspace_that_was_open_before_is_refused(user, tmp_path):
    old = user.open("/books")
    user.open("/workspaces").submit(
        "/start/make", {"folder": str(tmp_path / "south"), "since": "2025-01-01"}
    )
    assert old.submit("drop-failures", {"books": (io.BytesIO(b"x"), "a.csv")}).status == 403
    assert list(tmp_path.glob("*/raw/failures/*")) == []


def test_a_removed_book_is_kept_and_leaves_nothing_that_stops_a_run(user):
    user.drop("book.csv", BOOK)
    user.drop("other.csv", BOOK.replace("Sampleton", "Quietfield"))
    user.book("book.csv").submit("/book/source", {"year": "2025"})
    correct_cell(user)
    remove_book(user)
    assert BOOK in kept(user.root) and any(WHY["reason"] in text for text in kept(user.root))
    assert user.settings.failures.sources == []
    assert user.open("/questions").tree.find_class("stops") == []
