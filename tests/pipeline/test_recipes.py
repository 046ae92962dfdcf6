"""Follows the recipes of docs/contributing.md in a scratch copy of the code, and runs it."""

import json
import shutil
import sys
from pathlib import Path

import pytest

import faultbook
import faultbook_schemas
from tests.devices.workspaces import written
from tests.driving import call

pytestmark = pytest.mark.slow

# Each step is a file, a text in it, and what is put before that text. With no text, it is appended.
COLUMN = [
    (
        "../faultbook_schemas/declarations.py",
        'Field("symptom"',
        'Field("crew", "text", "The crew", added_later=True),',
    ),
    ("locales/en/check.toml", "symptom = ", 'crew = "crew"\n'),
]
REGISTER = [
    (
        "../faultbook_schemas/declarations.py",
        "SIDE_TABLES = (",
        'SPARE = Declaration("spares", "Spare parts.", (Field("part", "text", "The part", '
        'nullable=False), Field("stock", "count", "How many", nullable=False), *ORIGIN), '
        '("part",))\n',
    ),
    ("../faultbook_schemas/declarations.py", "TRAFFIC_SPAN)", "SPARE, "),
    (
        "ingest/side_tables/kinds.py",
        'SideTable(\n        "traffic"',
        'SideTable("spares", declarations.SPARE, needs=(("part",),)),',
    ),
    ("settings/reading.py", '"traffic"]', '"spares", '),
    ("results/accounting.py", '"traffic"', '"spares", '),
    ("conventions/layout.py", "", 'SPARES = PROCESSED / "failures" / "spares.parquet"'),
    ("stages/tables.py", "layout.TRAFFIC:", "layout.SPARES: declarations.SPARE,"),
    ("stages/ingest.py", '"traffic":', '"spares": layout.SPARES,'),
    ("ingest/vocabulary/side_tables.toml", "", '[spares]\npart = ["item"]\nstock = ["in store"]'),
    ("locales/en/template.toml", 'traffic = "Traffic"', 'spares = "Spare parts"\n'),
    ("locales/en/report-tables.toml", 'traffic = "Traffic"', 'spares = "Spare parts"\n'),
]
# Fisk's distribution is the log-logistic under another name, so its right estimates are known.
DISTRIBUTION = [
    ("conventions/distributions.py", '"loglogistic"]', '"fisk", '),
    (
        "conventions/distributions.py",
        'Distribution("loglogistic"',
        'Distribution("fisk", ("shape", "scale"), "shape", (1.01, 100.0), mean_above_shape=1.0),',
    ),
    (
        "fit/distributions/study.py",
        "FAMILIES = {",
        'class Fisk(Loglogistic):\n    name = "fisk"\n',
    ),
    ("fit/distributions/study.py", "Loglogistic())", "Fisk(), "),
    ("models/repair.py", '"loglogistic":', '"fisk" | '),
    (
        "report/figures/distributions.py",
        '"loglogistic":',
        '"fisk": (special.logit, special.expit),',
    ),
    ("locales/en/report-sections.toml", "loglogistic = ", 'fisk = "Fisk"\n'),
]
MODEL = [
    ("models/crew.py", "", "def calls_a_year(rate):\n    return 8760 * rate"),
    (
        "solving/solvers.py",
        "",
        "def solve_crew(given):\n    from faultbook.models.crew import calls_a_year\n"
        '    return {"calls": calls_a_year(given.numbers["rate"])}',
    ),
    (
        "solving/model_table.py",
        '"fatigue": Model(',
        '"crew": Model("Calls.", "solve_crew", (Input("rate", "positive", "Per hour."),), '
        '(Output("calls", "calls a year"),)),',
    ),
    ("results/safety.py", "shortfalls: list", "calls: float | None = None\n    "),
    ("assess/station.py", "", "from faultbook.models.crew import calls_a_year"),
    (
        "assess/station.py",
        "tmr=tmr,",
        "calls=calls_a_year(task.history.machine.lambda_per_h.value),",
    ),
    (
        "report/annex/models.py",
        "yield Bullets(findings",
        'yield w.paragraph("calls", count=round(history.calls))\n    ',
    ),
    ("locales/en/crew.toml", "", 'report.calls = "Expect {count} calls."'),
]
FIGURE = [
    (
        "report/figures/calls.py",
        "",
        "from faultbook.report.figures.description import Description\n"
        "def calls(count, locale, ax):\n    ax.plot([0, 1], [0, count])\n"
        '    return Description("Calls", "A", "A caption of calls", "A rising line")',
    ),
    ("report/annex/models.py", "", "from faultbook.report.figures.calls import calls"),
    (
        "report/annex/models.py",
        "yield Bullets(findings",
        "yield w.figures(partial(calls, history.calls))\n    ",
    ),
]
REASON = [
    (
        "findings/run.py",
        "",
        "from faultbook.messages.problems import problem\n"
        "from faultbook.results.verdicts import Obstacle\n"
        "def list_audits():\n"
        '    yield Obstacle(reason="audit", problem=problem("audit"), stations=None, '
        'bears_on=["availability"])',
    ),
    ("findings/run.py", "*list_refuted_shares(", "*list_audits(), "),
    ("results/reasons.py", '"what_if":', '"audit": Withholding((), to_settle=True),'),
    ("messages/problem_kinds.txt", "", "audit verdict all none"),
    (
        "locales/en/crew.toml",
        "",
        'reason.audit = "an audit is due"\nreason_remedy.audit = "Hold the audit."\n'
        'problem.audit.message = "No audit was held."\nproblem.audit.remedy = "Hold one."\n'
        'report.obstacle.audit = "Audit due"',
    ),
]
WORDING = [("ingest/vocabulary/wrong_side.toml", '"hazardous", ', '"perilous", ')]
STAGE = [
    (
        "stages/tally.py",
        "",
        'def run(root):\n    (root / "processed/tally.txt").write_text("done")',
    ),
    ("stages/__init__.py", '"report": (', '"tally": ("tally", "run"),'),
    ("locales/en/workspace.toml", "findings = ", 'tally = "Tallying"\n'),
    (
        "workspace/templates/dvc.yaml",
        "  report:\n",
        "  tally:\n    cmd: faultbook stage tally\n    deps: [processed/receipts/findings.json]\n"
        "    outs:\n      - processed/tally.txt: {cache: false}\n"
        "      - processed/receipts/tally.json: {cache: false}\n",
    ),
    (
        "workspace/templates/dvc.yaml",
        "      - processed/findings.json\n",
        "      - processed/receipts/tally.json\n",
    ),
]
LANGUAGE = [("locales/xx/crew.toml", "Expect", "In Exish: ")]

