"""Demands."""

from dataclasses import dataclass

import numpy as np

from scheduler.algebra.expression import Expression
from scheduler.algebra.law import Law
from scheduler.algebra.stage import LONGEST_DAY_HOURS, Role, Stage
from scheduler.assets.netting import NetFlows
from scheduler.results import Array
from scheduler.system.assets import Demand, Shift
from scheduler.system.system import System


def add_demand(stage: Stage, demand: Demand, system: System) -> None:
    """A withdrawal that may go unserved (Turk et al., eq. 46)."""
    wanted = stage.input(demand, "demand_mw")
    if demand.shift:
        wanted += _add_shift(stage, demand, demand.shift, wanted, system.network(demand.carrier).unserved_cost_per_mwh)
    stage.inject(demand.carrier, demand.node, -wanted)
    stage.shortfall_limits[demand.carrier, demand.node].append(wanted)


def _add_shift(stage: Stage, demand: Demand, shift: Shift, wanted: Expression, lost_load_per_mwh: float) -> Expression:
    """The extra consumption. The backlog never exceeds what the rest of the day can make good."""
    movable, lowest, highest = (stage.input(demand, name, report=False) for name in ("movable", "lead", "lag"))
    limit_mwh = shift.max_mwh or shift.max_mw * LONGEST_DAY_HOURS
    less = stage.variable(demand, "reduced_mw", upper=movable)
    more = stage.variable(demand, "raised_mw", upper=shift.max_mw)
    backlog = stage.variable(demand, "backlog_mwh", lowest, highest)
    before = stage.previous(demand, "backlog_mwh", backlog, -limit_mwh, limit_mwh)
    stage.require(demand, "backlog", backlog == before + stage.hours * (less - more))
    stage.pay(demand.carrier, "shift", shift.cost_per_mwh * less)
    if stage.role is Role.REAL:
        # Demand put off beyond the end of a window would otherwise seem to vanish.
        overdue = stage.variable(demand, "overdue", report=False)
        allowed = stage.input(demand, "planned backlog", report=False)
        stage.require(demand, "backlog target", backlog - overdue <= allowed)
        stage.steer(lost_load_per_mwh / 2 * stage.closes * overdue)
    stage.laws.append(NetFlows({(demand.name, "reduced_mw"): less, (demand.name, "raised_mw"): more}))
    stage.laws.append(_ShiftLimits(stage, shift.max_mw, limit_mwh, wanted, movable, lowest, highest))
    return more - less


@dataclass(eq=False)
class _ShiftLimits(Law):
    stage: Stage
    max_mw: float
    limit_mwh: float
    wanted: Expression
    movable: Expression
    lowest: Expression
    highest: Expression

    def prepare(self, inputs: Array) -> None:
        hours_left = inputs[:, self.stage.hours_left.index]
        inputs[:, self.movable.index] = movable_mw = np.minimum(inputs[:, self.wanted.index], self.max_mw)
        so_far_mwh = np.cumsum(movable_mw) * self.stage.hours
        last_of_day = np.arange(len(inputs)) + (hours_left / self.stage.hours).round().astype(int)
        inputs[:, self.lowest.index] = -np.minimum(so_far_mwh[last_of_day] - so_far_mwh, self.limit_mwh)
        inputs[:, self.highest.index] = np.minimum(self.max_mw * hours_left, self.limit_mwh)
