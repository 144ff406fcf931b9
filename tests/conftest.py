import os
from pathlib import Path

import pytest

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of public test data, which is read in place and never committed."""
    if not DATA.is_dir():
        pytest.skip("the public test data is not in ../shared/data")
    return DATA
