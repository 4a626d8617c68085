"""A town of 10 MW, with 5 MW of wind forecast, and an engine that rises only within the reserve bought for it."""

import csv
import datetime as dt
from pathlib import Path

import pytest
import yaml

from simulator.config.loading import load_config
from simulator.sweep.tuning import split_days

CONFIG = """\
timezone: UTC
start: 2019-04-01
end: 2019-04-04
wind: {paths: [wind.csv], capacity_mw: 10}
scenarios: {min_history_days: 7}
policies:
  v1.2: {kind: deterministic, reserve: {up_mw: 4}}
  stochastic: {}
system:
  electricity: {unserved_cost_per_mwh: 1000}
  demands: [{name: town, carrier: electricity, demand_mw: 10}]
  wind_farms: [{name: farm, capacity_mw: 10}]
  generators:
    - name: engine
      max_mw: 20
      cost_per_mwh: 50
      regulation: {up_cost_per_mwh: 50, down_cost_per_mwh: 0, up_reserve_cost_per_mw_h: 5, down_max_mw: 0}
"""
GRID = ("--vary", "up_mw=1,2,3,4")


def cost(reserve_mw, missing_mw):
    """Of a day: fuel, reserve and lost load."""
    covered = min(reserve_mw, missing_mw)
    return 24 * (50 * (5 + covered) + 5 * reserve_mw + 1000 * (missing_mw - covered))


def study(later_missing_mw=2):
    """The wind falls 2 MW short until 3 April."""
    times = (dt.datetime(2019, 3, 1) + dt.timedelta(hours=hour) for hour in range(24 * 70))
    split = dt.datetime(2019, 4, 3)
    rows = (f"{time:%Y-%m-%dT%H:%M}Z,5,{3 if time < split else 5 - later_missing_mw}\n" for time in times)
    Path("wind.csv").write_text("time_utc,forecast_mw,actual_mw\n" + "".join(rows))
    Path("study.yaml").write_text(CONFIG)
    return "tune", "study.yaml", "--out", "out"


def rows(period):
    with Path("out/tune.csv").open(newline="") as file:
        return [row for row in csv.DictReader(file) if row["period"] == period]


def costs(period):
    return [float(row["adjusted_cost_per_day"]) for row in rows(period)]


def kept():
    return yaml.safe_load(Path("out/tuned.yaml").read_text())


@pytest.mark.parametrize(("missing_mw", "verdict"), [(2, "clearly cheaper"), (4, "Keep the present rule")])
def test_the_choice_is_the_hand_one_whatever_the_held_out_days_bring(morrow, missing_mw, verdict):
    result = morrow(*study(missing_mw), *GRID, "--split", "2019-04-03", "--end", "2019-04-30")
    assert result.exit_code == 0, result.output
    assert costs("search") == pytest.approx([cost(mw, 2) for mw in (4, 1, 2, 3)])
    assert kept() == {"policies": {"v1.2": {"kind": "deterministic", "reserve": {"up_mw": 2}}}}
    assert costs("held-out") == pytest.approx([cost(4, missing_mw), cost(2, missing_mw)])
    for column in ("difference_per_day", "interval_low_per_day", "interval_high_per_day"):
        assert float(rows("held-out")[1][column]) == pytest.approx(cost(2, missing_mw) - cost(4, missing_mw))
    assert verdict in result.stdout and Path("out/tuned.yaml").read_text() in result.stdout


def test_the_default_search_covers_the_usual_error_and_is_not_run_twice(morrow):
    result = morrow(*study())
    assert result.exit_code == 0, result.output
    found = dict(zip((row["candidate"] for row in rows("search")), costs("search"), strict=True))
    assert 10 <= len(found) <= 15
    assert [found["present rule"], found["no reserve"]] == pytest.approx([cost(4, 2), cost(0, 2)])
    assert costs("held-out")[1] == pytest.approx(cost(2, 2), rel=0.005)
    assert "up_quantile" in kept()["policies"]["v1.2"]["reserve"] and "no clear gain" in result.stdout
    again = morrow(*study())
    assert (
        again.stdout == result.stdout
        and again.stderr.count("Cases to run") == again.stderr.count("Cases to run: 0") > 0
    )


def test_the_present_rule_wins_a_tie(morrow):
    result = morrow(*study(), "--vary", "up_share=0.1")  # 0.5 MW, below the fixed 4
    assert "so it stays" in result.stdout and not rows("held-out")
    assert kept()["policies"]["v1.2"]["reserve"] == {"up_mw": 4}


def test_the_yaml_of_a_config_key_can_replace_its_entry(morrow):
    setting = "system.generators.engine.cost_per_mwh=40"
    assert morrow(*study(), "--vary", setting).exit_code == 0
    config = yaml.safe_load(CONFIG)
    Path("new.yaml").write_text(yaml.safe_dump(config | {key: config[key] | new for key, new in kept().items()}))
    assert load_config("new.yaml") == load_config("study.yaml", [setting])


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (("--policy", "stochastic"), "--vary scenarios="),
        (("--set", "system.wind_farms=[]"), "no uncertain electricity"),
        (("--vary", "up_mw=4"), "nothing to tune"),
        (("--vary", "up_mw=-1"), "up_mw"),
        (("--vary", "seed=1,2"), "morrow sweep"),
        (("--vary", "policies.stochastic.scenarios=2"), "only v1.2 is tuned"),
        (("--split", "2019-04-01"), "choose from 2019-04-02 to 2019-04-04"),
        (("--end", "2019-04-01"), "widen --start and --end"),
    ],
)
def test_refusals_write_nothing(morrow, arguments, text):
    result = morrow(*study(), *arguments)
    assert result.exit_code == 2 and text in result.stderr
    assert not Path("out").exists()


@pytest.mark.parametrize(("total", "held_out"), [(2, 1), (34, 17), (35, 28), (56, 28), (275, 138)])
def test_the_default_split(total, held_out):
    days = [dt.date(2019, 4, 1) + dt.timedelta(days=day) for day in range(total)]
    assert split_days(days, None) == (days[:-held_out], days[-held_out:])
