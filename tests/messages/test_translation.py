"""Bulgarian stays grammatical when values are filled in, and reaches the help and the models."""

import re

import pytest
import typer
from typer.testing import CliRunner

from faultbook.cli import app
from faultbook.cli.translated_help import list_commands, read_translations, split_help
from faultbook.messages.catalogue import catalogue, fill_template
from faultbook.solving.model_table import MODELS


@pytest.mark.parametrize(
    ("template", "name", "expected"),
    [
        ("Повреди в {name}", "Върбица", "Повреди във Върбица"),
        ("В „{name}“", "февруари.xlsx", "Във „февруари.xlsx“"),
        ("в {name}", "Стара Загора", "в Стара Загора"),
        ("с {name}", "Зимница", "със Зимница"),
        ("с {name} ч", 17, "със 17 ч"),
        ("с {name} ч", 120, "със 120 ч"),
        ("с {name} ч", 12, "с 12 ч"),
        ("клас {name}", "защитен", "клас защитен"),
        ("в {name}", "пост в Враца", "в пост в Враца"),
    ],
)
def test_a_preposition_suits_the_name_after_it_and_the_name_is_untouched(template, name, expected):
    assert fill_template(template, "bg", {"name": name}) == expected


def test_a_day_takes_the_languages_form_unless_it_is_a_users_text_or_is_to_be_typed():
    template = '{since}; {start}; {station}; start: "{first}"'
    values = dict.fromkeys(("since", "station", "first"), "2025-10-01")
    values["start"] = "2025-03-04 08:30"
    rest = '2025-10-01; start: "2025-10-01"'
    assert fill_template(template, "bg", values) == f"01.10.2025; 04.03.2025 08:30; {rest}"
    assert fill_template(template, "en", values) == f"2025-10-01; 2025-03-04 08:30; {rest}"


def test_every_paragraph_of_the_help_is_translated_and_no_translation_is_left_over():
    commands = [one for one in list_commands(typer.main.get_command(app)) if not one.hidden]
    texts = [text for one in commands for text in (one.help, one.epilog)]
    texts += [option.help for one in commands for option in one.params]
    parts = {part for text in filter(None, texts) for one in split_help(text) for part in one}
    worded = {part for part in parts if not re.fullmatch(r"\[default: \S+\]", part)}
    assert worded | {"Show this message and exit."} == set(read_translations("bg")["text"])


def test_the_help_follows_the_terminals_language(monkeypatch):
    monkeypatch.setenv("FAULTBOOK_LANGUAGE", "bg")
    page = CliRunner().invoke(app, ["model", "tmr", "--help"]).output
    assert page.startswith("Употреба:") and "Период на диагностика" in page
    assert re.findall(r"\b(?:[Tt]he|Options|default|required)\b", page) == []
    monkeypatch.delenv("FAULTBOOK_LANGUAGE")
    assert "The diagnosis period" in CliRunner().invoke(app, ["model", "tmr", "--help"]).output


def test_every_output_of_a_model_has_a_label():
    outputs = (output for model in MODELS.values() for output in model.outputs)
    assert {f"model_label.output.{one.name}" for one in outputs} - set(catalogue("bg")) == set()


@pytest.mark.slow
def test_columns_without_a_header_are_numbered_in_the_readers_language(tmp_path):
    file = tmp_path / "times.csv"
    file.write_text("12;30\n15;41\n19;52\n", encoding="utf-8")
    (problem,) = CliRunner().invoke(app, ["fit", str(file)]).exception.problems
    assert "column 1; column 2" in problem.message
    assert "колона 1; колона 2" in problem.message_in("bg")
