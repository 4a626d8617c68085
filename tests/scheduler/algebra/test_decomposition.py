"""The L-shaped method against hand values and the extensive form."""

import numpy as np
import pytest
from pytest import approx

from tests.scheduler.days import paper_system, plan, power_system

RESERVE = {"up_reserve_cost_per_mw_h": 96, "down_reserve_cost_per_mw_h": 1e4}


@pytest.mark.parametrize("backend", ["highs", "gurobi"])
def test_reserve_is_bought_up_to_the_newsvendor_quantile(backend):
    # Winds of 1 to 100 MW for a demand of 100. Spill is free, so a MW scheduled costs its 20 of fuel, less than
    # reserve, and saves 1,200 where the wind is below it: worth it for 2 winds in 100, but not for 1.
    winds = [(0.01, [wind]) for wind in range(1, 101)]
    schedule = plan(power_system(100, regulation=RESERVE), winds=winds, backend=backend, gap=1e-9)
    assert schedule.stats.solver_calls > 10
    assert schedule.commitments["chp", "scheduled_mw"] == approx([98])
    assert schedule.objective == approx(98 * 20 + 0.01 * 1200)
    assert schedule.prices["main", "electricity_price_per_mwh"] == approx([20])


@pytest.mark.parametrize("seed", range(3))
def test_its_bounds_enclose_the_extensive_optimum(seed):
    rng = np.random.default_rng(seed)
    system = paper_system()
    system["chp"][0]["regulation"] |= {"up_reserve_cost_per_mw_h": 8, "down_reserve_cost_per_mw_h": 4}
    system["gas_sources"][0]["imbalance_cost_per_mwh"] = 5
    winds = list(zip(rng.dirichlet(np.ones(15)), 0.4 * rng.random((15, 6)), strict=True))
    whole = plan(system, 6, winds=winds)
    parts = plan(system, 6, winds=winds, decompose_from_scenarios=15, gap=1e-5)
    assert (whole.stats.solver_calls, parts.stats.short_of_optimal) == (1, 0)
    assert parts.stats.solver_calls > 15
    assert parts.stats.gap <= 1e-5
    assert parts.objective * (1 - parts.stats.gap) - 1e-6 <= whole.objective <= parts.objective + 1e-6


def test_a_recourse_that_needs_binaries_goes_to_the_extensive_form():
    battery = {"name": "battery", "carrier": "electricity", "max_mwh": 10, "opening_mwh": 10, "stock_value_per_mwh": 0}
    system = power_system(10, regulation={}) | {
        "wind_farms": [{"name": "wind", "capacity_mw": 100, "spill_cost_per_mwh": 100}],
        "stores": [battery | {"charge_mw": 10, "discharge_mw": 10, "charge_efficiency": 0.5}],
    }
    # Only the last scenario, which the start leaves out, has a surplus that the full battery could burn.
    winds = [(0.05, [10])] * 19 + [(0.05, [30])]
    assert plan(system, winds=winds, decompose_from_scenarios=20).objective == approx(0.05 * 20 * 100, abs=1e-3)


def test_with_nothing_to_commit_each_scenario_runs_at_its_best():
    schedule = plan(power_system(100), winds=[(0.25, [20]), (0.75, [60])], decompose_from_scenarios=2)
    assert schedule.stats.solver_calls > 2
    assert schedule.objective == approx(0.25 * 80 * 20 + 0.75 * 40 * 20)


@pytest.mark.parametrize("limit_s", [None, 60.0])
def test_a_scenario_without_probability_has_no_say(limit_s):
    winds = [(0.0, [0]), (0.5, [40]), (0.5, [60])]
    schedule = plan(
        power_system(100, regulation=RESERVE), winds=winds, decompose_from_scenarios=3, time_limit_s=limit_s
    )
    assert schedule.stats.solver_calls > 3
    assert (schedule.objective, schedule.expected_cost) == approx((60 * 20, 60 * 20))
