"""Stage: parameters and assumptions to safety figures."""

from pathlib import Path

from faultbook.assess.run import assess_network, read_graphs
from faultbook.conventions import layout
from faultbook.messages.problems import refusal
from faultbook.results.fitted import Fitted
from faultbook.results.storage import load, save
from faultbook.settings.loading import load_settings


def run(root: Path) -> None:
    settings = load_settings(root)
    for use in settings.flow_graphs:
        if layout.is_litter(Path(use.file).name):
            raise refusal("file_name.graph", file=use.file)
    fitted = load(Fitted, root / layout.FITTED)
    save(assess_network(fitted, settings, read_graphs(root, settings)), root / layout.ASSESSED)
