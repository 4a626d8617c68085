"""Bid curves from plans on shifted price paths. The merit order sets the prices between the plans, and beyond them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import isotonic_regression

from scheduler.assets.grid_connection import GridConnection
from scheduler.markets.clearing import bidders, by_period, period_steps
from scheduler.markets.merit_order import MeritOrder, PriceRange
from scheduler.markets.steps import Steps, as_curves, shortened, without_idle_steps
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Curves, Scenarios, Schedule, Table

PRICE_PATHS = 9
WIDEST_SHIFT = 2.2
"""Of the outer price paths, in standard deviations of the price forecast's error."""
FURTHEST_PRICE = 100.0
"""Steps are sought up to this many times the largest price on any path, and at least to the value of lost load."""


@dataclass(frozen=True)
class Ladder:
    """Plans for tomorrow's price shifted from far down to far up."""

    task: Task
    price_paths: dict[Key, Array]
    deviations: dict[str, float]
    """The standard deviation of each connection's price."""
    plans: list[Schedule]

    @property
    def central(self) -> Schedule:
        return self.plans[len(self.plans) // 2]

    def inputs(self, path: int) -> Table:
        return Table.of({**self.task.inputs, **{key: rows[path] for key, rows in self.price_paths.items()}})

    def net_mw(self, link: GridConnection) -> Array:
        """By step and path: the quantities nearest to the plans' that never rise with the price."""
        planned = np.column_stack([plan.commitments[link.name, "nominated_mw"] for plan in self.plans])
        return np.array([isotonic_regression(row, increasing=False).x for row in planned])


class Bidder:
    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._links = bidders(planner.system)
        self._merit_order = MeritOrder(planner)

    def ladder(self, task: Task, draws: Scenarios) -> Ladder:
        evenly = np.linspace(-1, 1, PRICE_PATHS)
        shifts = WIDEST_SHIFT * evenly * np.sqrt(np.abs(evenly))  # closer together where most prices fall
        ladder = Ladder(task, {}, {}, [])
        for link in self._links:
            key = (link.name, "price_per_mwh")
            errors = by_period(draws.series[key] - task.inputs[key], link, self._planner.step_minutes)
            ladder.deviations[link.name] = float(np.sqrt((draws.probabilities @ errors**2).mean()))
            ladder.price_paths[key] = task.inputs[key] + shifts[:, None] * ladder.deviations[link.name]
        for path in range(PRICE_PATHS):
            ladder.plans.append(self._planner.plan(replace(task, inputs=ladder.inputs(path)), afresh=path == 0))
        return ladder

    def curves(self, ladder: Ladder, net_mw: Mapping[str, Array] | None = None) -> dict[str, Curves]:
        """`net_mw` may give the quantities on the ladder's paths, in place of its plans'."""
        return {
            link.name: self._curves(ladder, link, net_mw[link.name] if net_mw else ladder.net_mw(link))
            for link in self._links
        }

    def _curves(self, ladder: Ladder, link: GridConnection, net_mw: Array) -> Curves:
        minutes = self._planner.step_minutes
        length = period_steps(link, minutes)
        paths = by_period(ladder.price_paths[link.name, "price_per_mwh"], link, minutes)
        ranges = self._ranges(ladder, paths)
        responses = self._merit_order(ladder.task, link, ranges)
        max_import_mw, max_export_mw = (
            np.broadcast_to(each, len(net_mw)) for each in link.limits_mw(ladder.task.inputs)
        )
        forecasts = paths[len(paths) // 2, ::length].tolist()

        curves = []
        for period, forecast in enumerate(forecasts):
            steps = slice(period * length, (period + 1) * length)
            limits_mw = [max_import_mw[steps].min(), *net_mw[steps.start], -max_export_mw[steps].min()]
            parts = []
            for index, prices in enumerate(ranges):
                response = responses[index][period]
                if _switches(prices.plans, self._switched, steps):  # a start pays over many periods, or not at all
                    middle = float(prices.lowest[steps.start] + prices.highest[steps.start]) / 2
                    response = Steps([middle], limits_mw[index : index + 2])
                parts.append(
                    Steps(response.prices, np.clip(response.net_mw, limits_mw[index + 1], limits_mw[index]).tolist())
                )
            curve = _joined(parts, paths[:, steps.start].tolist())
            curves.append(shortened(curve, link.max_bid_steps, forecast, ladder.deviations[link.name]))
        return as_curves(curves, length, forecasts)

    @property
    def _switched(self) -> list[Key]:
        return [(unit.name, "on") for unit in self._planner.system.units if unit.commitment]

    def _ranges(self, ladder: Ladder, paths: Array) -> list[PriceRange]:
        lost_load = self._planner.system.electricity.unserved_cost_per_mwh
        furthest = np.full(paths.shape[1], max(FURTHEST_PRICE * np.abs(paths).max(), lost_load))
        last = len(paths) - 1
        pairs = [ladder.plans[low : low + 2] for low in range(last)]
        between = [
            PriceRange(paths[low], paths[low + 1], pair, ladder.inputs(low), pair) for low, pair in enumerate(pairs)
        ]
        below = PriceRange(-furthest, paths[0], ladder.plans[:1], ladder.inputs(0), [ladder.central])
        above = PriceRange(paths[last], furthest, ladder.plans[last:], ladder.inputs(last), [ladder.central])
        return [below, *between, above]


def _switches(plans: Sequence[Schedule], keys: list[Key], steps: slice) -> bool:
    return any((plans[0].commitments[key][steps] != plans[-1].commitments[key][steps]).any() for key in keys)


def _joined(parts: list[Steps], borders: list[float]) -> Steps:
    prices = list(parts[0].prices)
    net_mw = list(parts[0].net_mw)
    for border, part in zip(borders, parts[1:], strict=True):
        prices += [border, *part.prices]
        net_mw += part.net_mw
    return without_idle_steps(Steps(prices, net_mw))
