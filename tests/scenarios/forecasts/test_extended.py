import datetime as dt

import numpy as np
from pytest import approx
from scipy.signal import lfilter

from scenarios.forecasts.extended import extended_forecast
from scenarios.records.record import View


def view_of(values):
    start = dt.datetime(2019, 1, 1, tzinfo=dt.UTC)
    return View(start, 60, values[:-38], values, slice(len(values) - 24, len(values)))


def test_it_finds_how_fast_a_process_forgets():
    values = lfilter([1.0], [1.0, -0.95], np.random.default_rng(0).normal(size=24 * 360))
    values[-24:] += np.linspace(0, 9 - values[-1], 24)
    expected, spread = extended_forecast(view_of(values), 96)
    leads = np.array([1, 12, 96])
    assert expected[leads - 1] == approx(9 * 0.95**leads, abs=0.9)
    assert spread[leads - 1] == approx(np.sqrt((1 - 0.95 ** (2 * leads)) / (1 - 0.95**2)), rel=0.15)


def test_with_no_past_the_day_repeats():
    day = np.arange(24.0)
    assert extended_forecast(view_of(day), 30)[0] == approx(np.resize(day, 30))
