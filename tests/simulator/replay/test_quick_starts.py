"""Real time starts an idle unit, pays for it and keeps its minimum times."""

import numpy as np
import pytest
from pytest import approx

from tests.simulator.replay.worlds import FARM, hourly_record, power_demand, run, series, small_world


def wind_drop(hours, regulation=None, **commitment):
    """The forecast wind covers the town. It fails in `hours`, counted from the first midnight."""
    actual = np.where(np.isin(np.arange(72), hours), 0.0, 0.5)
    engine = {"name": "engine", "min_mw": 4, "max_mw": 10, "cost_per_mwh": 50, "regulation": regulation}
    engine["commitment"] = {"start_cost": 300, "min_up_hours": 3, "min_down_hours": 2} | commitment
    system = {"demands": [power_demand(10)], "wind_farms": [FARM], "generators": [engine]}
    days = run(small_world(system, hourly_record([0.5] * 72, actual), dispatcher={"error_half_life_hours": 0.01}))
    return np.flatnonzero(series(days, "engine", "output_mw")).tolist(), sum(day.ledger["cost"] for day in days)


@pytest.mark.parametrize(
    ("hours", "running", "cost"),
    [
        ([5], [5, 6, 7], 300 + 50 * 18),
        ([5, 6, 7, 8], [5, 6, 7, 8], 300 + 50 * 40),
        ([23], [23, 24, 25], 300 + 50 * 18),
        ([5, 9], [5, 6, 7], 300 + 50 * 18 + 12_000),  # it has rested for only one hour
        ([5, 10], [5, 6, 7, 10, 11, 12], 2 * (300 + 50 * 18)),
    ],
)
def test_it_starts_at_once_and_keeps_its_minimum_times(hours, running, cost):
    assert wind_drop(hours, notice_minutes=10) == (running, approx(cost))


def test_a_called_unit_needs_no_reserve():
    terms = {"up_cost_per_mwh": 60, "up_max_mw": 1, "up_reserve_cost_per_mw_h": 5}
    assert wind_drop([5], terms, notice_minutes=0) == ([5, 6, 7], approx(300 + 60 * 18))


@pytest.mark.parametrize("keys", [{}, {"notice_minutes": 60}, {"notice_minutes": 0, "start_cost": 20_000}])
def test_it_stays_off_without_leave_time_or_gain(keys):
    assert wind_drop([5], **keys) == ([], approx(12_000))


@pytest.mark.parametrize("seed", range(12))
def test_random_wind_drops_pass_the_checker_and_respect_the_notice(seed):
    rng = np.random.default_rng(seed)
    forecast = rng.choice([0.2, 0.5, 0.6], 12).repeat(6)
    actual = np.where(rng.random(36).repeat(2) < 0.25, 0.0, forecast)
    times = {"min_up_hours": int(rng.integers(6)), "min_down_hours": int(rng.integers(6))}
    engine = {"name": "engine", "min_mw": 2, "max_mw": 10, "cost_per_mwh": 50, "ramp_up_mw_per_h": 5}
    engine["commitment"] = times | {"start_cost": 99, "notice_minutes": 60 * (seed % 2)}
    system = {"demands": [power_demand(10)], "wind_farms": [FARM], "generators": [engine]}
    days = run(small_world(system, hourly_record(forecast, actual)))
    running, planned = series(days, "engine", "running"), series(days, "engine", "on")
    assert (running >= planned).all() and running.sum() > planned.sum()
    assert sum(day.ledger["cost_start"] for day in days) == approx(99 * (np.diff(running, prepend=0) > 0).sum())
    if seed % 2:  # no call can answer the very first wind drop
        first = np.flatnonzero(actual == 0)[0]
        assert (running == planned)[: first + 1].all()
