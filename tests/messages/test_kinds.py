"""Every warning, question and problem is declared once, and a forgotten one fails safe."""

import pytest

from faultbook.messages.catalogue import catalogue
from faultbook.messages.kinds import declared_kinds, parse_kinds, problem_kind, warning_kind
from faultbook.messages.notices import notice, notice_text
from faultbook.messages.problems import problem
from faultbook.results.common import Notice
from faultbook.results.notice_order import by_weight
from faultbook.results.reasons import REASONS
from faultbook.results.verdicts import QUESTIONS

ENGLISH = catalogue("en")
EVERY_KIND = [*declared_kinds("warning").values(), *declared_kinds("problem").values()]


def codes_under(group):
    return {key.split(".")[1] for key in ENGLISH if key.startswith(f"{group}.")}


def test_the_declarations_and_the_catalogues_name_the_same_kinds():
    warnings = {code.removesuffix("_more") for code in codes_under("notice")}
    assert set(declared_kinds("warning")) == warnings
    assert set(declared_kinds("problem")) == codes_under("problem")
    assert codes_under("notice_remedy") <= codes_under("notice")


def test_what_a_declaration_names_exists():
    for kind in EVERY_KIND:
        assert kind.said_by <= set(REASONS), kind.code
        group = "source" if kind.control.place == "source" else "remedy"
        assert not kind.control.name or f"page.{group}.{kind.control.name}" in ENGLISH, kind.code


def test_weights_agree_with_what_is_withheld():
    assert [k.code for k in EVERY_KIND if k.withholds and k.weight in ("figure", "note")] == []
    assert [k.code for k in EVERY_KIND if k.weight == "stops" and k.withholds != QUESTIONS] == []
    assert [k.code for k in declared_kinds("warning").values() if k.weight == "stops"] == []


def test_a_kind_that_is_worded_but_not_declared_cannot_be_made(monkeypatch):
    monkeypatch.setitem(ENGLISH, "notice.forgotten", "Text.")
    monkeypatch.setitem(ENGLISH, "problem.forgotten.message", "Text.")
    with pytest.raises(LookupError, match=r"warning_kinds\.txt"):
        notice("forgotten")
    with pytest.raises(LookupError, match=r"problem_kinds\.txt"):
        problem("forgotten")


def test_a_stored_kind_of_another_release_is_taken_at_its_worst():
    stored = Notice(code="unheard_of", station=None, args={}, text="As it was stored.")
    gravest = notice("maybe_wrong_side", place="a.csv:2")
    assert by_weight([gravest, stored]) == [stored, gravest]
    assert notice_text(stored, "bg") == "As it was stored."
    assert warning_kind("unheard_of").withholds == problem_kind("unheard_of").withholds == QUESTIONS
    assert problem_kind("unheard_of").weight == "stops"


@pytest.mark.parametrize(
    "text",
    [
        "late verdict none",
        "late heavy none none",
        "late verdict safty none",
        "late verdict none nowhere",
        "late verdict none none confirmabel",
        "late note none none\nlate note none none",
    ],
)
def test_a_declaration_has_no_defaults_and_allows_no_slips(text):
    sound = parse_kinds("late verdict safety,rest books.rows")
    assert sound["late"].withholds == (
        "safety",
        "rest",
    )
    with pytest.raises(ValueError, match="late"):
        parse_kinds(text)
