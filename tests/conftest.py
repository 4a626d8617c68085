import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def real_data():
    """The folder of real records and systems, which cannot ship with the project."""
    folder = os.environ.get("MORROW_TEST_DATA")
    if not folder:
        pytest.skip("MORROW_TEST_DATA is not set, so there is no real data to test on")
    return Path(folder).resolve()
