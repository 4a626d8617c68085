"""Systems and rules at the edge of what the schema allows."""

import pytest
from pydantic import ValidationError

from tests.simulator.replay.worlds import FARM, gas_plant, hourly_record, power_demand, run, series, small_world

RECORD = hourly_record([0.5] * 24 * 4, [0.4, 0.6] * 12 * 4)


def slow_plant(**chp):
    return {"demands": [power_demand(30)], **gas_plant(**{"ramp_up_mw_per_h": 10, "opening_mw": 0} | chp)}


@pytest.mark.parametrize(
    ("chp", "step_minutes", "minimum"),
    [({"min_mw": 25}, 60, 15), ({"min_mw": 10}, 15, 7.5), ({"heat_min_mw": 5}, 60, 15)],
)
def test_a_unit_that_cannot_reach_its_minimum_output_is_refused(chp, step_minutes, minimum):
    with pytest.raises(ValidationError, match=rf"(?s)system.chp.0.opening_mw.*give {minimum} or more"):
        small_world(slow_plant(**chp), RECORD, step_minutes=step_minutes)


@pytest.mark.parametrize("chp", [{"min_mw": 10}, {"min_mw": 25, "regulation": {}}])
def test_one_that_can_reach_it_or_may_breach_it_ramps_up(chp):
    days = run(small_world(slow_plant(**chp), RECORD, end="2019-06-01"))
    assert series(days, "plant", "output_mw")[:3] == pytest.approx([10, 20, 30])


@pytest.mark.parametrize("kind", ["stochastic", "mean-value"])
def test_scenarios_change_nothing_without_wind(kind):
    system = {"demands": [power_demand(30)], **gas_plant(regulation={})}
    world = small_world(system, RECORD, policies={kind: {}}, scenarios={"min_history_days": 1, "draws": 20})
    assert [day.ledger["cost"] for day in run(world, kind)] == pytest.approx([24 * 30 * 20] * 2)


@pytest.mark.parametrize(("spill_cost", "price", "bought_mwh"), [(0, None, 0), (100, None, 24 * 5), (0, 50.0, 24 * 5)])
def test_a_downward_rule_that_buys_nothing_is_pointed_out(spill_cost, price, bought_mwh):
    system = {"demands": [power_demand(30)], "wind_farms": [FARM | {"spill_cost_per_mwh": spill_cost}]}
    # Were moving up free, a low schedule would hold the room for nothing.
    system |= gas_plant(regulation={"down_reserve_cost_per_mw_h": 1, "up_cost_per_mwh": 2})
    policies = {"deterministic": {"reserve": {"down_mw": 5, "down_shortfall_cost_per_mw_h": price}}}
    world = small_world(system, RECORD, policies=policies, end="2019-06-01")
    assert run(world)[0].ledger["reserve_down_bought_mwh"] == pytest.approx(bought_mwh)
    assert any("no downward reserve" in note for note in world.notes) == (not bought_mwh)
