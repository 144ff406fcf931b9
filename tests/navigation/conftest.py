import pytest

from solver_core.io.examples import load_example
from solver_core.navigation import Navigator, Search


@pytest.fixture
def paper():
    """A search on the example of Arbel and Korhonen: the front is (2, 8), (5, 7), (7, 3)."""
    return Search(load_example("arbel-korhonen"))


@pytest.fixture
def fleet():
    return Search(Navigator(load_example("dispatch")))
