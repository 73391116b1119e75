import pytest

from tests.support.testbed import Testbed


@pytest.fixture
def start(tmp_path):
    return lambda scenario, *options, **variables: Testbed(
        tmp_path, scenario, *options, **variables
    )
