"""The asset that the manual works through."""

import runpy
from pathlib import Path

import pytest

from scheduler import SchedulingError, model
from scheduler.checker import Checker
from tests.scheduler.days import generator, replay, supplied

DOCS = Path(__file__).parents[2] / "docs"
EXAMPLE = DOCS / "examples" / "electrolyser.py"
PARTS = runpy.run_path(str(EXAMPLE))
PLANT = PARTS["Electrolyser"](name="h2", max_mw=15, efficiency=0.6, price_per_mwh=50)
SYSTEM = supplied(10, generator("diesel", 40))


@pytest.fixture(autouse=True)
def with_equations(monkeypatch):
    add_grid = model.add_grid
    monkeypatch.setattr(
        model, "add_grid", lambda stage, grid: (PARTS["add_electrolyser"](stage, PLANT), add_grid(stage, grid))
    )


@pytest.mark.parametrize("winds", [None, [(0.5, [30]), (0.5, [10])]])
def test_it_runs_on_spare_wind_alone(monkeypatch, winds):
    check = Checker._check_assets
    monkeypatch.setattr(
        Checker, "_check_assets", lambda self, day: (PARTS["check_electrolyser"](day, PLANT), check(self, day))
    )
    # A MWh earns 0.6 x 50 = 30, less than diesel costs.
    day = replay(SYSTEM, 3, {"wind": [30, 14, 8]}, winds=winds)
    assert day("h2", "power_mw") == pytest.approx([15, 4, 0])
    assert day.cost == pytest.approx(2 * 40 - 19 * 30)
    assert EXAMPLE.read_text() in (DOCS / "architecture.md").read_text()


def test_the_checker_objects_without_its_rule():
    with pytest.raises(SchedulingError, match="main"):
        replay(SYSTEM, 1, {"wind": [30]})
