"""No price makes a slack pay, and no forced output or huge limit gives a wrong day."""

import numpy as np
import pytest
from pytest import approx

from tests.scheduler.days import CHP, GAS, branch, demand, generator, replay

GRID = {"name": "grid", "import_mw": 100, "export_mw": 100, "price_per_mwh": 0}


def store(carrier):
    limits = {"max_mwh": 50, "opening_mwh": 0, "charge_mw": 50, "discharge_mw": 50, "stock_value_per_mwh": 0}
    return {"name": "store", "carrier": carrier} | limits


@pytest.mark.parametrize(
    ("parts", "prices", "cost"),
    [
        ({"demands": [demand("electricity", 2)]}, [9000], 18_000),
        ({"demands": [demand("heat", 3)], "heat_pumps": [{"name": "pump", "max_mw": 5, "cop": 3}]}, [9000], 9000),
        # The load of the first hour is not cut to fill a battery for the second.
        (
            {
                "demands": [demand("electricity", 2)],
                "stores": [store("electricity")],
                "grid_connections": [GRID | {"import_mw": 2}],
            },
            [10, 9000],
            18_020,
        ),
        # Gas customers are not cut off to fuel an export.
        (
            {
                "demands": [demand("gas", 4)],
                "gas_sources": [GAS | {"max_mw": 4}],
                "generators": [generator("engine", 0, efficiency=0.5)],
            },
            [9000],
            40,
        ),
        ({"chp": [CHP], "gas_sources": [GAS]}, [9000], 0),
        # A cooler does not turn a negative price into income, by way of a boiler and a tank.
        (
            {
                "heat": {"dumped_cost_per_mwh": 5},
                "electric_boilers": [{"name": "kettle", "max_mw": 80}],
                "stores": [store("heat")],
            },
            [-2000, 10, -2000],
            -50 * 2000,
        ),
        # But it is there for a CHP: 100 MWh earn 90 each, and cost 20 in fuel and 5 in cooling.
        ({"heat": {"dumped_cost_per_mwh": 5}, "chp": [CHP], "gas_sources": [GAS]}, [-2000, 90], -100 * 65),
    ],
)
@pytest.mark.parametrize("winds", [None, [(1.0, [0])]])
def test_a_price_never_makes_a_slack_pay(parts, prices, cost, winds):
    day = replay({"grid_connections": [GRID]} | parts, len(prices), {"grid": prices}, winds=winds)
    assert (day.cost, day.schedule.expected_cost) == approx((cost, cost), abs=1e-3)


@pytest.mark.parametrize("winds", [None, [(1.0, [0])]])
@pytest.mark.parametrize(
    ("spec", "cost"),
    [
        ({"gas_sources": [GAS | {"min_mw": 2}]}, 2 * (10 + 1200)),
        ({"generators": [generator("engine", 0, min_mw=2, efficiency=0.5)]}, 2 * 1200),
    ],
    ids=["gas that must be taken", "a unit without fuel"],
)
def test_what_is_forced_has_a_plan(spec, cost, winds):
    day = replay(spec, winds=winds)
    assert (day.cost, day.schedule.expected_cost) == approx((cost, cost))


@pytest.mark.parametrize("formulation", ["fast", "milp"])
@pytest.mark.parametrize("max_mw", [1e4, 1e7, 1e12])
def test_a_huge_unit_starts_whole(max_mw, formulation):
    big = generator("big", 10, max_mw, min_mw=0.1, commitment={"start_cost": 50})
    spec = {
        "demands": [demand("electricity", 0.5)],
        "generators": [big],
        "grid_connections": [GRID | {"import_mw": max_mw, "export_mw": 0}],
    }
    assert replay(spec, 2, {"grid": 200}, formulation=formulation).cost == approx(50 + 10)


def test_a_huge_lossy_store_burns_nothing():
    battery = store("electricity") | {"max_mwh": 1, "charge_mw": 1e8, "discharge_mw": 1e8, "charge_efficiency": 0.5}
    assert replay({"stores": [battery], "grid_connections": [GRID]}, 1, {"grid": -100}).cost == approx(-200)


@pytest.mark.parametrize("seed", range(12))
def test_heat_plants_on_a_lossless_network_run_in_merit_order(seed):
    rng = np.random.default_rng(seed)
    sizes, costs, loads = rng.uniform(2, 12, 3), np.sort(rng.uniform(5, 90, 3)), rng.uniform(0.1, 1, 2)
    loads *= rng.uniform(0.1, 0.9) * sizes.sum() / loads.sum()
    ends = [
        ("p0", "hub"),
        ("p1", "hub"),
        ("p2", str(rng.choice(["hub", "p0"]))),
        ("hub", "a"),
        (str(rng.choice(["hub", "a"])), "b"),
    ]
    pipes = [branch(*each, length_m=1, loss_w_per_m_k=0, max_flow_kg_s=400) for each in ends]
    spec = {
        "heat": {"nodes": ["p0", "p1", "p2", "hub", "a", "b"], "pipes": pipes},
        "demands": [demand("heat", float(load), node, f"load {node}") for load, node in zip(loads, "ab", strict=True)],
        "gas_boilers": [
            generator(f"boiler {at}", float(costs[at]), float(sizes[at]), heat_node=f"p{at}", efficiency=1)
            for at in range(3)
        ],
        "gas_sources": [GAS | {"price_per_mwh": 0}],
    }
    assert replay(spec).cost == approx(np.diff(np.minimum(sizes.cumsum(), loads.sum()), prepend=0) @ costs, rel=1e-4)


@pytest.mark.parametrize(("costs", "cost"), [((10, 80), 9 * 10), ((80, 10), 7 * 10 + 2 * 80)])
def test_a_town_on_the_way_may_take_heat_or_give_it(costs, cost):
    boilers = zip(("plant", "town"), costs, (10, 7), strict=True)
    pipes = [
        branch(*each, length_m=1, loss_w_per_m_k=0, max_flow_kg_s=200) for each in (("plant", "town"), ("town", "end"))
    ]
    spec = {
        "heat": {"nodes": ["plant", "town", "end"], "pipes": pipes},
        "demands": [demand("heat", 5, "town"), demand("heat", 4, "end", "far")],
        "gas_boilers": [generator(f"at {at}", price, size, heat_node=at, efficiency=1) for at, price, size in boilers],
        "gas_sources": [GAS | {"price_per_mwh": 0}],
    }
    assert replay(spec).cost == approx(cost, rel=1e-4)
