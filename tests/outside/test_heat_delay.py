"""A booked day with transport delay, replayed through pandapipes' transient heat calculation."""

import datetime as dt
from math import pi

import numpy as np
import pandapipes
import pytest
from pandapipes.properties.fluids import create_constant_fluid

from tests.simulator.replay.worlds import run, series, small_world

ZERO_C_K, PUMPED_K, GROUND_C, DATE = 273.15, 350.0, 8.0, dt.date(2019, 6, 1)
NODES = "abcd"
# From, to, length, diameter and loss in W/(m K). The source is a, and b is a junction.
PIPES = [("a", "b", 3000, 0.35, 0.5), ("b", "c", 1500, 0.25, 0.4), ("b", "d", 2500, 0.2, 0.35)]
HOURS = np.arange(24)
LOADS_MW = {"c": 4 - 1.5 * np.cos(2 * pi * (HOURS - 3) / 24), "d": 2.5 + 1.5 * ((HOURS >= 17) & (HOURS < 20))}
WATER = create_constant_fluid("constant", "liquid", density=975.0, viscosity=5e-4, heat_capacity=4182.0)


def booked_day(minutes=60):
    """The boiler is too small for the evening, so it sends hot water ahead. The flows follow the loads."""
    keys = ("from_node", "to_node", "length_m", "diameter_m", "loss_w_per_m_k")
    alike = {"max_flow_kg_s": 100, "opening_supply_c": 85, "opening_return_c": 45}  # as the replays assume
    pipes = [dict(zip(keys, pipe, strict=True), name=pipe[0] + pipe[1], **alike) for pipe in PIPES]
    system = {
        "heat": {"nodes": list(NODES), "pipes": pipes, "flow": "fixed", "ground_c": GROUND_C},
        "boilers": [{"name": "boiler", "heat_node": "a", "max_mw": 8, "cost_per_mwh": 30}],
        "demands": [
            {"name": f"load-{node}", "carrier": "heat", "node": node, "demand_mw": load_mw.tolist()}
            for node, load_mw in LOADS_MW.items()
        ],
    }
    return run(small_world(system, {}, step_minutes=minutes, start=DATE, end=DATE))


