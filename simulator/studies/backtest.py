"""Several systems replayed through the same days, under the stochastic policy."""

from collections.abc import Mapping

from scheduler.planning.terminal_values import stock_adjustment
from scheduler.system.system import System
from simulator.analysis.comparison import Daily, daily_series
from simulator.analysis.intervals import MIN_DAYS, mean_interval
from simulator.replay.loop import simulate
from simulator.report.figures import Chart, Trace
from simulator.studies.bench import POLICY, Bench
from simulator.studies.findings import Findings, Sheet, SheetRow
from simulator.world.world import World

DAYS_BETWEEN_REPORTS = 30
_MEASURES = {
    "curtailed_mwh": "Spill MWh",
    "shed_mwh": "Shed MWh",
    "cost_electricity": "Power",
    "cost_heat": "Heat",
    "cost_gas": "Gas",
    "adjusted_cost": "Total",
}
_DIFFERENCES = {"system": "System", "label": "Measure", "difference": "Difference", "low": "From", "high": "To"}


def backtest_systems(bench: Bench, name: str, systems: Mapping[str, System], same_demands: bool) -> Findings:
    """The first system is the baseline. Totals are compared only if all serve the same demands."""
    daily = {label: _replay(bench, f"{name}, backtest, {label}", system) for label, system in systems.items()}
    baseline, *others = daily
    dates = [date.isoformat() for date in bench.world.days]
    span: SheetRow = {"start": dates[0], "end": dates[-1], "days": len(dates)}
    means: list[SheetRow] = [
        {"system": label, **span, **{key: float(values.mean()) for key, values in series.items()}}
        for label, series in daily.items()
    ]
    compared = ["adjusted_cost"] * same_demands + ["shed_mwh", "curtailed_mwh"]
    differences: list[SheetRow] = []
    for label in others:
        for key in compared:
            paired = daily[label][key] - daily[baseline][key]
            low, high = mean_interval(paired, bench.config.seed) or (None, None)
            estimate = {"difference": float(paired.mean()), "low": low, "high": high}
            differences.append({"system": label, "measure": key, "label": _MEASURES[key], **span, **estimate})
    days: list[SheetRow] = [
        {"system": label, "date": date, **{key: float(values[at]) for key, values in series.items()}}
        for label, series in daily.items()
        for at, date in enumerate(dates)
    ]
    title = f"Backtest, {dates[0]} to {dates[-1]}, per day"
    sheets = [
        Sheet(f"{name}-backtest", title, {"system": "System", **_MEASURES}, means, bench.currency),
        Sheet(
            f"{name}-differences",
            f"Against {baseline}, per day, with 95 % intervals",
            _DIFFERENCES,
            differences,
            bench.currency,
        ),
        Sheet(f"{name}-daily", "Each day of the backtest", {}, days, bench.currency),
    ]
    axes = {
        "adjusted_cost": f"Cost so far ({bench.money})",
        "shed_mwh": "Shed so far (MWh)",
        "curtailed_mwh": "Spill so far (MWh)",
    }
    charts = [
        Chart("Backtest", "Date", axes[key], [Trace(label, dates, each[key].cumsum()) for label, each in daily.items()])
        for key in compared
    ]
    notes = ["The backtest's total is adjusted for closing stock."]
    if len(dates) < MIN_DAYS:
        notes.append(f"An interval needs at least {MIN_DAYS} days.")
    return Findings(title, sheets, charts, notes)


def _replay(bench: Bench, label: str, system: System) -> Daily:
    world = World(bench.config_for(system), bench.records)
    ledgers = []
    with bench.step(label):
        for done, day in enumerate(simulate(world, POLICY), 1):
            ledgers.append(day.ledger)
            if done % DAYS_BETWEEN_REPORTS == 0:
                bench.progress(f"{label}: {done} of {len(world.days)} days")
    return daily_series(ledgers, stock_adjustment(system, day.dispatch.closing))
