"""Unit commitment: starts and stops are decided day-ahead, and the hours on or off carry across midnight."""

from collections.abc import Sequence
from math import ceil
from typing import NamedTuple

import numpy as np

from scheduler.algebra.expression import Expression, total
from scheduler.algebra.stage import LONGEST_DAY_HOURS, Stage
from scheduler.assets.conversion import ports
from scheduler.results import Array, State, Table
from scheduler.system.system import Key
from scheduler.system.units import Unit


class Status(NamedTuple):
    on: Expression
    starts: Expression
    stops: Expression


def add_commitment(stage: Stage, unit: Unit) -> Status:
    """A unit without commitment is always on."""
    if not (terms := unit.commitment):
        return Status(Expression.of(1.0), Expression({}), Expression({}))
    must, may, was_on = (stage.input(unit, name, report=False) for name in ("must run", "may run", "was on"))
    on = stage.commit(unit, "on", may, must, integer=True)
    starts, stops = stage.commit(unit, "starts", 1.0), stage.commit(unit, "stops", 1.0)
    stage.pay_ahead(ports(unit)[0].carrier, "start", terms.start_cost / stage.hours * starts)
    if stage.ahead:

        def within(event: Expression, hours: float) -> Expression:
            steps = max(ceil(min(hours, LONGEST_DAY_HOURS) / stage.hours), 1)
            return total(event.lagged(lag) for lag in range(steps))

        stage.require(unit, "start or stop", on - on.lagged(1) - was_on == starts - stops)
        stage.require(unit, "minimum up time", within(starts, terms.min_up_hours) <= on)
        stage.require(unit, "minimum down time", within(stops, terms.min_down_hours) <= 1 - on)
    return Status(on, starts, stops)


def opening_status(unit: Unit) -> State:
    if not (terms := unit.commitment):
        return {}
    on = bool(unit.opening_mw) if terms.opening_on is None else terms.opening_on
    hours = max(terms.min_up_hours, terms.min_down_hours) if terms.opening_hours is None else terms.opening_hours
    return {(unit.name, "on"): float(on), (unit.name, "hours_since_switch"): hours}


def status_inputs(units: Sequence[Unit], opening: State, steps: int, step_hours: float) -> dict[Key, Array]:
    """What earlier days still require of this one."""
    series: dict[Key, Array] = {}
    for unit in units:
        if terms := unit.commitment:
            on, hours = opening[unit.name, "on"], opening[unit.name, "hours_since_switch"]
            held = hours + np.arange(steps) * step_hours < (terms.min_up_hours if on else terms.min_down_hours)
            series[unit.name, "must run"] = np.where(held, on, 0.0)
            series[unit.name, "may run"] = np.where(held, on, 1.0)
            series[unit.name, "was on"] = np.where(np.arange(steps) == 0, on, 0.0)
    return series


def closing_statuses(units: Sequence[Unit], opening: State, commitments: Table, step_hours: float) -> State:
    state: dict[Key, float] = {}
    for name in (unit.name for unit in units if unit.commitment):
        on = commitments[name, "on"]
        switches = np.flatnonzero(np.diff(on, prepend=opening[name, "on"]))
        earlier_hours, since = (0.0, switches[-1]) if len(switches) else (opening[name, "hours_since_switch"], 0)
        state[name, "on"] = float(on[-1])
        state[name, "hours_since_switch"] = earlier_hours + float(len(on) - since) * step_hours
    return state
