"""Every language says all that English says, with the same placeholders."""

import re
from pathlib import Path
from string import Formatter
from typing import get_args

import pytest

from faultbook import report
from faultbook.fit.network.factors import SEASONS
from faultbook.messages.catalogue import catalogue, filled, languages
from faultbook.results import accounting, fitted, laws, network, safety, stability

ENGLISH = catalogue("en")
SOURCE = "".join(
    path.read_text(encoding="utf-8")
    for pattern in ("*.py", "sections/*.py", "writers/*.*")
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
        (["reason.{}", "action.{}", "flag.{}"], get_args(safety.Attention)),
        (
            ["status.{}", "fatigue.{}", "verdict.thr_{}", "verdict.target_{}"],
            get_args(safety.Status),
        ),
        (
            ["summary.{}_at", "summary.{}_everywhere", "summary.safe_{}", "summary.available_{}"],
            get_args(safety.Status),
        ),
        (["family.{}"], get_args(laws.FamilyName)),
        (["fit_status.{}"], get_args(laws.FitStatus)),
        (["law.{}", "conclusion.{}"], get_args(laws.Conclusion)),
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
        if key.startswith("report.table.") and key != "report.table.headline"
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
    assert filled(template, "en", {"count": count, "days": days, "name": "{x|y}"}) == expected
