"""The value of the stochastic solution and of perfect information (Turk et al., section 4.2)."""

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from scheduler.schema.errors import SchedulingError
from scheduler.schema.results import Array, Scenarios, Schedule
from simulator.report.figures import Chart
from simulator.studies.bench import Bench, StudyDay, certain
from simulator.studies.findings import Findings, Sheet, SheetRow, by_count, where

FRESH_DRAWS = 200
ROUNDING = 1e-6
_HEADINGS = {
    "day": "Day",
    "scenarios": "Scenarios",
    "wait_and_see": "Wait\nand see",
    "stochastic": "Stochastic",
    "mean_value": "Mean\nvalue",
    "vss": "VSS",
    "evpi": "EVPI",
}
_CURVES = {"in sample": "", "fresh draws": "fresh_", "measured day": "measured_"}


class _Plan(NamedTuple):
    schedule: Schedule
    first_stage_penalty: float
    """The part of the objective that is neither a commitment's cost nor a scenario's. It is usually nothing."""

    def results(self, day: StudyDay, scenarios: Scenarios) -> Array:
        return day.assess(self.schedule, scenarios) + self.first_stage_penalty


def vss(bench: Bench) -> Findings:
    rows: list[SheetRow] = []
    notes = [
        "VSS is the mean-value plan's cost less the stochastic plan's. EVPI is the stochastic plan's cost less "
        "that of waiting to see the wind. Out of sample, VSS can be negative.",
        "Each wind trajectory is run knowing its whole day. The mean-value plan buys no reserve, so VSS is not the "
        "saving over a sensible reserve rule; morrow run measures that.",
    ]
    for day in bench.days:
        with bench.step(f"vss, {day.level} wind, fresh draws"):
            samples = {"fresh": _fresh_draws(day), "measured": day.measured()}
            foreseen = {name: _wait_and_see(day, sample) for name, sample in samples.items()}
        for count in bench.counts:
            with bench.step(f"vss, {day.level} wind, {count} scenarios"):
                values = _values(day, day.morning.scenarios(count, bench.policy.reduction), samples, foreseen)
            rows.append({**day.cells, "scenarios": count, **values})
            tolerance = (2 * bench.config.solver.gap + ROUNDING) * (1 + abs(values["stochastic"]))
            if min(values["vss"], values["evpi"]) < -tolerance:
                notes.append(_out_of_order(day, count, values))
    outside = {"day": "Day", "scenarios": "Scenarios", "fresh_vss": "VSS,\nfresh", "fresh_vss_margin": "+/-\n(95 %)"}
    outside |= {"fresh_evpi": "EVPI,\nfresh", "measured_vss": "VSS,\nmeasured", "measured_evpi": "EVPI,\nmeasured"}
    inside = [{key: row[key] for key in ("day", "date", *_HEADINGS)} for row in rows]
    beyond = [{key: cell for key, cell in row.items() if key not in list(_HEADINGS)[2:]} for row in rows]
    sheets = [
        Sheet("vss", "Expected cost on the plan's own scenarios", _HEADINGS, inside, bench.currency),
        Sheet(
            "vss-out-of-sample",
            f"On {FRESH_DRAWS} fresh draws, and on the measured day",
            outside,
            beyond,
            bench.currency,
        ),
    ]
    charts = [
        Chart(
            f"{value.upper()}. {day.title}",
            "Number of scenarios",
            f"{value.upper()} ({bench.money} per day)",
            [by_count(name, where(rows, day=day.level), prefix + value) for name, prefix in _CURVES.items()],
        )
        for value in ("vss", "evpi")
        for day in bench.days
    ]
    return Findings("Value of the stochastic solution (Fig. 5)", sheets, charts, notes)


def _values(
    day: StudyDay, scenarios: Scenarios, samples: dict[str, Scenarios], foreseen: dict[str, float]
) -> dict[str, float]:
    probabilities = scenarios.probabilities
    stochastic = _plan(day, scenarios)
    mean_value = _plan(day, certain({key: probabilities @ values for key, values in scenarios.series.items()}))
    seen = _wait_and_see(day, scenarios)
    best = stochastic.schedule.objective
    naive = float(probabilities @ mean_value.results(day, scenarios))
    values = {"wait_and_see": seen, "stochastic": best, "mean_value": naive, "vss": naive - best, "evpi": best - seen}
    for name, sample in samples.items():
        costs = stochastic.results(day, sample)
        gains = mean_value.results(day, sample) - costs
        values[f"{name}_stochastic"] = float(costs.mean())
        values[f"{name}_vss"] = float(gains.mean())
        values[f"{name}_evpi"] = float(costs.mean()) - foreseen[name]
        if (draws := len(gains)) > 1:
            values[f"{name}_vss_margin"] = float(stdtrit(draws - 1, 0.975) * gains.std(ddof=1) / np.sqrt(draws))
    return values


def _plan(day: StudyDay, scenarios: Scenarios) -> _Plan:
    schedule = day.morning.plan_for(scenarios)
    return _Plan(schedule, schedule.objective - float(scenarios.probabilities @ day.assess(schedule, scenarios)))


def _wait_and_see(day: StudyDay, scenarios: Scenarios) -> float:
    return sum(
        float(probability)
        * day.morning.plan_for(certain({key: rows[at] for key, rows in scenarios.series.items()})).objective
        for at, probability in enumerate(scenarios.probabilities)
    )


def _fresh_draws(day: StudyDay) -> Scenarios:
    config = day.world.config
    uncertain = day.world.uncertain
    settings = config.scenarios.model_copy(update={"draws": FRESH_DRAWS})
    drawn = uncertain.draw(day.date, settings, config.seed + 1).at_step(config.step_minutes)
    return Scenarios(uncertain.in_mw(drawn.values), drawn.probabilities)


def _out_of_order(day: StudyDay, count: int, values: dict[str, float]) -> str:
    """A warning where solves need not be optimal. Elsewhere no figure may be trusted, so the study stops."""
    costs = ", ".join(f"{key} {values[key]:,.4f}" for key in ("wait_and_see", "stochastic", "mean_value"))
    text = f"{day.title}, {count} scenarios: these costs should rise, but are {costs}"
    config = day.world.config
    gas = config.system.gas
    may_need_cuts = gas.packed or (gas.pipes and gas.flow_law != "piecewise")
    if (config.system.heat.pipes and config.system.heat.flow != "fixed") or may_need_cuts or config.solver.time_limit_s:
        return f"Warning. {text}. A time limit, gas cuts or variable heat flow left a solve short of optimal."
    raise SchedulingError(text)
