"""A week of `plant` on measured heat, temperature and prices, as one programme, against PyPSA's own components."""

import datetime as dt

import numpy as np
import pandas as pd
import pypsa
import pytest
from pytest import approx

from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.results import Table
from scheduler.system.model import opening_state
from simulator.config.loading import load_config
from simulator.world.world import World

pypsa.options.general.allow_network_requests = False
pytestmark = pytest.mark.filterwarnings("ignore::linopy.LinopySemanticsWarning")  # about PyPSA's own code

COLUMNS = {
    "demands.town.demand_mw": "heat_billund_mw",
    "heat_pumps.pump.cop": "temperature_fyn_c",
    "grid_connections.market.price_per_mwh": "day_ahead_dkk_mwh",
}
LINEAR = ["system.boilers.straw.commitment=null", "system.boilers.straw.min_mw=0"]
HALF_FULL_MWH, STOCK_VALUE, LOSS = 366, 355.6, 0.0005
VALUE_BELOW, VALUE_ABOVE = 1.0001 * STOCK_VALUE, 0.9999 * STOCK_VALUE


def morrow_plan(path, first, settings):
    files = [f"system.{key}.{each}" for key, name in COLUMNS.items() for each in (f"file={path}", f"column={name}")]
    last = first + dt.timedelta(days=6)
    config = load_config("plant", [*files, *settings, "solver.gap=1e-9"], start=str(first), end=str(last))
    world = World(config, {})
    days = [world.known.of_day(date) for date in world.days]
    week = Table.of({key: np.concatenate([day[key] for day in days]) for key in days[0]})
    return Planner(config.system, 60, config.solver).plan(Task(week, opening_state(config.system)))


def pypsa_cost(heat_mw, outdoor_c, price, committed):
    """What is left in the tank earns its stock value: a little more up to half full, and a little less beyond."""
    n = pypsa.Network()
    n.set_snapshots(range(168))
    n.add("Bus", ["power", "gas", "heat", "tank"])
    n.add("Load", "town", bus="heat", p_set=heat_mw)
    n.add("Generator", "import", bus="power", p_nom=55, marginal_cost=price + 84)
    n.add("Generator", "export", bus="power", p_nom=2, sign=-1, marginal_cost=5 - price)
    n.add("Generator", "gas", bus="gas", p_nom=100, marginal_cost=520)
    limits = {"p_min_pu": 3 / 12, "start_up_cost": 8000, "min_up_time": 12, "min_down_time": 6}
    limits |= {"committable": True, "up_time_before": 0, "down_time_before": 6}
    n.add("Generator", "straw", bus="heat", p_nom=12, marginal_cost=355.6, **(limits if committed else {}))
    cop = np.clip(2.2 + 0.08 * outdoor_c, 1.8, 4)
    n.add("Link", "pump", bus0="power", bus1="heat", efficiency=cop, p_nom=16, p_max_pu=1 / cop, marginal_cost=40 * cop)
    for name, bus, mw, share, cost in (("electrode", "power", 45, 0.99, 14.7), ("boilers", "gas", 26.3, 0.95, 20)):
        n.add("Link", name, bus0=bus, bus1="heat", efficiency=share, p_nom=mw / share, marginal_cost=cost * share)
    engine = {"efficiency": 0.35, "efficiency2": 0.49, "p_nom": 2 / 0.35, "marginal_cost": 84 * 0.35}
    n.add("Link", "engine", bus0="gas", bus1="power", bus2="heat", **engine)
    n.add("Link", "valve", bus0="heat", bus1="tank", p_nom=25, p_min_pu=-1)
    # PyPSA takes no loss from the opening level.
    n.add("Store", "tank", bus="tank", e_nom=732, e_initial=HALF_FULL_MWH * (1 - LOSS), standing_loss=LOSS)

    model = n.optimize.create_model(include_objective_constant=False)
    below = model.add_variables(lower=0, upper=HALF_FULL_MWH, name="below")
    above = model.add_variables(lower=0, name="above")
    model.add_constraints(model["Store-e"].sel(snapshot=167).sum() - below - above == 0, name="closing")
    model.add_objective(model.objective.expression - VALUE_BELOW * below - VALUE_ABOVE * above, overwrite=True)
    assert model.solve("highs", mip_rel_gap=0, log_to_console=False) == ("ok", "optimal")
    return model.objective.value


@pytest.mark.parametrize("committed", [False, True], ids=["linear", "committed"])
@pytest.mark.parametrize("first", [dt.date(2025, 12, 1), dt.date(2026, 3, 16)], ids=str)
def test_the_cost_of_a_week(real_data, first, committed):
    path = real_data / "markets" / "dk1-2025.csv"
    table = pd.read_csv(path, index_col=0, parse_dates=True)
    week = table[pd.Timestamp(first, tz="Europe/Copenhagen").tz_convert("UTC") :][:168]
    theirs = pypsa_cost(*(week[name].to_numpy() for name in COLUMNS.values()), committed)
    plan = morrow_plan(path, first, [] if committed else LINEAR)
    closing_mwh = plan.expected["tank", "level_mwh"][-1]
    below_mwh = min(closing_mwh, HALF_FULL_MWH)
    ours = plan.expected_cost - VALUE_BELOW * below_mwh - VALUE_ABOVE * (closing_mwh - below_mwh)
    print("costs:", ours, theirs, ours / theirs - 1)
    assert ours == approx(theirs, rel=1e-7)
    assert np.diff(plan.expected["straw", "output_mw"] > 1e-6).sum() >= 2  # it starts and stops
