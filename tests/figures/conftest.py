import pytest

from faultbook.report import figures
from faultbook.report.locale import Locale
from tests.figures import networks
from tests.figures.gallery import every_figure


@pytest.fixture(scope="session")
def extremes():
    return networks.extremes()


@pytest.fixture(scope="session")
def awkward():
    return networks.named(networks.AWKWARD)


@pytest.fixture(scope="session")
def station(example_results, extremes):
    """A station of the example, or None, One or Many, by its name."""
    return {s.station: s for s in (*example_results.stations, *extremes.stations)}.__getitem__


@pytest.fixture(scope="session")
def gallery(example_results, extremes, awkward):
    """Every figure of three networks in both languages, stamped, by a name to report it under."""
    drawn = {}
    for locale in (Locale("en"), Locale("bg")):
        sets = {"example": example_results, "extremes": extremes, "awkward": awkward}
        for label, results in sets.items():
            for name, figure in every_figure(results, locale).items():
                drawn[f"{locale.language}, {label}, {name}"] = figures.stamp(figure, locale)
    return drawn
