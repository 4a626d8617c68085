"""A booked day with line pack, replayed through the isothermal gas equations on a fine grid."""

import datetime as dt
from itertools import pairwise
from math import pi

import numpy as np
import pytest
from scipy import sparse
from scipy.integrate import solve_ivp

from tests.simulator.replay.worlds import run, series, small_world

SOUND_M_PER_S, MJ_PER_KG, FRICTION, LOWEST_MPA, HIGHEST_MPA = 350.0, 50.0, 0.012, 4.0, 6.0
NODES = "abcde"
# From, to, length and diameter in metres: two loops.
PIPES = [
    ("a", "b", 40e3, 0.45),
    ("a", "c", 60e3, 0.40),
    ("c", "b", 25e3, 0.30),
    ("b", "d", 45e3, 0.35),
    ("d", "c", 30e3, 0.35),
    ("d", "e", 20e3, 0.35),
]
HOURS = np.arange(24)
LOADS_MW = {
    "b": 500 - 200 * np.cos(2 * pi * (HOURS - 3) / 24),
    "c": np.full(24, 400.0),
    "e": 400 + 400.0 * ((HOURS >= 16) & (HOURS < 20)),
}


def booked_days(minutes):
    """The source is too small for the evening, so the pipes make up the rest."""
    pipes = [
        {"name": a + b, "from_node": a, "to_node": b, "length_m": length, "diameter_m": diameter, "max_mw": 3000}
        | {"resistance_mpa2_per_mw2": 16e-12 * FRICTION * length * (SOUND_M_PER_S / pi / MJ_PER_KG) ** 2 / diameter**5}
        for a, b, length, diameter in PIPES
    ]
    system = {
        "gas": {"nodes": list(NODES), "pipes": pipes, "min_pressure_mpa": LOWEST_MPA, "max_pressure_mpa": HIGHEST_MPA},
        "gas_sources": [{"name": "well", "node": "a", "max_mw": 1500, "price_per_mwh": 20}],
        "demands": [
            {"name": f"load-{node}", "carrier": "gas", "node": node, "demand_mw": load_mw.tolist()}
            for node, load_mw in LOADS_MW.items()
        ],
    }
    return run(small_world(system, {}, step_minutes=minutes, start=dt.date(2019, 6, 1), end=dt.date(2019, 6, 2)))


def fine_pressures_mpa(opening_mpa, injected_mw, cell_m):
    """The nodes' pressures at each step's end, on a staggered grid that opens in steady flow.

    Mass: A / c² dp/dt = -dm/dx. Momentum: dm/dt = -A dp/dx - friction c² m |m| / (2 D A p).
    """
    pressures, cells = list(1e6 * opening_mpa), []
    for start, end, length_m, diameter_m in PIPES:
        first, last, count = NODES.index(start), NODES.index(end), round(length_m / cell_m)
        points = [first, *range(len(pressures), len(pressures) + count - 1), last]
        pressures += list(np.sqrt(np.linspace(pressures[first] ** 2, pressures[last] ** 2, count + 1))[1:-1])
        cells += [(left, right, length_m / count, diameter_m) for left, right in pairwise(points)]
    left, right, dx, diameter = map(np.array, zip(*cells, strict=True))
    area, size, unit = pi / 4 * diameter**2, len(pressures), sparse.eye_array(len(pressures), format="csr")
    rise, mean = unit[right] - unit[left], (unit[right] + unit[left]) / 2
    kg_per_pa, drag = mean.T @ (area * dx) / SOUND_M_PER_S**2, FRICTION * SOUND_M_PER_S**2 / (2 * diameter * area)
    filling, pushing = sparse.diags_array(1 / kg_per_pa) @ rise.T, sparse.diags_array(-area / dx) @ rise

    def rates(_, state, fed):
        pa, kg_s = state[:size], state[size:]
        return np.concatenate([filling @ kg_s + fed, pushing @ pa - drag * kg_s * np.abs(kg_s) / (mean @ pa)])

    def jacobian(_, state, fed):
        slowing = sparse.diags_array(-2 * drag * np.abs(state[size:]) / (mean @ state[:size]))
        return sparse.block_array([[None, filling], [pushing, slowing]], format="csc")

    push = (pushing @ pressures) * (mean @ pressures) / drag
    state, found = np.concatenate([pressures, np.sign(push) * np.sqrt(np.abs(push))]), []
    within = {"rtol": 1e-6, "atol": np.repeat([100.0, 0.05], [size, len(dx)])}
    for step_mw in injected_mw:
        fed = np.pad(step_mw / MJ_PER_KG, (0, size - len(NODES))) / kg_per_pa
        span_s = (0, 86400 / len(injected_mw))
        state = solve_ivp(rates, span_s, state, "Radau", args=(fed,), jac=jacobian, max_step=300, **within).y[:, -1]
        found.append(state[: len(NODES)] / 1e6)
    return np.array(found)


@pytest.mark.parametrize("minutes", [60, 15])
def test_pressures_through_a_day_that_draws_on_the_pipes(minutes, cell_m=1000):
    before, day = booked_days(minutes)
    assert day.ledger["unserved_gas_mwh"] + day.ledger["dumped_gas_mwh"] == pytest.approx(0, abs=1e-6)
    injected_mw = np.zeros((1440 // minutes, len(NODES)))
    injected_mw[:, 0] = series([day], "well", "supply_mw")
    for node, load_mw in LOADS_MW.items():
        injected_mw[:, NODES.index(node)] = -np.repeat(load_mw, 60 // minutes)
    opening, ours = (np.array([series([each], node, "pressure_mpa") for node in NODES]).T for each in (before, day))
    theirs = fine_pressures_mpa(opening[-1], injected_mw, cell_m)
    differences = np.abs(ours - theirs)
    print(f"{minutes} minutes: largest and mean difference, MPa:", differences.max(), differences.mean())
    print("ranges, ours and theirs:", ours.min(), ours.max(), theirs.min(), theirs.max())
    assert np.ptp(ours, axis=0).min() > 0.4  # every node swings by far more than the tolerance
    assert differences.max() < 0.05
