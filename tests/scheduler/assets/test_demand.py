import pytest
from pytest import approx

from tests.scheduler.days import branch, demand, replay


def shiftable(demand_mw=5, import_mw=20, **shift):
    return {
        "demands": [demand("electricity", demand_mw) | {"shift": {"max_mw": 2, "cost_per_mwh": 1} | shift}],
        "grid_connections": [{"name": "grid", "import_mw": import_mw, "price_per_mwh": 10}],
    }


@pytest.mark.parametrize(
    ("spec", "prices", "bought_mw", "cost"),
    [
        (shiftable(), [50, 10], [3, 7], 222),
        (shiftable(), [10, 50], [7, 3], 222),
        (shiftable(max_mwh=0.5), [50, 10], [4.5, 5.5], 280.5),
        (shiftable(demand_mw=1), [50, 10], [0, 2], 21),
        (shiftable(cost_per_mwh=41), [50, 10], [5, 5], 300),
    ],
)
def test_demand_moves_to_the_cheap_step_within_its_limits(spec, prices, bought_mw, cost):
    day = replay(spec, 2, {"grid": prices})
    assert (*day("grid", "import_mw"), day.cost) == approx((*bought_mw, cost))


def test_heat_demand_may_shift_at_a_source_with_pipes():
    pipe = branch("a", "b", length_m=100, loss_w_per_m_k=0, max_flow_kg_s=50)
    spec = {
        "heat": {"nodes": ["a", "b"], "pipes": [pipe]},
        "demands": [demand("heat", 2, "a") | {"shift": {"max_mw": 1}}, demand("heat", 3, "b", "flats")],
        "electric_boilers": [{"name": "kettle", "heat_node": "a", "max_mw": 10}],
        "grid_connections": shiftable()["grid_connections"],
    }
    assert replay(spec, 2, {"grid": [50, 10]})("kettle", "output_mw") == approx([4, 6])


def test_a_short_look_ahead_does_not_put_demand_off_for_nothing():
    """The grid can only just carry the demand, so whatever is put off is shed in the end."""
    assert replay(shiftable(import_mw=5), 6, lookahead=2).cost == approx(300)


def test_a_short_look_ahead_still_puts_off_what_the_plan_does():
    assert replay(shiftable(), 2, {"grid": [50, 10]}, lookahead=1).cost == approx(222)
