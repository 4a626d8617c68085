"""Line flows against pandapower's DC power flow."""

import numpy as np
import pandapower
from pytest import approx

from tests.scheduler.days import WIND, branch, demand, generator, replay

# From, to, reactance and limit: three loops, and lines that point against their flow.
LINES = [
    ("a", "b", 0.06, 45),
    ("a", "c", 0.24, 60),
    ("b", "c", 0.18, 60),
    ("d", "b", 0.11, 60),
    ("c", "d", 0.03, 60),
    ("e", "d", 0.20, 22),
    ("e", "f", 0.09, 60),
    ("f", "a", 0.31, 60),
]
LOADS_MW = {"b": [10, 30, 45, 20], "c": [15, 35, 40, 50], "d": [5, 25, 50, 30]}
SUPPLIERS = {"cheap": "a", "dear": "c", "wind": "e"}
GRID = {
    "electricity": {
        "nodes": list("abcdef"),
        "lines": [branch(start, end, reactance_pu=x, max_mw=limit) for start, end, x, limit in LINES],
    },
    "demands": [demand("electricity", 0, bus, f"load-{bus}") for bus in LOADS_MW],
    "wind_farms": [WIND | {"node": "e"}],
    "generators": [
        generator("cheap", 10, 200, electricity_node="a"),
        generator("dear", 60, 200, electricity_node="c"),
    ],
}


def pandapower_grid(day, step):
    net = pandapower.create_empty_network()
    buses = {name: pandapower.create_bus(net, vn_kv=110) for name in "abcdef"}
    pandapower.create_ext_grid(net, buses["f"])
    for start, end, reactance_pu, _ in LINES:
        ohms = reactance_pu * 110**2 / 100
        pandapower.create_line_from_parameters(net, buses[start], buses[end], 1, 0, ohms, 0, max_i_ka=1)
    for bus, load_mw in LOADS_MW.items():
        pandapower.create_load(net, buses[bus], load_mw[step])
    for name, bus in SUPPLIERS.items():
        pandapower.create_sgen(net, buses[bus], day(name, "output_mw")[step])
    pandapower.rundcpp(net, numba=False)
    return net


def test_flows_in_a_congested_mesh():
    day = replay(GRID, 4, {f"load-{bus}": mw for bus, mw in LOADS_MW.items()} | {"wind": [10, 80, 5, 40]})
    ours = np.array([day(start + end, "flow_mw") for start, end, *_ in LINES]).T
    nets = [pandapower_grid(day, step) for step in range(4)]
    theirs = np.array([net.res_line.p_from_mw for net in nets])
    print("largest difference, MW:", np.abs(ours - theirs).max())
    assert ours == approx(theirs, abs=1e-6)
    assert [net.res_ext_grid.p_mw[0] for net in nets] == approx([0] * 4, abs=1e-6)
    loading = np.abs(theirs).max(axis=0) / [limit for *_, limit in LINES]
    assert np.sort(loading)[-2:] == approx([1, 1])
