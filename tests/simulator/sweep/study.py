"""A study with a file of each kind, whose costs can be worked out by hand."""

import csv
import datetime as dt
import time
from pathlib import Path

import psutil

CONFIG = """\
start: 2019-04-02
end: 2019-04-04
wind: {paths: [wind.csv], capacity_mw: 10}
scenarios: {min_history_days: 7}
policies:
  deterministic: {}
  "=mine": {file: mine.py, function: plan}
system:
  demands: [{name: town, carrier: gas, demand_mw: {file: gas.csv, column: town_mw}}]
  gas_sources: [{name: grid, max_mw: 50, price_per_mwh: {file: gas.csv, column: price}}]
"""
POLICY = """\
import os, signal, time
from pathlib import Path

def plan(morning, act="", gate="", day=2):
    print("planning")
    if morning.date.day == day:
        if act == "raise":
            raise ValueError("no plan today")
        if act == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        if act == "wait":
            Path(gate, str(os.getpid())).touch()
            give_up_at = time.monotonic() + 120
            while not Path(gate, "open").exists():
                assert time.monotonic() < give_up_at, "the gate never opened"
                time.sleep(0.02)
    return morning.plan()
"""
COST = 3 * 24 * 2 * 10  # days x hours x MW x price
OPTIONS = "policies.mine.options"


def write_study(folder, policy_name="mine"):
    folder.mkdir(exist_ok=True)
    times = [f"{dt.datetime(2019, 3, 1) + dt.timedelta(hours=hour):%Y-%m-%dT%H:%M}Z" for hour in range(24 * 70)]
    wind = (f"{time},{at % 7},{at % 5}\n" for at, time in enumerate(times))
    (folder / "wind.csv").write_text("time_utc,forecast_mw,actual_mw\n" + "".join(wind))
    (folder / "gas.csv").write_text("time_utc,town_mw,price\n" + "".join(f"{time},2,10\n" for time in times))
    (folder / "mine.py").write_text(POLICY)
    (folder / "study.yaml").write_text(CONFIG.replace("=mine", policy_name))
    return str(folder / "study.yaml")


def table(out):
    with Path(out, "sweep.csv").open(newline="") as file:
        return list(csv.DictReader(file))


def until(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise AssertionError("it never happened")


def waiting_at(gate):
    return [psutil.Process(int(path.name)) for path in gate.glob("[0-9]*")]


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
