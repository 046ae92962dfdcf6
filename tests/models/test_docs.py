"""The manual's examples print what the manual says."""

import re
import shlex
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
PAGES = ["models", "models/published-figures"]


def blocks(page, language):
    text = (DOCS / f"{page}.md").read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, flags=re.DOTALL)


@pytest.mark.parametrize("page", PAGES)
def test_the_commands(page, model, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in blocks(page, "yaml"):
        Path(text.split()[1]).write_text(text, encoding="utf-8")
    assert blocks(page, "console")
    for text in blocks(page, "console"):
        command, printed = text.replace("\\\n", "").split("\n", 1)
        assert model(*shlex.split(command.removeprefix("$ faultbook model"))) == (0, printed, "")
