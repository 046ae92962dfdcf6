"""Spellings of one device, and devices in descriptions.

The sentences are invented and model-labelled.
"""

from itertools import combinations

import pytest

from faultbook.conventions.device_names import device_key, device_kind, is_bare_noun
from faultbook.ingest.records.device_names import DeviceNames
from faultbook.settings.reading import Vocabulary

DEVICES = [
    ["стрелка 3", "стр. №3", "Стрелка № 3", "СТР.3", "3-та стрелка", "стрелка No 3", "стрелка N3"],
    ["стрелка 13", "стр13", "стрeлка 13", "стрелка 013"],
    ["стрелка 3а", "стрелка 3А", "стрелка 3a", "стрелка 3-а", "стр. 3 А"],
    ["стрелка 3б"],
    ["стрелка 3в", "стрелка 3B"],
    ["стрелка 3b"],
    ["стрелка 30"],
    ["стрелка 1/3", "стр. 1-3"],
    ["стрелка 1.03"],
    ["points 4", "Point no. 4", "pts #4", "стрелка 4"],
    ["point machine 4"],
    ["коловоз 3", "3-ти коловоз", "III коловоз", "кол. 3"],
    ["релсова верига 3", "РВ 3", "PB3"],
    ["светофор Н1", "светофор H1", "св. Н-1"],
    ["светофор 1"],
    ["светофор N1"],
    ["signal N2"],
    ["signal 2"],
    ["EL107", "el 107", "EL-107"],
    ["EL107X"],
    ["КСР", "KCP", "кср"],
    ["3"],
    ["?"],
    ["*"],
]


def test_spellings_of_one_device_share_a_key_and_no_other_does():
    keys = [{device_key(name) for name in spellings} for spellings in DEVICES]
    assert [spellings for spellings, own in zip(DEVICES, keys, strict=True) if len(own) > 1] == []
    assert [a for a, b in combinations(keys, 2) if a == b] == []


def test_a_name_tells_its_kind():
    names = ["стр. №3", "EL294X", "помпа № 2", "fan", "17"]
    assert [device_kind(name) for name in names] == ["points", "EL", "помпа", "fan", None]
    assert [is_bare_noun(name) for name in ("Стрелки", "стрелка 3", "fan")] == [True, False, False]


@pytest.mark.parametrize(
    ("text", "device"),
    [
        ("Стрелка 5 не имеет контроля", "стрелка 5"),
        ("Ложная занятость пути 2", "путь 2"),
        ("няма контрол на стр.№12а в 10:15", "стрелка 12а"),
        ("Стрелка 3 в минус не се обръща. Стр. 3 е почистена", "стрелка 3"),
        ("стрелка 3, 10:15 ч.", "стрелка 3"),
        ("стрелка 3, 2 пъти", "стрелка 3"),
        ("стрелки 3/5 без контрол", "стрелка 3/5"),
        ("изкуствена заетост на 2-ри коловоз", "коловоз 2"),
        ("заетост на 4 коловоз", "коловоз 4"),
        ("занятость II пути", "путь II"),
        ("не гори входен светофор Ч", "светофор Ч"),
        ("светофор „Н“ изгасна", "светофор Н"),
        ("изходен светофор Н2 не се отваря", "светофор Н2"),
        ("стрелочна секция 3СП заета", "секция 3СП"),
        ("прелезът на км 12+300 не се отваря", "прелез км 12+300"),
        ("Втрата контролю стрілки №7", "стрілка 7"),
        ("Track circuit 12 shows occupied", "track circuit 12"),
        ("no detection on points no. 21B", "points 21B"),
        ("стрелки 3 и 5 без контрол", None),
        ("стрелки №3, №5", None),
        ("2-ри и 3-ти коловоз заети", None),
        ("стрелка 3 на коловоз 2", None),
        ("2 стрелки без контрол", None),
        ("2 points failed", None),
        ("стрелката 3 пъти губи контрол", None),
        ("стрелка 15 мин. без контрол", None),
        ("стрелка 10:15", None),
        ("в 10:15 стрелка без контрол", None),
        ("проверка стрелок на плотность прижатия", None),
        ("стрелочник 2 не отговаря", None),
        ("СВЕТОФОР НЕ ГОРИ", None),
        ("светофор Н. Петров", None),
    ],
)
def test_the_device_of_a_description(text, device):
    assert DeviceNames(Vocabulary()).within(text) == device


def test_the_user_adds_nouns():
    names = DeviceNames(Vocabulary(devices={"pump": ["помпа", "помп*"], "power": ["UPS", "бат*"]}))
    texts = ["спря помпата №2", "ups 1 alarm", "Батерия 1", "UPS 1 и батерия 1"]
    assert [names.within(text) for text in texts] == ["помпа 2", "UPS 1", "батерия 1", None]
