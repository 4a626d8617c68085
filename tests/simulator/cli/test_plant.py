"""The shipped heat plant: its synthetic inputs, and putting files in their place."""

import datetime as dt
import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from simulator.config.loading import load_config
from simulator.world.world import World

RUN = ("run", "plant", "--policy", "deterministic", "--start", "2025-03-29")
COP = "system.heat_pumps.pump.cop"
FROM_FILE = ("--set", f"{COP}.file=outdoors.csv")


def write_temperature(gap=None):
    times = pd.date_range("2025-03-28", periods=120, freq="h", tz="UTC")
    table = pd.DataFrame({"time_utc": times, "outdoors_c": 10.0})
    table.drop(index=gap or []).to_csv("outdoors.csv", index=False)


@pytest.mark.parametrize("more", [(), FROM_FILE], ids=["all", "some"])
def test_every_output_says_synthetic_and_none_speaks_of_wind(morrow, more):
    write_temperature()
    texts = [
        morrow(*RUN, "--end", "2025-03-30", "--out", "out", *more).stdout,
        morrow("export", "out").stdout,
        morrow("validate", "plant", *more).stdout,
        morrow("schedule", "plant", "--date", "2025-03-30", *more).stdout,
        morrow("sweep", *RUN[1:], "--end", "2025-03-29", "--vary", "seed=1", *more).stdout,
    ]
    for text in texts:
        assert "inputs are synthetic: town.demand_mw" in text and not re.search(r"\bwind\b", text)
        assert ("pump.cop, market" in " ".join(text.split())) == (not more)
    assert json.loads(Path("out/summary.json").read_text())["synthetic"] is True
    assert pd.read_csv("out/daily.csv").synthetic.all()
    report = Path("out/report.html").read_text(encoding="utf-8")
    assert "Synthetic inputs" in report and "synthetic wind" not in report.lower()


def test_an_extended_run_equals_an_unbroken_one(morrow):
    morrow(*RUN, "--end", "2025-03-31", "--out", "whole")
    morrow(*RUN, "--end", "2025-03-29", "--out", "parts")
    assert morrow(*RUN, "--end", "2025-03-31", "--out", "parts", "--resume").exit_code == 0
    assert Path("parts/daily.csv").read_text() == Path("whole/daily.csv").read_text()


def test_quarter_hours_repeat_their_hour_on_a_long_day():
    def prices(*settings):
        return World(load_config("plant", settings), {}).measured(dt.date(2025, 10, 26))["market", "price_per_mwh"]

    assert len(prices()) == 25 and prices("step_minutes=15") == approx(np.repeat(prices(), 4))
    assert prices("seed=1") != approx(prices())


def test_a_file_takes_the_place_of_synthetic_and_keeps_the_table(morrow):
    write_temperature()
    world = World(load_config("plant", FROM_FILE[1:]), {})
    assert world.measured(world.days[0])["pump", "cop"] == approx(2.2 + 0.08 * 10)


def test_the_remedy_for_a_gap_works_in_validate(morrow):
    write_temperature(gap=[60])
    assert "--skip-gaps" in morrow("validate", "plant", *FROM_FILE).stderr
    assert morrow("validate", "plant", *FROM_FILE, "--skip-gaps").exit_code == 0


def test_synthetic_values_that_a_key_cannot_take_are_refused(morrow):
    result = morrow("validate", "plant", "--set", f"{COP}={{synthetic: temperature}}")
    assert result.exit_code and "pump.cop" in result.stderr and "add a table" in result.stderr


def test_init_copies_a_shipped_study(morrow):
    assert "district, paper, plant, regional" in morrow("init", "--from", "plan").stderr
    assert morrow("init", "--from", "plant").exit_code == 0
    assert load_config("study.yaml") == load_config("plant")
