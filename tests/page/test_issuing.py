"""Start, what a run leaves to be answered, and bundles that do not pass."""

import io
import shutil
import zipfile

import pytest
from openpyxl import load_workbook

from faultbook import check_log
from faultbook.audit.bag import hash_of_bag
from faultbook.conventions import layout
from faultbook.results.storage import save
from faultbook.settings.editing import record_settings
from tests.assess.workspaces import run_case
from tests.driving import append
from tests.page.conftest import shown

BOOK = "station,start,end\nSampleton,2025-01-20 10:00,2025-01-20 12:00\n"


@pytest.mark.slow
def test_the_example_is_made_beside_the_workspace_which_can_be_opened_again(user):
    north = user.root
    assert (
        "Invented data" in user.open("/workspaces").submit("Open the example").tree.text_content()
    )
    assert user.root.parent == north.parent and user.settings.period == "2025Q4"
    user.open("/workspaces").submit("Open “north”", button="Open “north”")
    assert user.root == north
    absent = user.open("/workspaces").submit("other-folder", {"folder": str(north / "raw")})
    assert "not a workspace" in absent.text and user.root == north


@pytest.mark.slow
def test_a_blank_book_offers_the_known_stations_and_reads_back(user, tmp_path):
    user.drop("book.csv", BOOK)
    (blank := tmp_path / "blank.xlsx").write_bytes(user.client.get("/blank/failures.xlsx").data)
    assert "Sampleton" in {
        cell for sheet in load_workbook(blank) for row in sheet.values for cell in row
    }
    assert check_log(blank).problems == []


@pytest.mark.slow
def test_a_run_that_is_refused_says_why_until_something_changes(user):
    user.drop("book.csv", BOOK)
    this_year = user.open("/run").tree.xpath("//select[@id='year']/option/text()")[0]
    user.open("/run").submit("report_language", {"year": this_year, "part": ""})
    user.site.run.stop()
    said = user.open("/run").text
    assert f"{this_year} is not over" in said and "--" not in said
    user.drop("other.csv", BOOK.replace("Sampleton", "Quietfield"))
    assert "is not over, so" not in user.open("/run").text


@pytest.mark.slow
def test_what_only_a_run_finds_stays_listed_until_it_is_answered(user, tmp_path):
    results = run_case(root := tmp_path / "case", "share-refuted")
    (root / layout.REPORT).mkdir()
    save(results, root / layout.RESULTS)
    user.site.switch_to(root)
    questions = user.open("/questions")
    assert "6 of 206 failures were dangerous" in questions.text
    lower = {"assumptions.failure_safe_share.value": "95%"}
    assert "6 of 206" not in questions.submit("failure_safe_share", lower).text
    stale = user.open("/run").text
    assert "out of date" in stale and "Is the hazard rate" not in stale


@pytest.fixture
def bundle(data, tmp_path):
    first = min((data / "released/0.1.0/workspace/issued").iterdir())
    return shutil.copytree(first, tmp_path / first.name)


def verified(user, bundle, **fields):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for path in bundle.rglob("*"):
            archive.write(path, path.relative_to(bundle.parent))
    dropped = {"bundle": (io.BytesIO(packed.getvalue()), f"{bundle.name}.zip"), "strict": []}
    asked = user.open("/bundles").submit("/bundles/verify", dropped | fields)
    user.site.verifications[asked.path.rpartition("/")[2]].stop()
    return user.open(asked.path)


def test_a_check_without_replay_or_key_is_not_green(user, bundle):
    screen = verified(user, bundle)
    assert screen.tree.xpath("//h2[contains(@class, 'note')]/@class") == ["note doubt"]
    assert "does not show who issued" in screen.text and "--" not in screen.text


def test_an_edited_bundle_fails_and_its_html_is_never_served(user, bundle):
    (bundle / "data/report/report.html").write_text("<script>planted()</script>", "utf-8")
    screen = verified(user, bundle)
    assert "FAILED" in screen.text and "data/report/report.html" in screen.text
    for name in ("report.html", f"bundle/{bundle.name}.zip", "../data/report/report.html"):
        assert shown(user.client, user.client.get(f"{screen.path}/{name}")).status == 404


def test_any_of_several_keys_will_do_and_the_hash_is_checked(user, bundle, data):
    def key(release):  # both have one name
        return io.BytesIO((data / "released" / release / "issuer.pub").read_bytes()), "issuer.pub"

    assert "FAILED" in verified(user, bundle, trust=[key("0.2.0")]).text
    assert "good, by issuer" in verified(user, bundle, trust=[key("0.1.0"), key("0.2.0")]).text
    assert "hash is not 000" in verified(user, bundle, sha256="0" * 64).text
    matching = verified(user, bundle, sha256=hash_of_bag(bundle).upper()).text
    assert "has the hash that you gave" in matching and "does not show who" not in matching


@pytest.mark.slow
def test_a_bundle_of_an_earlier_release_is_neither_green_nor_red(user, bundle):
    screen = verified(user, bundle, strict="on")
    assert screen.tree.xpath("//h2[contains(@class, 'note')]/@class") == ["note doubt"]
    assert "checkout --detach 39efec3" in screen.text and "Known faults" in screen.text


@pytest.mark.slow
def test_the_page_names_an_added_stage_and_does_not_run_it(user):
    user.drop("book.csv", BOOK)
    record_settings(user.root, {"statistics.bootstrap_samples": 19})
    append(user.root / "dvc.yaml", "  publish:\n    cmd: echo done > own.txt\n")
    screen = user.open("/run")
    assert "pipeline: publish. This page runs only" in screen.text
    screen.submit("report_language")
    user.site.run._thread.join()
    assert (user.root / layout.RESULTS).exists() and not (user.root / "own.txt").exists()
