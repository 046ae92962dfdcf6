"""The manual's commands run, and it leaves out no setting, option or public name."""

import re
import shlex
from importlib import import_module
from pathlib import Path

import pytest
import typer.main
from ruamel.yaml import YAML
from typer.testing import CliRunner

import faultbook
from faultbook.cli import app
from faultbook.messages.catalogue import catalogue
from faultbook.settings.base import SettingsSection
from faultbook.settings.editing import record_settings
from faultbook.settings.params import Settings

CHECKOUT = Path(__file__).parents[2]
PACKAGE = Path(faultbook.__file__).parent
PAGES = sorted([CHECKOUT / "README.md", *(CHECKOUT / "docs").rglob("*.md")])


def text(page):
    return (CHECKOUT / "docs" / f"{page}.md").read_text(encoding="utf-8")


def blocks(page):
    return re.findall(r"```(\w+)\n(.*?)```", text(page), flags=re.DOTALL)


def read_commands(page):
    """Yield the words after `faultbook` of each command that a page shows in a block."""
    shown = re.findall(r"```(?:sh|console)\n(.*?)```", page.read_text("utf-8"), flags=re.DOTALL)
    for line in "".join(shown).replace("\\\n", "").splitlines():
        if found := re.match(r"(?:\$ |\./run )?faultbook (.*)", line):
            yield shlex.split(found[1], comments=True)


@pytest.mark.slow
def test_the_commands_of_a_first_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    root, said = tmp_path / "north", {}
    section = text("commands").partition("## All commands")[0]
    for language, content in re.findall(r"```(\w+)\n(.*?)```", section, flags=re.DOTALL):
        if language == "csv":
            (root / "raw/failures/book.csv").write_text(content, encoding="utf-8")
        elif language == "yaml":
            quick = {"statistics.bootstrap_samples": 19, "report.max_station_pages": 0}
            record_settings(root, YAML(typ="safe").load(content) | quick)
        else:
            for words in map(shlex.split, content.splitlines()):
                done = CliRunner().invoke(app, words[1:], catch_exceptions=False)
                assert done.exit_code == 0, done.output
                said[words[1]] = done.stdout
    assert list(said) == ["init", "check", "run", "seal", "verify", "diff"]
    assert "the same bytes" in said["verify"]
    results = faultbook.read_results(root / "issued/2025Q1-r1/data/report/results.json")
    machine = results.stations[0].history.machine
    assert (machine.lambda_per_h.value, machine.mu_per_h.value) == (4 / 2151, 4 / 8)


def test_every_command_shown_has_the_options_that_it_is_given():
    shown = [words for page in PAGES for words in read_commands(page)]
    assert len(shown) > 15
    top = typer.main.get_command(app)
    for name, *words in shown:
        command = top.commands[name]
        if name != "model":  # tests/models/test_docs.py runs these
            options = {option for parameter in command.params for option in parameter.opts}
            assert {word for word in words if word.startswith("--")} <= options


@pytest.mark.slow
def test_the_python_examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for page in ("../README", "python-api"):
        exec(dict(blocks(page))["python"], names)
    assert list(names["stations"]["lambda_per_h"]) == [3 / (90 * 24 - 4)]
    assert names["rate"] == pytest.approx(5 / 161)


def test_the_readme_draws_the_pipeline_of_dvc_yaml():
    stages = YAML(typ="safe").load(CHECKOUT / "dvc.yaml")["stages"]
    maker = {path: name for name, stage in stages.items() for out in stage["outs"] for path in out}
    declared = {
        (maker[path], name)
        for name, stage in stages.items()
        for path in stage["deps"]
        if path in maker
    }
    arrows = re.findall(r" +(.*) --> (.*)", dict(blocks("../README"))["mermaid"])
    drawn = {
        (a, b) for left, right in arrows for a in left.split(" & ") for b in right.split(" & ")
    }
    assert drawn == declared


def test_the_table_of_reruns_names_the_first_stages_that_read_a_setting():
    stages = YAML(typ="safe").load(CHECKOUT / "dvc.yaml")["stages"]
    table = text("commands").partition("| A change of |")[2].partition("\n\n")[0]
    rows = [row.split("|")[1:3] for row in table.splitlines()[2:]]
    assert len(rows) > 3
    for keys, named in ([re.findall("`(.*?)`", cell) for cell in row] for row in rows):
        for key in keys:
            readers = [name for name, stage in stages.items() if key in stage.get("params", [])]
            assert (readers or ["report"])[: len(named)] == named


@pytest.mark.parametrize("page", ["settings", "input-formats", "commands"])
def test_the_settings_shown_are_valid(page):
    shown = [YAML(typ="safe").load(code) for language, code in blocks(page) if language == "yaml"]
    assert shown
    for given in shown:
        settings = Settings.model_validate({"timezone": "UTC", **given})
        assert settings.model_fields_set >= given.keys()


def test_every_setting_is_described():
    described = text("settings") + text("input-formats") + text("registers")
    names = {name for section in SettingsSection.__subclasses__() for name in section.model_fields}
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
        assert set(re.findall(r"--[a-z0-9-]+", rows[name])) == options


def test_every_public_name_is_described():
    for name in faultbook.__all__:
        assert getattr(faultbook, name).__doc__ and f"`{name}" in text("python-api")


def list_anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), flags=re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_leads_somewhere(page):
    links = re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', page.read_text(encoding="utf-8"))
    for link in links:
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in list_anchors(target)), link


def test_every_page_that_the_code_names_exists():
    sources = [p for p in PACKAGE.rglob("*") if p.suffix in (".py", ".toml", ".yaml", ".html")]
    named = {
        page for p in sources for page in re.findall(r"docs/[\w/-]+\.md", p.read_text("utf-8"))
    }
    assert "docs/settings.md" in named
    assert not [page for page in named if not (CHECKOUT / page).exists()]


@pytest.mark.parametrize(("page", "language"), [("guide", "en"), ("guide.bg", "bg")])
def test_the_guide_names_only_buttons_and_screens_that_exist(page, language):
    terms = {"workspace", "return", "bundle", "работната папка", "декларация", "пакет"}
    labels = " | ".join(catalogue(language).values()).lower()
    bold = re.findall(r"\*\*(.*?)\*\*", " ".join(text(page).lower().split()))
    # A bold sentence opens a list item, and "end: time" is put together from two texts.
    named = [name for name in bold if not re.search(r"\.$|^(if|ако) |: |публичния", name)]
    assert len(named) > 20
    assert not [name for name in named if name not in terms and name not in labels]


def test_the_contributing_page_lists_every_package():
    folders = [path.parent.name for path in PACKAGE.glob("*/__init__.py")]
    assert len(folders) > 15
    assert not [folder for folder in folders if f"`{folder}/`" not in text("contributing")]


def test_the_contributing_page_follows_a_row_through_functions_that_exist():
    section = text("contributing").partition("## One row")[2].partition("## Layout")[0]
    names = re.findall(r"`((?:\w+\.){2,})(\w+)`", section)
    assert len(names) > 10
    for module, function in names:
        assert callable(getattr(import_module(f"faultbook.{module[:-1]}"), function))
