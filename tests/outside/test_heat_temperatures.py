"""Supply and return temperatures against pandapipes."""

from math import pi

import numpy as np
import pandapipes
import pytest
from pandapipes.properties.fluids import create_constant_fluid
from pytest import approx

from tests.scheduler.days import GAS, branch, demand, replay

ZERO_C_K, GROUND_C, DIAMETER_M = 273.15, 8.0, 0.2
NODES = "abcde"
# From, to, length and loss in W/(m K). The source is a, b is a junction, and c is a load that water also passes.
PIPES = [("a", "b", 3000, 0.5), ("b", "c", 1500, 0.4), ("c", "d", 2000, 0.3), ("b", "e", 2500, 0.35)]
LOADS_MW = {"c": [1.2, 0.5], "d": [0.6, 0.3], "e": [0.9, 1.4]}
CONSTANT_WATER = create_constant_fluid("constant", "liquid", density=980.0, viscosity=5e-4, heat_capacity=4182.0)


@pytest.fixture(scope="module", params=["fixed", "variable"])
def flow(request):
    return request.param


@pytest.fixture(scope="module")
def day(flow):
    pipes = [branch(a, b, length_m=length, loss_w_per_m_k=loss, max_flow_kg_s=40) for a, b, length, loss in PIPES]
    spec = {
        "heat": {"nodes": list(NODES), "pipes": pipes, "flow": flow, "ground_c": GROUND_C},
        "demands": [demand("heat", 0, node, f"load-{node}") for node in LOADS_MW],
        "gas_boilers": [{"name": "boiler", "heat_node": "a", "max_mw": 10, "efficiency": 0.9}],
        "gas_sources": [GAS],
    }
    return replay(spec, 2, {f"load-{node}": mw for node, mw in LOADS_MW.items()})


def pandapipes_temperatures_c(day, step, fluid):
    """The supply sides, then the return sides, from the source's temperature and each load's heat and flow."""
    net = pandapipes.create_empty_network(fluid=fluid)
    sent_k = day("a", "supply_c")[step] + ZERO_C_K
    out, back = ({node: pandapipes.create_junction(net, 10, sent_k) for node in NODES} for _ in range(2))
    pandapipes.create_circ_pump_const_pressure(net, back["a"], out["a"], p_flow_bar=10, plift_bar=5, t_flow_k=sent_k)
    for start, end, length_m, loss in PIPES:
        ground = {"u_w_per_m2k": loss / (pi * DIAMETER_M), "text_k": GROUND_C + ZERO_C_K}
        for ends in ((out[start], out[end]), (back[end], back[start])):
            pandapipes.create_pipe_from_parameters(net, *ends, length_m / 1e3, DIAMETER_M * 1e3, **ground)
    for node, load_mw in LOADS_MW.items():
        flow_kg_s = day(node, "exchanger_flow_kg_s")[step]
        pandapipes.create_heat_consumer(net, out[node], back[node], load_mw[step] * 1e6, flow_kg_s)
    pandapipes.pipeflow(net, mode="sequential", max_iter_hyd=100, max_iter_therm=100, tol_T=1e-9, use_numba=False)
    return net.res_junction.t_k.to_numpy() - ZERO_C_K


@pytest.mark.parametrize("water", ["constant", "library"])
def test_temperatures_in_a_branched_network(day, flow, water):
    fluid = CONSTANT_WATER if water == "constant" else "water"
    within_k = 0.1 if water == "library" else {"fixed": 1e-6, "variable": 0.001}[flow]
    ours = np.array([day(node, side) for side in ("supply_c", "return_c") for node in NODES]).T
    theirs = np.array([pandapipes_temperatures_c(day, step, fluid) for step in range(2)])
    print("largest difference, K:", np.abs(ours - theirs).max(), "cooling", theirs[:, 0] - theirs[:, 3])
    assert ours == approx(theirs, abs=within_k)
    assert (theirs[:, 0] - theirs[:, 3] > 2).all()  # the pipes' losses are far above the tolerance
