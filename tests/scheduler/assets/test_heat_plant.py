"""The parts of a heat plant, each on steps worked by hand."""

import numpy as np
import pytest
from pytest import approx

from scheduler.schema.results import Reserve
from tests.scheduler.days import GAS, demand, generator, replay

GRID = {"name": "grid", "import_mw": 100, "export_mw": 100, "price_per_mwh": 0}
BACKUP = generator("backup", 100, 50)
pytestmark = pytest.mark.parametrize("winds", [None, [(1.0, [0])]], ids=["plan", "scenario"])


def steps(*values):
    return list(np.resize(values, 24).tolist())


def heat(demand_mw, **parts):
    return {"demands": [demand("heat", demand_mw)], **parts}


def promised_and_booked(day):
    assert day.schedule.expected_cost == approx(day.cost, abs=1e-6)
    return day.cost


@pytest.mark.parametrize("minutes", [60, 15])
def test_own_fuels_are_booked_under_their_names_with_their_co2(winds, minutes):
    oil = {"name": "oil", "price_per_mwh": steps(60, 80), "co2_t_per_mwh": 0.25}
    boilers = [generator("straw", 20, 4), generator("peak", 1, efficiency=0.8, fuel=oil)]
    day = replay(heat(6, boilers=boilers, co2_price_per_t=steps(100, 40)), 2, winds=winds, minutes=minutes)
    # The peak boiler's 2 MW burn 2.5 MW of oil, which emit 0.625 t an hour.
    expected = {"fuel_straw": 160, "operation": 4, "fuel_oil": 2.5 * 140, "co2": 0.625 * 140}
    assert {key[1]: cost * 60 / minutes for key, cost in day.dispatch.costs.items() if cost} == approx(expected)
    assert day("peak", "co2_t_per_h") == approx([0.625, 0.625])


def test_a_co2_price_turns_the_merit_order(winds):
    spec = heat(
        6,
        gas_boilers=[generator("condensing", 0, efficiency=1.08)],
        heat_pumps=[generator("pump", 0, cop=3)],
        gas_sources=[GAS | {"co2_t_per_mwh": 0.2}],
        grid_connections=[GRID | {"price_per_mwh": 45, "co2_t_per_mwh": 0.1}],
        co2_price_per_t=steps(4, 100),
    )
    assert promised_and_booked(replay(spec, 2, winds=winds)) == approx(6 / 1.08 * 10.8 + 2 * 55)


def test_a_cop_follows_a_temperature_through_a_table(winds):
    cop = {"daily": steps(-20, 10, 30), "table": {-5: 1.8, 22.5: 4}}
    spec = heat(7.2, heat_pumps=[generator("pump", 0, cop=cop)], grid_connections=[GRID])
    assert replay(spec, 3, winds=winds)("pump", "power_mw") == approx([4, 2.4, 1.8])


def test_tariffs_limits_and_costs_take_series(winds):
    grid = GRID | {"price_per_mwh": 10, "import_fee_per_mwh": steps(1, 2), "import_mw": steps(9, 1), "export_mw": 0}
    engine = generator("engine", steps(0, 7), efficiency=steps(0.25, 0.5), commitment={"start_cost": steps(90, 30)})
    spec = {
        "demands": [demand("electricity", 4)],
        "grid_connections": [grid],
        "generators": [engine],
        "gas_sources": [GAS | {"max_mw": steps(0, 6)}],
    }
    assert promised_and_booked(replay(spec, 2, winds=winds)) == approx(4 * 11 + 12 + 3 * (20 + 7) + 30)


def test_reserve_prices_take_series(winds):
    terms = {
        "up_reserve_cost_per_mw_h": steps(3, 5),
        "down_reserve_cost_per_mw_h": 50,
        "up_cost_per_mwh": steps(10, 11),
    }
    spec = {
        "demands": [demand("electricity", 6)],
        "wind_farms": [{"name": "wind", "capacity_mw": 9}],
        "generators": [generator("g", 10, regulation=terms)],
    }
    reserve = None if winds else Reserve(np.full(2, 2.0), np.zeros(2))
    day = replay(spec, 2, {"wind": 6}, measured={"wind": 4}, reserve=reserve, winds=winds and [(0.5, [6]), (0.5, [4])])
    # On scenarios, the second step does better to run 2 MW and spill, at 20, than to pay 10 + 0.5 x 22.
    assert day.cost == approx((6 + 20) + (20 if winds else 10 + 22))


