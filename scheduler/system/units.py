"""Units that turn one carrier into another."""

from typing import Any

from pydantic import StrictBool

from scheduler.system.base import (
    SOLE_NODE,
    Efficiency,
    Name,
    NonNegative,
    Number,
    Positive,
    Problem,
    Strict,
    out_of_order,
    refuse,
)


class Regulation(Strict):
    """Terms on which real time may move a unit off its schedule. Up is more output."""

    up_cost_per_mwh: Number | None = None
    """Paid for output above the schedule, besides fuel. Default: the unit's `cost_per_mwh`."""
    down_cost_per_mwh: Number | None = None
    """Paid for output below the schedule; a refund is negative. Default: `cost_per_mwh` is refunded."""
    up_max_mw: NonNegative | None = None
    """The most that output may rise above the schedule. Default: up to `max_mw`."""
    down_max_mw: NonNegative | None = None
    """The most that output may fall below the schedule. Default: down to `min_mw`."""
    up_reserve_cost_per_mw_h: NonNegative | None = None
    """Price of upward reserve, bought day-ahead. Output may then rise only within it. Default: none is needed."""
    down_reserve_cost_per_mw_h: NonNegative | None = None
    """Price of downward reserve, bought day-ahead. Output may then fall only within it. Default: none is needed."""


class Commitment(Strict):
    """Whether the unit runs is decided day-ahead, step by step."""

    start_cost: NonNegative = 0.0
    """Paid for each start."""
    min_up_hours: NonNegative = 0.0
    """Once started, it runs at least this long."""
    min_down_hours: NonNegative = 0.0
    """Once stopped, it rests at least this long."""
    opening_on: StrictBool | None = None
    """Whether it is running before the run. Default: if `opening_mw` is above 0."""
    opening_hours: NonNegative | None = None
    """How long it has been on or off by then. Default: long enough to switch at once."""


class Unit(Strict):
    """What all units share. Limits and costs refer to the unit's main output."""

    name: Name
    """Unique in the system."""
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

    def model_post_init(self, context: Any) -> None:
        refuse(self.problems())


class Chp(Unit):
    """Gas-fired combined heat and power at a fixed ratio. Its main output is electricity."""

    electricity_node: Name = SOLE_NODE
    """Where its electricity goes."""
    heat_node: Name = SOLE_NODE
    """Where its heat goes."""
    gas_node: Name = SOLE_NODE
    """Where its fuel comes from."""
    electric_efficiency: Efficiency
    """Electricity per unit of fuel."""
    heat_efficiency: Efficiency
    """Heat per unit of fuel."""
    allow_efficiency_above_one: StrictBool = False
    """Accept efficiencies that add up to more than 1, as the paper's do."""
    heat_min_mw: NonNegative = 0.0
    """Least heat output while running."""
    heat_max_mw: Positive | None = None
    """Greatest heat output. Default: what `max_mw` gives."""
    heat_cost_per_mwh: Number = 0.0
    """Cost of heat output, besides fuel."""

    def problems(self) -> list[Problem]:
        found = super().problems() + out_of_order(self, "heat_min_mw", "heat_max_mw")
        electric, heat = self.electric_efficiency, self.heat_efficiency
        if electric + heat > 1 + 1e-9 and not self.allow_efficiency_above_one:
            text = f"{heat:g} and {electric:g} electric add up to more than 1; lower one of them"
            found.append((("heat_efficiency",), text))
        if self.heat_min_mw > self.max_mw * heat / electric:
            found.append((("heat_min_mw",), f"is more heat than max_mw gives; use {self.max_mw * heat / electric:g}"))
        if self.heat_max_mw is not None and self.heat_max_mw < self.min_mw * heat / electric:
            found.append((("heat_max_mw",), f"is less heat than min_mw gives; use {self.min_mw * heat / electric:g}"))
        return found


class PowerToGas(Unit):
    """Turns electricity into gas. Its main output is gas."""

    electricity_node: Name = SOLE_NODE
    """Where its electricity comes from."""
    gas_node: Name = SOLE_NODE
    """Where its gas goes."""
    efficiency: Efficiency
    """Gas per unit of electricity."""


class Generator(Unit):
    """Makes electricity. With an `efficiency` it burns network gas; without, `cost_per_mwh` covers its fuel."""

    electricity_node: Name = SOLE_NODE
    """Where its electricity goes."""
    gas_node: Name = SOLE_NODE
    """Where its gas comes from, if it burns any."""
    efficiency: Efficiency | None = None
    """Electricity per unit of gas."""

    def problems(self) -> list[Problem]:
        found = super().problems()
        if self.efficiency is None and self.gas_node != SOLE_NODE:
            found.append((("gas_node",), "has no use without an efficiency; give one, or remove this key"))
        return found


class GasBoiler(Unit):
    """Burns gas for heat, its main output."""

    heat_node: Name = SOLE_NODE
    """Where its heat goes."""
    gas_node: Name = SOLE_NODE
    """Where its fuel comes from."""
    efficiency: Efficiency
    """Heat per unit of gas."""


class PowerToHeat(Unit):
    heat_node: Name = SOLE_NODE
    """Where its heat goes."""
    electricity_node: Name = SOLE_NODE
    """Where its electricity comes from."""


class HeatPump(PowerToHeat):
    """Lifts ambient heat with electricity. Its main output is heat."""

    cop: Positive
    """Coefficient of performance: heat per unit of electricity."""


class ElectricBoiler(PowerToHeat):
    """Turns electricity into heat, its main output."""

    efficiency: Efficiency = 1.0
    """Heat per unit of electricity."""
