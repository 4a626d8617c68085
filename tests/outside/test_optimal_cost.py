"""The optimal cost of a day on one node per carrier, against PyPSA's own components."""

import numpy as np
import pypsa
import pytest
from pytest import approx

from tests.scheduler.days import GAS, WIND, demand, generator, replay

pypsa.options.general.allow_network_requests = False
pytestmark = pytest.mark.filterwarnings("ignore::linopy.LinopySemanticsWarning")  # about PyPSA's own code

HOURS = np.arange(24)


def series(seed):
    """Synthetic: two peaks of demand, gusty wind, and gas that is dear by day."""
    random = np.random.default_rng(seed)
    return {
        "power": 55 - 25 * np.cos(HOURS * np.pi / 6) + random.uniform(-8, 8, 24),
        "heating": random.uniform(15, 45, 24),
        "cooking": random.uniform(5, 15, 24),
        "wind": random.uniform(0, 50, 24),
        "well": np.where((HOURS > 6) & (HOURS < 20), 30.0, 18.0),
    }


def store(name, carrier, max_mwh, opening_mwh, mw, **keys):
    sizes = {"max_mwh": max_mwh, "opening_mwh": opening_mwh, "charge_mw": mw, "discharge_mw": mw}
    return {"name": name, "carrier": carrier, "stock_value_per_mwh": 0, "discharge_cost_per_mwh": 1} | sizes | keys


def ramps(mw_per_h):
    return {"ramp_up_mw_per_h": mw_per_h, "ramp_down_mw_per_h": mw_per_h}


LOADS = {"power": "electricity", "heating": "heat", "cooking": "gas"}
COMMITMENT = {"start_cost": 150, "min_up_hours": 4, "min_down_hours": 3, "opening_on": False}
SYSTEM = {
    "heat": {"dumped_cost_per_mwh": 0},
    "demands": [demand(carrier, 0, name=name) for name, carrier in LOADS.items()],
    "wind_farms": [WIND],
    "gas_sources": [GAS],
    "chp": [
        {"name": "chp", "max_mw": 30, "electric_efficiency": 0.4, "heat_efficiency": 0.45, "cost_per_mwh": 3} | ramps(5)
    ],
    "generators": [generator("peaker", 70, 50, min_mw=15, commitment=COMMITMENT, **ramps(20))],
    "heat_pumps": [{"name": "pump", "max_mw": 15, "cop": 3}],
    "gas_boilers": [{"name": "boiler", "max_mw": 40, "efficiency": 0.9}],
    "power_to_gas": [{"name": "p2g", "max_mw": 6, "efficiency": 0.6}],
    "stores": [
        store("battery", "electricity", 20, 10, 8, charge_efficiency=0.92, discharge_efficiency=0.95),
        store("tank", "heat", 60, 0, 15, loss_per_h=0.02),
        store("cavern", "gas", 150, 40, 25),
    ],
}


def pypsa_cost(given):
    """A link is sized and priced by what it draws, and a unit in Morrow by what it gives."""
    n = pypsa.Network()
    n.set_snapshots(HOURS)
    n.add("Bus", list(LOADS.values()))
    for name, carrier in LOADS.items():
        n.add("Load", name, bus=carrier, p_set=given[name])
        n.add("Generator", f"unserved {name}", bus=carrier, p_nom=1, p_max_pu=given[name], marginal_cost=1200)
    n.add("Generator", "cooler", bus="heat", p_nom=1000, sign=-1)
    n.add("Generator", "wind", bus="electricity", p_nom=100, p_max_pu=given["wind"] / 100)
    n.add("Generator", "well", bus="gas", p_nom=1000, marginal_cost=given["well"])
    limits = {f"ramp_limit_{way}": 20 / 50 for way in ("up", "down", "start_up", "shut_down")}
    limits |= {"min_up_time": 4, "min_down_time": 3, "up_time_before": 0, "down_time_before": 4, "p_min_pu": 15 / 50}
    n.add(
        "Generator",
        "peaker",
        bus="electricity",
        p_nom=50,
        marginal_cost=70,
        committable=True,
        start_up_cost=150,
        **limits,
    )
    chp = {"p_nom": 30 / 0.4, "marginal_cost": 3 * 0.4, "ramp_limit_up": 5 / 30, "ramp_limit_down": 5 / 30}
    n.add("Link", "chp", bus0="gas", bus1="electricity", bus2="heat", efficiency=0.4, efficiency2=0.45, **chp)
    n.add("Link", "pump", bus0="electricity", bus1="heat", efficiency=3, p_nom=15 / 3)
    n.add("Link", "boiler", bus0="gas", bus1="heat", efficiency=0.9, p_nom=40 / 0.9)
    n.add("Link", "p2g", bus0="electricity", bus1="gas", efficiency=0.6, p_nom=6 / 0.6)
    n.add(
        "StorageUnit",
        ["battery", "tank", "cavern"],
        bus=["electricity", "heat", "gas"],
        p_nom=[8, 15, 25],
        max_hours=[20 / 8, 60 / 15, 150 / 25],
        state_of_charge_initial=[10, 0, 40],
        efficiency_store=[0.92, 1, 1],
        efficiency_dispatch=[0.95, 1, 1],
        standing_loss=[0, 0.02, 0],
        marginal_cost=1,
    )
    status = n.optimize(solver_options={"mip_rel_gap": 0}, log_to_console=False, include_objective_constant=False)
    assert status == ("ok", "optimal")
    return n.objective


@pytest.mark.parametrize("seed", [1, 2])
def test_cost_with_stores_ramps_and_commitment(seed):
    given = series(seed)
    day, theirs = replay(SYSTEM, 24, given), pypsa_cost(given)
    print("costs:", day.schedule.expected_cost, day.cost, theirs)
    assert [day.schedule.expected_cost, day.cost] == approx([theirs, theirs], rel=1e-7)
    assert 0 < sum(day("peaker", "on")) < 24
    assert np.abs(np.diff(day("chp", "output_mw"))).max() == approx(5)
    assert all(max(day(each["name"], "charge_mw")) > 1 for each in SYSTEM["stores"])
