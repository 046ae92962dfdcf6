import pytest
from msgspec.structs import replace

from faultbook.report.locale import Locale
from tests.figures import networks
from tests.figures.gallery import drawings_of_models, network_drawings, render_all, station_drawings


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
def drawings(example_results, extremes, awkward, station):
    """Every kind of figure, on usual and on hard data, by a name to report it under."""
    long_named = next(s for s in extremes.stations if s.station.endswith("№ 2"))
    sets = {
        "example": network_drawings(example_results) | station_drawings(station("Примерово")),
        "extremes": network_drawings(replace(extremes, stations=networks.tripled(extremes))),
        "awkward": network_drawings(awkward),
        "long": station_drawings(long_named),
        **{name: station_drawings(station(name)) for name in ("None", "One", "Many")},
    }
    return {f"{label}, {name}": d for label, own in sets.items() for name, d in own.items()}


@pytest.fixture(scope="session")
def gallery(drawings):
    """The drawings as SVG, in Bulgarian, whose words are the longer ones."""
    return render_all(drawings | drawings_of_models(), Locale("bg"))
