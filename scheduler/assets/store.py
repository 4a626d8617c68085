"""Stores of any carrier."""

from typing import Annotated, ClassVar

from pydantic import Field

from scheduler.algebra.big_m import big_m
from scheduler.algebra.slacks import Market
from scheduler.algebra.stage import Stage, Way
from scheduler.assets.asset import Asset, StateVariable
from scheduler.assets.one_direction import OneDirection
from scheduler.assets.ties import TIE_BREAK_PER_MWH, report_net
from scheduler.schema.base import (
    SOLE_NODE,
    AtCarrier,
    Carrier,
    ConfigProblem,
    Efficiency,
    NonNegative,
    out_of_order,
)
from scheduler.schema.series import Fee

CYCLES_IN_VIEW = 6
LONGEST_MEMORY_HOURS = 312.0
RESERVE_HOURS = 4.0  # a battery counts as reserve for what it could keep up as long as a forecast error lasts


class Store(Asset):
    """A heat store, gas store or battery. Flows are measured on the network's side."""

    title: ClassVar[str] = "Stores"
    heading: ClassVar[str | None] = None

    node: AtCarrier = SOLE_NODE
    carrier: Carrier
    """What is stored."""
    max_mwh: NonNegative
    """Highest level. With 0 there is no store, whatever the other levels say."""
    min_mwh: NonNegative = 0.0
    """Lowest level."""
    opening_mwh: NonNegative | None = None
    """Level at the start of the run. Default: halfway between the lowest and the highest."""
    target_mwh: NonNegative | None = None
    """Where it costs the same, plans end their days on this level. Default: `opening_mwh`."""
    stock_value_per_mwh: NonNegative
    """Value of stored energy, about the cost of replacing it. It values the stock at the end of each horizon,
    and at the end of a run."""
    charge_mw: NonNegative
    """Maximum flow into the store."""
    discharge_mw: NonNegative
    """Maximum flow out of the store."""
    charge_cost_per_mwh: Fee = 0.0
    """Cost of charging, besides the energy."""
    discharge_cost_per_mwh: Fee = 0.0
    """Cost of discharging."""
    charge_efficiency: Efficiency = 1.0
    """Share of the charged energy that reaches the store."""
    discharge_efficiency: Efficiency = 1.0
    """Share of the energy taken from the store that reaches the network."""
    loss_per_h: Annotated[float, Field(strict=True, ge=0, lt=1)] = 0.0
    """Share of the energy above `min_mwh` that leaks away each hour."""

    def problems(self) -> list[ConfigProblem]:
        levels = ("opening_mwh", "target_mwh") if self.max_mwh else ()
        return list(dict.fromkeys(each for key in levels for each in out_of_order(self, "min_mwh", key, "max_mwh")))

    def states(self) -> dict[str, StateVariable]:
        opening = (self.min_mwh + self.max_mwh) / 2 if self.opening_mwh is None else self.opening_mwh
        target = opening if self.target_mwh is None else self.target_mwh
        opening, target, lowest = (min(level, self.max_mwh) for level in (opening, target, self.min_mwh))
        return {
            "level_mwh": StateVariable(
                opening,
                lowest,
                self.max_mwh,
                stock_value=self.stock_value_per_mwh,
                target=target,
                max_rise_per_h=self.charge_mw,
                max_fall_per_h=self.discharge_mw,
            )
        }

    def memory_hours(self) -> float:
        """A store that takes over a day to fill and empty also moves energy from one spell of weather to the next."""
        if not (self.charge_mw and self.discharge_mw):
            return 24.0 * bool(self.discharge_mw and self.max_mwh)
        cycle_hours = max(self.max_mwh - self.min_mwh, 0.0) * (1 / self.charge_mw + 1 / self.discharge_mw)
        return cycle_hours if cycle_hours <= 24 else min(CYCLES_IN_VIEW * cycle_hours, LONGEST_MEMORY_HOURS)

    def add_to(self, stage: Stage) -> None:
        """Level balance, flow limits and one direction at a time (Turk et al., eqs. 16-22 and 30-36)."""
        lowest = min(self.min_mwh, self.max_mwh)
        exists = self.max_mwh > 0
        charge = stage.variable(self, "charge_mw", upper=self.charge_mw * exists)
        discharge = stage.variable(self, "discharge_mw", upper=self.discharge_mw * exists)
        level = stage.variable(self, "level_mwh", lowest, self.max_mwh)
        before = stage.previous(self, "level_mwh", level, lowest, self.max_mwh)
        kept = lowest + (1 - self.loss_per_h) ** stage.hours * (before - lowest)
        stored = self.charge_efficiency * charge - discharge / self.discharge_efficiency
        stage.require(self, "level balance", level == kept + stage.hours * stored)
        site = (self.carrier, self.node)
        size_mw = max(self.charge_mw, self.discharge_mw) * exists
        stage.feed(self, site, "discharge_mw")
        stage.draw(self, site, "charge_mw")
        stage.swing_mw[site].append(size_mw)
        stage.supply_mw[site].append(size_mw)
        charge_cost = stage.value(self, "charge_cost_per_mwh", self.charge_cost_per_mwh)
        discharge_cost = stage.value(self, "discharge_cost_per_mwh", self.discharge_cost_per_mwh)
        cost = charge_cost * charge + discharge_cost * discharge
        if exists:
            stock_cost = self.stock_value_per_mwh / self.discharge_efficiency
            stage.running_costs.append(Market(self.carrier, stock_cost, charge_cost + discharge_cost))
        stage.pay(self.carrier, "storage", cost)

        if stage.counts_reserve and self.carrier == "electricity" and exists:
            net = discharge - charge
            up = [self.discharge_mw - net, (level - lowest) * self.discharge_efficiency / RESERVE_HOURS]
            down = [self.charge_mw + net, (self.max_mwh - level) / self.charge_efficiency / RESERVE_HOURS]
            for way, limits in ((Way.UP, up), (Way.DOWN, down)):
                stage.reserves_mw[way].append(stage.minimum_of(self, f"{way.value}ward room", limits))

        round_trip = self.charge_efficiency * self.discharge_efficiency
        stage.couplings.append([(self.carrier, -1.0), (self.carrier, round_trip)])
        exact = stage.switch()
        charging = stage.variable(self, "charging", upper=1, integer=True, when=exact)
        discharging = stage.variable(self, "discharging", upper=1, integer=True, when=exact)
        stage.require(self, "charge mode", charge <= big_m(stage, self.charge_mw, exact) * charging, when=exact)
        stage.require(
            self, "discharge mode", discharge <= big_m(stage, self.discharge_mw, exact) * discharging, when=exact
        )
        stage.require(self, "one direction", charging + discharging <= 1, when=exact)
        if round_trip == 1:
            report_net(stage, self, "charge_mw", "discharge_mw")
            return
        if not stage.role.is_approximate:
            stage.hooks.lazy_constraints.append(OneDirection(charge.index, discharge.index, exact.index))
        if not cost.terms or self.series():  # or burning energy for no gain would call in binaries
            stage.penalise(TIE_BREAK_PER_MWH * stage.hours * charge)
