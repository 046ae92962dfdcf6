"""The Bulgarian texts use one word for each thing."""

import re

import pytest

from faultbook.cli.translated_help import read_translations
from faultbook.messages.catalogue import catalogue

# The reader matches the blank workbooks' words in users' files, so those stay as they are.
TEXTS = read_translations("bg")["text"] | {
    key: text
    for key, text in catalogue("bg").items()
    if not re.match(r"template\.(title|header|choice)\.|format\.", key)
}
# "Отказ" stands only in these terms of the field. Any other failure is a "повреда".
FIXED_TERMS = re.compile(
    r"(опас|защит|случайн)\w+ отказ|отказ\w* (по|с) обща причина|отказ\w* на (\w+ )?канал",
    re.IGNORECASE,
)
# Each word of the glossary, with the words that it replaces.
GLOSSARY = {
    "съоръжение": r"устройств",
    "повреда": r"\bотказ(а|ът|и|ите)?\b",
    "апаратура": r"\bтехника|оборудване",
    "апаратура „2 от 3“": r"мажоритарна(та)? апаратура|гласуване",
    "поправка": r"корекци|коригира",
    "дял на защитните откази": r"безопас\w+ дял",
    "книга за повреди": r"книг\w+ за (повредите|отказ)",
    "дневник за грешки": r"дневни\w+ (на|за) грешките",
    "грешки на операторите": r"операторск",
    "отчет": r"доклад",
    "таблиците (Excel)": r"работна(та)? книга",
    "не може да се даде заключение": r"задърж",
    "класифициран": r"\bкласира(н|на|ни|йте)\b",
    "филтриран": r"\bотсе[тйя]",
    "резервно управление": r"ръчн\w+ (работа|управление)",
    "продължителност": r"времетраене",
    "кодировка": r"\bкодиран[еи]",
    "влаккилометри": r"влак-кило",
    "във": r"(?<![^\s(])в „?[вф]",
    "със": r"(?<![^\s(])(?<!\d )с „?[сз]",
}


@pytest.mark.parametrize("word", GLOSSARY)
def test_no_text_has_a_word_that_the_glossary_rejects(word):
    rejected = re.compile(GLOSSARY[word], re.IGNORECASE)
    found = [key for key, text in TEXTS.items() if rejected.search(FIXED_TERMS.sub("_", text))]
    assert found == [], f"write: {word}"
