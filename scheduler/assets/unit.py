"""Units, which turn one carrier into others. A kind of unit gives its ports, and needs no equations."""

from typing import NamedTuple

from scheduler.algebra.stage import Stage
from scheduler.assets.asset import Asset, StateVariable
from scheduler.assets.commitment import Commitment, closing_status
from scheduler.assets.operation import add_operation
from scheduler.assets.regulation import Regulation
from scheduler.results import Array, State, Table
from scheduler.schema.base import Carrier, Key, NonNegative, Number, Positive, Problem, Site, out_of_order


class Port(NamedTuple):
    """A connection that gives `per_output` MW for each MW of the unit's main output, or takes it if negative."""

    quantity: str
    carrier: Carrier
    node: str
    per_output: float
    cost_per_mwh: float = 0.0

    @property
    def site(self) -> Site:
        return self.carrier, self.node


class Unit(Asset):
    """What all units share. Limits and costs refer to the unit's main output."""

    max_mw: Positive
    """Greatest output."""
    min_mw: NonNegative = 0.0
    """Least output while running."""
    cost_per_mwh: Number = 0.0
    """Cost of output, besides what the unit draws from the networks."""
    ramp_up_mw_per_h: Positive | None = None
    """Fastest rise of output. Default: no limit."""
    ramp_down_mw_per_h: Positive | None = None
    """Fastest fall of output. Default: no limit."""
    opening_mw: NonNegative | None = None
    """Output in the step before the run. Default: the first step is free of ramp limits."""
    regulation: Regulation | None = None
    """Binds the unit to a day-ahead schedule. Without it, the unit moves freely in real time."""
    commitment: Commitment | None = None
    """Lets the unit be switched off. Without it, the unit always runs, at `min_mw` or more."""

    def problems(self) -> list[Problem]:
        found = out_of_order(self, "min_mw", "max_mw") + out_of_order(self, "opening_mw", "max_mw")
        if self.commitment and self.commitment.opening_on is False and self.opening_mw:
            found.append((("commitment", "opening_on"), "is false, but opening_mw is above 0; change one of them"))
        if self.regulation:
            up, down = self.regulation.up_cost_per_mwh, self.regulation.down_cost_per_mwh
            if (self.cost_per_mwh if up is None else up) + (-self.cost_per_mwh if down is None else down) < 0:
                text = "refunds more than moving up costs, so doing both would earn money; make the refund smaller"
                found.append((("regulation", "down_cost_per_mwh"), text))
        return found

    def ports(self) -> list[Port]:
        """What it gives to the networks and takes from them, the main output first (Turk et al., eqs. 53-58)."""
        raise NotImplementedError

    def output_range_mw(self) -> tuple[float, float]:
        return self.min_mw, self.max_mw

    @property
    def sector(self) -> Carrier:
        return self.ports()[0].carrier

    @property
    def ramps(self) -> bool:
        return bool(self.ramp_up_mw_per_h or self.ramp_down_mw_per_h)

    def add_to(self, stage: Stage) -> None:
        add_operation(stage, self)

    def states(self) -> dict[str, StateVariable]:
        status = self.commitment.states(self.opening_mw) if self.commitment else {}
        output_mw = 0.0 if status and not status["on"].opening else self.opening_mw
        return status | {"output_mw": StateVariable(output_mw if self.ramps else None, 0.0, self.max_mw, "{:g} MW")}

    def plan_inputs(self, opening: State, steps: int, step_hours: float) -> dict[Key, Array]:
        return self.commitment.plan_inputs(self.name, opening, steps, step_hours) if self.commitment else {}

    def closing(self, opening: State, commitments: Table, step_hours: float) -> State:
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
