"""The manual's commands run, and it leaves out no setting, option or public name."""

import re
import shlex
from pathlib import Path

import pytest
import typer.main
from ruamel.yaml import YAML

import faultbook
from faultbook.cli import app
from faultbook.settings.base import Section
from faultbook.settings.editing import record_settings
from faultbook.settings.params import Settings
from tests.driving import call

CHECKOUT = Path(__file__).parents[2]
PAGES = sorted([CHECKOUT / "README.md", *(CHECKOUT / "docs").rglob("*.md")])


def text(page):
    return (CHECKOUT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", text(page), flags=re.DOTALL)


def test_the_first_report(tmp_path):
    root = tmp_path / "north"
    for language, content in blocks("first-report-commands"):
        if language == "csv":
            (root / "raw/failures/book.csv").write_text(content, encoding="utf-8")
        elif language == "yaml":
            record_settings(root, YAML(typ="safe").load(content))
        else:
            said = [call(*shlex.split(line), cwd=tmp_path) for line in content.splitlines()]
    assert "the same bytes" in said[-1].stdout
    results = faultbook.read_results(root / "issued/2025Q1-r1/data/report/results.json")
    machine = results.stations[0].history.machine
    assert (machine.lambda_per_h.value, machine.mu_per_h.value) == (4 / 2151, 4 / 8)


def test_the_python_example(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(dict(blocks("python-api"))["python"], names)
    assert list(names["stations"]["lambda_per_h"]) == [3 / (90 * 24 - 4)]
    assert names["rate"] == pytest.approx(5 / 161)


@pytest.mark.parametrize("page", ["settings", "report"])
def test_the_settings_shown_are_valid(page):
    shown = [YAML(typ="safe").load(code) for language, code in blocks(page) if language == "yaml"]
    assert shown
    for given in shown:
        settings = Settings.model_validate({"timezone": "UTC", **given})
        assert settings.model_fields_set >= given.keys()


def test_every_setting_is_described():
    described = text("settings") + text("input-formats") + text("registers")
    names = {name for section in Section.__subclasses__() for name in section.model_fields}
    assert len(names) > 50
    assert not [name for name in names if not re.search(rf"[`.]{name}[`:.]", described)]


def test_every_command_and_option_is_listed():
    rows = {
        row.split()[2].strip("`"): row for row in re.findall(r"\| `faultbook .*", text("commands"))
    }
    commands = {n: c for n, c in typer.main.get_command(app).commands.items() if not c.hidden}
    assert rows.keys() == commands.keys()
    for name in commands.keys() - {"model"}:
        options = {o for p in commands[name].params for o in p.opts if o.startswith("--")}
        assert set(re.findall(r"--[a-z-]+", rows[name])) == options


def test_every_public_name_is_described():
    for name in faultbook.__all__:
        assert getattr(faultbook, name).__doc__ and f"`{name}" in text("python-api")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert not [link for link in links if not (page.parent / link).exists()]


def test_the_contributing_page_lists_every_package():
    package = Path(faultbook.__file__).parent
    folders = {path.parent.relative_to(package) for path in package.rglob("*/__init__.py")}
    assert len(folders) > 20
    assert not [f for f in folders if f"`{f.as_posix()}/`" not in text("contributing")]
