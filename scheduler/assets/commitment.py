"""Unit commitment: starts and stops are decided day-ahead, and the hours on or off carry across midnight."""

import sys
from collections.abc import Mapping
from enum import Enum, auto
from math import ceil
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import StrictBool

from scheduler.algebra.expression import Expression, InputKey, Value, total
from scheduler.algebra.stage import Named, Role, Stage, Switched
from scheduler.assets.asset import StateVariable
from scheduler.schema.base import Carrier, Key, NonNegative, Strict
from scheduler.schema.results import Array, State
from scheduler.schema.series import NOT_NEGATIVE, Profile

REAL_STATUS = ("running", "started", "stopped")
"""Of a unit with a notice time, these may differ from the plan's on, starts and stops."""


class StatusInput(Enum):
    MUST_RUN = auto()
    MAY_RUN = auto()
    WAS_ON = auto()
    """1 in the first step, if the unit ran before it."""
    STEPS_AVAILABLE = auto()
    """Since the last outage, this step included."""


class Commitment(Strict):
    """Whether the unit runs is decided day-ahead, step by step."""

    start_cost: Annotated[float | Profile, NOT_NEGATIVE] = 0.0
    """Paid for each start."""
    cost_per_hour: Annotated[float | Profile, NOT_NEGATIVE] = 0.0
    """Paid for each hour that the unit runs."""
    min_up_hours: NonNegative = 0.0
    """Once started, it runs at least this long, or until an outage."""
    min_down_hours: NonNegative = 0.0
    """Once stopped, it rests at least this long."""
    notice_minutes: NonNegative | None = None
    """Lets real time start it with this much notice, to keep demand served. Default: it runs only as planned."""
    opening_on: StrictBool | None = None
    """Whether it is running before the run. Default: if `opening_mw` is above 0."""
    opening_hours: NonNegative | None = None
    """How long it has been on or off by then. Default: long enough to switch at once."""

    @property
    def longest_hours(self) -> float:
        return max(self.min_up_hours, self.min_down_hours)

    def states(self, opening_mw: float | None) -> dict[str, StateVariable]:
        on = bool(opening_mw) if self.opening_on is None else self.opening_on
        hours = self.longest_hours if self.opening_hours is None else self.opening_hours
        return {
            "on": StateVariable(float(on), 0.0, 1.0, is_level=False),
            "hours_since_switch": StateVariable(hours, 0.0, sys.float_info.max, "for {:g} h", is_level=False),
        }

    def day_inputs(self, name: str, opening: State, available: Array, step_hours: float) -> dict[InputKey, Array]:
        """What earlier days still require of this one, and what its outages lift."""
        on = opening[name, "on"]
        hours = opening[name, "hours_since_switch"]
        step = np.arange(len(available))
        held = hours + step * step_hours < (self.min_up_hours if on else self.min_down_hours) - 1e-9
        steps_available = step - np.maximum.accumulate(np.where(available, -1, step))
        return {
            (name, StatusInput.MUST_RUN): on * (held & (steps_available > step)),
            (name, StatusInput.MAY_RUN): np.where(held, on, 1.0) * available,
            (name, StatusInput.WAS_ON): np.where(step == 0, on, 0.0),
            (name, StatusInput.STEPS_AVAILABLE): steps_available.astype(float),
        }


class Status(NamedTuple):
    on: Expression
    starts: Expression
    stops: Expression
    called: Value = 0.0
    """1 where real time runs it against the plan."""


def add_commitment(
    stage: Stage, unit: Named, terms: Commitment | None, sector: Carrier, min_mw: Value, may_be_out: bool
) -> Status:
    """A unit without commitment is always on."""
    if not terms:
        return Status(Expression.of(1.0), Expression({}), Expression({}))
    must_run, may_run, was_on, steps_available = (stage.parameter(unit, each) for each in StatusInput)
    stage.is_decomposable = False
    on = stage.commit(unit, "on", may_run, must_run, integer=True)
    starts, stops = stage.commit(unit, "starts", 1.0), stage.commit(unit, "stops", 1.0)
    start_cost = stage.value(unit, "start_cost", terms.start_cost) / stage.hours
    stage.pay_ahead(sector, "start", start_cost * starts)
    if stage.decides_commitments:
        cost_of_one = Expression.of(stage.hours * start_cost)
        stage.switched[unit.name, "on"] = Switched(
            on.index, cost_of_one, terms.min_up_hours, terms.min_down_hours, Expression.of(min_mw)
        )
        stage.add_terminal_value((unit.name, "on"), on)

        def lags(hours: float) -> range:
            return range(max(ceil(min(hours, stage.role.longest_hours) / stage.hours - 1e-9), 1))

        binding = (
            starts.lagged(lag) * (stage.derive(np.less, lag, steps_available) if may_be_out and lag else 1.0)
            for lag in lags(terms.min_up_hours)
        )
        stage.require(unit, "start or stop", on - on.lagged(1) - was_on == starts - stops)
        stage.require(unit, "minimum up time", total(binding) <= on)
        stage.require(unit, "minimum down time", total(map(stops.lagged, lags(terms.min_down_hours))) <= 1 - on)
    if terms.notice_minutes is None or stage.role is not Role.REAL:
        return Status(on, starts, stops)
    running, started, stopped = (stage.input(unit, name, required=False) for name in REAL_STATUS)
    stage.pay(sector, "start", start_cost * (started - starts))
    return Status(running, started, stopped, running - on)


def closing_status(name: str, opening: State, decided: Mapping[Key, Array], step_hours: float) -> State:
    on = decided.get((name, "running"), decided[name, "on"])
    switches = np.flatnonzero(np.diff(on, prepend=opening[name, "on"]))
    if len(switches):
        hours = float(len(on) - switches[-1]) * step_hours
    else:
        hours = opening[name, "hours_since_switch"] + len(on) * step_hours
    return {(name, "on"): float(on[-1]), (name, "hours_since_switch"): hours}
