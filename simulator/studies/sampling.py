"""Scenarios with correlation in time against Latin hypercube sampling (Turk et al., section 4.4)."""

import numpy as np

from scenarios.drawing.latin import latin_hypercube
from scheduler.schema.results import Array
from simulator.config.policy import Reduction
from simulator.policies.morning import Morning, with_draws
from simulator.report.figures import Chart, Trace
from simulator.studies.bench import Bench, StudyDay
from simulator.studies.findings import Findings, Sheet, SheetRow, by_count, numbers, where

METHODS = ("correlated", "latin")
_HEADINGS = {
    "day": "Day",
    "method": "Method",
    "scenarios": "Scenarios",
    "promised_cost": "Planned\ncost",
    "measured_cost": "Cost as\nmeasured",
    "ose_percent": "OSE\n%",
    "ramp_percent": "Ramp\n%",
    "covered_percent": "Covered\n%",
}
_SPREAD = {"mean_percent": "Mean", "deviation_percent": "Deviation", "max_percent": "Maximum", "min_percent": "Minimum"}


def sampling(bench: Bench) -> Findings:
    # `tails` builds trajectories of its own, which would hide the difference that is being studied.
    reduction: Reduction = "backward" if bench.policy.reduction == "tails" else bench.policy.reduction
    rows: list[SheetRow] = []
    spreads: list[SheetRow] = []
    charts = []
    for day in bench.days:
        for method, morning in zip(METHODS, (day.morning, _latin(day)), strict=True):
            for count in bench.counts:
                with bench.step(f"sampling, {day.level} wind, {method}, {count} scenarios"):
                    values = _values(bench, day, morning, count, reduction)
                rows.append({**day.cells, "method": method, "scenarios": count, **values})
            errors = np.array(numbers(where(rows, day=day.level, method=method), "ose_percent"))
            spread = map(float, (errors.mean(), errors.std(), errors.max(), errors.min()))
            spreads.append({**day.cells, "method": method, **dict(zip(_SPREAD, spread, strict=True))})
            trajectories = day.system.wind_mw(morning.scenarios(bench.policy.scenarios, reduction).series)
            charts.append(_trajectories_chart(day, method, trajectories))
    for day in bench.days:
        curves = [by_count(method, where(rows, day=day.level, method=method), "ose_percent") for method in METHODS]
        charts.append(Chart(f"Out-of-sample error. {day.title}", "Number of scenarios", "OSE (% of capacity)", curves))
    sheets = [
        Sheet("sampling", f"After {reduction} reduction", _HEADINGS, rows, bench.currency),
        Sheet(
            "sampling-errors",
            "OSE over those numbers of scenarios, %",
            {"day": "Day", "method": "Method", **_SPREAD},
            spreads,
        ),
    ]
    notes = [
        "OSE is a scenario's root mean square distance from the measured wind, averaged by probability. Ramp is the "
        "root mean square change from step to step. Both are shares of wind capacity. OSE rewards a narrow set, "
        "and uncorrelated noise narrows when it is averaged to a longer step.",
        "Covered is the share of steps at which the measured wind lies within the scenarios. Cost as measured is the "
        "plan's commitments run on the measured day, known in full.",
    ]
    return Findings("Correlated scenarios against Latin hypercube sampling (Tables 4 and 5)", sheets, charts, notes)


def trajectory_scores(trajectories: Array, probabilities: Array, measured: Array) -> dict[str, float]:
    """From wind per unit."""
    covered = (trajectories.min(axis=0) <= measured) & (measured <= trajectories.max(axis=0))
    shares = {
        "ose": probabilities @ np.sqrt(((trajectories - measured) ** 2).mean(axis=1)),
        "error_of_mean": np.sqrt(((probabilities @ trajectories - measured) ** 2).mean()),
        "ramp": np.sqrt(probabilities @ (np.diff(trajectories) ** 2).mean(axis=1)),
        "measured_ramp": np.sqrt((np.diff(measured) ** 2).mean()),
        "covered": covered.mean(),
    }
    return {f"{name}_percent": 100 * float(share) for name, share in shares.items()}


def _latin(day: StudyDay) -> Morning:
    rng = np.random.default_rng([day.world.config.seed, day.date.toordinal(), 1])
    draws = latin_hypercube(day.world.scenarios(day.date), rng)
    return with_draws(day.morning, lambda _: draws)


def _values(bench: Bench, day: StudyDay, morning: Morning, count: int, reduction: Reduction) -> dict[str, float]:
    scenarios = morning.scenarios(count, reduction)
    measured = day.measured()
    schedule = morning.plan_for(scenarios)
    trajectories, truth = (day.system.wind_mw(each.series) / bench.capacity_mw for each in (scenarios, measured))
    return {
        "promised_cost": schedule.expected_cost,
        "measured_cost": float(day.assess(schedule, measured)[0]),
        **trajectory_scores(trajectories, scenarios.probabilities, truth[0]),
    }


def _trajectories_chart(day: StudyDay, method: str, trajectories_mw: Array) -> Chart:
    hours = np.arange(trajectories_mw.shape[1]) * day.planner.step_minutes / 60
    traces = [
        Trace("scenarios", hours, trajectories_mw, "bundle"),
        Trace("measured", hours, day.system.wind_mw(day.measured().series)[0]),
        Trace("forecast", hours, day.morning.wind_mw()),
    ]
    return Chart(f"{day.title}: {method}", "Time from midnight (h)", "Wind (MW)", traces)
