import pytest

from tests.report.books import HOSTILE, failures, results_of
from tests.report.forms import presented, rendered


@pytest.fixture(scope="session")
def example(example_results, tmp_path_factory):
    return rendered(example_results, tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="session")
def bulgarian(example_results, tmp_path_factory):
    return rendered(presented(example_results, language="bg"), tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    """Each name is a station, a device and a cause. Only the first gets pages."""
    rows = [
        row
        for place, name in enumerate([*HOSTILE, "東京", "_x0041_", "Щ" * 100])
        for row in failures(name, range(place + 1, 17_500, 2500), device=name, cause=name)
    ]
    rows += failures(HOSTILE[0], [17_000], kind="dangerous", device=HOSTILE[2], cause=HOSTILE[1])
    results = results_of(
        tmp_path_factory.mktemp("hostile"),
        rows,
        report__organisation=HOSTILE[2],
        report__signatures=[{"role": HOSTILE[0], "name": HOSTILE[3]}],
        report__max_station_pages=1,
    )
    return rendered(results, tmp_path_factory.mktemp("report"))


@pytest.fixture(scope="session")
def crowd(tmp_path_factory):
    """Line k has k failures, in one quarter, and only the last ones miss the target."""
    rows = [
        row
        for k in range(1, 71)
        for row in failures(f"Line {k}", [15_400 + 30 * n + k / 10 for n in range(k)], 60)
    ]
    results = results_of(
        tmp_path_factory.mktemp("crowd"),
        rows,
        since="2025-10-01",
        statistics__bootstrap_samples=19,
        targets__availability=0.98,
        report__stations=["Line 3"],
        report__max_station_pages=1,
    )
    return rendered(results, tmp_path_factory.mktemp("report"))
