"""The limits of the networks that bound most under one policy, and what they cost."""

from typing import NamedTuple

import numpy as np

from scheduler.schema.base import CARRIERS
from simulator.analysis.limits import Limit, NetworkLimits
from simulator.analysis.shadow_prices import ShadowPrices
from simulator.config.study import Config
from simulator.replay.day import PolicyDay

MAX_PER_NETWORK = 6


class BindingLimit(NamedTuple):
    """Hours are those of the whole run, and money is per day."""

    limit: Limit
    place: str
    """Where it was reached most often."""
    hours: float
    planned_hours: float
    value_per_mw: float | None
    """What the plans would have saved with one more MW, at their prices."""

    @property
    def rent(self) -> float | None:
        return None if self.value_per_mw is None else self.value_per_mw * abs(self.limit.bound)


class Congestion:
    """Takes one policy's days, in any order."""

    def __init__(self, config: Config) -> None:
        self._network = NetworkLimits(config.system)
        self._shadow_prices = ShadowPrices(config.system, self._network.limits)
        self._step_hours = config.step_minutes / 60
        self._days = 0
        self._steps_by_place = np.zeros(len(self._network.keys))
        self._hours, self._planned_hours, self._value_per_mw = np.zeros((3, len(self._network.limits)))

    def add(self, day: PolicyDay) -> None:
        if not self._network.limits:
            return
        realised_places = self._network.reached(day.dispatch.values)
        planned_places = self._network.reached(day.schedule.expected)
        realised = self._network.anywhere(realised_places)
        planned = self._network.anywhere(planned_places)
        # The mean flow of a plan on scenarios hides a limit that only some of them reach, so real time counts too.
        shadow_prices = self._shadow_prices.per_mwh(day.schedule.prices, realised | planned)
        self._days += 1
        self._steps_by_place += (realised_places | planned_places).sum(axis=0)
        self._hours += self._step_hours * realised.sum(axis=0)
        self._planned_hours += self._step_hours * planned.sum(axis=0)
        self._value_per_mw += self._step_hours * shadow_prices.sum(axis=0)

    def most_binding(self) -> list[BindingLimit]:
        """For each network: by rent, and then by hours."""
        found = [self._binding(index) for index in np.flatnonzero(self._hours + self._planned_hours).tolist()]
        found.sort(key=lambda each: (-round(each.rent or 0.0, 4), -each.hours, -each.planned_hours))
        by_network = [[each for each in found if each.limit.carrier == carrier] for carrier in CARRIERS]
        return [each for listed in by_network for each in listed[:MAX_PER_NETWORK]]

    def _binding(self, index: int) -> BindingLimit:
        limit = self._network.limits[index]
        steps = self._steps_by_place[self._network.starts[index] :][: len(limit.keys)]
        value = float(self._value_per_mw[index]) / self._days
        return BindingLimit(
            limit=limit,
            place=limit.keys[steps.argmax()][0],
            hours=float(self._hours[index]),
            planned_hours=float(self._planned_hours[index]),
            value_per_mw=None if np.isnan(value) else value,
        )
