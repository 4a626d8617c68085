"""Two ways to a day's bid curves: a ladder of plans, and a two-stage programme over price scenarios."""

import itertools
from dataclasses import replace
from enum import Enum, auto
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from scheduler.algebra.expression import InputKey, total
from scheduler.algebra.problem import Problem
from scheduler.algebra.reading import Reader
from scheduler.algebra.stage import Role, Stage, Terminal
from scheduler.assets.commitment import StatusInput
from scheduler.markets.clearing import bidders, by_period, step_reached
from scheduler.planning.guide import guide_of
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task, stage_inputs
from scheduler.schema.base import Key
from scheduler.schema.networks import Node
from scheduler.schema.results import Array, Curves, Scenarios, Schedule, Table
from scheduler.system.model import stage_of_assets
from scheduler.system.system import System

PRICE_PATHS = 9
WIDEST_SHIFT = 2.2
"""Of the outer price paths, in standard deviations of the price forecast's error."""
LADDER_PROBABILITY = 0.5
"""Of its paths together, in the two-stage programme. With less, the curves overfit the draws."""


class _BidInput(Enum):
    CLEARS = auto()
    """With a connection and a step of its curve: 1 where that step clears."""


class Ladder(NamedTuple):
    """Plans for tomorrow's price shifted from far down to far up."""

    price_paths: dict[Key, Array]
    plans: list[Schedule]
    curves: dict[str, Curves]

    @property
    def central(self) -> Schedule:
        return self.plans[len(self.plans) // 2]


def plan_ladder(planner: Planner, task: Task, draws: Scenarios) -> Ladder:
    """Each plan's quantities are bid at the prices that lie nearest to its own."""
    links = bidders(planner.system)
    minutes = planner.step_minutes
    each_way = (min(PRICE_PATHS, *(link.max_bid_steps for link in links)) - 1) // 2
    evenly = np.arange(-each_way, each_way + 1) / max(each_way, 1)
    shifts = WIDEST_SHIFT * evenly * np.sqrt(np.abs(evenly))  # closer together where most prices fall
    paths = {}
    for link in links:
        key = (link.name, "price_per_mwh")
        errors = by_period(draws.series[key] - task.inputs[key], link, minutes)
        paths[key] = task.inputs[key] + shifts[:, None] * np.sqrt((draws.probabilities @ errors**2).mean())
    plans = []
    for number in range(len(shifts)):
        inputs = Table.of({**task.inputs, **{key: rows[number] for key, rows in paths.items()}})
        plans.append(planner.plan(replace(task, inputs=inputs), afresh=number == 0))
    curves = {}
    for link in links:
        prices = by_period(paths[link.name, "price_per_mwh"], link, minutes).T
        net_mw = np.column_stack([each.commitments[link.name, "nominated_mw"] for each in plans])
        curves[link.name] = Curves((prices[:, :-1] + prices[:, 1:]) / 2, _falling(net_mw))
    return Ladder(paths, plans, curves)


def _falling(net_mw: Array) -> Array:
    """The curves nearest to the plans' quantities that never rise with the price."""
    return np.array([isotonic_regression(row, increasing=False).x for row in net_mw])


class CurveOptimiser:
    """Chooses the quantities at a ladder's prices. Every scenario then plans its day around what clears in it.

    On the ladder's paths, units run as in its plans; in a draw they may be partly on.
    The ladder also values the stores.
    """

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._links = bidders(planner.system)
        self._problem = lru_cache(maxsize=2)(self._build)

    def __call__(self, task: Task, ladder: Ladder, scenarios: Scenarios) -> dict[str, Curves]:
        """The ladder's own paths join the scenarios, so that no step of a curve is left to chance."""
        system = self._planner.system
        paths = len(ladder.plans)
        drawn = len(scenarios.probabilities)
        series: dict[InputKey, Array] = {
            key: np.vstack([rows, ladder.price_paths.get(key, np.tile(task.inputs[key], (paths, 1)))])
            for key, rows in scenarios.series.items()
        }
        for link in self._links:
            prices = by_period(series[link.name, "price_per_mwh"], link, self._planner.step_minutes)
            reached = step_reached(ladder.curves[link.name].prices_per_mwh, prices)
            series |= {((link.name, step), _BidInput.CLEARS): 1.0 * (reached == step) for step in range(paths)}
        for unit in (each for each in system.units if each.commitment):
            free = unit.day_inputs(task.opening, task.inputs, self._planner.step_minutes / 60)
            running = [each.commitments[unit.name, "on"] for each in ladder.plans]
            for key in ((unit.name, StatusInput.MUST_RUN), (unit.name, StatusInput.MAY_RUN)):
                series[key] = np.vstack([np.tile(free[key], (drawn, 1)), running])
        probabilities = np.append(
            (1 - LADDER_PROBABILITY) * scenarios.probabilities, np.full(paths, LADDER_PROBABILITY / paths)
        )

        problem = self._problem(len(task.inputs.matrix), drawn + paths, paths)
        closing = _closing_values(ladder, problem.stages[1], system)
        task = Task(task.inputs, task.opening, Scenarios(series, probabilities), closing=closing)
        problem.restart()
        solution = problem.solve(*stage_inputs(system, problem.stages, task))
        chosen = Reader(problem.stages[0]).commitments(solution.cells[0])
        by_link = np.hsplit(chosen.matrix, len(self._links))
        return {
            link.name: replace(ladder.curves[link.name], net_mw=np.minimum.accumulate(net_mw, axis=1))
            for link, net_mw in zip(self._links, by_link, strict=True)
        }

    def _build(self, steps: int, count: int, paths: int) -> Problem:
        first = stage_of_assets(System(), Role.FIRST, self._planner.step_minutes)
        bids = {
            link.name: [first.commit(link, f"bid {step}", inf, -inf) for step in range(paths)] for link in self._links
        }
        day = self._planner.stage(Role.PLAN, first)
        for link in self._links:
            for step, (more, less) in enumerate(itertools.pairwise(bids[link.name])):
                first.require(link, f"falls after bid {step}", less <= more)
            clears = [day.inputs.named(((link.name, step), _BidInput.CLEARS)) for step in range(paths)]
            cleared = total(flag * bid for flag, bid in zip(clears, bids[link.name], strict=True))
            day.require(link, "clearing", day.commitments[link.name, "nominated_mw"] == cleared)
        for key in self._planner.system.levels():
            owner = Node(name=key[0])
            for step in range(paths - 1):
                shortfall = day.variable(owner, f"{key[1]} below target {step}", report=False)
                target = day.inputs.named(((key, step), Terminal.TARGET))
                day.require(owner, f"{key[1]} target {step}", day.reports[key] + shortfall >= target)
                day.penalise(day.inputs.named(((key, step), Terminal.SHORTFALL_PENALTY)) * shortfall)
        day.integer_hours = {(unit.name, "on"): 0.0 for unit in self._planner.system.units}
        return Problem([first, day], [1, count], [steps, steps], self._planner.settings)


def _closing_values(ladder: Ladder, day: Stage, system: System) -> dict[InputKey, float] | None:
    """The fuller a plan leaves a store, the less the last MWh is worth. Without later days, the targets stand."""
    closing: dict[InputKey, float] = {}
    guides = [guide_of(plan, system) for plan in ladder.plans]
    for key in day.states:
        lowest = [guide.values[key].lowest[-1] for guide in guides]
        highest = [guide.values[key].highest[-1] for guide in guides]
        if lowest != highest:
            return None
        values = np.sort(lowest)[::-1]
        if key not in system.levels():
            closing[key, Terminal.VALUE] = float(np.median(values))
            continue
        levels = np.sort([plan.expected[key][-1] for plan in ladder.plans])
        closing[key, Terminal.VALUE] = values[-1]
        for step in range(len(levels) - 1):
            closing[(key, step), Terminal.TARGET] = levels[step : step + 2].mean()
            closing[(key, step), Terminal.SHORTFALL_PENALTY] = values[step] - values[step + 1]
    return closing
