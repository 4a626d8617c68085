import numpy as np
import pytest

from simulator.replay.fan import FAN, PERCENTILES
from tests.simulator.replay.worlds import run, shipped_world


def test_the_fan_splits_the_policys_own_draws_at_its_percentiles():
    policies = "policies={stochastic: {scenarios: 2, generator: paper}}"
    world = shipped_world("district", "2019-04-01", "2019-04-02", policies, "scenarios.draws=200")
    day = run(world, "stochastic")[1]
    draws_mw = 60 * world.scenarios(day.date, "paper").at_step(60).values[:, 0]
    for key, percentile in zip(FAN, PERCENTILES, strict=True):
        assert (100 * (draws_mw < day.schedule.outlook[key] - 1e-9).mean(axis=0) <= percentile + 1).all()
        assert (100 * (draws_mw <= day.schedule.outlook[key] + 1e-9).mean(axis=0) >= percentile - 1).all()


def test_a_policy_that_draws_nothing_keeps_only_the_forecast(monkeypatch):
    world = shipped_world("district", "2019-04-01", "2019-04-01")
    monkeypatch.setattr(world.uncertain, "draw", lambda *_: pytest.fail("a draw was made for the report"))
    (day,) = run(world, "perfect")
    key = "wind", "available_mw"
    assert list(day.schedule.outlook) == [key]
    assert np.array_equal(day.schedule.outlook[key], world.forecast(day.date)[key])
