"""Small worlds with synthetic wind, and runs through them."""

import datetime as dt
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd

from scenarios.records.record import Record
from scenarios.records.synthetic import synthetic_record
from simulator.config.loading import load_config
from simulator.config.study import Config
from simulator.replay.loop import simulate
from simulator.world.records import load_records
from simulator.world.world import World

BERLIN = ZoneInfo("Europe/Berlin")


def hourly_record(forecast, actual=None, first_day=dt.date(2019, 6, 1)):
    """Per-unit wind by the hour from local midnight."""
    start = dt.datetime.combine(first_day, dt.time(), BERLIN)
    actual = forecast if actual is None else actual
    return Record(start, 60, np.array(forecast, float), np.array(actual, float), 1.0, "synthetic wind", True)


def small_world(system, record, **config):
    return World(Config.model_validate({"policies": {"deterministic": {}}, "system": system, **config}), record)


def shipped_world(name, start, end, *overrides, record=None):
    config = load_config(name, [f"start={start}", f"end={end}", "scenarios.draws=40", *overrides])
    return World(config, record or synthetic_record())


def run(world, policy="deterministic"):
    return list(simulate(world, policy))


def series(days, owner, quantity):
    return np.concatenate([day.dispatch.values[owner, quantity] for day in days])


def power_demand(demand_mw):
    return {"name": "town", "carrier": "electricity", "demand_mw": demand_mw}


def gas_plant(**chp):
    """A CHP whose electricity costs 2 x 10 in gas, and whose heat is dumped for nothing."""
    unit = {"name": "plant", "max_mw": 100, "electric_efficiency": 0.5, "heat_efficiency": 0.1, **chp}
    source = {"name": "well", "max_mw": 1000, "price_per_mwh": 10}
    return {"chp": [unit], "gas_sources": [source], "heat": {"dumped_cost_per_mwh": 0}}


def battery(**changes):
    limits = {"max_mwh": 100, "opening_mwh": 50, "charge_mw": 10, "discharge_mw": 10, "stock_value_per_mwh": 30}
    return {"name": "battery", "carrier": "electricity", **limits, **changes}


FARM = {"name": "farm", "capacity_mw": 20}


def hours_from(first, days, **columns):
    times = pd.date_range(first, periods=24 * days, freq="h", tz="UTC", name="time_utc")
    return pd.DataFrame(columns, index=times)


def written_config(folder, study, data=None, settings=()):
    """`study` is YAML, in UTC. It may read `data` from data.csv."""
    if data is not None:
        data.to_csv(folder / "data.csv")
    (folder / "study.yaml").write_text(f"timezone: UTC\n{study}")
    return load_config(folder / "study.yaml", settings)


def written_world(folder, study, data=None, settings=()):
    config = written_config(folder, study, data, settings)
    return World(config, load_records(config))


def total_cost(days):
    return sum(day.ledger["cost"] for day in days)
