import os
import shutil
from pathlib import Path

import pytest
from hypothesis import settings
from playwright.sync_api import sync_playwright

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    return Path(__file__).parent / "data"


@pytest.fixture(scope="session")
def outside():
    """The folder with logs/ and classic/: other people's data, which we may not ship."""
    folder = os.environ.get("FAULTBOOK_OUTSIDE_DATA")
    if not folder:
        pytest.skip("needs data that is not in the repository: set FAULTBOOK_OUTSIDE_DATA")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def example_workspace(tmp_path_factory):
    """The example, run up to the models in this process. Copy it before changing anything."""
    from faultbook import init_workspace
    from faultbook.stages import STAGES, run_stage

    root = init_workspace(tmp_path_factory.mktemp("example"), example=True)
    for name in STAGES:
        if name != "report":
            run_stage(name, root)
    return root


@pytest.fixture(scope="session")
def example_results(example_workspace):
    from faultbook.settings.loading import load_settings
    from faultbook.stages.report import assemble

    return assemble(example_workspace, load_settings(example_workspace))


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if not chromium:
        stop = pytest.fail if os.environ.get("FAULTBOOK_REQUIRE_BROWSER") else pytest.skip
        stop("needs chromium on PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


def pytest_collection_modifyitems(items):
    """Mark each test that uses the browser, so that nobody has to remember to."""
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.browser)
            item.add_marker(pytest.mark.slow)
