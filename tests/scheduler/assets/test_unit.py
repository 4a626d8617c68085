import pytest
from pytest import approx

from tests.scheduler.days import GAS, WIND, demand, power_system, replay

REGULATION = {"up_cost_per_mwh": 16, "down_cost_per_mwh": -7, "up_max_mw": 3, "down_max_mw": 2}


@pytest.mark.parametrize(("minutes", "outputs"), [(60, [10, 20, 25]), (15, [2.5, 5, 7.5])])
def test_output_climbs_at_the_ramp_limit(minutes, outputs):
    day = replay(power_system(25, ramp_up_mw_per_h=10, opening_mw=0), 3, minutes=minutes)
    assert day("chp", "output_mw") == approx(outputs)
    assert day.cost == approx((20 * sum(outputs) + 1200 * (75 - sum(outputs))) * minutes / 60)


def test_wind_gives_way_to_a_unit_that_ramps_down_slowly():
    day = replay(power_system(30, ramp_down_mw_per_h=10, opening_mw=30), 3, {"wind": 30})
    assert day("chp", "output_mw") == approx([20, 10, 0])
    assert day("wind", "spill_mw") == approx([20, 10, 0])


def test_regulation_stops_at_its_limits():
    spec = power_system(20, cost_per_mwh=10, regulation=REGULATION)
    day = replay(spec, 2, {"wind": 10}, measured={"wind": [5, 15]})
    assert day("chp", "scheduled_mw") == approx([10, 10])
    assert day("chp", "output_mw") == approx([13, 8])
    assert day.dispatch.costs["electricity", "regulation"] == approx(3 * 16 - 2 * 7)
    assert day.cost == approx(20 * 10 + 34 + 21 * 20 + 2 * 1200)


def test_a_unit_without_fuel_breaches_its_least_output():
    spec = power_system(0, min_mw=1, regulation={}) | {
        "gas_sources": [],
        "power_to_gas": [{"name": "p2g", "max_mw": 10, "efficiency": 0.5}],
    }
    day = replay(spec, given={"wind": 10}, measured={"wind": 0})
    assert day("chp", "under_mw") == approx([1])
    assert day.cost == approx(1200)


def test_power_to_gas_turns_surplus_wind_into_gas():
    spec = {
        "demands": [demand("gas", 5)],
        "wind_farms": [WIND],
        "gas_sources": [GAS],
        "power_to_gas": [{"name": "p2g", "max_mw": 3, "efficiency": 0.5, "cost_per_mwh": 2, "regulation": {}}],
    }
    day = replay(spec, 2, {"wind": 4}, measured={"wind": [2, 10]})
    assert day("p2g", "scheduled_mw") == approx([2, 2])
    assert day("p2g", "power_mw") == approx([2, 6])
    assert day.cost == approx(4 * 2 + 6 * 10)
