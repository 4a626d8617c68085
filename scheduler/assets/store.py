"""Stores of any carrier."""

from dataclasses import dataclass

import numpy as np

from scheduler.algebra.law import Cells, Law
from scheduler.algebra.stage import Role, Stage
from scheduler.assets.netting import NetFlows
from scheduler.system.assets import Store

IDLE_MW = 1e-6
TIE_BREAK_PER_MWH = 1e-4


def add_store(stage: Stage, store: Store) -> None:
    """Level balance, flow limits and one direction at a time (Turk et al., eqs. 16-22 and 30-36)."""
    charge = stage.variable(store, "charge_mw", upper=store.charge_mw)
    discharge = stage.variable(store, "discharge_mw", upper=store.discharge_mw)
    level = stage.variable(store, "level_mwh", store.min_mwh, store.max_mwh)
    before = stage.previous(store, "level_mwh", level, store.min_mwh, store.max_mwh)
    kept = store.min_mwh + (1 - store.loss_per_h) ** stage.hours * (before - store.min_mwh)
    stored = store.charge_efficiency * charge - discharge / store.discharge_efficiency
    stage.require(store, "level balance", level == kept + stage.hours * stored)
    stage.inject(store.carrier, store.node, discharge - charge)
    cost = store.charge_cost_per_mwh * charge + store.discharge_cost_per_mwh * discharge
    stage.pay(store.carrier, "storage", cost)

    if stage.role is not Role.FIRST:
        shortfall = stage.variable(store, "below_target_mwh", report=False)
        stage.require(store, "target", level + shortfall >= stage.input(store, "target_mwh", report=False))
        stage.steer(store.stock_value_per_mwh * shortfall)

    exact = stage.switch(store, "one direction")
    charging = stage.variable(store, "charging", upper=1, integer=True, when=exact)
    discharging = stage.variable(store, "discharging", upper=1, integer=True, when=exact)
    stage.require(store, "charge mode", charge <= store.charge_mw * charging, when=exact)
    stage.require(store, "discharge mode", discharge <= store.discharge_mw * discharging, when=exact)
    stage.require(store, "one direction", charging + discharging <= 1, when=exact)
    if store.charge_efficiency * store.discharge_efficiency == 1:
        stage.laws.append(NetFlows({(store.name, "charge_mw"): charge, (store.name, "discharge_mw"): discharge}))
        return
    stage.laws.append(_OneDirection(charge.index, discharge.index, exact.index))
    if stage.role is Role.FIRST or not cost.terms:
        stage.steer(TIE_BREAK_PER_MWH * stage.hours * charge)  # or burning energy for no gain would call in binaries


def target_mwh(store: Store) -> float:
    return store.opening_mwh if store.target_mwh is None else store.target_mwh


@dataclass
class _OneDirection(Law):
    """With losses, charging and discharging at once burns energy, and only binaries can forbid it."""

    charge: int
    discharge: int
    switch: int

    def repair(self, cells: Cells, round_number: int) -> bool:
        both = np.minimum(cells.values[:, self.charge], cells.values[:, self.discharge]) > IDLE_MW
        return bool(both.any()) and cells.switch_on(self.switch, both, round_number)
