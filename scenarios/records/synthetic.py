"""A synthetic year of wind with the statistics of the TenneT control area in 2019."""

from datetime import UTC, datetime

import numpy as np

from scenarios.base.arrays import Floats
from scenarios.records.record import Record

START = datetime(2018, 12, 31, 23, tzinfo=UTC)  # New Year in Europe/Berlin
STEP_MINUTES = 15
STEPS = 365 * 96
CAPACITY_MW = 20_226.0

# The share of the year with at most this output, per unit.
OUTPUT_AT_SHARE = {0.0: 0.002, 0.1: 0.07, 0.25: 0.15, 0.5: 0.30, 0.75: 0.495, 0.9: 0.70, 0.97: 0.82, 1.0: 0.98}
FORECAST_LEVEL = 0.994

# Calibrated to the statistics listed in docs/scenarios.md.
WEATHER_LAGS_HOURS = (40.0, 2.4)
ERROR_LAGS_HOURS = (6.5, 0.4)
ACTUAL_NOISE = 0.208
FORECAST_NOISE = 0.11


def synthetic_record(seed: int = 0) -> Record:
    """The calendar year 2019 in Europe/Berlin, at 15 minutes. The same seed gives the same record."""
    rng = np.random.default_rng(seed)
    weather = _smooth_noise(rng, WEATHER_LAGS_HOURS)
    actual = _output(weather + ACTUAL_NOISE * _smooth_noise(rng, ERROR_LAGS_HOURS))
    forecast = FORECAST_LEVEL * _output(weather + FORECAST_NOISE * _smooth_noise(rng, ERROR_LAGS_HOURS))
    return Record(
        start=START,
        step_minutes=STEP_MINUTES,
        forecast_mw=np.round(forecast * CAPACITY_MW, 1),
        actual_mw=np.round(actual * CAPACITY_MW, 1),
        capacity_mw=CAPACITY_MW,
        source=f"synthetic record (seed {seed})",
        synthetic=True,
    )


def _smooth_noise(rng: np.random.Generator, lags_hours: tuple[float, float]) -> Floats:
    """Unit-variance noise behind two first-order lags. Only phases are random, so every seed has one spectrum."""
    radians_per_hour = 2 * np.pi * np.fft.rfftfreq(STEPS, STEP_MINUTES / 60)
    amplitude = np.prod([1 / np.hypot(1, lag * radians_per_hour) for lag in lags_hours], axis=0)
    amplitude[0] = 0
    noise = np.fft.irfft(amplitude * np.exp(2j * np.pi * rng.random(len(amplitude))), STEPS)
    return noise / noise.std()


def _output(windiness: Floats) -> Floats:
    """Per-unit output in the same rank order as `windiness`."""
    share = (windiness.argsort().argsort() + 0.5) / len(windiness)
    return np.interp(share, list(OUTPUT_AT_SHARE), list(OUTPUT_AT_SHARE.values()))