BOOK = """station,start,end,class,crew,description
A,2025-10-01 10:00,2025-10-01 10:37,protective,North,
A,2025-10-20 10:00,2025-10-20 11:41,protective,North,
A,2025-11-11 10:00,2025-11-11 10:13,protective,South,
A,2025-12-02 10:00,2025-12-02 13:29,protective,South,
A,2025-12-24 10:00,2025-12-24 11:00,,North,perilous
"""
SCRIPT = """
import json
from pathlib import Path
from faultbook import solve_model
from faultbook.conventions import layout
from faultbook.ingest.templates.workbooks import header_of
from faultbook.stages import STAGES, run_stage_quietly, tables
for stage in STAGES:
    run_stage_quietly(stage, Path.cwd())
print(json.dumps({
    "header": header_of("failures", "crew", "en"),
    "crews": list(tables.read_table(Path.cwd(), layout.FAILURES)["crew"]),
    "stock": tables.read_table(Path.cwd(), layout.SPARES)["stock"].tolist(),
    "calls": solve_model("crew", rate=0.5).calls,
}))
"""


def follow(package, steps):
    for name, mark, addition in steps:
        file = package / name
        text = file.read_text("utf-8") if file.exists() else ""
        assert mark in text, f"{name} has changed: mend its recipe, here and in the manual"
        changed = text.replace(mark, addition + mark, 1) if mark else f"{text}\n{addition}\n"
        file.write_text(changed, "utf-8")


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """What the script printed, and under `results` and `html` the report that it made."""
    folder = tmp_path_factory.mktemp("recipes")
    for package in (faultbook, faultbook_schemas):
        shutil.copytree(Path(package.__file__).parent, folder / package.__name__)
    copy = folder / "faultbook"
    follow(copy, [*COLUMN, *REGISTER, *DISTRIBUTION, *MODEL, *FIGURE, *REASON, *WORDING, *STAGE])
    shutil.copytree(copy / "locales/en", copy / "locales/xx")
    follow(copy, LANGUAGE)
    params = {
        "since": "2025-10-01",
        "invented": True,
        "statistics": {"bootstrap_samples": 19},
        "targets": {"availability": 0.9},
        "report": {"language": "xx"},
    }
    root = written(folder / "workspace", BOOK, spares="Item,In store\nrelay,7", params=params)
    printed = call(sys.executable, "-c", SCRIPT, cwd=root, env={"PYTHONPATH": str(folder)}).stdout
    return json.loads(printed) | {
        "root": root,
        "results": json.loads((root / "processed/report/results.json").read_bytes()),
        "html": (root / "processed/report/report.html").read_text("utf-8"),
    }


def test_a_column(made):
    assert (made["header"], made["crews"]) == (
        "Crew",
        ["North", "North", "South", "South", "North"],
    )


def test_a_register(made):
    assert made["stock"] == [7]
    assert "spares" in [file["role"] for file in made["results"]["accounting"]["files"]]


def test_a_distribution(made):
    fits = made["results"]["stations"][0]["analysis"]["laws"]["repair_times"]["families"]
    assert fits["fisk"]["status"] == "ok"
    assert fits["fisk"]["parameters"] == pytest.approx(fits["loglogistic"]["parameters"])


def test_a_model_in_a_new_language(made):
    assert made["calls"] == 4380
    # Five failures in a quarter of 2,208 hours, of which 7 were down.
    assert f"In Exish: Expect {round(8760 * 5 / 2201)} calls." in made["html"]


def test_a_figure(made):
    assert "A caption of calls" in made["html"]


def test_a_reason_to_withhold(made):
    (answer,) = made["results"]["answers"]
    assert "audit" in answer["stations"][0]["withheld"]
    assert "No audit was held." in made["html"]


def test_a_wrong_side_wording(made):
    (question,) = made["results"]["accounting"]["open_questions"]
    assert (question["kind"], question["start"][:10]) == ("wrong_side_wording", "2025-12-24")


def test_a_stage(made):
    assert (made["root"] / "processed/tally.txt").read_text() == "done"
    assert "tally.json" in (made["root"] / "processed/receipts/report.json").read_text()
