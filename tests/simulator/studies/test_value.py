import datetime as dt

import numpy as np
from pytest import approx

from scenarios.records.record import Record
from scheduler.planning.bound import Bound
from simulator.analysis.comparison import daily_series
from simulator.config.loading import load_config
from simulator.config.study import Config, horizon_of
from simulator.report.figures import Drop, Waterfall, _waterfall
from simulator.studies.findings import numbers
from simulator.studies.value import findings_of, value
from simulator.studies.value_steps import steps_as_policies
from simulator.world.world import World
from tests.scheduler.days import WIND, demand

TERMS = {"up_cost_per_mwh": 35, "down_cost_per_mwh": -30}
TERMS |= {"up_reserve_cost_per_mw_h": 2, "down_reserve_cost_per_mw_h": 20}
ISLAND = {
    "electricity": {"unserved_cost_per_mwh": 1000},
    "demands": [demand("electricity", 50)],
    "wind_farms": [WIND],
    "generators": [{"name": "engine", "max_mw": 100, "cost_per_mwh": 30, "regulation": TERMS}],
}


def island(days, policies=None):
    """20 MW are forecast, and 16 always come."""
    hours = np.ones(24 * (10 + days))
    record = Record(dt.datetime(2020, 1, 1, tzinfo=dt.UTC), 60, 20 * hours, 16 * hours, 100.0, "test")
    config = {
        "system": ISLAND,
        "timezone": "UTC",
        "start": "2020-01-11",
        "scenarios": {"generator": "paper", "min_history_days": 5, "draws": 20},
    }
    # The paper's generator draws only what was measured, so every draw is 16 MW.
    config["policies"] = policies or {"deterministic": {"reserve": {"up_mw": 5}}}
    stepped, notes = steps_as_policies(Config.model_validate(config))
    return World(stepped, record), notes


def test_a_biased_forecast_by_hand(tmp_path):
    rows = value(*island(2), tmp_path).sheets[0].rows
    hourly = {
        "Bare forecast": 30 * 30 + 4 * 1000,
        "Reserve rule": 30 * 30 + 5 * 2 + 4 * 35,
        "Bias correction": 34 * 30 + 5 * 2,
        "Scenarios": 34 * 30,
        "Perfect forecast": 34 * 30,
        "Bound": 34 * 30,
    }
    assert {row["step"]: row["adjusted_cost"] / 24 for row in rows} == approx(hourly, abs=0.01)
    assert np.array(numbers(rows[1:], "saving")) / 24 == approx([3850, 20, 10, 0, 0], abs=0.01)


def test_a_horizon_without_wind_by_hand(tmp_path):
    """Power costs 10 in a day's last hour and 50 before. Only a plan that sees the next day stores it."""
    store = {"name": "battery", "carrier": "electricity", "max_mwh": 4, "charge_mw": 4, "discharge_mw": 4}
    grid = {"name": "grid", "import_mw": 9, "price_per_mwh": [50] * 23 + [10], "imbalance_cost_per_mwh": 500}
    system = {
        "demands": [demand("electricity", 1)],
        "grid_connections": [grid],
        "stores": [store | {"opening_mwh": 0, "stock_value_per_mwh": 5}],
    }
    period = {"start": "2020-01-01", "end": "2020-01-02", "planner": {"horizon_hours": 48}}
    stepped, notes = steps_as_policies(Config.model_validate({"system": system, **period}))
    rows = value(World(stepped, {}), notes, tmp_path).sheets[0].rows
    bare = 23 * 50 + 10
    # One filling is used. The plan buys a second for 10, which is worth 5 when the run ends.
    costs = {"Bare forecast": bare, "Horizon of 48 h": bare - (4 * 40 - 4 * 5) / 2, "Bound": bare - 4 * 40 / 2}
    assert {row["step"]: row["adjusted_cost"] for row in rows} == approx(costs)


def test_each_step_changes_one_thing():
    policies = {"mine": {"kind": "deterministic", "reserve": {"up_mw": 3}}}
    policies["stochastic"] = {"scenarios": 4, "horizon_hours": 72}
    config = island(1, policies)[0].config
    steps = [
        (each.kind, each.reserve and each.reserve.up_mw, horizon_of(config, label))
        for label, each in config.policies.items()
    ]
    assert steps == [
        ("deterministic", None, 24),
        ("deterministic", 3, 24),
        ("deterministic", 3, 72),
        ("mean-value", 3, 72),
        ("stochastic", None, 72),
        ("perfect", None, 72),
    ]
    assert config.policies["Scenarios"].scenarios == 4


def test_a_missing_rule_points_to_tuning():
    stepped, notes = steps_as_policies(load_config("paper"))
    assert list(stepped.policies) == ["Bare forecast", "Bias correction", "Scenarios", "Perfect forecast"]
    assert any("morrow tune" in note for note in notes)


def made_up(bound):
    """A large saving, a loss, a saving lost in noise, and a small one."""
    world, notes = island(28)
    swing = np.resize([1.0] * 7 + [-1.0] * 7, 28)
    savings = [0 * swing, 5000 + 900 * swing, -60 + 9 * swing, 10 + 200 * swing, 100 + 20 * swing]
    rest = dict.fromkeys(("shed_mwh", "curtailed_mwh", "solves_short_of_optimal"), 0.0)
    daily = {
        label: daily_series([{"cost": cost, **rest} for cost in costs], 0.0)
        for label, costs in zip(world.config.policies, 9000 - np.cumsum(savings, axis=0), strict=True)
    }
    return findings_of(world, daily, bound, notes)


def test_the_sentence_the_intervals_and_the_enlarged_chart():
    findings = made_up(Bound(28 * 3900.0, ("units may be partly on",)))
    _, *steps, bound = findings.sheets[0].rows
    span = f"{round(steps[0]['low'], -2):,.0f} to {round(steps[0]['high'], -2):,.0f}"  # over 1,000 wide
    assert findings.verdict == (
        f'Over 28 days, "Reserve rule" saves most, 5,000 a day (95 % interval {span}); '
        'cost rises with "Bias correction"; there is no clear difference from "Scenarios".'
    )
    assert list(findings.sheets[0].worded[1].values()) == ["Reserve rule", "4,000", "5,000", span, "saves"]
    assert all(row["low"] < row["saving"] < row["high"] for row in steps)
    assert (bound["saving"], bound["low"], bound["outcome"]) == (approx(50), None, "relaxed")
    assert [(chart.start, len(chart.drops)) for chart in findings.charts] == [(9000, 5), (4000, 4)]


def test_a_missing_bound_is_explained():
    findings = made_up(Bound(None, ("the solver found none",)))
    assert findings.sheets[0].rows[-1]["step"] == "Perfect forecast"
    assert "There is no bound, as the solver found none." in findings.notes


def test_bars_hang_from_the_cost_before():
    drops = [Drop("a", 30, "30", (25, 40)), Drop("<b>", -5, "-5")]
    (falls, rises, points), axes = _waterfall(Waterfall("", "", "start", 100, drops))
    assert (falls["base"], falls["x"], rises["base"], rises["x"]) == ([100], [-30], [70], [5])
    assert (points["error_x"]["arrayminus"], points["error_x"]["array"]) == ([0, 10, 0], [0, 5, 0])  # 60 to 75
    assert axes["yaxis"]["ticktext"][-1] == "&lt;b&gt;"
