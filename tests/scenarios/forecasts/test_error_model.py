"""The learnt generator, on synthetic records whose errors follow a known model."""

from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter

from scenarios.drawing.generator import GeneratorSettings
from scenarios.records.record import Record
from tests.scenarios.sets import draw_scenarios

START, DAYS = datetime(2020, 1, 1, tzinfo=UTC), 200
HOURS = np.arange(24 * DAYS)
FORECAST = 0.5 + 0.1 * np.sin(HOURS / 17)


def errors(memory, deviation, seed=0):
    noise = np.random.default_rng(seed).standard_normal(len(HOURS))
    return deviation * lfilter([np.sqrt(1 - memory**2)], [1, -memory], noise)


def drawn_errors(actual, forecast=FORECAST, **settings):
    day = START + timedelta(days=DAYS - 1)
    view = Record(START, 60, forecast, actual, 1.0, "synthetic").view(
        day - timedelta(hours=14), day, day + timedelta(1)
    )
    return draw_scenarios(view, GeneratorSettings(**settings), np.random.default_rng(1)).values - forecast[-24:]


def test_it_learns_the_bias_of_each_hour_the_spread_and_the_memory():
    bias = 0.05 + 0.04 * np.sin(2 * np.pi * HOURS / 24)
    drawn = drawn_errors(FORECAST + bias + errors(0.8, 0.03))
    assert drawn.mean(axis=0) == approx(bias[-24:], abs=0.02)  # shrinkage takes a fifth off the daily wave
    assert drawn.std(axis=0).mean() == approx(0.03, rel=0.15)
    for lag in (1, 4):
        assert np.diagonal(np.corrcoef(drawn.T), lag).mean() == approx(0.8**lag, abs=0.08)


def test_it_follows_a_bias_that_has_changed():
    drawn = drawn_errors(FORECAST + np.where(HOURS // 480 % 2, -0.1, 0.1) + errors(0.5, 0.01))
    assert drawn.mean() == approx(-0.1, abs=0.03)


@pytest.mark.parametrize("forecast", [FORECAST, np.zeros(len(HOURS)), np.ones(len(HOURS))])
def test_a_forecast_that_was_always_right_is_trusted(forecast):
    assert drawn_errors(forecast, forecast) == approx(0, abs=1e-6)


@pytest.mark.parametrize("seed", range(4))
def test_gaps_and_short_histories_still_give_possible_wind(seed):
    rng = np.random.default_rng(seed)
    actual, forecast = FORECAST + errors(0.9, 0.3, seed), FORECAST.copy()
    actual[rng.random(len(HOURS)) < 0.3] = np.nan
    actual[: 24 * (DAYS - 4 - 30 * seed)] = np.nan
    forecast[:-24][rng.random(len(HOURS) - 24) < 0.1] = np.nan
    wind = drawn_errors(actual, forecast, min_history_days=1) + forecast[-24:]
    assert ((wind >= -1e-12) & (wind <= 1 + 1e-12)).all()
