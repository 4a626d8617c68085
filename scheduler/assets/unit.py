"""Units, which turn one carrier into others. A kind of unit gives its ports, and needs no equations."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.expression import InputKey
from scheduler.algebra.stage import Stage
from scheduler.assets.asset import RealTimeStart, StateVariable
from scheduler.assets.commitment import closing_status
from scheduler.assets.operation import Operation, RampInput, is_available
from scheduler.assets.quick_start import QuickStart
from scheduler.assets.unit_spec import Port, UnitSpec
from scheduler.schema.base import Key
from scheduler.schema.results import Array, State, Table

__all__ = ["Port", "Unit"]


class Unit(UnitSpec):
    """A unit in operation, with the state that it carries from day to day."""

    def add_to(self, stage: Stage) -> None:
        Operation(stage, self).declare_running_cost(self.by_product_cost_per_mwh(stage))

    def states(self) -> dict[str, StateVariable]:
        status = self.commitment.states(self.opening_mw) if self.commitment else {}
        if not self.ramps:
            opening_mw = None
        elif status and not status["on"].opening:
            opening_mw = 0.0
        else:
            opening_mw = self.opening_mw and min(self.opening_mw, self.peak_mw)
        return status | {"output_mw": StateVariable(opening_mw, 0.0, self.peak_mw, "{:g} MW", is_level=False)}

    def memory_hours(self) -> float:
        """A plan looks further by itself where a start or a minimum time needs it."""
        return 24.0 if self.peak_mw and (self.ramps or self.commitment) else 0.0

    def day_inputs(self, opening: State, series: Table, step_hours: float) -> dict[InputKey, Array]:
        if not (self.commitment or (self.ramps and self.may_be_out)):
            return {}
        limits_mw = self.limits_mw(lambda key: series.get((self.name, key), self.given(key)))
        available = np.broadcast_to(is_available(*limits_mw), len(series.matrix))
        if self.commitment:
            return self.commitment.day_inputs(self.name, opening, available, step_hours)
        ran_before = opening.get((self.name, "output_mw"), 1.0) > 1e-6
        return {(self.name, RampInput.RETURNS): 1.0 - np.append(ran_before, available[:-1])}

    def real_time_start(self, stage: Stage) -> RealTimeStart | None:
        if self.commitment and self.commitment.notice_minutes is not None:
            return QuickStart(stage, self.name, self.commitment)
        return None

    def closing(self, opening: State, commitments: Mapping[Key, Array], step_hours: float) -> State:
        return closing_status(self.name, opening, commitments, step_hours) if self.commitment else {}

    def reopened(self, before: dict[str, float], given: dict[str, float]) -> dict[str, float]:
        """What is left unsaid follows from what is said, as it does in the config."""
        state = before | given
        if self.commitment:
            if "on" not in given and "output_mw" in given and (given["output_mw"] or self.min_mw):
                state["on"] = float(given["output_mw"] > 0)
            if state["on"] != before["on"] and "hours_since_switch" not in given:
                state["hours_since_switch"] = self.commitment.longest_hours
            if state["on"] != before["on"] and "output_mw" not in given:
                state.pop("output_mw", None)
                state |= {} if state["on"] else {"output_mw": 0.0}
        if not self.ramps:
            state.pop("output_mw", None)
        return state
