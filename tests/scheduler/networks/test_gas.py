import pytest
from pydantic import ValidationError
from pytest import approx

from scheduler.networks.gas_flow import GasFlow
from scheduler.schema.errors import SchedulingError
from scheduler.schema.networks import GasNetwork, GasPipe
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


# The squared pressure may fall by 9. The chords through (0, 0), (2, 4) and (4, 16) reach 9 at 17/6.
# With c at up to 10 MPa, its pipes carry at most √(75/2) and √(84/2). A quarter of each is its first chord's slope.
ROUND_MW = 9 / (2 * (37.5**0.5 + 42**0.5) / 4)


@pytest.mark.parametrize(("meshed", "served_mw"), [(False, 17 / 6), (True, 17 / 6 + ROUND_MW)])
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
    compressor = branch("in", "a", max_ratio=2, fuel_share=0.05)
    spec = network(6, nodes=[held("in", 2.5), "a", "b"], min_pressure_mpa=3, compressors=[compressor])
    spec["gas"]["flow_law"] = "piecewise"
    day = replay(spec | {"gas_sources": [GAS | {"node": "in"}]}, formulation=formulation)
    assert day("a", "pressure_mpa") + day("ina", "fuel_mw") == approx([5, 0.2])
    assert day.cost == approx(4.2 * 10 + 2 * 1200)


@pytest.mark.parametrize("law", ["auto", "piecewise"])
@pytest.mark.parametrize("max_mw", [None, 1000, 1e7])
def test_a_generous_limit_invents_no_shortage(max_mw, law, formulation):
    main = branch("a", "b", resistance_mpa2_per_mw2=1e-3, max_mw=max_mw)
    spec = network(2, nodes=["a", "b"], pipes=[main], min_pressure_mpa=0.2, max_pressure_mpa=0.3, flow_law=law)
    day = replay(spec, formulation=formulation)
    assert day.cost == approx(2 * 10)
    assert day("b", "pressure_mpa") == approx([(0.09 - 0.004) ** 0.5])


def test_the_chords_span_no_more_than_the_supply(formulation):
    """The pressures alone would allow 5 MW."""
    spec = network(3, end={"name": "b", "min_pressure_mpa": 0, "max_pressure_mpa": 5}, flow_law="piecewise")
    spec["gas_sources"][0]["max_mw"] = 4
    assert GasFlow(GasNetwork(**spec["gas"]), 4).span_mw == approx([4])
    assert GasFlow(GasNetwork(**spec["gas"]), 100).span_mw == approx([5])
    assert replay(spec, formulation=formulation).cost == approx(3 * 10)


def test_the_default_law_is_the_true_one():
    assert replay(network(7, min_pressure_mpa=4))("well", "supply_mw") == approx([3], rel=1e-3)


def test_a_resistance_follows_from_the_size():
    """By Darcy: 2 kg/s at a friction factor of 0.018814 lose 0.018814 x 80,000 x (350 x 2 / 0.012272)² Pa²."""
    main = branch("a", "b", length_m=10_000, diameter_m=0.125, linepack_mwh_per_mpa=0)
    spec = network(100, pipes=[main])
    spec["gas_sources"][0]["max_mw"] = 200
    assert replay(spec)("b", "pressure_mpa") == approx([(25 - 4.8972) ** 0.5], rel=1e-5)
    with pytest.raises(ValidationError, match="give resistance_mpa2_per_mw2, or length_m and diameter_m"):
        GasPipe(**branch("a", "b"))


def test_cuts_that_do_not_end_name_a_remedy_that_works(monkeypatch):
    monkeypatch.setattr("scheduler.algebra.problem.MAX_ROUNDS", 3)
    with pytest.raises(SchedulingError, match=r"gas pressures still break .* system.gas.flow_law: piecewise$"):
        replay(network(7, min_pressure_mpa=4))
    assert replay(network(7, min_pressure_mpa=4, flow_law="piecewise"))("well", "supply_mw") == approx([17 / 6])
