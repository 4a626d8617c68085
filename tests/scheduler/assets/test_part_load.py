"""Part-load curves and running costs. Every replay also passes the checker."""

from dataclasses import replace

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from scheduler.checker import Checker
from scheduler.schema.errors import CheckFailed
from scheduler.schema.results import Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System
from tests.scheduler.days import GAS, demand, generator, inputs, plan, replay, supplied

CONVEX = {4: 0.25, 7: 0.35, 10: 0.4}  # 16, 20 and 25 MW of fuel
CONCAVE = {4: 0.4, 7: 0.35, 10: 0.4}  # 10, 20 and 25
ENGINE = {"name": "unit", "min_mw": 4, "max_mw": 10, "part_load_efficiency": CONVEX}
LOADS_MW = [4, 5.5, 7, 8.5, 10]


def engine(demand_mw=0, gas=GAS, others=(), **keys):
    return supplied(demand_mw, ENGINE | keys, *others, gas_sources=[gas])


@pytest.mark.parametrize("keys", [{}, {"commitment": {}}, {"regulation": {}}, {"commitment": {}, "regulation": {}}])
@pytest.mark.parametrize(("curve", "fuel_mw"), [(CONVEX, [16, 18, 20, 22.5, 25]), (CONCAVE, [10, 15, 20, 22.5, 25])])
@pytest.mark.parametrize("price", [10, 0, -10])
def test_fuel_is_exact_at_the_points_and_linear_between_at_any_price(keys, curve, fuel_mw, price):
    spec = engine(gas=GAS | {"price_per_mwh": price}, part_load_efficiency=curve, **keys)
    day = replay(spec, 5, {"load": LOADS_MW}, winds=[(0.5, 0), (0.5, 0)] if price else None)
    assert day("unit", "fuel_mw") == approx(fuel_mw)
    assert (day.cost, day.schedule.expected_cost) == approx([price * sum(fuel_mw)] * 2)


def test_a_curve_that_is_not_convex_changes_the_choice():
    # From 4 to 7 MW a MWh costs 33, although the straight line from 4 to 10 MW says 25.
    spec = engine(others=[generator("rival", 30)], part_load_efficiency=CONCAVE)
    day = replay(spec, 2, {"load": [7, 10]})
    assert (day("unit", "output_mw"), day.cost) == (approx([4, 10]), approx(100 + 90 + 250))


def test_beyond_its_points_the_efficiency_is_level():
    day = replay(engine(min_mw=0, max_mw=1e7, commitment={}), 3, {"load": [0, 2, 20]})
    assert day("unit", "fuel_mw") == approx([0, 8, 50])


@pytest.mark.parametrize("keys", [{}, {"commitment": {}}])
def test_a_unit_that_is_out_burns_nothing(keys):
    spec = engine(8, others=[generator("rival", 100)], max_mw=[10, 0, 6] * 8, **keys)
    assert replay(spec, 3)("unit", "fuel_mw") == approx([20 + 5 / 3, 0, 16 + 8 / 3])


@pytest.mark.parametrize("keys", [{}, {"regulation": {}}])
def test_short_of_gas_it_falls_below_its_minimum_at_that_efficiency(keys):
    day = replay(engine(4, gas=GAS | {"max_mw": 8}, **keys))
    assert day("unit", "output_mw") + day("unit", "fuel_mw") == approx([2, 8])


def test_a_cost_curve_and_a_cost_per_hour_decide_whether_it_runs():
    unit = generator("unit", 0, min_mw=4, part_load_cost_per_mwh={4: 40, 8: 30, 10: 32})
    spec = supplied(0, unit | {"commitment": {"cost_per_hour": 30}}, generator("rival", 45))
    day = replay(spec, 3, {"load": [4, 6, 10]}, minutes=30, winds=[(0.5, 0), (0.5, 0)])
    assert day("unit", "output_mw") == approx([0, 6, 10])
    assert (day.cost, day.schedule.expected_cost) == approx([(180 + 230 + 350) / 2] * 2)


