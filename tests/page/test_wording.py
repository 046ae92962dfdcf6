"""The page's texts exist, and its remedies name its own controls."""

import re
from pathlib import Path
from string import Formatter

import pytest

from faultbook import page
from faultbook.messages.catalogue import catalogue, languages
from faultbook.messages.notices import notice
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
    calls = re.findall(r"""\b(say|word|refused)\(\s*["']([\w.]+\w)["']\s*[,)]""", SOURCE)
    used = {prefixes[call].format(key) for call, key in calls}
    used |= {key.removeprefix("page.instead.") for key in ENGLISH if ".instead." in key}
    assert len(used) > 200
    assert used - set(ENGLISH) == set()


@pytest.mark.parametrize("language", languages())
def test_no_remedy_sends_the_user_to_the_terminal_for_what_the_page_can_do(language):
    shown = {}
    for key, text in ENGLISH.items():
        group, code, *_ = [*key.split("."), ""]
        if code in remedies._BY_CODE and (group == "notice" or key.endswith(".message")):
            texts = text + ENGLISH.get(key.removesuffix("message") + "remedy", "")
            args = {name: 2 for _, name, _, _ in Formatter().parse(texts) if name}
            if group == "notice":
                shown[key] = remedies.warning(notice(code, **args), language)
            else:
                found = problem(key.removeprefix("problem.").removesuffix(".message"), **args)
                shown[key] = remedies.explained(found, language).replace(
                    found.message_in(language), ""
                )
    assert {key.split(".")[1] for key in shown} == set(remedies._BY_CODE)
    assert {key: text for key, text in shown.items() if re.search(FOR_THE_TERMINAL, text)} == {}


def test_a_users_own_text_is_never_taken_for_a_key():
    found = notice("unread_columns", file="raw/failures/a.csv", columns="end_time. See raw/x")
    assert "end_time. See raw/x" in remedies.warning(found, "en")
