"""Time and cost against the number of scenarios (Turk et al., Fig. 8)."""

import time

from simulator.report.figures import Chart
from simulator.studies.bench import Bench
from simulator.studies.findings import Findings, Sheet, SheetRow, by_count, where

_HEADINGS = {
    "day": "Day",
    "scenarios": "Scenarios",
    "cost": "Expected\ncost",
    "reduction_s": "Reduction\ns",
    "plan_s": "Build and\nsolve, s",
    "solver_s": "In the\nsolver, s",
}


def scaling(bench: Bench) -> Findings:
    rows: list[SheetRow] = []
    for level in bench.dates:
        day = bench.day(level)  # a new one, so that no model is left over from another study
        day.morning.scenarios()  # drawing takes the same time for every count, and is left out
        for count in bench.counts:
            with bench.step(f"scaling, {level} wind, {count} scenarios"):
                started = time.perf_counter()
                scenarios = day.morning.scenarios(count, bench.policy.reduction)
                reduced = time.perf_counter()
                schedule = day.morning.plan_for(scenarios)
                seconds = {"reduction_s": reduced - started, "plan_s": time.perf_counter() - reduced}
            solve = {"solver_s": schedule.stats.solver_seconds, "gap": schedule.stats.gap}
            rows.append({**day.cells, "scenarios": count, "cost": schedule.expected_cost, **seconds, **solve})
    charts = [
        Chart(
            title,
            "Number of scenarios",
            axis,
            [by_count(day.title, where(rows, day=day.level), key) for day in bench.days],
        )
        for title, axis, key in (
            ("Time", "Build and solve (s)", "plan_s"),
            ("Cost", f"Expected cost ({bench.money} per day)", "cost"),
        )
    ]
    solver = bench.config.solver
    notes = [f"Wall-clock time of one cold solve each, with {solver.backend} and the {solver.formulation} formulation."]
    sheets = [Sheet("scaling", "The two-stage plan", _HEADINGS, rows, bench.currency)]
    return Findings("Time and cost against the number of scenarios (Fig. 8)", sheets, charts, notes)
