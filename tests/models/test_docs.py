"""The manual's examples print what the manual says."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs" / "models"
PAGES = ["mmi", "tmr", "fatigue", "ergatic", "flow-graph", "published-figures"]


def blocks(page, language):
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, flags=re.DOTALL)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands(page, model, graphs, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(graphs, "graphs")
    for text in blocks(page, "yaml"):
        Path(text.split()[1]).write_text(text, encoding="utf-8")
    assert blocks(page, "console")
    for text in blocks(page, "console"):
        command, printed = text.replace("\\\n", "").split("\n", 1)
        assert model(*shlex.split(command.removeprefix("$ faultbook model"))) == (0, printed, "")


def test_the_python_example():
    [code] = blocks("mmi", "python")
    names = {}
    exec(code, names)
    slow, usual, quick = names["found"].k_h
    assert slow > usual > quick and usual == pytest.approx(1.1e-4, rel=0.01)
