"""One temperature sets a heat pump's COP and limit, and the demand. Power costs 60, and oil heat 80.

| Celsius | COP | Limit | Demand | Cost of an hour |
|---|---|---|---|---|
| -10 | 2 | 0 | 10 | 10 x 80 = 800 |
| -5 | 2.5 | 2 | 9 | 2 x 24 + 7 x 80 = 608 |
| 0, the forecast | 3 | 4 | 8 | 4 x 20 + 4 x 80 = 400 |
| 10 | 4 | 8 | 6 | 6 x 15 = 90 |
"""

import numpy as np
import pytest
from pytest import approx

from scheduler.planning.planner import Planner
from scheduler.system.model import opening_state
from simulator.errors import InputError
from simulator.policies.morning import morning_of
from tests.simulator.replay.worlds import hours_from, run, series, total_cost, written_config, written_world

STUDY = """
start: 2025-03-10
end: 2025-03-10
scenarios: {draws: 20}
policies: {deterministic: {}, stochastic: {scenarios: 4}}
records:
  outdoors: {paths: [data.csv], forecast_column: forecast, actual_column: celsius}
system:
  demands: [{name: town, carrier: heat, demand_mw: {record: outdoors, table: {-10: 10, 10: 6}}}]
  heat_pumps:
    - name: pump
      max_mw: {record: outdoors, table: {-10: 0, 10: 8}}
      cop: {record: outdoors, table: {-10: 2, 10: 4}}
  boilers: [{name: oil, max_mw: 20, cost_per_mwh: 80}]
  grid_connections: [{name: grid, import_mw: 10, price_per_mwh: 60}]
"""
PUMP = "system.heat_pumps.pump"
COMMITMENT = (f"{PUMP}.commitment={{opening_on: true}}", f"{PUMP}.min_mw=1")
REGULATION = (f"{PUMP}.regulation={{}}",)
RAMPS = (f"{PUMP}.ramp_up_mw_per_h=4", f"{PUMP}.ramp_down_mw_per_h=4")
FEATURES = {
    "plain": (),
    "commitment": COMMITMENT,
    "regulation": REGULATION,
    "ramps": RAMPS,
    "all": COMMITMENT + REGULATION + RAMPS,
}
both_policies = pytest.mark.parametrize("policy", ["deterministic", "stochastic"])


def world(folder, celsius, settings=()):
    data = hours_from("2025-02-01", 38, forecast=0.0, celsius=np.random.default_rng(0).uniform(-2, 2, 38 * 24).round(1))
    data.loc["2025-03-10", "celsius"] = celsius
    return written_world(folder, STUDY, data, settings)


@both_policies
@pytest.mark.parametrize("feature", FEATURES)
def test_all_three_follow_the_measurement(tmp_path, feature, policy):
    days = run(world(tmp_path, np.repeat([0, 10, 0, -5, -10, 0], 4), FEATURES[feature]), policy)
    assert series(days, "pump", "output_mw") == approx(np.repeat([4, 6, 4, 2, 0, 4], 4))
    assert series(days, "oil", "output_mw") == approx(np.repeat([4, 0, 4, 7, 10, 4], 4))
    assert total_cost(days) == approx(4 * (3 * 400 + 90 + 608 + 800))


@both_policies
@pytest.mark.parametrize("feature", FEATURES)
def test_a_day_without_the_pump_is_served_by_oil(tmp_path, feature, policy):
    assert total_cost(run(world(tmp_path, -10, FEATURES[feature]), policy)) == approx(24 * 800)


@both_policies
def test_a_slow_pump_drops_out_at_once_and_comes_back_on_its_ramp(tmp_path, policy):
    slow = f"{PUMP}.ramp_up_mw_per_h=1", f"{PUMP}.ramp_down_mw_per_h=1"
    days = run(world(tmp_path, np.repeat([0, -10, 0], 8), slow), policy)
    assert series(days, "pump", "output_mw") == approx([4] * 8 + [0] * 8 + [1, 2, 3] + [4] * 5)
    assert total_cost(days) == approx(16 * 400 + 8 * 800 + (3 + 2 + 1) * (80 - 20))


def test_each_scenario_has_one_temperature(tmp_path):
    built = world(tmp_path, 0)
    system = built.config.system
    morning = morning_of(built, built.days[0], opening_state(system), Planner(system, 60, built.config.solver))
    for drawn in (morning.scenarios().series, morning.scenarios(4).series):
        celsius = 10 * (drawn["pump", "cop"] - 3)
        assert celsius.std(axis=0).min() > 0.1
        assert drawn["pump", "max_mw"] == approx(4 + 0.4 * celsius)
        assert drawn["town", "demand_mw"] == approx(8 - 0.2 * celsius)


def test_a_price_cannot_share_the_record(tmp_path):
    price = "system.grid_connections.grid.price_per_mwh={record: outdoors, table: {-10: 90, 10: 30}}"
    with pytest.raises(InputError, match=r"known at another time; give grid\.price_per_mwh its own record"):
        written_config(tmp_path, STUDY, settings=[price])
