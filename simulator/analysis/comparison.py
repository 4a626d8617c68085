"""One policy against the baseline, day by day."""

import datetime as dt
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from scheduler.schema.results import Array
from simulator.analysis.intervals import Interval, mean_interval, ratio_interval

Daily = Mapping[str, Array]
"""A policy's ledger items and its `adjusted_cost`, a value per day."""

LISTED_DAYS = 5
_WITH_INTERVAL = ("adjusted_cost", "shed_mwh", "curtailed_mwh", "co2_t")
# Policies that act alike still differ by the solver's tolerance, and may do so every day.
_SOLVER_NOISE = 1e-6


def daily_series(ledgers: Sequence[Mapping[str, float]], stock_adjustment: float) -> Daily:
    """The closing stock is spread evenly, so that an interval belongs to the adjusted difference."""
    series = {key: np.array([ledger[key] for ledger in ledgers], dtype=float) for key in ledgers[0]}
    return {"adjusted_cost": series["cost"] + stock_adjustment / len(ledgers), **series}


def compare(
    policy: Daily, baseline: Daily, perfect: Daily | None, dates: Sequence[dt.date], seed: int
) -> dict[str, Any]:
    """The policy less the baseline, so a saving is negative."""
    compared = [key for key in _WITH_INTERVAL if key in baseline]
    differences = {key: policy[key] - baseline[key] for key in ("cost", *compared)}
    totals = {key: math.fsum(values) for key, values in differences.items()}
    intervals = {key: mean_interval(differences[key], seed) for key in compared}
    baseline_cost = abs(math.fsum(baseline["adjusted_cost"]))
    noise = _SOLVER_NOISE * max(1.0, baseline_cost / len(dates))
    closed = None
    if perfect is not None:
        distance = baseline["adjusted_cost"] - perfect["adjusted_cost"]
        if distance.mean() > noise:
            closed = _distance_closed(-differences["adjusted_cost"], distance, seed)
    cost = differences["cost"]
    return {
        "outcome": _outcome(intervals["adjusted_cost"], totals["adjusted_cost"] / len(dates), noise),
        "difference": totals,
        "difference_per_day": {key: total / len(dates) for key, total in totals.items()},
        "interval_per_day": {key: each._asdict() if each else None for key, each in intervals.items()},
        "adjusted_cost_percent": 100 * totals["adjusted_cost"] / baseline_cost if baseline_cost else None,
        "distance_closed": closed,
        "worst_days": [_day(dates, differences, index) for index in largest(cost) if cost[index] > noise],
        "best_days": [_day(dates, differences, index) for index in largest(-cost) if cost[index] < -noise],
    }


def most_expensive_days(policy: Daily, dates: Sequence[dt.date]) -> list[dict[str, Any]]:
    return [_day(dates, policy, index) for index in largest(policy["cost"])]


def largest(values: Array) -> list[int]:
    return [int(index) for index in np.argsort(-values, kind="stable")[:LISTED_DAYS]]


def _day(dates: Sequence[dt.date], series: Daily, index: int) -> dict[str, Any]:
    figures = {key: float(series[key][index]) for key in ("cost", "shed_mwh", "curtailed_mwh")}
    return {"date": dates[index].isoformat(), **figures}


def _outcome(interval: Interval | None, mean: float, noise: float) -> str:
    if interval is None:
        return "too short"
    if interval.low <= 0 <= interval.high or abs(mean) <= noise:
        return "no clear difference"
    return "saves" if mean < 0 else "costs more"


def _distance_closed(saving: Array, distance: Array, seed: int) -> dict[str, float] | None:
    interval = ratio_interval(saving, distance, seed)
    return {"share": float(saving.mean() / distance.mean()), **interval._asdict()} if interval else None
