"""Figures as people read them. Files keep every digit."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

_NOISE = 1e-4


class Estimate(NamedTuple):
    """Without an interval, `span` is empty."""

    mean: str
    span: str
    percent: str


def amount(value: float, sign: str = "") -> str:
    """Large amounts lose their decimals, and small ones keep two digits."""
    if _NOISE <= abs(value) < 0.1:
        return f"{value:{sign}.2g}"
    return f"{value:{sign}z,.{0 if abs(value) >= 1000 else 2}f}"


def estimate(mean: float, interval: tuple[float, float] | None, percent: float | None = None) -> Estimate:
    """Rounded at the second digit of the interval's width, or without one to three digits.

    `percent` is the mean as a share of something.
    """
    low, high = sorted(interval or (mean, mean))
    width = high - low if interval else abs(mean) / 10
    clear = low * high > 0
    return Estimate(
        _rounded(mean, width, clear),
        f"{_rounded(low, width, clear)} to {_rounded(high, width, clear)}" if interval else "",
        "n/a" if percent is None else _rounded(percent, width * abs(percent / mean) if mean else 0.0, clear),
    )


def _rounded(value: float, width: float, clear: bool) -> str:
    """No finer than an `amount`. An interval that is `clear` of zero must not seem to touch it."""
    if width < 0.1:
        return amount(value)
    decimals = min(1 - math.floor(math.log10(width)), 0 if abs(value) >= 1000 else 2)
    if clear and abs(value) >= _NOISE and not round(value, decimals):
        decimals = -math.floor(math.log10(abs(value)))
    return f"{round(value, decimals):z,.{max(decimals, 0)}f}"


def change(comparison: Mapping[str, Any], key: str = "adjusted_cost", sign: int = -1) -> Estimate:
    """A comparison of `summary.json`, per day. It holds differences, so the default sign gives a saving."""
    interval = comparison["interval_per_day"].get(key)
    percent = comparison.get(f"{key}_percent")
    return estimate(
        sign * comparison["difference_per_day"][key],
        (sign * interval["low"], sign * interval["high"]) if interval else None,
        None if percent is None else sign * percent,
    )


def money(value: float | str, currency: str | None) -> str:
    figure = value if isinstance(value, str) else amount(value)
    return f"{figure} {currency}" if currency else figure


def money_per_day(currency: str | None) -> str:
    """For a heading."""
    return f"{currency}/day" if currency else "per day"


def day_count(days: int) -> str:
    return f"{days} day{'s' if days != 1 else ''}"
