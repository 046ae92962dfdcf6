"""docs/input-formats.md against the code."""

import re
from pathlib import Path
from typing import get_args

from ruamel.yaml import YAML

from faultbook.settings.reading import LogField, Meaning, Reading, Source
from tests.ingest.reading import minutes, read

MANUAL = (Path(__file__).parents[2] / "docs" / "input-formats.md").read_text(encoding="utf-8")


def example(language):
    return re.search(rf"```{language}\n(.*?)```", MANUAL, re.S)[1]


def test_every_setting_is_described():
    fields = {re.sub("_(date|time|month|minute)$", "", field) for field in get_args(LogField)}
    names = {*Reading.model_fields, *Source.model_fields, *get_args(Meaning), *fields}
    assert [name for name in names if not re.search(rf"`{name}[`.]", MANUAL)] == []


def test_the_example_settings_work(tmp_path):
    settings = YAML(typ="safe").load(example("yaml"))
    text = (
        "Обект;Кога;В колко;Готово в;Служба;Клас;Съоръжение\n"
        "Пр-во;05.01.2025;10:00;10:30;СЦБ;2;дроселът\nПр-во;06.01.2025;10:00;10:30;ЖП;1;\n"
    )
    source = settings["failures"]["sources"][0]
    result = read(tmp_path, {"failures/north/a.csv": text}, settings["reading"], **source)
    found = result.table[["station", "class", "device_type"]].to_numpy().tolist()
    assert (found, minutes(result)) == ([["Примерово", "dangerous", "дросели"]], [30])
