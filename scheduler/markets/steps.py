"""One period's bid curve as a list of steps, and how to make do with fewer."""

from collections.abc import Sequence
from math import sqrt
from typing import NamedTuple

import numpy as np

from scheduler.schema.base import NOTICEABLE_MW
from scheduler.schema.results import Curves


class Steps(NamedTuple):
    prices: list[float]
    """Rising. The quantity falls above each."""
    net_mw: list[float]
    """One more than there are prices."""


def without_idle_steps(steps: Steps) -> Steps:
    """Leaves out those that no price reaches, and those that change nothing."""
    prices: list[float] = []
    net_mw = [steps.net_mw[0]]
    for price, quantity in zip(steps.prices, steps.net_mw[1:], strict=True):
        if quantity > net_mw[-1] - NOTICEABLE_MW:
            continue
        if prices and price <= prices[-1]:
            net_mw[-1] = quantity
        else:
            prices.append(price)
            net_mw.append(quantity)
    return Steps(prices, net_mw)


def shortened(steps: Steps, count: int, forecast: float, deviation: float) -> Steps:
    """To `count` quantities. Each step is an option on the price; those that lose least are joined or dropped.

    The price is taken to follow a t distribution with two degrees of freedom, whose tails allow for spikes.
    """

    def above(price: float) -> float:
        """The mean amount by which the true price exceeds this one."""
        return (sqrt(2 * deviation**2 + (price - forecast) ** 2) - (price - forecast)) / 2

    prices, net_mw = list(steps.prices), list(steps.net_mw)
    while len(net_mw) > count:
        falls = -np.diff(net_mw)
        # Each choice has its loss, the quantity that goes, and the prices that take the place of those beside it.
        choices: list[tuple[float, int, list[float]]] = [
            (falls[0] * (above(prices[0]) + prices[0] - forecast), 0, []),
            (falls[-1] * above(prices[-1]), len(prices), []),
        ]
        for index in range(1, len(prices)):
            pair, sizes = prices[index - 1 : index + 1], falls[index - 1 : index + 1]
            mean = float(np.average(pair, weights=sizes))
            choices.append((float(sizes @ [above(price) - above(mean) for price in pair]), index, [mean]))
        _, index, replacement = min(choices)
        prices[max(index - 1, 0) : index + 1] = replacement
        del net_mw[index]
    return Steps(prices, net_mw)


def as_curves(by_period: Sequence[Steps], period_steps: int, filler_prices: Sequence[float]) -> Curves:
    """A shorter curve repeats its last step. One without any price takes its period's filler."""
    width = max(len(each.prices) for each in by_period)
    prices, net_mw = [], []
    for steps, filler in zip(by_period, filler_prices, strict=True):
        missing = width - len(steps.prices)
        prices.append(steps.prices + [steps.prices[-1] if steps.prices else filler] * missing)
        net_mw.append(steps.net_mw + [steps.net_mw[-1]] * missing)
    return Curves(np.array(prices).repeat(period_steps, axis=0), np.array(net_mw).repeat(period_steps, axis=0))
