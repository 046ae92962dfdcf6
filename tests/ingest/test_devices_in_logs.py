"""A log's devices, consequences and people."""

import pandas as pd
import pytest

from faultbook.conventions import layout
from faultbook.stages.ingest import run_errors, run_failures
from faultbook.stages.tables import read_table
from tests.ingest.reading import codes, faults, minutes, read, warned, write
from tests.ingest.test_entries import book

REGISTER = {"devices.csv": "station,device,type\nA,EL1,lift\nB,EL2,lift\nA,EL3,lift\nB,EL3,lift\n"}
AMOUNTS = ["delay_min", "trains", "cancelled", "cost"]


def column(result, name):
    return [None if pd.isna(value) else value for value in result.table[name]]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("delay_min;trains;cancelled;cost", "90;3;1;1250.5"),
        (
            "Minutes of delay;Trains delayed;Number of cancelled trains;Cost (EUR)",
            "90;3;1;€1,250.50",
        ),
        (
            "Закъснение, мин;Закъснели влакове;Отменени влакове;Разходи, лв.",
            "1 ч 30 мин;3 влака;1;1 250,50 лв.",
        ),
        ("Задержка поездов, ч;Задержано поездов;Отменено поездов;Стоимость", "1,5;3;1;1250,5"),
        ("Затримка, хв;Затримано поїздів;Скасовано поїздів;Вартість, грн", "90;3;1;1250,5"),
    ],
)
def test_consequences(tmp_path, header, cells):
    result = read(tmp_path, book(header, cells))
    assert (result.table[AMOUNTS].to_numpy().tolist(), codes(result)) == ([[90, 3, 1, 1250.5]], [])


@pytest.mark.parametrize(
    ("name", "cell"),
    [
        ("delay_min", "-5"),
        ("delay_min", "15+20"),
        ("trains", "30111"),
        ("trains", "2.5"),
        ("cost", "2 хил."),
        ("cost", "много"),
    ],
)
def test_a_bad_amount_costs_only_its_cell(tmp_path, name, cell):
    result = read(tmp_path, book(name, cell, "-", "4"))
    assert (column(result, name), warned(result, "cell_not_read")) == ([None, None, 4], [2])


def test_the_device_from_the_text(tmp_path):
    cells = [
        ";Стр. №3 без контрол",
        "стрелка;стрелка 5",
        "прелез;при стрелка 5",
        ";стрелки 3 и 5",
        "кабел 1;стрелка 7",
    ]
    result = read(tmp_path, book("device;description", *cells))
    assert column(result, "device") == ["стрелка 3", "стрелка 5", "прелез", None, "кабел 1"]


def test_a_lone_asset_column_names_the_device(tmp_path):
    result = read(tmp_path, book("Asset", "P3"), codes={"device": {"P3": "points 3"}})
    assert (column(result, "device"), column(result, "device_type")) == (["points 3"], ["points"])


def test_device_aliases_hold_everywhere_or_at_one_station(tmp_path):
    text = "station;start;device\nA;05.01.2025;входен\nB;06.01.2025;Входен\nB;07.01.2025;стр. 3\n"
    aliases = {"входен": "светофор Ч", "b": {"входен": "светофор Н"}, "стрелка 3": "стрелка 3а"}
    result = read(tmp_path, text, {"device_aliases": aliases})
    assert column(result, "device") == ["светофор Ч", "светофор Н", "стрелка 3а"]


def test_the_station_from_the_register(tmp_path):
    text = "device;start\nel 2;05.01.2025\nEL1;06.01.2025\nEL9;07.01.2025\n"
    result = read(tmp_path, {"failures/outages.csv": text, **REGISTER})
    assert column(result, "station") == ["B", "A", "(unregistered)"]
    assert warned(result, "devices_not_registered") == [4]
    assert faults(tmp_path, {"failures/outages.csv": text + "EL3;08.01.2025\n"}) == [
        ("no_station", 5)
    ]


def test_a_book_that_names_its_station_does_not_ask_the_register(tmp_path):
    files = {"failures/book.csv": "Station Aa\ndevice;start\nEL2;05.01.2025\n", **REGISTER}
    assert column(read(tmp_path, files), "station") == ["Aa"]


@pytest.mark.parametrize(
    ("first", "second", "length"),
    [
        ("стрелка 3;18:59", "Стр. №3", 120),
        ("стрелка 3;18:59", "стрелка 5", 119),
        ("стрелка 3;продължава", "от нощта", 120),
    ],
)
def test_rows_are_joined_by_the_device_in_their_text(tmp_path, first, second, length):
    text = (
        f"station;start;description;end\nA;10.01.2025 17:00;{first}\n"
        f"A;10.01.2025 19:00;{second};20:00\n"
    )
    assert minutes(read(tmp_path, text))[0] == length


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Подпис на деж. ръководител", "Механик Стоянов"),
        ("Расписка прибывшего работника", "стоянов"),
        ("Name and signature", "Стоянов"),
        ("Дежурен;Отстранил", "Иванов;Стоянов"),
    ],
)
def test_a_signature_is_hidden_in_every_text(tmp_path, header, cell):
    text = book(
        f"{header};cause;symptom;remedy", f"{cell};механик Стоянов;каза Стоянов;СТОЯНОВ смени"
    )
    table = read(tmp_path, text).table
    assert table[["cause", "symptom", "remedy"]].to_numpy().tolist() == [
        ["механик […]", "каза […]", "[…] смени"]
    ]


@pytest.mark.slow
def test_a_name_in_one_log_is_hidden_in_the_other(tmp_path):
    files = {
        "failures/a.csv": book("cause;Подпис", "вина на Колев;Стоянов"),
        "errors/e.csv": book("cause;operator", "по указание на Стоянов;Колев"),
    }
    (write(tmp_path, files) / "params.yaml").write_text("timezone: UTC\n", encoding="utf-8")
    run_failures(tmp_path)
    run_errors(tmp_path)
    causes = [read_table(tmp_path, log)["cause"][0] for log in (layout.FAILURES, layout.ERRORS)]
    assert causes == ["вина на […]", "по указание на […]"]
    assert "олев" not in (tmp_path / layout.ERRORS_PEOPLE).read_text(encoding="utf-8")
