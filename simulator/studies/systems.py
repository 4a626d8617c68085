"""The whole system against systems with parts taken away (Turk et al., section 4.3)."""

from collections.abc import Mapping

from scheduler.assets.demand import CONSUMPTION
from scheduler.schema.base import CARRIERS
from scheduler.system.system import System
from simulator.report.figures import Chart, Trace
from simulator.studies.backtest import backtest_systems
from simulator.studies.bench import Bench, StudyDay
from simulator.studies.findings import Findings, Sheet, SheetRow, numbers, where
from simulator.studies.variants import (
    without_gas,
    without_heat,
    without_heat_delay,
    without_line_pack,
    without_power_to_gas,
    without_stores,
)

_HEADINGS = {
    "day": "Day",
    "system": "System",
    "curtailed_percent": "Spill\n%",
    "cost_spill": "Spill\ncost",
    "cost_shed": "Shed\ncost",
    "cost_electricity": "Power",
    "cost_heat": "Heat",
    "cost_gas": "Gas",
    "cost": "Total",
}
_PARTS = {
    "other power": "cost_electricity_other",
    "shedding": "cost_shed",
    "spill": "cost_spill",
    "heat": "cost_heat",
    "gas": "cost_gas",
}


def synergy(bench: Bench) -> Findings:
    whole = bench.config.system
    systems = {"whole": whole, "power + heat": without_gas(whole), "power + gas": without_heat(whole)}
    notes = [
        "These systems serve different demands, so a lower total is no saving. Compare spill and shedding.",
        "power + heat has no gas network, demand, store or power to gas, and buys only fuel. "
        "power + gas has no heat network, demand, store or boiler, and CHP heat is cooled away for nothing.",
    ]
    return _compare(bench, "synergy", "Synergy of the three networks (Table 2)", systems, notes, same_demands=False)


def flexibility(bench: Bench) -> Findings:
    whole = bench.config.system
    systems = {
        "whole": whole,
        "no stores": without_stores(whole),
        "no P2G": without_power_to_gas(whole),
        "neither": without_stores(without_power_to_gas(whole)),
    }
    if whole.gas.packed:
        systems["without line pack"] = without_line_pack(whole)
    if whole.heat.delayed:
        systems["without heat delay"] = without_heat_delay(whole)
    notes = [
        "On a single day the opening stock is free, which overstates the value of storage. A backtest charges for it."
    ]
    return _compare(bench, "flexibility", "Stores and power to gas (Table 3)", systems, notes, same_demands=True)


def expected_costs(day: StudyDay, bench: Bench) -> dict[str, float]:
    """The two-stage plan's expected costs and energies for the day."""
    scenarios = day.morning.scenarios(bench.policy.scenarios, bench.policy.reduction)
    schedule = day.morning.plan_for(scenarios)
    costs = schedule.expected_costs
    hours = bench.config.step_minutes / 60

    def energy_mwh(quantity: str) -> float:
        return hours * sum(float(values.sum()) for key, values in schedule.expected.items() if key[1] == quantity)

    sectors = {f"cost_{name}": sum((cost for key, cost in costs.items() if key[0] == name), 0.0) for name in CARRIERS}
    spill, shed = (costs.get(("electricity", component), 0.0) for component in ("spill", "unserved"))
    wind_mwh = hours * float(scenarios.probabilities @ day.system.wind_mw(scenarios.series).sum(axis=1))
    spilt_mwh = hours * sum(float(schedule.expected[farm.name, "spill_mw"].sum()) for farm in day.system.wind_farms)
    return {
        "cost": schedule.expected_cost,
        **sectors,
        "cost_spill": spill,
        "cost_shed": shed,
        "cost_electricity_other": sectors["cost_electricity"] - spill - shed,
        "demand_mwh": hours * sum(float(schedule.expected[key].sum()) for key in day.system.keys_of(CONSUMPTION)),
        "wind_mwh": wind_mwh,
        "curtailed_percent": 100 * spilt_mwh / wind_mwh if wind_mwh else 0.0,
        "curtailed_mwh": energy_mwh("spill_mw"),
        "shed_mwh": energy_mwh("electricity_unserved_mw"),
    }


def _compare(
    bench: Bench, name: str, title: str, systems: Mapping[str, System], notes: list[str], same_demands: bool
) -> Findings:
    rows: list[SheetRow] = []
    for level in bench.dates:
        for label, system in systems.items():
            with bench.step(f"{name}, {level} wind, {label}"):
                day = bench.day(level, system)
                rows.append({**day.cells, "system": label, **expected_costs(day, bench)})
    sheets = [Sheet(name, f"Expected cost over {bench.policy.scenarios} scenarios", _HEADINGS, rows, bench.currency)]
    charts = []
    for day in bench.days:
        own = where(rows, day=day.level)
        bars = [Trace(part, list(systems), numbers(own, key), "bars") for part, key in _PARTS.items()]
        charts.append(Chart(day.title, "System", f"Expected cost ({bench.money} per day)", bars, stacked=True))
    notes = ["Power includes spill and shedding. Gas includes all gas that is burnt.", *notes]
    if not bench.backtest:
        return Findings(title, sheets, charts, notes)
    replayed = backtest_systems(bench, name, systems, same_demands)
    return Findings(title, [*sheets, *replayed.sheets], [*charts, *replayed.charts], [*notes, *replayed.notes])
