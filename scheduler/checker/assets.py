"""Rules for assets that sit on one carrier."""

import numpy as np

from scheduler.checker.audit import RELATIVE_TOLERANCE
from scheduler.checker.day import Day
from scheduler.system.assets import Demand, GasSource, Store, WindFarm


def check_demand(day: Day, demand: Demand) -> None:
    demand_mw = day.input(demand.name, "demand_mw")
    day.demands_mw[demand.carrier, demand.node].append(demand_mw)
    day.draw(demand.carrier, demand.node, demand_mw)


def check_wind_farm(day: Day, farm: WindFarm) -> None:
    output = day.bounded(farm.name, "output_mw", 0.0)
    spill = day.bounded(farm.name, "spill_mw", 0.0)
    day.equal(farm.name, "output_mw + spill_mw", output + spill, day.input(farm.name, "available_mw"), "balance_mw")
    day.inject("electricity", farm.node, output)
    day.charge("electricity", "spill", farm.spill_cost_per_mwh, spill)


def check_gas_source(day: Day, source: GasSource) -> None:
    supply = day.bounded(source.name, "supply_mw", source.min_mw, source.max_mw)
    day.inject("gas", source.node, supply)
    day.charge("gas", "supply", day.input(source.name, "price_per_mwh"), supply)


def check_store(day: Day, store: Store) -> None:
    name = store.name
    charge = day.bounded(name, "charge_mw", 0.0, store.charge_mw)
    discharge = day.bounded(name, "discharge_mw", 0.0, store.discharge_mw)
    level = day.bounded(name, "level_mwh", store.min_mwh, store.max_mwh, "store_mwh")

    # A binary that is nearly 0 lets through that share of the flow's limit.
    leak_mw = RELATIVE_TOLERANCE * max(store.charge_mw, store.discharge_mw)
    day.within(name, "flow both in and out at once", np.minimum(charge, discharge), None, 0.0, allowance=leak_mw)

    before = day.previous(name, "level_mwh")
    gain_mw = store.charge_efficiency * charge - discharge / store.discharge_efficiency
    day.equal(name, "level_mwh after its flows", level, before + day.step_hours * gain_mw, "store_mwh", [before])

    day.draw(store.carrier, store.node, charge)
    day.inject(store.carrier, store.node, discharge)
    day.charge(store.carrier, "storage", store.charge_cost_per_mwh, charge)
    day.charge(store.carrier, "storage", store.discharge_cost_per_mwh, discharge)
