"""Wording that may tell of a dangerous event, on model-labelled sentences."""

import csv
import re

import pytest

from faultbook.ingest.vocabulary.lexicon import built_in
from faultbook.ingest.vocabulary.wrong_side import wrong_side_kind


def wrongly_judged(data, name, label):
    with (data / f"wrong_side/{name}.csv").open(encoding="utf-8", newline="") as file:
        texts = [row["text"] for row in csv.DictReader(file) if row["wrong_side"] == label]
    return [text for text in texts if bool(wrong_side_kind(text)) != (label == "yes")], len(texts)


@pytest.mark.parametrize("label", ["yes", "no"])
def test_the_sentences_that_it_was_tuned_on(data, label):
    assert wrongly_judged(data, "development", label)[0] == []


@pytest.mark.parametrize(
    ("name", "most_missed"), [("held_out", 0.05), ("independent", 0.05), ("held_out_terse", 0.12)]
)
def test_the_error_rates_on_sentences_that_it_was_not_tuned_on(data, name, most_missed):
    for label, most in (("yes", most_missed), ("no", 0.1)):
        wrong, count = wrongly_judged(data, name, label)
        assert len(wrong) / count <= most


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("ПРЕЛЕЗЪТ  НЕ СЕ ЗАТВОРИ!", "level_crossing"),
        ("не се затвори прелезът", "level_crossing"),
        ("лъжливa cвободност", "train_detection"),  # with Latin a and c
        ("под влака се обърна стрелката", "points"),
        ("Смяна на лампа. Вратата на шкафа е счупена. Светофорът не се затвори.", "signal"),
        ("", None),
    ],
)
def test_case_order_and_look_alikes_do_not_matter(text, kind):
    assert wrong_side_kind(text) == kind


@pytest.mark.parametrize("word", ["светафор", "светфор", "светоффор", "свтеофор", "св-р", "Ч2"])
def test_a_signal_is_known_misspelt_abbreviated_or_by_its_name(word):
    assert wrong_side_kind(f"{word} остался открытым") == "signal"
    assert wrong_side_kind("журнал остался открытым") is None


def test_what_followed_the_failure_does_not_excuse_it():
    assert wrong_side_kind("Conflicting routes set, rectified, tested OK") == "interlocking"
    assert wrong_side_kind("Conflicting routes tested OK") is None


def test_every_rule_uses_meanings_that_exist_and_every_meaning_is_used():
    tables = built_in("wrong_side")
    rules = [rule for own in tables["rules"].values() for rule in own]
    used = {name.removeprefix("not_") for rule in rules for name in re.findall(r"\w+", rule)}
    assert used - {"other", "negated"} == {*tables["things"], *tables["words"]} - {"not", "filler"}
    assert max(rule.count(" + ") for rule in rules) < 4
