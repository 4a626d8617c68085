"""A unit's load as its minimum plus segments, along each of which fuel and cost are linear."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from scheduler.algebra.big_m import big_m
from scheduler.algebra.cells import Cells
from scheduler.algebra.expression import Expression, Value, total
from scheduler.algebra.reading import Evaluator
from scheduler.algebra.stage import Stage
from scheduler.assets.curve import Curve, knots_mw
from scheduler.assets.ties import TIE_BREAK_PER_MWH
from scheduler.assets.unit_spec import UnitSpec
from scheduler.schema.results import Array

MISPLACED_MW = 1e-6


class Load(NamedTuple):
    """A unit's load, and how it stands to the unit's status."""

    mw: Expression
    running: Expression
    while_off_mw: Value
    below_minimum_mw: Value


class PartLoad:
    def __init__(
        self, stage: Stage, unit: UnitSpec, load: Load, max_mw: Value, on_is_variable: bool, is_called: bool
    ) -> None:
        self._stage = stage
        self._unit = unit
        self._load = load
        self._knots_mw = knots_mw(unit.curves, unit.min_mw, unit.peak_mw)
        if is_called:  # it is partly on, so one slope from end to end is as near as several
            self._knots_mw = self._knots_mw[[0, -1]]
        self._widths_mw = [
            stage.derive(np.clip, max_mw - low, 0.0, high - low)
            for low, high in zip(self._knots_mw[:-1].tolist(), self._knots_mw[1:].tolist(), strict=True)
        ]
        limits_mw = [(big_m(stage, width) if on_is_variable else width) * load.running for width in self._widths_mw]
        self._segments = [
            stage.variable(unit, f"segment {number}", upper=limit_mw, report=False)
            for number, limit_mw in enumerate(limits_mw, start=1)
        ]
        along_curve = unit.min_mw * load.running + total(self._segments) + load.while_off_mw - load.below_minimum_mw
        output = stage.reports[unit.name, "output_mw"]
        stage.define(unit, "segments", output, along_curve - (load.mw - output))
        if len(self._segments) > 1 and not stage.role.is_approximate:
            self._keep_in_order()

    def amount(self, curve: Curve) -> Expression:
        """The fuel or the cost per hour."""
        load = self._load
        min_mw = self._unit.min_mw
        along = zip(curve.slopes(self._knots_mw).tolist(), self._segments, strict=True)
        at_minimum = min_mw * load.running + load.while_off_mw - load.below_minimum_mw
        return self._per_mwh_at_minimum(curve) * at_minimum + total(slope * segment for slope, segment in along)

    def slope_range(self, curve: Curve) -> tuple[float, float]:
        """The minimum and the maximum that one more MWh takes."""
        slopes = [self._per_mwh_at_minimum(curve), *curve.slopes(self._knots_mw).tolist()]
        return min(slopes), max(slopes)

    def _per_mwh_at_minimum(self, curve: Curve) -> float:
        load_mw = self._unit.min_mw or curve.loads_mw[1]
        return float(curve.at(load_mw) / load_mw)

    def _keep_in_order(self) -> None:
        """A solver fills the segments in order by itself, unless the curve is not convex or waste pays."""
        stage = self._stage
        unit = self._unit
        running = self._load.running
        exact = stage.switch()
        widths_mw = [big_m(stage, width, exact) for width in self._widths_mw]
        for number in range(1, len(self._segments)):
            lower = self._segments[number - 1]
            higher = self._segments[number]
            is_full = stage.variable(unit, f"segment {number} is full", upper=1, integer=True, when=exact)
            # A unit that is partly on has that share of each segment.
            filled_mw = self._widths_mw[number - 1] * (running + is_full - 1)
            stage.require(unit, f"segment {number} filled", lower >= filled_mw, when=exact)
            stage.require(unit, f"segment {number + 1} opened", higher <= widths_mw[number] * is_full, when=exact)
            stage.penalise(number * TIE_BREAK_PER_MWH * stage.hours * higher)  # or free fuel would call in binaries
        rooms = [width * running - segment for width, segment in zip(self._widths_mw, self._segments, strict=True)]
        stage.hooks.lazy_constraints.append(_InOrder(Evaluator([*self._segments[1:], *rooms[:-1]]), exact.index))


@dataclass
class _InOrder:
    """No segment is used while one below it has room."""

    used_and_room_mw: Evaluator
    switch: int

    def enforce(self, cells: Cells, round_number: int) -> bool:
        used_mw, room_mw = np.hsplit(self.used_and_room_mw(cells), 2)
        misplaced_mw: Array = np.minimum(used_mw, room_mw.cumsum(axis=1))
        failing = misplaced_mw.max(axis=1) > MISPLACED_MW
        return bool(failing.any()) and cells.switch_on(self.switch, failing, round_number)
