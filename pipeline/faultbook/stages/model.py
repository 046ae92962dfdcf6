"""Stage: parameters and assumptions to safety figures."""

from pathlib import Path

from faultbook import layout
from faultbook.assess.run import assess_network, read_graphs
from faultbook.results.fitted import Fitted
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings


def run(root: Path) -> None:
    settings = load_settings(root)
    fitted = load(Fitted, root / layout.FITTED)
    save(assess_network(fitted, settings, read_graphs(root, settings)), root / layout.ASSESSED)
