import numpy as np
import pytest
from pytest import approx

from scheduler.schema.results import Reserve
from tests.scheduler.days import WIND, generator, plan, replay, supplied

PRICED = {"up_reserve_cost_per_mw_h": 4, "down_reserve_cost_per_mw_h": 2}
# Running below the schedule refunds 3 less than it saves, so upward reserve is the cheaper way to hold room.
ENGINE = generator("engine", 20, regulation=PRICED | {"down_cost_per_mwh": -17})
SPILLING = {"wind_farms": [WIND | {"spill_cost_per_mwh": 100}]}


def rule(up_mw=0, down_mw=0, **prices):
    return Reserve(np.array([up_mw]), np.array([down_mw]), **prices)


def held(schedule, name="engine"):
    return [schedule.commitments[name, key][0] for key in ("scheduled_mw", "reserve_up_mw", "reserve_down_mw")]


def test_real_time_moves_only_within_the_reserve():
    day = replay(supplied(10, ENGINE, **SPILLING), 2, {"wind": 5}, measured={"wind": [1, 9]}, reserve=rule(2, 1))
    assert day("engine", "output_mw") == approx([7, 4])
    assert day("main", "electricity_unserved_mw") + day("wind", "spill_mw") == approx([2, 0, 0, 3])
    assert day.cost == approx(2 * (8 + 2) + 20 * 11 + 3 + 2400 + 300)


def test_a_plan_holds_its_reserve_and_does_not_spend_it():
    """The engine is the cheaper, but has to leave 3 MW free."""
    spec = supplied(12, ENGINE, generator("peaker", 70, regulation={"up_max_mw": 0, "down_max_mw": 0}))
    day = replay(spec, 1, {"wind": 3}, measured={"wind": 0}, reserve=rule(3))
    assert held(day.schedule) == approx([7, 3, 0])
    assert day.schedule.expected_cost == approx(140 + 140 + 12)
    assert day.cost == approx(292 + 60)


@pytest.mark.parametrize("winds", [None, [(0.5, [5]), (0.5, [3])]])
def test_either_kind_of_plan_may_schedule_high_and_buy_the_cheaper_downward_reserve(winds):
    spec = supplied(10, generator("engine", 20, regulation=PRICED))
    day = replay(spec, 1, {"wind": 5}, measured={"wind": 3}, reserve=rule(2), winds=winds)
    assert held(day.schedule) == approx([7, 0, 2])
    assert day.cost == approx(7 * 20 + 2 * 2)


def test_free_headroom_counts():
    schedule = plan(supplied(5, ENGINE, generator("peaker", 70, max_mw=2)), reserve=rule(3))
    assert held(schedule) == approx([5, 1, 0])


def test_the_headroom_of_a_unit_that_is_off_does_not_count():
    peaker = generator("peaker", 70, commitment={"start_cost": 100})
    assert held(plan(supplied(5, ENGINE, peaker), reserve=rule(3))) == approx([5, 3, 0])


def test_planned_spill_counts():
    assert held(plan(supplied(5, ENGINE, **SPILLING), 1, {"wind": 7}, reserve=rule(3))) == approx([0, 1, 0])


def test_a_consumer_holds_upward_reserve_by_being_ready_to_turn_down():
    p2g = {"name": "p2g", "max_mw": 5, "efficiency": 0.5, "regulation": PRICED}
    spec = supplied(0, power_to_gas=[p2g])
    spec["demands"].append({"name": "cookers", "carrier": "gas", "demand_mw": 2})
    assert held(plan(spec, 1, {"wind": 4}, reserve=rule(3)), "p2g") == approx([2, 0, 1.5])


@pytest.mark.parametrize(
    ("price", "up_mw", "objective"), [(None, 2, 168 + 3 * 600), (5, 2, 168 + 15), (3, 0, 160 + 15)]
)
def test_a_rule_falls_short_at_its_price_which_is_not_booked(price, up_mw, objective):
    day = replay(supplied(8, ENGINE), reserve=rule(5, up_shortfall_cost_per_mw_h=price))
    assert held(day.schedule) == approx([8, up_mw, 0])
    assert (day.schedule.objective, day.cost) == approx((objective, 160 + 4 * up_mw))


def test_a_battery_counts_for_what_it_could_keep_up_for_four_hours():
    battery = {
        "name": "battery",
        "carrier": "electricity",
        "max_mwh": 8,
        "opening_mwh": 8,
        "stock_value_per_mwh": 99,
        "charge_mw": 5,
        "discharge_mw": 5,
    }
    assert held(plan(supplied(5, ENGINE, stores=[battery]), reserve=rule(3))) == approx([5, 1, 0])
