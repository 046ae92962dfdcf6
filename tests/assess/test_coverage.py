"""The quick form of benchmarks/coverage.py."""

import pytest

from benchmarks.coverage import CELLS, study


@pytest.mark.parametrize("cell", CELLS[2:6], ids=lambda cell: f"{cell.name}, sigma {cell.sigma}")
def test_intervals_hold_the_truth(cell):
    for name, (covered, width) in study(cell, trials=300).items():
        assert covered >= 0.88, name
        assert width < 10, name
