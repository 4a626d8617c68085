import pytest
from pytest import approx

from tests.scheduler.days import GAS, branch, demand, replay


def held(name, pressure_mpa):
    return {"name": name, "min_pressure_mpa": pressure_mpa, "max_pressure_mpa": pressure_mpa}


def pipe(start, end, resistance):
    return branch(start, end, resistance_mpa2_per_mw2=resistance, max_mw=8)


def network(demand_mw, meshed=False, end="b", **keys):
    """From a, at 5 MPa, to b. The way round through c has four times the resistance, so it carries half as much."""
    nodes, pipes = [held("a", 5), end], [pipe("a", "b", 1)]
    if meshed:
        nodes, pipes = [*nodes, "c"], [*pipes, pipe("a", "c", 2), pipe("b", "c", 2)]
    gas = {"nodes": nodes, "pipes": pipes} | keys
    return {"gas": gas, "demands": [demand("gas", demand_mw, "b")], "gas_sources": [GAS | {"node": "a"}]}


def test_pressure_falls_by_the_weymouth_law():
    assert replay(network(3))("b", "pressure_mpa") == approx([4])


def test_flow_divides_by_resistance_and_may_run_backwards():
    day = replay(network(4.5, meshed=True))
    assert [day(name, "flow_mw")[0] for name in ("ab", "ac", "bc")] == approx([3, 1.5, -1.5])
    assert day("c", "pressure_mpa") == approx([20.5**0.5])


# The squared pressure may fall by 9. The chords through (0, 0), (2, 4) and (4, 16) reach 9 at 17/6, and 9/4 at 9/8.
@pytest.mark.parametrize(("meshed", "served_mw"), [(False, 17 / 6), (True, 17 / 6 + 9 / 8)])
def test_a_pressure_limit_binds_under_the_piecewise_law(meshed, served_mw, formulation, backend):
    spec = network(0, meshed, min_pressure_mpa=4, flow_law="piecewise")
    day = replay(spec, 2, {"load": [1, 7]}, formulation=formulation, backend=backend)
    assert day("well", "supply_mw") == approx([1, served_mw])
    assert day.schedule.objective == approx(10 * (1 + served_mw) + 1200 * (7 - served_mw))


@pytest.mark.parametrize(("meshed", "served_mw"), [(False, 3), (True, 4.5)])
def test_a_pressure_limit_binds_under_the_exact_law(meshed, served_mw, backend):
    day = replay(network(0, meshed, min_pressure_mpa=4, flow_law="exact"), 3, {"load": [7, 1, 6]}, backend=backend)
    assert day("well", "supply_mw") == approx([served_mw, 1, served_mw], rel=1e-3)
    assert min(day("b", "pressure_mpa")) >= 4 - 1e-6
    assert day.schedule.stats.cut_gap > 0


@pytest.mark.parametrize("price", [5, 20])
@pytest.mark.parametrize(("meshed", "forced_mw"), [(False, 3), (True, 4.5)])
def test_two_held_pressures_force_the_flow_whatever_the_prices(meshed, forced_mw, price, backend):
    spec = network(7, meshed, held("b", 4), flow_law="exact")
    spec["gas_sources"].append(GAS | {"name": "local", "node": "b", "price_per_mwh": price})
    assert replay(spec, 3, backend=backend)("well", "supply_mw") == approx([forced_mw] * 3, rel=1e-3)


def test_a_compressor_burns_fuel_and_keeps_its_ratio(formulation):
    # 2.5 MPa doubled is 5, from which 4 MW arrive at 3 MPa.
    compressor = branch("in", "a", max_mw=10, max_ratio=2, fuel_share=0.05)
    spec = network(6, nodes=[held("in", 2.5), "a", "b"], min_pressure_mpa=3, compressors=[compressor])
    day = replay(spec | {"gas_sources": [GAS | {"node": "in"}]}, formulation=formulation)
    assert day("a", "pressure_mpa") + day("ina", "fuel_mw") == approx([5, 0.2])
    assert day.cost == approx(4.2 * 10 + 2 * 1200)
