"""Pressures and loop flows against pandapipes."""

from math import log10, pi

import numpy as np
import pandapipes
import pytest
from pandapipes.properties.fluids import create_constant_fluid
from pytest import approx

from tests.scheduler.days import GAS, branch, demand, replay

HEATING_MJ_PER_KG, GAS_K, ROUGHNESS_M, ATMOSPHERE_BAR = 50.0, 283.15, 1e-4, 1.01325
INLET_MPA, RATIO, FUEL_SHARE, LOWEST_MPA, PIPE_MW, SEGMENTS = 5.0, 1.2, 0.01, 4.0, 1000, 16
NODES = ["in", *"abcde"]
# From, to, length and diameter in metres: two loops.
PIPES = [
    ("a", "b", 40e3, 0.35),
    ("a", "c", 60e3, 0.30),
    ("c", "b", 25e3, 0.20),
    ("b", "d", 45e3, 0.25),
    ("d", "c", 30e3, 0.25),
    ("d", "e", 20e3, 0.25),
]
LOADS_MW = {"b": [200, 100, 300], "c": [100, 350, 250], "e": [150, 250, 700]}

LIBRARY_GAS = pandapipes.call_lib("hgas")
NORMAL_KG_PER_M3 = float(np.squeeze(LIBRARY_GAS.get_density(273.15)))
COMPRESSIBILITY = float(np.squeeze(LIBRARY_GAS.get_compressibility(50.0)))
# What the Weymouth law assumes: one compressibility, and friction that does not depend on the flow.
WEYMOUTH_GAS = create_constant_fluid(
    "weymouth",
    "gas",
    density=NORMAL_KG_PER_M3,
    viscosity=1e-12,
    compressibility=COMPRESSIBILITY,
    der_compressibility=0.0,
    heat_capacity=2200.0,
    molar_mass=16.6,
)


def resistance(length_m, diameter_m):
    """The formula of docs/verification.md."""
    friction = (2 * log10(diameter_m / ROUGHNESS_M) + 1.14) ** -2
    gas_constant = 101_325 / (NORMAL_KG_PER_M3 * 273.15)
    per_kg_s = 16 * friction * length_m * COMPRESSIBILITY * gas_constant * GAS_K / (pi**2 * diameter_m**5)
    return per_kg_s / HEATING_MJ_PER_KG**2 / 1e12


@pytest.fixture(scope="module", params=["exact", "piecewise"])
def law(request):
    return request.param


@pytest.fixture(scope="module")
def day(law):
    """In the last step, the pressure at e limits the cheap gas, and dear gas makes up the rest."""
    gas = {
        "nodes": [{"name": "in", "min_pressure_mpa": INLET_MPA, "max_pressure_mpa": INLET_MPA}, *NODES[1:]],
        "pipes": [branch(a, b, resistance_mpa2_per_mw2=resistance(*size), max_mw=PIPE_MW) for a, b, *size in PIPES],
        "compressors": [branch("in", "a", max_mw=2000, min_ratio=RATIO, max_ratio=RATIO, fuel_share=FUEL_SHARE)],
        "min_pressure_mpa": LOWEST_MPA,
        "flow_law": law,
        "segments": SEGMENTS,
    }
    spec = {
        "gas": gas,
        "demands": [demand("gas", 0, node, f"load-{node}") for node in LOADS_MW],
        "gas_sources": [GAS | {"node": "in", "max_mw": 2000}, GAS | {"name": "dear", "node": "e", "price_per_mwh": 40}],
    }
    return replay(spec, 3, {f"load-{node}": mw for node, mw in LOADS_MW.items()})


def pandapipes_state(day, step, fluid):
    """Absolute pressures in MPa, pipe flows in MW, and the supply that the inlet needs."""
    net = pandapipes.create_empty_network(fluid=fluid)
    at = {node: pandapipes.create_junction(net, 50, GAS_K) for node in NODES}
    pandapipes.create_ext_grid(net, at["in"], 10 * INLET_MPA - ATMOSPHERE_BAR, GAS_K)
    pandapipes.create_compressor(net, at["in"], at["a"], RATIO)
    for start, end, length_m, diameter_m in PIPES:
        pandapipes.create_pipe_from_parameters(
            net, at[start], at[end], length_m / 1e3, diameter_m * 1e3, k_mm=ROUGHNESS_M * 1e3
        )
    for node, load_mw in (LOADS_MW | {"in": day("ina", "fuel_mw")}).items():
        pandapipes.create_sink(net, at[node], load_mw[step] / HEATING_MJ_PER_KG)
    pandapipes.create_source(net, at["e"], day("dear", "supply_mw")[step] / HEATING_MJ_PER_KG)
    pandapipes.pipeflow(net, max_iter_hyd=100, tol_p=1e-9, tol_m=1e-9, use_numba=False)
    return (
        (net.res_junction.p_bar.to_numpy() + ATMOSPHERE_BAR) / 10,
        net.res_pipe.mdot_from_kg_per_s.to_numpy() * HEATING_MJ_PER_KG,
        -net.res_ext_grid.mdot_kg_per_s[0] * HEATING_MJ_PER_KG,
    )


@pytest.mark.parametrize(
    ("fluid", "within_mpa", "within_mw"),
    [(WEYMOUTH_GAS, 1e-6, 1e-4), (LIBRARY_GAS, 0.03, 0.1)],
    ids=["same assumptions", "library gas"],
)
def test_pressures_and_loop_flows(day, fluid, within_mpa, within_mw):
    pressures, flows, supply = map(np.array, zip(*(pandapipes_state(day, at, fluid) for at in range(3)), strict=True))
    our_pressures = np.array([day(node, "pressure_mpa") for node in NODES]).T
    our_flows = np.array([day(start + end, "flow_mw") for start, end, *_ in PIPES]).T
    print("largest differences, MPa and MW:", np.abs(our_pressures - pressures).max(), np.abs(our_flows - flows).max())
    assert our_pressures == approx(pressures, abs=within_mpa)
    assert our_flows == approx(flows, abs=within_mw)
    assert day("well", "supply_mw") == approx(supply, abs=1e-4)


def test_a_binding_pressure_limit_is_kept_and_little_is_given_away(day, law):
    assert day("dear", "supply_mw")[-1] > 10
    lowest_mpa = pandapipes_state(day, 2, WEYMOUTH_GAS)[0][NODES.index("e")]
    route = [size for start, end, *size in PIPES if start + end in ("ab", "bd", "de")]
    chords_mpa2 = sum(resistance(*size) for size in route) * (2 * PIPE_MW / SEGMENTS) ** 2 / 4
    margin_mpa2 = 1e-4 * 10**2  # a cut aims inside by 0.01 % of the highest pressure allowed, squared
    highest_mpa = (LOWEST_MPA**2 + (margin_mpa2 if law == "exact" else chords_mpa2)) ** 0.5
    print("lowest pressure and its bound, MPa:", lowest_mpa, highest_mpa)
    assert LOWEST_MPA - 1e-6 <= lowest_mpa <= highest_mpa
