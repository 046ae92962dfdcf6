from itertools import count

import pytest

from tests.devices.workspaces import study_workspace, written


@pytest.fixture
def study(tmp_path):
    numbers = count()
    return lambda *args, **kwargs: study_workspace(
        written(tmp_path / str(next(numbers)), *args, **kwargs)
    )
