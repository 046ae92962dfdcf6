from itertools import count

import pytest

from tests.devices.workspaces import studied


@pytest.fixture
def study(tmp_path):
    numbers = count()
    return lambda *args, **kwargs: studied(tmp_path / str(next(numbers)), *args, **kwargs)
