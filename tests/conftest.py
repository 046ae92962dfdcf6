import os
from pathlib import Path

import pytest
from hypothesis import settings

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
