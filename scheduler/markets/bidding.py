"""Two ways to a day's bid curves: a ladder of plans, and a two-stage programme over price scenarios."""

import itertools
from dataclasses import replace
from functools import lru_cache
from math import inf
from typing import NamedTuple

import numpy as np
from scipy.optimize import isotonic_regression

from scheduler.algebra.expression import total
from scheduler.algebra.problem import Problem
from scheduler.algebra.reading import Reader
from scheduler.algebra.stage import Role, Stage
from scheduler.markets.clearing import bidders, by_period, step_reached
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task, stage_inputs
from scheduler.schema.base import Key
from scheduler.schema.networks import Node
from scheduler.schema.results import Array, Curves, Scenarios, Schedule, Table
from scheduler.system.model import stage_of_assets
from scheduler.system.system import System

RUNGS = 9
WIDEST = 2.2
"""The outer rungs, in standard deviations of the price forecast's error."""
LADDER_SHARE = 0.5
"""Of the probability in the two-stage programme. With less, the curves fit the chance of the draws."""


class Ladder(NamedTuple):
    """Plans for tomorrow's price shifted from far down to far up."""

    courses: dict[Key, Array]
    plans: list[Schedule]
    curves: dict[str, Curves]

    @property
    def central(self) -> Schedule:
        return self.plans[len(self.plans) // 2]


def climb(planner: Planner, task: Task, draws: Scenarios) -> Ladder:
    """Each plan's quantities are bid at the prices that lie nearest to its own."""
    links, minutes = bidders(planner.system), planner.step_minutes
    each_way = (min(RUNGS, *(link.max_bid_steps for link in links)) - 1) // 2
    reach = np.arange(-each_way, each_way + 1) / max(each_way, 1)
    shifts = WIDEST * reach * np.sqrt(np.abs(reach))  # closer together where most prices fall
    courses = {}
    for link in links:
        key = (link.name, "price_per_mwh")
        errors = by_period(draws.series[key] - task.inputs[key], link, minutes)
        courses[key] = task.inputs[key] + shifts[:, None] * np.sqrt((draws.probabilities @ errors**2).mean())
    plans = []
    for rung in range(len(shifts)):
        inputs = Table.of({**task.inputs, **{key: rows[rung] for key, rows in courses.items()}})
        plans.append(planner.plan(replace(task, inputs=inputs), afresh=not rung))
    curves = {}
    for link in links:
        prices = by_period(courses[link.name, "price_per_mwh"], link, minutes).T
        net_mw = np.column_stack([each.commitments[link.name, "nominated_mw"] for each in plans])
        curves[link.name] = Curves((prices[:, :-1] + prices[:, 1:]) / 2, _falling(net_mw))
    return Ladder(courses, plans, curves)


def _falling(net_mw: Array) -> Array:
    """The curves nearest to the plans' quantities that never rise with the price."""
    return np.array([isotonic_regression(row, increasing=False).x for row in net_mw])


class CurveOptimiser:
    """Chooses the quantities at a ladder's prices. Every scenario then plans its day around what clears in it.

    On the ladder's courses, units run as in its plans; in a draw they may be partly on.
    The ladder also values the stores.
    """

    def __init__(self, planner: Planner) -> None:
        self._planner, self._links = planner, bidders(planner.system)
        self._problem = lru_cache(maxsize=2)(self._build)

    def __call__(self, task: Task, ladder: Ladder, scenarios: Scenarios) -> dict[str, Curves]:
        """The ladder's own courses join the scenarios, so that no step of a curve is left to chance."""
        rungs, drawn, steps = len(ladder.plans), len(scenarios.probabilities), len(task.inputs.matrix)
        series = {
            key: np.vstack([rows, ladder.courses.get(key, np.tile(task.inputs[key], (rungs, 1)))])
            for key, rows in scenarios.series.items()
        }
        for link in self._links:
            prices = by_period(series[link.name, "price_per_mwh"], link, self._planner.step_minutes)
            reached = step_reached(ladder.curves[link.name].prices_per_mwh, prices)
            series |= {(link.name, f"reaches {rung}"): 1.0 * (reached == rung) for rung in range(rungs)}
        for unit in (each for each in self._planner.system.units if each.commitment):
            free = unit.day_inputs(task.opening, task.inputs, self._planner.step_minutes / 60)
            running = [each.commitments[unit.name, "on"] for each in ladder.plans]
            for key in ((unit.name, "must run"), (unit.name, "may run")):
                series[key] = np.vstack([np.tile(free[key], (drawn, 1)), running])
        chances = np.append((1 - LADDER_SHARE) * scenarios.probabilities, np.full(rungs, LADDER_SHARE / rungs))
        problem = self._problem(steps, drawn + rungs, rungs)
        task = Task(
            task.inputs,
            task.opening,
            Scenarios(series, chances),
            closing=_closing_values(ladder, problem.stages[1]),
        )
        problem.restart()
        chosen = Reader(problem.stages[0]).commitments(
            problem.solve(*stage_inputs(self._planner.system, problem.stages, task)).cells[0]
        )
        return {
            name: replace(each, net_mw=np.minimum.accumulate([chosen[name, f"bid {rung}"] for rung in range(rungs)]).T)
            for name, each in ladder.curves.items()
        }

    def _build(self, steps: int, count: int, rungs: int) -> Problem:
        first = stage_of_assets(System(), Role.FIRST, self._planner.step_minutes)
        bids = {
            link.name: [first.commit(link, f"bid {rung}", inf, -inf) for rung in range(rungs)] for link in self._links
        }
        day = self._planner.stage(Role.PLAN, first)
        for link in self._links:
            for rung, (more, less) in enumerate(itertools.pairwise(bids[link.name])):
                first.require(link, f"falls after bid {rung}", less <= more)
            cleared = total(
                day.input(link, f"reaches {rung}", report=False) * each for rung, each in enumerate(bids[link.name])
            )
            day.require(link, "clearing", day.commitments[link.name, "nominated_mw"] == cleared)
        for name, quantity in self._planner.system.levels():
            for rung in range(rungs - 1):
                owner, label = Node(name=name), f"{quantity} {rung}"
                shortfall = day.variable(owner, f"{label} below aim", report=False)
                day.require(
                    owner,
                    f"{label} aim",
                    day.reports[name, quantity] + shortfall >= day.input(owner, f"{label} aim", report=False),
                )
                day.steer(day.input(owner, f"{label} kink", report=False) * shortfall)
        day.whole_hours = {(unit.name, "on"): 0.0 for unit in self._planner.system.units}
        return Problem([first, day], [1, count], [steps, steps], self._planner.settings)


def _closing_values(ladder: Ladder, day: Stage) -> dict[Key, float] | None:
    """The fuller a plan leaves a store, the less the last MWh is worth. Without later days, the targets stand."""
    closing: dict[Key, float] = {}
    guides = [plan.guide for plan in ladder.plans if plan.guide]
    for name, quantity in day.states:
        ends = [guide[name, f"{quantity} {side}"][-1] for guide in guides for side in ("least", "most")]
        if ends[::2] != ends[1::2]:
            return None
        levels, worths = np.sort([plan.expected[name, quantity][-1] for plan in ladder.plans]), np.sort(ends[::2])[::-1]
        stored = (name, f"{quantity} 0 aim") in day.inputs
        closing[name, f"{quantity} worth"] = worths[-1] if stored else float(np.median(worths))
        for rung in range(len(levels) - 1) if stored else ():
            closing[name, f"{quantity} {rung} aim"] = levels[rung : rung + 2].mean()
            closing[name, f"{quantity} {rung} kink"] = worths[rung] - worths[rung + 1]
    return closing
