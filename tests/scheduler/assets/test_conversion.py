import pytest
from pytest import approx

from tests.scheduler.days import GAS, demand, generator, replay, supplied

UNIT = {"name": "unit", "max_mw": 10, "cost_per_mwh": 1}


@pytest.mark.parametrize(
    ("kind", "keys", "carrier", "intake", "intake_mw", "cost"),
    [
        ("generators", {"efficiency": 0.4}, "electricity", "fuel_mw", 15, 156),
        ("gas_boilers", {"efficiency": 0.75}, "heat", "fuel_mw", 8, 86),
        ("heat_pumps", {"cop": 3}, "heat", "power_mw", 2, 106),
        ("electric_boilers", {"efficiency": 0.8}, "heat", "power_mw", 7.5, 381),
    ],
)
def test_a_unit_pays_for_what_it_draws(kind, keys, carrier, intake, intake_mw, cost):
    grid = {"name": "grid", "import_mw": 10, "price_per_mwh": 50}
    day = replay(
        {"demands": [demand(carrier, 6)], "gas_sources": [GAS], "grid_connections": [grid], kind: [UNIT | keys]}
    )
    assert (*day("unit", intake), day.cost) == approx((intake_mw, cost))


def test_a_unit_without_commitment_keeps_its_least_output():
    day = replay(supplied(5, generator("diesel", 20, min_mw=2)), 2, {"wind": [9, 1]})
    assert (*day("diesel", "output_mw"), day.cost) == approx((2, 4, 120))


def test_a_leaking_battery_loses_a_share_of_what_lies_above_its_floor():
    battery = {"name": "battery", "carrier": "electricity", "min_mwh": 2, "max_mwh": 10, "opening_mwh": 10}
    battery |= {"charge_mw": 0, "discharge_mw": 20, "loss_per_h": 0.75, "stock_value_per_mwh": 0}
    day = replay(supplied(0, generator("diesel", 20), stores=[battery]), 2, {"load": [0, 10]}, minutes=30)
    assert day("battery", "level_mwh") == approx([6, 2])
    assert day("battery", "discharge_mw") == approx([0, 4])
