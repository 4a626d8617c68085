import numpy as np
import pytest
from pytest import approx

from tests.scheduler.days import GAS, branch, demand, generator, plan, replay, supplied


def price(schedule, carrier="electricity", node="main"):
    return schedule.prices[node, f"{carrier}_price_per_mwh"].tolist()


@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize("keys", [{}, {"min_mw": 1, "commitment": {"start_cost": 5}}])
def test_the_price_is_the_marginal_units_with_or_without_binaries(minutes, keys, backend, formulation):
    spec = supplied(0, generator("base", 20, **keys), generator("peak", 70, **keys))
    day = replay(spec, 3, {"load": [5, 15, 25]}, minutes=minutes, backend=backend, formulation=formulation)
    assert price(day.schedule) == approx([20, 70, 1200])


def test_heat_costs_its_fuel():
    boiler = {"name": "boiler", "max_mw": 10, "efficiency": 0.8, "cost_per_mwh": 1}
    day = replay({"demands": [demand("heat", 4)], "gas_sources": [GAS], "gas_boilers": [boiler]})
    assert price(day.schedule, "gas") + price(day.schedule, "heat") == approx([10, 13.5])


@pytest.mark.parametrize(("limit_mw", "prices"), [(3, [20, 70]), (9, [20, 20])])
def test_a_full_line_parts_the_prices(limit_mw, prices):
    spec = {
        "electricity": {"nodes": ["a", "b"], "lines": [branch("a", "b", max_mw=limit_mw)]},
        "demands": [demand("electricity", 5, "b")],
        "generators": [generator("base", 20, electricity_node="a"), generator("peak", 70, electricity_node="b")],
    }
    schedule = replay(spec).schedule
    assert price(schedule, node="a") + price(schedule, node="b") == approx(prices)


@pytest.mark.parametrize("minutes", [60, 15])
def test_two_stage_prices_are_the_slope_of_the_objective(minutes):
    terms = {"up_cost_per_mwh": 26, "down_cost_per_mwh": -15, "up_reserve_cost_per_mw_h": 4}
    spec = supplied(0, generator("base", 20, regulation=terms), generator("peak", 70))
    keys = {"winds": [(0.3, [1, 2]), (0.7, [6, 5])], "minutes": minutes}
    load = np.array([8.0, 14.0])
    schedule = plan(spec, 2, {"load": load}, **keys)
    rises = [plan(spec, 2, {"load": load + 0.01 * more}, **keys).objective - schedule.objective for more in np.eye(2)]
    assert price(schedule) == approx([rise / (0.01 * minutes / 60) for rise in rises])
