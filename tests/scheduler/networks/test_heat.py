from math import exp

import numpy as np
import pytest
from pytest import approx

from tests.scheduler.days import CHP, GAS, branch, demand, paper_system, replay


def pipe(start, end, length_m):
    return branch(start, end, length_m=length_m, loss_w_per_m_k=1, max_flow_kg_s=20)


def town(demand_mw, length_m=4000, **keys):
    """10 kg/s carry 0.04 MW per kelvin, and keep exp(-0.1) of their warmth over 4,000 m."""
    heat = {
        "nodes": ["a", {"name": "b", "flow_kg_s": 10}],
        "pipes": [pipe("a", "b", length_m)],
        "water_heat_capacity_j_per_kg_k": 4000,
    }
    return {
        "electricity": {"dumped_cost_per_mwh": 0},
        "heat": heat | keys,
        "demands": [demand("heat", demand_mw, "b"), demand("electricity", 0, name="none")],
        "chp": [CHP | {"heat_node": "a"}],
        "gas_sources": [GAS],
        "power_to_gas": [{"name": "sink", "max_mw": 100, "efficiency": 1e-6}],
    }


def test_pipes_lose_heat_both_ways():
    # The cheapest water comes home at its lowest, 30 degrees, having cooled by 30 K at the load.
    leaves_load = 10 + 20 * exp(0.1)
    leaves_source = 10 + (leaves_load + 30 - 10) * exp(0.1)
    day = replay(town(1.2))
    assert day("b", "return_c") + day("a", "supply_c") == approx([leaves_load, leaves_source])
    assert day("chp", "heat_mw") == approx([0.04 * (leaves_source - 30)])


def test_returns_mix_by_their_flows():
    nodes = ["a", {"name": "b", "flow_kg_s": 10}, {"name": "c", "flow_kg_s": 5}]
    spec = town(1.2, nodes=nodes, pipes=[pipe("a", "b", 0), pipe("a", "c", 0)], supply_min_c=90, supply_max_c=90)
    spec["demands"].append(demand("heat", 1.0, "c", "other"))
    day = replay(spec)
    assert [day(node, "return_c")[0] for node in "bca"] == approx([60, 40, (10 * 60 + 5 * 40) / 15])


@pytest.mark.parametrize(("flow", "flow_kg_s"), [("fixed", 10), ("variable", 20)])
def test_demand_past_the_limits_is_unserved(flow, flow_kg_s):
    day = replay(town(50, length_m=0, flow=flow))
    assert day("b", "heat_unserved_mw") == approx([50 - 0.004 * flow_kg_s * (110 - 30)], rel=1e-4)


@pytest.mark.parametrize("flow", ["fixed", "variable"])
@pytest.mark.parametrize("demand_mw", [0, 50])
def test_water_stays_warm_at_no_demand_and_at_too_much(flow, demand_mw):
    day = replay(town(demand_mw, flow=flow, nodes=["a", "b"]), 2)
    values = day.dispatch.values
    assert np.isfinite(values.matrix).all()
    assert all(30 - 1e-6 <= value <= 110 + 1e-6 for key in values if key[1].endswith("_c") for value in values[key])
    assert (min(day("b", "heat_unserved_mw")) > 43) if demand_mw else day("a", "heat_unserved_mw") == approx([0, 0])


@pytest.mark.parametrize("tolerance_k", [0.1, 1e-4])
def test_variable_flow_meets_its_tolerance_and_beats_fixed(tolerance_k, backend):
    day = replay(town(0.6, flow="variable", tolerance_k=tolerance_k), backend=backend)
    (flow,), (sent,), (arrived,) = day("ab", "flow_kg_s"), day("a", "supply_c"), day("b", "supply_c")
    assert arrived == approx(10 + (sent - 10) * exp(-1 / flow), abs=tolerance_k)
    assert arrived - day("b", "return_c")[0] == approx(0.6 / (0.004 * flow), abs=tolerance_k)
    assert day.cost < replay(town(0.6)).cost


def test_variable_flow_is_no_worse_on_the_papers_system_with_scenarios():
    spec, wind = paper_system(), {"given": {"wind": 0.2}, "winds": [(0.4, [0.05, 0.1]), (0.6, [0.3, 0.25, 0.4])]}
    fixed = replay(spec, 8, **wind)
    spec["heat"]["flow"] = "variable"
    assert replay(spec, 8, **wind).schedule.objective <= fixed.schedule.objective + 1e-6
