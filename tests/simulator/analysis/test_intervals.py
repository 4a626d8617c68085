import numpy as np
import pytest
from scipy.signal import lfilter

from simulator.analysis.intervals import mean_interval, ratio_interval, tail_mean


def ar1(rng, runs, days, correlation, skewed=False):
    """Stationary series with a mean of zero."""
    shape = (runs, days + 100)
    shocks = rng.exponential(size=shape) - 1 if skewed else rng.normal(size=shape)
    return lfilter([1], [1, -correlation], shocks)[:, 100:]


def coverage(days, correlation, skewed, runs):
    series = 7 + ar1(np.random.default_rng(days), runs, days, correlation, skewed)
    low, high = np.array([mean_interval(values, seed) for seed, values in enumerate(series)]).T
    return np.mean((low <= 7) & (high >= 7))


@pytest.mark.parametrize("skewed", [False, True])
@pytest.mark.parametrize(
    ("days", "correlation", "minimum"), [(28, 0, 0.93), (28, 0.6, 0.87), (90, 0.3, 0.92), (275, 0.6, 0.92)]
)
def test_the_interval_covers_the_known_mean(days, correlation, minimum, skewed):
    assert minimum <= coverage(days, correlation, skewed, runs=400) <= 0.995


def test_the_width_is_near_that_of_the_known_standard_error():
    widths = [np.ptp(mean_interval(values)) for values in ar1(np.random.default_rng(0), 50, 275, 0.5)]
    assert np.mean(widths) == pytest.approx(2 * 1.96 / (1 - 0.5) / np.sqrt(275), rel=0.2)


@pytest.mark.parametrize("value", [0, -3, 0.1, 1e9 / 3])
def test_a_constant_has_no_width(value):
    assert mean_interval([value] * 28) == pytest.approx((value, value))


def test_under_28_days_there_is_no_interval():
    assert mean_interval(range(27)) is mean_interval([]) is ratio_interval([1] * 27, [2] * 27) is None


def test_one_event_gives_a_finite_interval_that_holds_zero():
    low, high = mean_interval([100] + [0] * 99)
    assert -3 < low < 0 and 4 < high < 8


def test_the_seed_fixes_the_interval():
    values = np.random.default_rng(0).exponential(size=60) ** 2
    assert mean_interval(values, 1) == mean_interval(values, 1) != mean_interval(values, 2)


def test_a_gap_is_refused():
    with pytest.raises(ValueError, match="finite"):
        mean_interval([1, np.nan])


def test_the_ratio_interval_covers_the_known_ratio():
    rng = np.random.default_rng(1)
    bottoms = 4 + ar1(rng, 60, 90, 0.3, skewed=True)
    intervals = map(ratio_interval, 0.3 * bottoms + ar1(rng, 60, 90, 0.3), bottoms)
    assert np.mean([low <= 0.3 <= high for low, high in intervals]) >= 0.88


def test_over_a_constant_the_ratio_interval_is_that_of_the_mean():
    top = np.random.default_rng(2).exponential(size=50)
    assert ratio_interval(top, [4] * 50) == pytest.approx(np.array(mean_interval(top)) / 4)


def test_a_denominator_that_may_be_zero_gives_no_ratio():
    assert ratio_interval([1] * 40, [9] * 20 + [-8] * 20) is None


def test_the_tail_counts_its_boundary_day_in_part():
    assert tail_mean(range(1, 41)) == 39.5
    assert tail_mean(range(1, 31)) == pytest.approx((30 + 29 / 2) / 1.5)
    assert tail_mean([3, 8]) == 8


if __name__ == "__main__":  # the table in docs/results.md
    for days in (28, 90, 275):
        cells = [[coverage(days, each, skewed, 1000) for skewed in (False, True)] for each in (0, 0.3, 0.6, 0.8)]
        print(f"| {days} |", *(f"{100 * normal:.0f} / {100 * skewed:.0f} |" for normal, skewed in cells))
