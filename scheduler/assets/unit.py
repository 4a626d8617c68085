"""Units, which turn one carrier into others. A kind of unit gives its ports, and needs no equations."""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any, ClassVar, NamedTuple

import numpy as np

from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.stage import NO_LIMIT_MW, Stage
from scheduler.assets.asset import LONGEST_GUESS_HOURS, Asset, StateVariable
from scheduler.assets.commitment import Commitment, closing_status
from scheduler.assets.operation import Operation, is_available
from scheduler.assets.regulation import Regulation
from scheduler.schema.base import Carrier, ConfigProblem, Key, NonNegative, Positive, Site, marked, out_of_order
from scheduler.schema.results import Array, State, Table
from scheduler.schema.series import Cost, Limit, Measure, Outage, Profile, SeriesSpec, highest

MODEST_MARGIN, LEAST_COST_PER_MWH = 0.25, 20.0


class Port(NamedTuple):
    """A connection that gives, or takes, `per_output` MW for each MW of the unit's main output."""

    quantity: str
    site: Site
    gives: bool
    per_output: Value = 1.0


class Unit(Asset):
    """What all units share. Limits and costs refer to the unit's main output."""

    produces: ClassVar[bool] = True
    limit_keys: ClassVar[tuple[str, ...]] = ("max_mw",)
    sector: ClassVar[Carrier]

    max_mw: Limit
    """Greatest output. Where it is 0 or below `min_mw`, the unit is out."""
    outages: tuple[Outage, ...] = ()
    """When it cannot run, such as `[2025-07-01..2025-07-21]`."""
    min_mw: NonNegative = 0.0
    """Least output while running."""
    cost_per_mwh: Cost = 0.0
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

    def problems(self) -> list[ConfigProblem]:
        found = (
            out_of_order(self, "min_mw", "max_mw") + out_of_order(self, "opening_mw", "max_mw") if self.max_mw else []
        )
        if isinstance(self.max_mw, Profile) and 0 < self.peak_mw < self.min_mw:
            found.append((("min_mw",), "is above every value of max_mw; lower the one or raise the other"))
        if self.commitment and self.commitment.opening_on is False and self.opening_mw:
            found.append((("commitment", "opening_on"), "is false, but opening_mw is above 0; change one of them"))
        if (terms := self.regulation) and not isinstance(cost := self.cost_per_mwh, Profile):
            up = cost if terms.up_cost_per_mwh is None else terms.up_cost_per_mwh
            down = -cost if terms.down_cost_per_mwh is None else terms.down_cost_per_mwh
            if not isinstance(up, Profile) and not isinstance(down, Profile) and up + down < 0:
                text = "refunds more than moving up costs, so doing both would earn money; make the refund smaller"
                found.append((("regulation", "down_cost_per_mwh"), text))
        return found

    def ports(self, stage: Stage) -> list[Port]:
        """What it gives to the networks and takes from them, the main output first (Turk et al., eqs. 53-58)."""
        raise NotImplementedError

    def limits_mw(self, value: Callable[[str], Any]) -> tuple[Any, Any]:
        """The least and greatest output, from the numbers or arrays of `limit_keys`."""
        return self.min_mw, value("max_mw")

    def diverted_mw(self, stage: Stage) -> Value:
        """Main output that is given up for another, and still counts towards its limits and its fuel."""
        return 0.0

    def flow_mw(self, stage: Stage, port: Port, load_mw: Expression) -> Expression:
        return port.per_output * load_mw

    def value(self, stage: Stage, key: str) -> Value:
        return stage.input(self, key) if key in self.series() else getattr(self, key)

    def series(self) -> dict[str, SeriesSpec]:
        found = super().series()
        if self.outages:
            profile = self.max_mw if isinstance(self.max_mw, Profile) else Profile(constant=self.max_mw)
            found["max_mw"] = SeriesSpec(profile, marked(Unit, Measure)["max_mw"], outages=self.outages)
        return found

    @property
    def peak_mw(self) -> float:
        return highest(self.max_mw, NO_LIMIT_MW)

    @property
    def cost_component(self) -> str:
        return "operation"

    @property
    def ramps(self) -> bool:
        return bool(self.ramp_up_mw_per_h or self.ramp_down_mw_per_h)

    def add_to(self, stage: Stage) -> None:
        Operation(stage, self)

    def states(self) -> dict[str, StateVariable]:
        status = self.commitment.states(self.opening_mw) if self.commitment else {}
        output_mw = (
            0.0 if status and not status["on"].opening else self.opening_mw and min(self.opening_mw, self.peak_mw)
        )
        return status | {"output_mw": StateVariable(output_mw if self.ramps else None, 0.0, self.peak_mw, "{:g} MW")}

    def memory_hours(self) -> float:
        """Its slower ramp, its minimum times, and how long a start takes to repay at a modest margin."""
        if not self.peak_mw:
            return 0.0
        ramp_hours = max(self.peak_mw / (each or inf) for each in (self.ramp_up_mw_per_h, self.ramp_down_mw_per_h))
        if not (terms := self.commitment):
            return min(ramp_hours, 24.0)
        margin_per_h = (
            MODEST_MARGIN
            * max(highest(self.cost_per_mwh, 0.0), LEAST_COST_PER_MWH)
            * highest(self.max_mw, max(self.min_mw, 1.0))
        )
        repaid_hours = highest(terms.start_cost, inf) / margin_per_h
        return max(min(ramp_hours, 24.0), terms.longest_hours, min(repaid_hours, LONGEST_GUESS_HOURS))

    def day_inputs(self, opening: State, series: Table, step_hours: float) -> dict[Key, Array]:
        if not (self.commitment or self.ramps):
            return {}
        least, most = self.limits_mw(lambda key: series.get((self.name, key), getattr(self, key)))
        available = np.broadcast_to(is_available(least, most), len(series.matrix))
        if self.commitment:
            return self.commitment.day_inputs(self.name, opening, available, step_hours)
        return {
            (self.name, "returns"): 1.0 - np.append(opening.get((self.name, "output_mw"), 1.0) > 1e-6, available[:-1])
        }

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
