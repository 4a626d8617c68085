import pytest

from simulator import backtest, load_config
from tests.simulator.cli.conftest import morrow  # noqa: F401
from tests.simulator.runs.resume.study import results, write_study


@pytest.fixture(scope="session")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unbroken")
    return results(backtest(load_config(write_study(folder)), folder / "out").folder)


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return write_study(tmp_path)
