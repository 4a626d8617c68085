"""Two days worked by hand: 10 MW is bought at 10 and then at 90, with a half-full battery of 100 MWh."""

import json
import re
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from morrow import open_run
from tests.simulator.replay.worlds import battery, power_demand

# The stock is worth 5, so each empties the battery, and pays 250 for that in the end.
BEST = 10 * (240 + 50) + 90 * (240 - 100) + 250
SINGLE_DAY = 10 * (240 - 50) + 90 * 240 + 250

FIRST_RELEASE_POLICY = """\
import numpy as np
from morrow import Reserve, Scenarios

KEY = ("town", "demand_mw")

def plan(morning):
    assert all(len(values) == 24 for values in morning.forecast.values())
    schedule = morning.plan({KEY: np.full(24, 10.0)}, Reserve(up_mw=np.ones(24), down_mw=np.zeros(24)))
    assert len(schedule.expected["battery", "level_mwh"]) == len(schedule.prices.matrix) == 24
    return schedule

def hedge(morning):
    return morning.plan_for(Scenarios({KEY: np.full((2, 24), 10.0)}, np.array([0.5, 0.5])))
"""


@pytest.fixture
def study(morrow):
    times = pd.date_range("2019-06-12", periods=48, freq="h", tz="UTC")
    pd.DataFrame({"time_utc": times, "price": [10] * 24 + [90] * 24}).to_csv("prices.csv", index=False)
    system = {
        "demands": [power_demand(10)],
        "stores": [battery(stock_value_per_mwh=5)],
        "grid_connections": [{"name": "grid", "import_mw": 50, "price_per_mwh": {"file": "prices.csv"}}],
    }

    def run(policies, *flags):
        Path("c.yaml").write_text(json.dumps({"timezone": "UTC", "policies": policies, "system": system}))
        result = morrow("run", "c.yaml", "--out", "out", *flags)
        assert result.exit_code == 0, result.output
        return " ".join(result.stdout.split())

    return run


def test_the_bound_is_in_the_table_the_summary_and_the_report(study):
    terminal = study({"daily": {"kind": "deterministic", "horizon_hours": 24}}, "--bound")
    summary = json.loads(Path("out/summary.json").read_text(encoding="utf-8"))
    assert (summary["bound"]["adjusted_cost"], summary["bound"]["notes"]) == (approx(BEST), [])
    assert summary["bound"]["distances"] == {"daily": approx({"adjusted_cost": 8000, "percent": 100 * 8000 / BEST})}
    assert summary["policies"]["daily"]["adjusted_cost"] == approx(SINGLE_DAY)
    sentence, report = "no policy could cost less than 7,875 a day", Path("out/report.html").read_text(encoding="utf-8")
    assert sentence in terminal and re.search(r"bound, %.* daily 11,875 50\.79", terminal)
    assert sentence in report and "Above the bound" in report and "<td>50.79</td>" in report


def test_no_bound_is_shown_unless_asked_for_and_a_finished_run_can_get_one(study):
    assert "bound" not in study({"deterministic": {}}).lower().replace(str(Path.cwd()).lower(), "")
    assert "bound" not in open_run("out").summary
    study({"deterministic": {}}, "--resume", "--bound")
    assert open_run("out").summary["bound"]["adjusted_cost"] == approx(BEST)


@pytest.mark.parametrize("function", ["plan", "hedge"])
def test_a_policy_with_arrays_of_one_day_gains_from_a_longer_horizon(study, function):
    Path("mine.py").write_text(FIRST_RELEASE_POLICY)
    study({"mine": {"file": "mine.py", "function": function}}, "--set", "planner.horizon_hours=72")
    run = open_run("out")
    assert run.dispatch("mine")["battery", "level_mwh"].iloc[23] == approx(100)
    assert run.daily()["cost"].iloc[0] == approx(10 * (240 + 50))
