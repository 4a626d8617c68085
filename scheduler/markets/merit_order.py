"""The prices at which a plant changes what it buys in one bid period, while the rest of its day stays as planned."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from scheduler.algebra.inputs import terminal_inputs
from scheduler.algebra.problem import Problem
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.commitment import StatusInput
from scheduler.assets.grid_connection import GridConnection
from scheduler.markets.clearing import period_steps
from scheduler.markets.steps import Steps
from scheduler.planning.guide import guide_of
from scheduler.planning.planner import Planner
from scheduler.planning.task import Task, stage_inputs
from scheduler.schema.base import NOTICEABLE_MW, Key
from scheduler.schema.results import Array, Schedule, State, Table
from scheduler.schema.terminal_value import TerminalValue
from scheduler.system.reserve_rule import add_reserve_rule
from scheduler.system.slack_penalties import set_premiums

MAX_SOLVES = 120
PRICE_NOISE = 1e-7  # of the prices in question


class PriceRange(NamedTuple):
    """Prices by step, and the plans that were made for its ends. A range beyond the outer plans has one."""

    lowest: Array
    highest: Array
    plans: Sequence[Schedule]
    inputs: Table
    likely_plans: Sequence[Schedule]
    """Those whose states a period opens on. A price beyond all plans is most often a short spike."""


class _Point(NamedTuple):
    """The best response to one price. Its cost is linear in the price: `other_costs + price * net_mw`."""

    price: float
    net_mw: float
    other_costs: float


class MeritOrder:
    """Each period of each range is a small programme of its own. All are solved together, as copies of one stage."""

    def __init__(self, planner: Planner) -> None:
        self._planner = planner
        self._problem = lru_cache(maxsize=4)(self._build)

    def __call__(self, task: Task, link: GridConnection, ranges: Sequence[PriceRange]) -> list[list[Steps]]:
        """By range and period."""
        length = period_steps(link, self._planner.step_minutes)
        periods = len(task.inputs.matrix) // length
        problem, objective = self._problem(len(ranges) * periods, length)
        stage = problem.stages[0]
        inputs = np.vstack([self._inputs(stage, task, link, each, length) for each in ranges])
        for memory in stage.hooks.memories:
            memory.open(inputs, length, task.opening)
        price_column = stage.inputs[link.name, "price_per_mwh"]
        lowest = np.concatenate([each.lowest[::length] for each in ranges])
        highest = np.concatenate([each.highest[::length] for each in ranges])
        for prices in (lowest, highest):  # no slack may pay, at any price that is tried
            inputs[:, price_column] = prices.repeat(length)
            stage.inputs.fill(inputs)
            set_premiums([stage], [inputs])
        net_import = Evaluator([stage.reports[link.name, "import_mw"] - stage.reports[link.name, "export_mw"]])

        def respond(prices: Array) -> list[_Point]:
            inputs[:, price_column] = prices.repeat(length)
            cells = problem.solve([inputs], [None]).cells[0]
            net_mw = net_import(cells).reshape(-1, length).mean(axis=1)
            cost_per_h = objective(cells).reshape(-1, length).mean(axis=1) / stage.hours
            return list(map(_Point, prices.tolist(), net_mw.tolist(), (cost_per_h - prices * net_mw).tolist()))

        problem.restart()
        searches = list(map(_Search, respond(lowest), respond(highest)))
        prices = highest
        for _ in range(MAX_SOLVES):
            if all(search.is_done for search in searches):
                break
            prices = np.array([search.next_price(last) for search, last in zip(searches, prices, strict=True)])
            for search, point in zip(searches, respond(prices), strict=True):
                search.take(point)
        found = [search.steps() for search in searches]
        return [found[first : first + periods] for first in range(0, len(found), periods)]

    def _build(self, copies: int, length: int) -> tuple[Problem, Evaluator]:
        stage = self._planner.stage(Role.RESPONSE)
        add_reserve_rule(stage)
        settings = self._planner.settings.model_copy(update={"formulation": "fast"})
        return Problem([stage], [copies], [length], settings), Evaluator([stage.objective()])

    def _inputs(self, stage: Stage, task: Task, link: GridConnection, prices: PriceRange, length: int) -> Array:
        """Each period opens on the planned state, and ends on the plan's marginal values."""
        system = self._planner.system
        is_outer = len(prices.plans) == 1
        (inputs,), _ = stage_inputs(system, [stage], replace(task, inputs=prices.inputs, later=None, closing={}))
        firsts = slice(None, None, length)
        lasts = slice(length - 1, None, length)
        deviation_cost = link.deviation_cost_per_mwh(task.inputs) * np.ones(len(inputs))

        values = {}
        states = system.states()
        guides = [guide_of(plan, system).values for plan in prices.plans]
        inputs[firsts, stage.opens.index] = 1
        for key, carried in stage.states.items():
            planned = np.mean([plan.expected[key] for plan in prices.likely_plans], axis=0)
            before = np.clip(planned[lasts][:-1], carried.lower, carried.upper)
            inputs[length::length, carried.opening_lower] = inputs[length::length, carried.opening_upper] = before
            below = above = np.mean([guide[key].highest[1:] for guide in guides], axis=0)
            if is_outer and states[key].is_level:
                state = states[key]
                below = below + deviation_cost * _undelivered(planned - state.lower, state.max_fall_per_h, stage)
                above = above - deviation_cost * _undelivered(state.upper - planned, state.max_rise_per_h, stage)
            values[key] = TerminalValue.around(planned, below, above)
        for key in stage.switched:
            loss_per_mwh = deviation_cost + np.abs(task.inputs[link.name, "price_per_mwh"])
            values[key] = _follow_commitment(stage, inputs, key, prices.plans, task.opening, length, loss_per_mwh)
        for key, by_step in terminal_inputs(values).items():
            if key in stage.inputs:  # only stored energy has breakpoints
                inputs[lasts, stage.inputs[key]] = by_step[lasts]
        return inputs