def test_an_own_fuel_and_its_co2_follow_the_curve():
    boiler = ENGINE | {"fuel": {"name": "oil", "price_per_mwh": 30, "co2_t_per_mwh": 0.25}}
    day = replay({"demands": [demand("heat", 5.5)], "boilers": [boiler], "co2_price_per_t": 40})
    assert (day.dispatch.costs["heat", "fuel_oil"], day.dispatch.costs["heat", "co2"]) == approx((540, 180))


@pytest.mark.parametrize(
    ("kind", "carrier", "intake"),
    [("heat_pumps", "heat", "power_mw"), ("electric_boilers", "heat", "power_mw"),
     ("power_to_gas", "gas", "power_mw"), ("gas_boilers", "heat", "fuel_mw")],
)  # fmt: skip
def test_no_converter_wastes_power_that_it_is_paid_to_take(kind, carrier, intake):
    spec = {"demands": [demand(carrier, 5.5)], kind: [ENGINE], "gas_sources": [GAS] * (intake == "fuel_mw")}
    spec["grid_connections"] = [{"name": "grid", "import_mw": 50, "price_per_mwh": -20}]
    assert replay(spec)("unit", intake) == approx([18])


def test_a_chp_gives_its_share_of_the_fuel_as_heat_within_its_heat_limits():
    chp = ENGINE | {"heat_efficiency": 0.5, "heat_min_mw": 9, "heat_max_mw": 11.25}
    grid = {"name": "grid", "import_mw": 0, "export_mw": 50, "price_per_mwh": 0}
    spec = {"heat": {"dumped_cost_per_mwh": 0}, "chp": [chp], "gas_sources": [GAS], "grid_connections": [grid]}
    day = replay(spec, 2, {"grid": [1, 100]})
    assert (day("unit", "output_mw"), day("unit", "heat_mw")) == (approx([5.5, 8.5]), approx([9, 11.25]))


def test_no_load_is_shed_to_save_an_expensive_segment():
    unit = generator("unit", 0, part_load_cost_per_mwh={5: 10, 10: 2000})
    assert replay(supplied(10, unit)).cost == approx(20_000)


def test_a_convex_curve_needs_no_second_solve():
    assert plan(engine(5.5)).stats.solver_calls == 1


def test_the_checker_refuses_fuel_on_the_chord():
    spec = engine(7)
    day = replay(spec)
    system = System.model_validate(spec)
    values = day.dispatch.values
    matrix = values.matrix + 0.5 * np.array([key == ("unit", "fuel_mw") for key in values])
    wrong = replace(day.dispatch, values=Table(list(values), matrix))
    with pytest.raises(CheckFailed, match=r"fuel_mw for its output is 20\.5, but should be 20"):
        Checker(system, 60, SolverSettings()).check(
            inputs(system, 1, {}), day.schedule.commitments, opening_state(system), wrong
        )


@pytest.mark.parametrize(
    ("kind", "keys", "message"),
    [
        ("generators", {"efficiency": 0.4}, "in place of efficiency"),
        ("generators", {"part_load_efficiency": {4: 25}}, "has the value 25; use values above 0, up to 1"),
        ("generators", {"part_load_efficiency": {4: 0.1, 10: 0.4}}, "takes less in all at 10 MW than at 4 MW"),
        ("generators", {"part_load_efficiency": {0: 0.1}}, "greater than 0"),
        ("heat_pumps", {"part_load_efficiency": None}, "is missing; give it, or part_load_efficiency"),
        ("chp", {"heat_efficiency": 0.7}, "0.7 and 0.4 electric add up to more than 1"),
    ],
)
def test_a_wrong_curve_is_refused(kind, keys, message):
    with pytest.raises(ValidationError, match=message):
        System.model_validate({kind: [ENGINE | keys]})


def test_a_curve_survives_being_stored():
    system = System.model_validate(engine())
    assert System.model_validate_json(system.model_dump_json()) == system
