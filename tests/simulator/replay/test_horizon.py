"""Plans that look past midnight, real time that follows them, and the bound below both."""

import datetime as dt
import json
import os
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from morrow import backtest, load_config
from scenarios.records.synthetic import synthetic_record
from scheduler.planning.planner import Planner
from scheduler.planning.terminal_values import stock_adjustment
from scheduler.schema.results import Scenarios
from scheduler.system.model import opening_state
from simulator.config.study import Config, horizon_of
from simulator.policies.morning import morning_of
from simulator.replay.loop import bound_of
from simulator.world.world import World
from tests.scheduler.system.test_random_systems import random_system, with_every_part
from tests.simulator.replay.worlds import FARM, battery, hourly_record, power_demand, run, shipped_world, small_world


def certain_system(rng):
    spec = with_every_part(random_system(rng), rng) | {"wind_farms": []}
    for each in spec["demands"]:
        each["demand_mw"] = rng.uniform(0, each["demand_mw"], 24).round(2).tolist()
    spec["grid_connections"][0]["price_per_mwh"] = rng.uniform(-20, 120, 24).round().tolist()
    for each in spec["stores"]:
        each["max_mwh"] = float(rng.choice([3, 40]))
        each.pop("charge_efficiency", None)  # its binaries would take minutes at these prices
    return spec | {"gas": spec["gas"] | {"min_pressure_mpa": 0, "max_pressure_mpa": 50}}


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 16))))
def test_with_nothing_uncertain_the_planned_cost_is_realised_and_the_bound_is_below_it(seed):
    rng = np.random.default_rng(seed)
    config = {
        "system": certain_system(rng),
        "start": "2019-03-30",
        "end": "2019-04-01",
        "policies": {"deterministic": {"horizon_hours": int(rng.choice([24, 36, 48]))}},
        "dispatcher": {"lookahead_hours": int(rng.choice([1, 6, 24]))},
        "solver": {"gap": 0.01},
    }
    world = World(Config.model_validate(config), {})
    days = run(world)
    realised = [day.ledger["cost"] for day in days]
    assert realised == approx([day.ledger["promised_cost"] for day in days], rel=1e-5, abs=1e-2)
    adjusted = sum(realised) + stock_adjustment(world.config.system, days[-1].dispatch.closing)
    assert bound_of(world).adjusted_cost <= adjusted + 1e-6 * abs(adjusted)


@pytest.mark.parametrize("policy", ["deterministic", "stochastic", "perfect"])
def test_later_forecasts_and_measurements_alter_no_earlier_decision(policy):
    record, dates = synthetic_record(), ("2019-04-01", "2019-04-02")
    world = shipped_world("district", *dates, "planner.horizon_hours=72", record=record)
    later = np.arange(len(record.actual_mw)) >= (world.clock.span(world.days[-1])[1] - record.start) // dt.timedelta(
        minutes=15
    )
    calm = replace(record, **{key: np.where(later, 0.0, getattr(record, key)) for key in ("forecast_mw", "actual_mw")})
    days, others = (
        run(world, policy),
        run(shipped_world("district", *dates, "planner.horizon_hours=72", record=calm), policy),
    )
    assert days[0].dispatch.values == others[0].dispatch.values
    assert days[1].schedule.expected == others[1].schedule.expected
    assert days[1].next_schedule.expected != others[1].next_schedule.expected


def test_scenarios_fill_a_store_for_an_expensive_day_after_tomorrow(tmp_path):
    prices = pd.Series([10] * 24 + [90] * 24, pd.date_range("2019-05-31T22:00Z", periods=48, freq="h"), name="price")
    prices.rename_axis("time_utc").to_csv(tmp_path / "prices.csv")
    grid = {"name": "grid", "import_mw": 50, "price_per_mwh": {"file": str(tmp_path / "prices.csv")}}
    system = {
        "demands": [power_demand(10)],
        "wind_farms": [FARM],
        "stores": [battery(stock_value_per_mwh=5)],
        "grid_connections": [grid],
    }
    world = small_world(system, hourly_record([0] * 48))
    morning = morning_of(
        world,
        world.days[0],
        opening_state(world.config.system),
        Planner(world.config.system, 60, world.config.solver),
        "deterministic",
    )
    schedule = morning.plan_for(
        Scenarios({("farm", "available_mw"): np.outer([0, 5], np.ones(24))}, np.array([0.25, 0.75]))
    )
    assert schedule.expected["battery", "level_mwh"][-1] == approx(100)
    assert schedule.expected_cost == approx(10 * (240 + 50 - 0.75 * 120))


def test_a_run_whose_file_grows_equals_an_unbroken_one(tmp_path):
    prices = pd.Series(
        np.random.default_rng(0).uniform(0, 99, 8).repeat(24),
        pd.date_range("2019-06-01T00:00Z", periods=192, freq="h"),
        name="price",
    )
    grid = {"name": "grid", "import_mw": 50, "price_per_mwh": {"file": "prices.csv"}}
    system = {"demands": [power_demand(5)], "stores": [battery(max_mwh=400)], "grid_connections": [grid]}
    (tmp_path / "study.yaml").write_text(
        json.dumps({"timezone": "UTC", "policies": {"deterministic": {}}, "system": system})
    )
    for hours, folder in ((96, "grown"), (192, "grown"), (192, "whole")):
        prices[:hours].rename_axis("time_utc").to_csv(tmp_path / "prices.csv")
        backtest(
            load_config(tmp_path / "study.yaml"), tmp_path / folder, resume=True, bound=hours == 96 or folder == "whole"
        )
    for file in ("daily.csv", "summary.json"):
        assert (tmp_path / "grown" / file).read_bytes() == (tmp_path / "whole" / file).read_bytes()


@pytest.mark.parametrize(("name", "hours"), [("paper", 24), ("district", 48), ("plant", 336)])
def test_the_default_horizon_follows_the_system(name, hours):
    assert horizon_of(load_config(name)) == hours


def test_a_system_too_large_for_a_bound_says_so(monkeypatch, tmp_path):
    monkeypatch.setattr("scheduler.planning.bound.MAX_VARIABLES", 1000)
    summary = backtest(
        load_config("plant", start="2025-01-01", end="2025-01-03", policies=["deterministic"]), tmp_path, bound=True
    ).summary
    assert summary["bound"]["adjusted_cost"] is None and "days or fewer" in summary["bound"]["notes"][0]


def test_a_year_of_the_reference_plant_is_close_to_its_optimum(real_data, tmp_path):
    summary = backtest(load_config(real_data / "markets" / "plant.yaml"), tmp_path, bound=True).summary
    assert summary["bound"]["adjusted_cost"] / 365 == approx(97_820, abs=1)
    assert 0 < summary["bound"]["distances"]["deterministic"]["percent"] < 0.5


def test_a_store_serves_today_before_it_is_kept_for_a_later_shortage():
    days = run(small_world({"demands": [power_demand(1)], "stores": [battery()]}, hourly_record([0] * 72)))
    assert [day.ledger["shed_mwh"] for day in days] == approx([0, 0, 22], abs=1e-6)
