import pytest

import solver_core as sc


@pytest.fixture(scope="session")
def rts14(data):
    return sc.load(data / "dispatch" / "rts14")


@pytest.fixture(scope="session")
def rts14_front(rts14):
    return sc.compute_front(rts14, points=1000)


@pytest.fixture(scope="session")
def rts73_front(data):
    return sc.compute_front(sc.load(data / "dispatch" / "rts73"), points=150)
