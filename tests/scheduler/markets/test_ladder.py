"""Bid curves for a price that is forecast at 60, and is 50 or 70.

The ladder's paths then lie at 60 and, to either side, 22 x (1/4, 2/4, 3/4, 1) ^ 1.5 from it:
38, 45.71, 52.22, 57.25, 60, 62.75, 67.78, 74.29 and 82.
"""

from math import inf

import numpy as np
import pytest
from pytest import approx

from scheduler.markets.clearing import clear, distinct_steps
from scheduler.markets.ladder import Bidder
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.results import Scenarios, Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System

PRICE = ("market", "price_per_mwh")
MARKET = {"name": "market", "import_mw": 50, "export_mw": 50, "imbalance_cost_per_mwh": 500}
COSTS = list(range(300, 1500, 100))
FLEET = [{"name": f"unit-{cost}", "max_mw": 1, "cost_per_mwh": cost} for cost in COSTS]


def curves(hours=2, max_bid_steps=16, **assets):
    market = {**MARKET, "price_per_mwh": {"record": "price"}, "max_bid_steps": max_bid_steps}
    system = System.model_validate({"grid_connections": [market], **assets})
    constants = {key: np.full(hours, each.profile.constant) for key, each in system.series().items() if key != PRICE}
    task = Task(Table.of({**constants, PRICE: np.full(hours, 60.0)}), opening_state(system))
    draws = Scenarios({PRICE: np.outer([50, 70], np.ones(hours))}, np.full(2, 0.5))
    bidder = Bidder(Planner(system, 60, SolverSettings()))
    return bidder.curves(bidder.ladder(task, draws))["market"]


def steps(**keys):
    """(Highest price, MW bought), which must be the same in both hours."""
    found = curves(**keys)
    assert distinct_steps(found, 0) == distinct_steps(found, 1)
    return distinct_steps(found, 0)


def unit(cost, **keys):
    return {"name": "unit", "max_mw": 10, "cost_per_mwh": cost, **keys}


@pytest.mark.parametrize("cost", [-400, -5, 20, 40, 59, 60, 70, 81, 250, 3500])
def test_a_unit_is_offered_at_its_cost(cost):
    assert steps(generators=[unit(cost)]) == [(cost, 0), (inf, -10)]


def test_two_units_between_the_same_paths_have_a_step_each():
    assert steps(generators=[unit(69), unit(73, name="other")]) == [(69, 0), (73, -10), (inf, -20)]


def test_twelve_units_far_above_the_forecast_give_thirteen_quantities():
    assert steps(generators=FLEET) == list(zip([*COSTS, inf], range(0, -13, -1), strict=True))


@pytest.mark.parametrize(("cost", "net_mw"), [(40, -10), (250, 0)])
def test_one_quantity_is_the_best_at_the_forecast(cost, net_mw):
    assert steps(generators=[unit(cost)], max_bid_steps=1) == [(inf, net_mw)]


def test_two_quantities_offer_all_units_at_their_mean_cost():
    assert steps(generators=[unit(250)], max_bid_steps=2) == [(250, 0), (inf, -10)]
    assert steps(generators=FLEET, max_bid_steps=2) == [(850, 0), (inf, -12)]


def test_twelve_quantities_join_the_two_units_that_are_least_likely_to_run():
    singly = list(zip(COSTS[:10], range(0, -10, -1), strict=True))
    assert steps(generators=FLEET, max_bid_steps=12) == [*singly, (1350, -10), (inf, -12)]


def test_a_plant_that_is_paid_to_burn_waste_buys_only_below_zero():
    plant = {
        "demands": [{"name": "town", "carrier": "heat", "demand_mw": 8}],
        "boilers": [{"name": "waste", "max_mw": 8, "cost_per_mwh": -10}],
        "electric_boilers": [{"name": "electrode", "max_mw": 8, "efficiency": 0.8, "cost_per_mwh": 5}],
    }
    assert steps(**plant) == [(0.8 * (-10 - 5), 10), (inf, 0)]


def test_beyond_the_paths_one_hour_must_repay_a_start():
    peaker = unit(250, min_mw=4, commitment={"start_cost": 1000})
    assert steps(generators=[peaker]) == [(250 + 1000 / 10, 0), (inf, -10)]


def test_a_start_between_two_paths_is_offered_at_their_midpoint():
    # Over two hours it breaks even at 69 + 20 / 20, so it rests at 67.78 and runs at 74.29.
    committed = unit(69, min_mw=4, commitment={"start_cost": 20})
    assert steps(generators=[committed]) == [(71.03, 0), (inf, -10)]


def test_a_start_between_two_paths_moves_no_other_step():
    committed = unit(69, min_mw=4, commitment={"start_cost": 20})
    others = [unit(64, name="cheaper"), unit(80, name="dearer")]
    assert steps(generators=[committed, *others]) == [(64, 0), (71.03, -10), (80, -20), (inf, -30)]


@pytest.mark.parametrize("stock_value", [60, 200])
def test_a_battery_offers_into_a_spike_at_any_hour(stock_value):
    sizes = {"max_mwh": 40, "charge_mw": 10, "discharge_mw": 10, "charge_efficiency": 0.9}
    battery = {"name": "battery", "carrier": "electricity", "stock_value_per_mwh": stock_value, **sizes}
    # Two hours can be delivered, or more. If all 24 clear, 11 MWh at 500 go with each MWh that is.
    assert clear(curves(24, stores=[battery]), np.full(24, 11 * 500 + 300.0)) == approx(np.full(24, -10))
