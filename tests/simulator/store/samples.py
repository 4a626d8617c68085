"""Made-up policy-days, for testing what stores and sums them."""

import datetime as dt

import numpy as np

from scheduler.schema.results import Dispatch, Schedule, SolveStats, Table
from simulator.config.study import Config
from simulator.replay.day import PolicyDay
from simulator.store import Provenance

FIRST = dt.date(2019, 4, 1)
TANK = {
    "name": "tank",
    "carrier": "heat",
    "max_mwh": 10,
    "opening_mwh": 5,
    "stock_value_per_mwh": 20,
    "charge_mw": 1,
    "discharge_mw": 1,
}


def provenance(policies=("a",), days=2):
    config = Config(policies={name: {"kind": "perfect"} for name in policies}, system={"stores": [TANK]}, seed=7)
    return Provenance(
        config=config,
        first_date=FIRST,
        last_date=FIRST + dt.timedelta(days - 1),
        days_planned=days,
        wind_source="synthetic record",
        synthetic=True,
        input_hashes={"wind": "abc"},
        versions={"morrow": "1"},
    )


def table(seed, steps, columns):
    keys = [(f"ø'; --{index}", "output_mw") for index in range(columns)]
    return Table(keys, np.asfortranarray(np.random.default_rng(seed).normal(size=(steps, columns))))


def schedule(number, steps):
    costs = {("gas", "fuel"): np.float64(number / 3)}
    stats = SolveStats(np.int64(1), np.inf, 0.1, 2)
    return Schedule(
        table(number, steps, 0), table(number, steps, 3), table(number, steps, 2), {}, costs, 0.1 + 0.2, stats
    )


def policy_day(policy="a", number=0, steps=24, level_mwh=5.0, last=False, **ledger):
    date = FIRST + dt.timedelta(number)
    opening, closing = {("tank", "level_mwh"): 5.0}, {("tank", "level_mwh"): level_mwh}
    energy = dict.fromkeys(["cost", "wind_mwh", "curtailed_mwh", "shed_mwh"], 0.0)
    return PolicyDay(
        policy=policy,
        date=date,
        start_utc=dt.datetime.combine(date, dt.time(), dt.UTC),
        schedule=schedule(number, steps),
        dispatch=Dispatch(table(number + 1000, steps, 5), {("heat", "x"): -1e-300}, opening, closing, SolveStats()),
        ledger=energy | {"solves_short_of_optimal": 0, "largest_gap": 0.0} | ledger,
        residuals={"balance_mw": 1e-9 / (number + 1)},
        next_schedule=None if last else schedule(number + 1, steps),
    )
