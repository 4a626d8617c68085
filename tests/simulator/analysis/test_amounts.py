import numpy as np
import pytest

from simulator.analysis.amounts import estimate


@pytest.mark.parametrize(
    ("mean", "interval", "percent", "shown"),
    [
        (444.14, (255.62, 592.40), 1.017, ("440", "260 to 590", "1.02")),
        (-4626, (-11_274, 1075), -10.53, ("-5,000", "-11,000 to 1,000", "-11")),
        (12.345, (10.04, 15.27), None, ("12.3", "10.0 to 15.3", "n/a")),
        (23_436.4, (23_435.2, 23_437.9), None, ("23,436", "23,435 to 23,438", "n/a")),
        (210, (3.2, 480), None, ("210", "3 to 480", "n/a")),
        (-1.77, (-621.51, 475.68), -0.0041, ("0", "-600 to 500", "0.0")),
        (0.0123, (0.0101, 0.0152), None, ("0.012", "0.01 to 0.015", "n/a")),
        (444.14, None, 1.5, ("444", "", "1.50")),
    ],
)
def test_digits_follow_the_width_of_the_interval(mean, interval, percent, shown):
    assert estimate(mean, interval, percent) == shown


def test_rounding_keeps_order_and_a_clear_interval_clear_and_moves_little():
    rng = np.random.default_rng(0)
    for _ in range(2000):
        values = np.sort(rng.normal(rng.normal(), size=3)) * 10 ** rng.uniform(2, 8)
        mean, span, _ = estimate(values[1], (values[0], values[2]))
        low, high, middle = (float(text.replace(",", "")) for text in (*span.split(" to "), mean))
        assert low <= middle <= high
        assert low * high > 0 or values[0] * values[2] < 0
        assert np.abs([low, middle, high] - values).max() <= max(0.05 * np.ptp(values), 0.5)
