"""Seeded systems of any shape: both formulations agree, and the checker passes what real time does."""

import numpy as np
import pytest
from pytest import approx

from scheduler.schema.base import CARRIERS
from scheduler.schema.results import Reserve, Risk
from tests.scheduler.days import branch, demand, plan, replay

STEPS = 3


def random_system(rng, flow_law="piecewise", flow="fixed"):
    nodes = {carrier: [f"n{index}" for index in range(rng.choice([0, 1, 2, 3, 4]))] for carrier in CARRIERS}

    def number(low, high):
        return round(float(rng.uniform(low, high)), 2)

    def maybe(**keys):
        return keys if rng.random() < 0.5 else {}

    def site(carrier):
        return str(rng.choice(nodes[carrier] or ["main"]))

    def several(kind, make):
        return [make() | {"name": f"{kind}{index}"} for index in range(rng.integers(3))]

    def branches(carrier, make):
        names = nodes[carrier]
        ends = [(rng.integers(end), end) for end in range(1, len(names)) for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        return [branch(names[a], names[b], name=f"{carrier}{at}", **make()) for at, (a, b) in enumerate(ends)]

    def unit():
        return (
            {"max_mw": number(1, 6), "cost_per_mwh": 5, "electricity_node": site("electricity")}
            | {"gas_node": site("gas")}
            | maybe(ramp_up_mw_per_h=number(0.5, 3))
            | maybe(ramp_down_mw_per_h=number(0.5, 3))
            | maybe(opening_mw=number(0, 1))
            | maybe(regulation={"up_cost_per_mwh": 8, "down_cost_per_mwh": -3} | maybe(up_max_mw=1, down_max_mw=0.5))
        )

    def store(carrier):
        return (
            {"carrier": carrier, "node": site(carrier), "max_mwh": 3, "opening_mwh": number(0, 3)}
            | {"stock_value_per_mwh": number(0, 50), "charge_mw": number(0, 2), "discharge_mw": number(0, 2)}
            | maybe(charge_efficiency=number(0.5, 1))
            | maybe(discharge_cost_per_mwh=number(0, 5))
        )

    def chp():
        return unit() | {"heat_node": site("heat"), "electric_efficiency": 0.4, "heat_efficiency": number(0.2, 0.6)}

    gas_pipes = branches("gas", lambda: {"resistance_mpa2_per_mw2": number(0.1, 3), "max_mw": number(2, 8)})
    compressors = []
    if nodes["gas"] and rng.random() < 0.5:
        compressors = [branch("inlet", site("gas"), max_mw=5, max_ratio=1.5, fuel_share=0.02)]
        nodes["gas"].append("inlet")
    gas = {"min_pressure_mpa": 4, "max_pressure_mpa": 5, "segments": 4, "flow_law": flow_law}
    heat_pipes = branches("heat", lambda: {"length_m": number(0, 900), "loss_w_per_m_k": 0.4, "max_flow_kg_s": 30})
    lines = branches("electricity", lambda: {"reactance_pu": number(0.1, 1)} | maybe(max_mw=number(0.5, 3)))
    return {
        "electricity": {"nodes": nodes["electricity"], "lines": lines},
        "gas": {"nodes": nodes["gas"], "pipes": gas_pipes, "compressors": compressors} | gas,
        "heat": {"nodes": nodes["heat"], "pipes": heat_pipes, "flow": flow},
        "demands": [
            each for on in CARRIERS for each in several(f"{on} load", lambda on=on: demand(on, number(0, 4), site(on)))
        ],
        "wind_farms": several(
            "wind", lambda: {"node": site("electricity"), "capacity_mw": 6} | maybe(spill_cost_per_mwh=100)
        ),
        "chp": several("chp", chp),
        "power_to_gas": several("p2g", lambda: unit() | {"efficiency": 0.6}),
        "gas_sources": several("well", lambda: {"node": site("gas"), "max_mw": 9, "price_per_mwh": number(5, 40)}),
        "stores": several("store", lambda: store(str(rng.choice(CARRIERS)))),
    }


def with_every_part(spec, rng):
    """Adds the other kinds of asset, and gives any asset any of its options."""

    def number(low, high):
        return round(float(rng.uniform(low, high)), 2)

    def maybe(**keys):
        return {key: value for key, value in keys.items() if rng.random() < 0.5}

    def site(carrier):
        return str(rng.choice(spec[carrier]["nodes"] or ["main"]))

    def unit(kind, *carriers, **keys):
        ramps = maybe(ramp_up_mw_per_h=number(0.5, 3), ramp_down_mw_per_h=number(0.5, 3), regulation={})
        nodes = {f"{carrier}_node": site(carrier) for carrier in carriers}
        return {"name": kind, "max_mw": number(1, 6), "cost_per_mwh": number(0, 60)} | ramps | nodes | keys

    added = {
        "generators": [unit("diesel", "electricity"), unit("engine", "electricity", "gas", efficiency=0.35)],
        "gas_boilers": [unit("boiler", "heat", "gas", efficiency=0.9)],
        "heat_pumps": [unit("pump", "heat", "electricity", cop=3)],
        "electric_boilers": [unit("kettle", "heat", "electricity")],
    }
    for each in [*spec["chp"], *spec["power_to_gas"], *(each for units in added.values() for each in units)]:
        if "regulation" in each:
            each["regulation"] |= maybe(up_reserve_cost_per_mw_h=4, down_reserve_cost_per_mw_h=2)
        if rng.random() < 0.5:
            times = maybe(min_up_hours=number(0, 3), min_down_hours=number(0, 3), opening_hours=number(0, 1))
            each["commitment"] = times | maybe(start_cost=number(0, 50), opening_on=True)
            each |= maybe(min_mw=number(0, 1))
    link = {"name": "link", "node": site("electricity"), "import_mw": number(0, 2), "export_mw": number(0, 2)}
    link |= {"price_per_mwh": number(-20, 80)} | maybe(import_fee_per_mwh=3, export_fee_per_mwh=2)
    for each in [link, *spec["gas_sources"]]:
        each |= maybe(imbalance_cost_per_mwh=5)
    for each in spec["stores"]:
        each |= maybe(loss_per_h=0.1)
    for each in spec["demands"]:
        each |= maybe(shift={"max_mw": number(0.1, 3)} | maybe(max_mwh=0.5, cost_per_mwh=2))
    return spec | added | {"grid_connections": [link]}


def random_weather(rng):
    def course():
        return rng.uniform(0, 6, STEPS)

    weather = {"given": {"wind0": course(), "wind1": course()}, "minutes": int(rng.choice([60, 15]))}
    weather["winds"] = [(0.3, course()), (0.7, course())] if rng.random() < 0.5 else None
    return weather, {"wind0": course(), "wind1": course()}


@pytest.mark.parametrize("seed", range(40))
def test_fast_equals_the_milp_and_the_replay_passes_the_checker(seed):
    rng = np.random.default_rng(seed)
    spec, (weather, measured) = random_system(rng), random_weather(rng)
    day = replay(spec, STEPS, measured=measured, **weather)
    assert day.schedule.objective == approx(plan(spec, STEPS, formulation="milp", **weather).objective, abs=1e-3)


@pytest.mark.parametrize("seed", range(211, 236))
def test_every_part_together_equals_the_milp_and_passes_the_checker(seed):
    rng = np.random.default_rng(seed)
    spec, (weather, measured) = with_every_part(random_system(rng), rng), random_weather(rng)
    weather |= {"reserve": Reserve(*rng.uniform(0, 2, (2, STEPS))), "risk": Risk(rng.choice([0, 0.5]), 0.8)}
    day = replay(spec, STEPS, measured=measured, lookahead=int(rng.integers(1, STEPS + 1)), **weather)
    exact = plan(spec, STEPS, formulation="milp", **weather)
    assert day.schedule.objective == approx(exact.objective, rel=1e-6, abs=1e-3)


@pytest.mark.parametrize("seed", range(100, 125))
def test_the_non_linear_laws_pass_the_checker(seed):
    rng = np.random.default_rng(seed)
    spec, (weather, measured) = random_system(rng, "exact", "variable"), random_weather(rng)
    assert np.isfinite(replay(spec, STEPS, measured=measured, **weather).dispatch.values.matrix).all()


@pytest.mark.parametrize("seed", range(1155, 1165))
def test_variable_flow_is_no_dearer_than_fixed(seed):
    def objective(flow):
        rng = np.random.default_rng(seed)
        return plan(random_system(rng, flow=flow), STEPS, **random_weather(rng)[0]).objective

    assert objective("variable") <= objective("fixed") + 1e-3