def pandapipes_temperatures_c(days, seconds, section_m):
    """Hourly means of the supply sides, then the return sides, from the source's temperature and the loads."""
    net, opening = pandapipes.create_empty_network(fluid=WATER), days[0].dispatch.opening
    out, back = (
        {node: pandapipes.create_junction(net, 10, opening["ab", side] + ZERO_C_K) for node in NODES}
        for side in ("supply_c", "return_c")
    )
    # The pump keeps its first temperature through a transient calculation, so an exchanger sets the booked one.
    pumped = pandapipes.create_junction(net, 10, PUMPED_K)
    pandapipes.create_circ_pump_const_pressure(net, back["a"], pumped, p_flow_bar=10, plift_bar=5, t_flow_k=PUMPED_K)
    pandapipes.create_heat_exchanger(net, pumped, out["a"], qext_w=0, inner_diameter_mm=350)
    for start, end, length_m, diameter_m, loss in PIPES:
        keys = {"u_w_per_m2k": loss / (pi * diameter_m), "text_k": GROUND_C + ZERO_C_K}
        for ends in ((out[start], out[end]), (back[end], back[start])):
            pandapipes.create_pipe_from_parameters(
                net, *ends, length_m / 1e3, diameter_m * 1e3, sections=length_m // section_m, **keys
            )
    for node in LOADS_MW:
        pandapipes.create_heat_consumer(net, out[node], back[node], 1e6, 10)
    found = []
    for hour in HOURS:
        cooled_k = PUMPED_K - ZERO_C_K - series(days, "a", "supply_c")[hour]
        net.heat_exchanger["qext_w"] = 4182 * series(days, "ab", "flow_kg_s")[hour] * cooled_k
        net.heat_consumer["qext_w"] = [1e6 * load_mw[hour] for load_mw in LOADS_MW.values()]
        net.heat_consumer["controlled_mdot_kg_per_s"] = [series(days, at, "exchanger_flow_kg_s")[hour] for at in "cd"]
        for _ in range(3600 // seconds):
            transient = {"transient": True, "dt": seconds, "simulation_time_step": len(found)}
            pandapipes.pipeflow(
                net, mode="sequential", max_iter_hyd=50, max_iter_therm=50, use_numba=False, **transient
            )
            found.append(net.res_junction.t_k.drop(pumped).to_numpy() - ZERO_C_K)
    return np.reshape(found, (24, -1, 2 * len(NODES))).mean(axis=1)


def differences_k(days, seconds, section_m):
    ours = np.array([series(days, node, side) for side in ("supply_c", "return_c") for node in NODES]).T
    differences = np.abs(ours - pandapipes_temperatures_c(days, seconds, section_m))
    print(f"{seconds} s, {section_m} m: largest by node, K", differences.max(axis=0).round(2), differences.mean())
    return differences


def test_temperatures_through_a_day_of_changing_flows():
    days = booked_day()
    sent_c, flow_kg_s = series(days, "a", "supply_c"), series(days, "ab", "flow_kg_s")
    print("supply, °C:", sent_c.round(), "flow, kg/s:", flow_kg_s.min(), flow_kg_s.max())
    assert days[0].ledger["unserved_heat_mwh"] == pytest.approx(0, abs=1e-6)
    assert flow_kg_s.max() > 1.5 * flow_kg_s.min()
    without_delay_k = np.abs(sent_c - series(days, "d", "supply_c")).max()
    print("between the source and d, K:", without_delay_k)
    assert without_delay_k > 15
    differences = differences_k(days, 300, 25)  # a finer grid smears fronts less, and differs more; see the next test
    assert differences.max() < 3
    assert differences.mean() < 0.4


def plug_flow_c(days, pipe, inlet_c):
    """A supply pipe's outlet in each second, with no mixing at all."""
    start, end, length_m, diameter_m, loss = pipe
    flow_kg_s, kg_per_m = series(days, start + end, "flow_kg_s"), 975 * pi / 4 * diameter_m**2
    now, passed_kg = np.arange(86400), np.cumsum(np.repeat(flow_kg_s, 86400 // len(flow_kg_s)))
    entered = np.searchsorted(passed_kg, passed_kg - kg_per_m * length_m)
    sent_c = np.where(passed_kg > kg_per_m * length_m, inlet_c[entered], days[0].dispatch.opening["ab", "supply_c"])
    return GROUND_C + (sent_c - GROUND_C) * np.exp(-loss * (now - entered) / (4182 * kg_per_m))


@pytest.mark.parametrize("minutes", [60, 15])
def test_each_pipe_is_plug_flow_of_its_inlets_step_means(minutes):
    days, seconds = booked_day(minutes), 60 * minutes

    def largest_k(node, exact_c):
        return np.abs(series(days, node, "supply_c") - exact_c.reshape(-1, seconds).mean(axis=1)).max()

    booked_c = {node: np.repeat(series(days, node, "supply_c"), seconds) for node in NODES}
    exact_c = {"a": booked_c["a"]}
    for pipe in PIPES:
        start, end = pipe[:2]
        exact_c[end] = plug_flow_c(days, pipe, exact_c[start])
        alone_k, in_series_k = largest_k(end, plug_flow_c(days, pipe, booked_c[start])), largest_k(end, exact_c[end])
        print(f"{minutes} minutes, {end}: K from the node before {alone_k:.3f}, from the source {in_series_k:.3f}")
        assert alone_k < 0.1  # a front is placed to a second
    print("largest jump at the source, K:", np.abs(np.diff(booked_c["a"])).max())


if __name__ == "__main__":
    differences_k(booked_day(), 60, 10)
