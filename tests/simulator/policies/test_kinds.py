import dataclasses
import datetime as dt

import numpy as np
import pytest

from scenarios.drawing.scenario_set import ScenarioSet
from scheduler.planning.planner import Planner
from simulator.config.policy import PolicySettings
from simulator.policies.kinds import create_policy
from simulator.policies.morning import morning_of
from tests.simulator.replay.worlds import FARM, hourly_record, power_demand, small_world

TERMS = {
    "up_cost_per_mwh": 55,
    "down_cost_per_mwh": -45,
    "up_reserve_cost_per_mw_h": 2,
    "down_reserve_cost_per_mw_h": 1,
}
SYSTEM = {
    "demands": [power_demand(30)],
    "wind_farms": [FARM | {"spill_cost_per_mwh": 100}],
    "generators": [{"name": "diesel", "max_mw": 40, "cost_per_mwh": 50, "regulation": TERMS}],
}


def planned(**settings):
    """The forecast is 10 MW, and the draws are 2, 4, 8, 12 and 14 MW, with a mean of 8."""
    world = small_world(SYSTEM, hourly_record([0.5] * 24))
    morning = morning_of(world, dt.date(2019, 6, 1), {}, Planner(world.config.system, 60, world.config.solver))
    values = np.tile(np.reshape([0.1, 0.2, 0.4, 0.6, 0.7], (5, 1, 1)), 24)  # scenario, record, step
    draws = ScenarioSet(step_minutes=60, values=values, probabilities=np.full(5, 0.2))
    policy = create_policy("policy", PolicySettings(**settings), world.measured)
    return policy(dataclasses.replace(morning, _draws=lambda: draws))


@pytest.mark.parametrize(
    ("kind", "rule", "output_mw", "up_mw", "down_mw"),
    [
        ("deterministic", None, 20, 0, 0),
        ("deterministic", {"up_mw": 3, "down_mw": 1}, 20, 3, 1),
        ("deterministic", {"up_share": 0.5, "down_share": 0.2}, 20, 5, 2),
        ("deterministic", {"up_quantile": 0.25, "down_quantile": 0.75}, 20, 6, 2),
        ("deterministic", {"up_mw": 7, "up_share": 0.5, "down_mw": 1, "down_quantile": 1.0}, 20, 7, 4),
        ("deterministic", {"up_mw": 25}, 20, 20, 0),  # all the headroom, and no load is shed for more
        ("deterministic", {"up_mw": 3, "up_shortfall_cost_per_mw_h": 1}, 20, 0, 0),
        ("mean-value", None, 22, 0, 0),
        ("mean-value", {"up_quantile": 0.25, "down_quantile": 0.75}, 22, 4, 4),
    ],
)
def test_a_rule_buys_the_hand_value(kind, rule, output_mw, up_mw, down_mw):
    schedule = planned(kind=kind, reserve=rule)
    assert schedule.commitments["diesel", "reserve_up_mw"] == pytest.approx(up_mw)
    assert schedule.commitments["diesel", "reserve_down_mw"] == pytest.approx(down_mw)
    assert schedule.expected_cost == pytest.approx(24 * (50 * output_mw + 2 * up_mw + down_mw))
