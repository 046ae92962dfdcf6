"""The page's texts exist, and its remedies name its own controls."""

import re
from pathlib import Path
from string import Formatter

import pytest

from faultbook import page
from faultbook.messages.catalogue import catalogue, languages
from faultbook.messages.kinds import problem_kind, warning_kind
from faultbook.messages.notices import notice, notice_template
from faultbook.messages.problems import problem
from faultbook.page import remedies

ENGLISH = catalogue("en")
SOURCE = "".join(
    path.read_text(encoding="utf-8")
    for pattern in ("**/*.py", "templates/*.html")
    for path in Path(page.__file__).parent.glob(pattern)
)
FOR_THE_TERMINAL = r"params\.yaml|raw/|faultbook (run|check|seal)|--[a-z]|[a-z]_[a-z]"


def test_every_key_that_the_code_spells_out_exists():
    prefixes = {"say": "page.{}", "word": "{}", "refused": "problem.{}.message"}
    calls = re.findall(r"""(?<![\w.])(say|word|refused)\(\s*["']([\w.]+\w)["']\s*[,)]""", SOURCE)
    used = {prefixes[call].format(key) for call, key in calls}
    used |= {key.removeprefix("page.instead.") for key in ENGLISH if ".instead." in key}
    assert len(used) > 200
    assert used - set(ENGLISH) == set()


@pytest.mark.parametrize("language", languages())
def test_no_remedy_sends_the_user_to_the_terminal_for_what_the_page_can_do(language):
    shown = {}
    for key, text in ENGLISH.items():
        group, code, *_ = [*key.split("."), ""]
        if group == "notice" and warning_kind(code).control.name:
            found = notice(code, **values_for(notice_template(code, "en")))
            shown[key] = remedies.warning_text(found, language)
        elif group == "problem" and key.endswith(".message") and problem_kind(code).control.place:
            values = values_for(text + ENGLISH.get(key.removesuffix("message") + "remedy", ""))
            found = problem(key.removeprefix("problem.").removesuffix(".message"), **values)
            shown[key] = remedies.problem_text(found, language)
            shown[key] = shown[key].replace(found.message_in(language), "")
    assert len(shown) > 150
    assert {key: text for key, text in shown.items() if re.search(FOR_THE_TERMINAL, text)} == {}


def values_for(template):
    return {name: 2 for _, name, _, _ in Formatter().parse(template) if name}


def test_a_users_own_text_is_never_taken_for_a_key():
    found = notice("unread_columns", file="raw/failures/a.csv", columns="end_time. See raw/x")
    assert "end_time. See raw/x" in remedies.warning_text(found, "en")