def _undelivered(stock_mwh: Array, rate_mw: float, stage: Stage) -> Array:
    """Every period offers the same stock. If all clear, this many MWh are deviations for each that is delivered."""
    if not 0 < rate_mw < np.inf:
        return np.ones(len(stock_mwh))
    deliverable_steps = np.maximum(stock_mwh / rate_mw / stage.hours, 1.0)
    return np.maximum(len(stock_mwh) / deliverable_steps - 1, 0.0)


def _follow_commitment(
    stage: Stage, inputs: Array, key: Key, plans: Sequence[Schedule], opening: State, length: int, loss_per_mwh: Array
) -> TerminalValue:
    """Between two plans, a unit runs as they do. Beyond them it may switch, if one period pays for all of that."""
    unit = stage.switched[key]
    on = np.array([plan.commitments[key] for plan in plans])
    was_on = np.append(opening[key], on.max(axis=0)[:-1])
    inputs[::length, stage.inputs[key[0], StatusInput.WAS_ON]] = was_on[::length]
    if len(plans) > 1:
        inputs[:, stage.inputs[key[0], StatusInput.MUST_RUN]] = on.min(axis=0)
        inputs[:, stage.inputs[key[0], StatusInput.MAY_RUN]] = on.max(axis=0)
    runs_next = np.append(on.max(axis=0)[1:], on.max(axis=0)[-1])
    # A minimum time forces the unit to deviate in the periods that follow.
    loss_per_h = unit.min_mw.at(inputs) * loss_per_mwh
    if_stopped = unit.start_cost.at(inputs) + max(unit.min_down_hours - length * stage.hours, 0.0) * loss_per_h
    if_started = max(unit.min_up_hours - length * stage.hours, 0.0) * loss_per_h
    return TerminalValue.linear(np.where(runs_next, if_stopped, -if_started * (len(plans) == 1)))


class _Search:
    """Eisner and Severance's method. Where two responses' cost lines cross, a third is better, or there is a step."""

    def __init__(self, lowest: _Point, highest: _Point) -> None:
        self._settled = [lowest]
        self._waiting = [highest]
        self._prices: list[float] = []
        self._skip_equal()

    @property
    def is_done(self) -> bool:
        return not self._waiting

    def next_price(self, otherwise: float) -> float:
        if self.is_done:
            return otherwise
        left, right = self._settled[-1], self._waiting[-1]
        crossing = (right.other_costs - left.other_costs) / (left.net_mw - right.net_mw)
        return min(max(crossing, left.price), right.price)

    def take(self, point: _Point) -> None:
        if self.is_done:
            return
        left, right = self._settled[-1], self._waiting[-1]
        is_between = right.net_mw + NOTICEABLE_MW < point.net_mw < left.net_mw - NOTICEABLE_MW
        gain = left.other_costs - point.other_costs + point.price * (left.net_mw - point.net_mw)
        if is_between and gain > PRICE_NOISE * abs(point.price) * (left.net_mw - right.net_mw):
            self._waiting.append(point)
        else:
            self._settle(point.price)

    def steps(self) -> Steps:
        while not self.is_done:
            self._settle(self.next_price(0.0))
        return Steps(self._prices, [point.net_mw for point in self._settled])

    def _settle(self, price: float) -> None:
        self._prices.append(price)
        self._settled.append(self._waiting.pop())
        self._skip_equal()

    def _skip_equal(self) -> None:
        while self._waiting and self._waiting[-1].net_mw > self._settled[-1].net_mw - NOTICEABLE_MW:
            self._waiting.pop()