@pytest.mark.parametrize(
    ("keys", "price", "demand_mw", "power_mw", "heat_mw", "fuel_mw"),
    [
        ({"cooler": True}, 90, 2, 10, 2, 25),
        ({"power_loss_per_heat": 0.2}, 90, 5, 9, 5, 25),
        ({"power_loss_per_heat": 0.2}, 1, 10, 6, 10, 20),  # on the back-pressure line
        ({"power_loss_per_heat": 0.2, "min_mw": 5}, 1, 1, 4.8, 1, 12.5),
        ({"power_loss_per_heat": 0.2, "heat_max_mw": 3}, 90, 5, 9.4, 3, 25),
        ({"bypass_mw": 3}, 1, 13, 5, 13, 20),
        ({"bypass_mw": 3}, 90, 13, 9.5, 13, 25),
        ({"bypass_mw": 9, "min_mw": 4, "regulation": {}, "commitment": {}}, -50, 9, 0, 9, 10),
    ],
)
def test_a_chp_keeps_to_its_region(winds, keys, price, demand_mw, power_mw, heat_mw, fuel_mw):
    fuel = {"name": "chips", "price_per_mwh": 10}
    chp = generator("chp", 0, electric_efficiency=0.4, heat_efficiency=0.5, fuel=fuel, **keys)
    day = replay(heat(demand_mw, chp=[chp], boilers=[BACKUP], grid_connections=[GRID]), 1, {"grid": price}, winds=winds)
    assert [day("chp", f"{name}_mw")[0] for name in ("output", "heat", "fuel")] == approx([power_mw, heat_mw, fuel_mw])


def test_waste_heat_must_be_taken_and_the_sun_need_not(winds):
    spec = heat(
        5,
        heat={"dumped_cost_per_mwh": 7},
        waste_heat=[{"name": "works", "supply_mw": steps(6, 3, 1), "price_per_mwh": 2}],
        solar=[{"name": "field", "carrier": "heat", "available_mw": 3}],
        boilers=[BACKUP],
    )
    day = replay(spec, 3, winds=winds)
    assert day("field", "spill_mw") == approx([3, 1, 0])
    assert promised_and_booked(day) == approx(10 * 2 + 7 + 100)


@pytest.mark.parametrize(
    ("keys", "output_mw"),
    [
        ({"commitment": {"min_up_hours": 9}}, [4, 6, 0, 4, 6]),
        (
            {"commitment": {"min_up_hours": 9, "min_down_hours": 2, "opening_hours": 1}, "opening_mw": 6},
            [6, 6, 0, 0, 4],
        ),
        ({"opening_mw": 6}, [6, 6, 0, 4, 6]),
    ],
)
def test_an_outage_lifts_the_minimum_up_time_and_the_ramp(winds, keys, output_mw):
    ramps = {"ramp_up_mw_per_h": 2, "ramp_down_mw_per_h": 1}
    straw = generator("straw", 10, steps(9, 9, 0, 9, 9), min_mw=4, **ramps, **keys)
    day = replay(heat(6, boilers=[straw, BACKUP]), 5, winds=winds)
    assert day("straw", "output_mw") == approx(output_mw)
    assert promised_and_booked(day) == approx(100 * 30 - 90 * sum(output_mw))


def test_a_size_of_zero_overrules_the_other_keys(winds):
    tank = {
        "name": "tank",
        "carrier": "heat",
        "max_mwh": 0,
        "min_mwh": 5,
        "opening_mwh": 9,
        "stock_value_per_mwh": 1,
        "charge_mw": 4,
        "discharge_mw": 4,
        "charge_efficiency": 0.9,
    }
    straw = generator(
        "straw", 10, 0, min_mw=3, opening_mw=4, ramp_down_mw_per_h=1, commitment={"min_up_hours": 9, "opening_hours": 0}
    )
    assert promised_and_booked(replay(heat(6, boilers=[straw, BACKUP], stores=[tank]), 2, winds=winds)) == approx(1200)
