"""Which settings are listed as making a verdict easier to earn."""

import pytest

from faultbook.findings.leniency import list_leniencies, undo_leniencies
from faultbook.settings.params import Settings

USUAL = Settings(timezone="UTC")


@pytest.mark.parametrize(
    ("section", "name", "listed_if_higher"),
    [
        ("targets", "confidence", False),
        ("statistics", "confidence", False),
        ("observation", "open_within_h", False),
        ("statistics", "significance", True),  # it would call more actions effective
    ],
)
@pytest.mark.parametrize("factor", [0.99, 1, 1.01])
def test_a_level_below_its_default_is_listed_and_undone(section, name, listed_if_higher, factor):
    default = getattr(getattr(USUAL, section), name)
    settings = Settings(timezone="UTC", **{section: {name: default * factor}})
    found = list(list_leniencies(settings, None))
    is_listed = factor < 1 or (factor > 1 and listed_if_higher)
    assert [one.adjustment.setting for one in found] == [f"{section}.{name}"] * is_listed
    if is_listed:
        assert getattr(getattr(undo_leniencies(settings, found), section), name) == default
