"""Five days of synthetic wind, with a store and a unit whose state crosses midnight, and a file of each kind."""

import datetime as dt
import json
import sqlite3
from contextlib import closing, suppress
from pathlib import Path

import numpy as np

from simulator import backtest

CONFIG = """\
start: 2019-03-29 # the clocks change on day 3
end: 2019-04-02
wind: {paths: [wind.csv]}
scenarios: {min_history_days: 7, draws: 20}
dispatcher: {lookahead_hours: 6}
policies:
  mine: {file: mine.py, function: plan}
  stochastic: {scenarios: 2}
  perfect: {}
system:
  demands: [{name: town, carrier: electricity, demand_mw: {file: demand.csv}}]
  wind_farms: [{name: farm, capacity_mw: 20}]
  stores:
    - {name: battery, carrier: electricity, max_mwh: 40, opening_mwh: 20, charge_mw: 5, discharge_mw: 5,
       stock_value_per_mwh: 30}
  chp: [{name: plant, max_mw: 30, electric_efficiency: 0.5, heat_efficiency: 0.1}]
  gas_sources: [{name: well, max_mw: 100, price_per_mwh: 10}]
  heat: {dumped_cost_per_mwh: 0}
"""
POLICY = """\
import os, signal

def plan(morning):
    if str(morning.date) == os.environ.get("DIE_PLANNING"):
        os.kill(os.getpid(), signal.SIGKILL)
    return morning.plan()
"""
FIRST_HOUR = dt.datetime(2019, 3, 1)


def write_study(folder):
    folder.mkdir(exist_ok=True)
    write_wind(folder)
    write_demand(folder)
    (folder / "mine.py").write_text(POLICY)
    (folder / "study.yaml").write_text(CONFIG)
    return folder / "study.yaml"


def write_wind(folder, until="2019-04-10", **actual_at):
    """`april_1="7"` sets the measurements of that day in UTC."""
    hours = np.arange(24 * 60)
    forecast = 5 + 3 * np.sin(hours / 7)
    actual = np.clip(forecast + np.random.default_rng(0).normal(size=len(hours)), 0, 10)
    actual[0] = 10
    lines = [
        f"{time:%Y-%m-%dT%H:%MZ},{forecast[at]:.2f},{actual_at.get(f'april_{at // 24 - 30}', round(actual[at], 2))}\n"
        for at, time in enumerate(_times(until))
    ]
    (folder / "wind.csv").write_text("time_utc,forecast_mw,actual_mw\n" + "".join(lines))


def write_demand(folder, until="2019-04-10", mw=12):
    lines = [f"{time:%Y-%m-%dT%H:%MZ},{mw + time.hour % 5}\n" for time in _times(until)]
    (folder / "demand.csv").write_text("time_utc,town_mw\n" + "".join(lines))


def _times(until):
    hours = (dt.datetime.fromisoformat(until) - FIRST_HOUR) // dt.timedelta(hours=1)
    return [FIRST_HOUR + dt.timedelta(hours=hour) for hour in range(hours)]


def stop_after(policy_days, config, out):
    def interrupt(now):
        if now.done == policy_days:
            raise KeyboardInterrupt

    with suppress(KeyboardInterrupt):
        backtest(config, out, interrupt, resume=True)
    assert len(Path(out, "daily.csv").read_text().splitlines()) == 1 + policy_days


def results(folder):
    """All that must match, byte for byte."""
    query = "SELECT policy, date, kind, name, columns, matrix FROM step_tables JOIN layouts ON layout = id"
    with closing(sqlite3.connect(Path(folder, "run.sqlite"))) as database:
        steps = sorted(database.execute(query))
    summary = json.loads(Path(folder, "summary.json").read_text())
    assert summary["complete"]
    return Path(folder, "daily.csv").read_bytes(), steps, summary["policies"], summary["comparisons"]


def set_fact(folder, key, value):
    with closing(sqlite3.connect(Path(folder, "run.sqlite"))) as database, database:
        database.execute("UPDATE run SET value = ? WHERE key = ?", (json.dumps(value), key))
