import pytest

from tests.scheduler.checker.example import valid_case


@pytest.fixture
def case():
    return valid_case()
