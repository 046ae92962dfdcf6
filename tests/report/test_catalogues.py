"""Every language says all that English says, with the same placeholders."""

import re
import tomllib
from collections import Counter
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest

from faultbook import report
from faultbook.fit.network.factors import SEASONS
from faultbook.messages.catalogue import catalogue, fill_template, languages
from faultbook.results import (
    accounting,
    devices,
    fitted,
    laws,
    network,
    safety,
    stability,
    tasks,
)
from faultbook.results.reasons import REASONS, needs_settling

ENGLISH = catalogue("en")
SOURCE = "".join(
    path.read_text(encoding="utf-8")
    for pattern in ("*.py", "annex/*.py", "short/*.py", "writers/*.*")
    for path in Path(report.__file__).parent.glob(pattern)
)


def placeholders(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def choices(struct, field):
    return get_args(struct.__annotations__[field])


@pytest.mark.parametrize("language", [name for name in languages() if name != "en"])
def test_keys_and_placeholders_match_english(language):
    other = catalogue(language)
    assert set(other) == set(ENGLISH)
    assert [key for key in other if placeholders(other[key]) != placeholders(ENGLISH[key])] == []


@pytest.mark.slow
@pytest.mark.parametrize("language", languages())
def test_no_sentence_of_the_short_report_holds_a_setting_or_a_periods_label(language):
    texts = catalogue(language)
    file = Path(report.__file__).parents[1] / "locales" / language / "report-short.toml"
    sentences = [texts[key] for key in texts if f'{texts[key]}"' in file.read_text("utf-8")]
    assert len(sentences) > 150
    assert [text for text in sentences if re.search(r"\{label\}|\.yaml|targets\.", text)] == []


def test_every_key_that_the_code_spells_out_exists():
    prefixes = {"say": "", "paragraph": "", "small": "", "heading": "heading.", "table": "table."}
    used = {
        f"report.{prefixes[call]}{key}"
        for call, key in re.findall(rf"\b({'|'.join(prefixes)})\(\s*[\"']([\w.]+)[\"']", SOURCE)
    }
    assert len(used) > 100
    assert used - set(ENGLISH) == set()


@pytest.mark.parametrize(
    ("patterns", "values"),
    [
        (["flag.{}"], get_args(safety.Attention)),
        (["status.{}", "answer.{}"], get_args(safety.Status)),
        (["obstacle.{}"], list(filter(needs_settling, REASONS))),
        (["answer.{}"], choices(network.NetworkTrend, "direction")),
        (["action_status.{}", "actions.{}", "to_do.after_{}"], get_args(devices.ActionStatus)),
        (["effect.{}", "actions.{}"], get_args(devices.Effect)),
        (["task.do.{}"], get_args(tasks.TaskKind)),
        (["task_figure.{}"], get_args(tasks.TaskFigure)),
        (["way.{}"], get_args(safety.Lever)),
        (["shift.{}"], get_args(safety.RestAdvice)),
        (["phase.{}"], get_args(devices.PhaseName)),
        (["restoration.{}", "slower.{}"], choices(devices.TimeRatio, "factor")),
        (["claim.{}"], choices(devices.Claim, "group")),
        (["family.{}"], get_args(laws.FamilyName)),
        (["fit_status.{}"], get_args(laws.FitStatus)),
        (["law.{}", "conclusion.{}", "held.{}"], get_args(laws.Conclusion)),
        (["sample.{}"], get_args(fitted.SampleName)),
        (["log.{}"], get_args(accounting.Role)),
        (["data.{}"], choices(accounting.Correction, "action")),
        (["trend.{}", "direction.{}"], choices(stability.Trend, "direction")),
        (["stability.{}"], choices(stability.Comparison, "direction")),
        (["funnel.{}"], choices(network.Standing, "funnel")),
        (["factor.{}"], choices(network.Regression, "factor")),
        (["regression.{}"], set(choices(network.Regression, "status")) - {"ok"}),
        (["recovery.{}"], choices(network.RecoveryFit, "status")),
        (["sensitivity.{}"], choices(safety.Halving, "time")),
        (["season.{}"], SEASONS),
    ],
)
def test_every_value_that_results_can_hold_has_words(patterns, values):
    keys = {f"report.{pattern.format(value)}" for pattern in patterns for value in values}
    assert keys and keys - set(ENGLISH) == set()


@pytest.mark.parametrize("language", languages())
def test_excel_accepts_every_sheet_name(language):
    words = catalogue(language)
    names = [
        words.get(key.replace(".table.", ".sheet."), title)
        for key, title in words.items()
        if key.startswith("report.table.")
    ]
    names.append(words["report.section.summary"])
    assert len({name.lower() for name in names}) == len(names)
    assert [name for name in names if len(name) > 31 or re.search(r"[\[\]:*?/\\]", name)] == []


@pytest.mark.parametrize(
    ("count", "days", "expected"),
    [
        (1, 2, "one failure in 2 days at {x|y}"),
        (0, "1", "0 failures in 1 day at {x|y}"),
        (21, "1.0", "21 failures in 1.0 days at {x|y}"),
    ],
)
def test_each_number_gets_its_own_plural(count, days, expected):
    template = "{count:one failure|# failures} in {days:# day|# days} at {name}"
    assert (
        fill_template(template, "en", {"count": count, "days": days, "name": "{x|y}"}) == expected
    )


def test_a_rounded_number_gets_the_languages_decimal_mark():
    assert (
        fill_template("{share:.2g}, {file}", "bg", {"share": 0.0134, "file": "a.csv"})
        == "0,013, a.csv"
    )


@pytest.mark.parametrize("language", languages())
def test_no_key_is_in_two_files(language):
    def keys(table, prefix=""):
        for key, value in table.items():
            yield from keys(value, f"{prefix}{key}.") if isinstance(value, dict) else [prefix + key]

    files = (Path(report.__file__).parents[1] / "locales" / language).glob("*.toml")
    counts = Counter(key for file in files for key in keys(tomllib.loads(file.read_text("utf-8"))))
    assert [key for key, count in counts.items() if count > 1] == []
