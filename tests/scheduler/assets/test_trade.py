import pytest
from pytest import approx

from tests.scheduler.days import GAS, demand, generator, replay, supplied

GRID = {"name": "grid", "import_mw": 4, "export_mw": 3, "price_per_mwh": 0}
NOMINATED = GAS | {"imbalance_cost_per_mwh": 5}


def test_the_grid_is_used_where_its_price_and_fee_beat_the_generator():
    grid = GRID | {"import_fee_per_mwh": 2, "export_fee_per_mwh": 1}
    day = replay(supplied(5, generator("diesel", 20), grid_connections=[grid]), 3, {"grid": [-10, 19, 50]})
    assert day("grid", "import_mw") + day("grid", "export_mw") == approx([4, 0, 0, 0, 0, 3])
    assert day.dispatch.costs["electricity", "trade"] == approx(4 * -8 - 3 * 49)


def test_deviating_from_a_nomination_costs_either_way():
    spec = supplied(10, generator("engine", 0, efficiency=0.5), gas_sources=[NOMINATED])
    day = replay(spec, 2, {"wind": 5}, measured={"wind": [3, 6]})
    assert day("well", "nominated_mw") == approx([10, 10])
    assert day.dispatch.costs["gas", "imbalance"] == approx(5 * (4 + 2))
    assert day.cost == approx(30 + 10 * (14 + 8))


def test_a_nomination_holds_for_four_quarter_hours():
    spec = {"demands": [demand("gas", 0)], "gas_sources": [NOMINATED]}
    day = replay(spec, 8, {"load": [4, 4, 4, 8, 2, 6, 6, 6]}, minutes=15)
    assert day("well", "nominated_mw") == approx([4] * 4 + [6] * 4)
    assert day.dispatch.costs["gas", "imbalance"] == approx(5 * (4 + 4) / 4)


@pytest.mark.parametrize(("calm", "nominated_mw", "imbalance"), [(0.7, 2, 0), (0.3, -3, 25)])
def test_scenarios_nominate_the_median_of_net_import(calm, nominated_mw, imbalance):
    spec = supplied(2, grid_connections=[GRID | {"price_per_mwh": 30, "imbalance_cost_per_mwh": 5}])
    day = replay(spec, winds=[(calm, 0), (1 - calm, 5)])
    assert (*day("grid", "nominated_mw"), day.cost) == approx((nominated_mw, 60 + imbalance))
