"""What each step of planning saves over the one before, from a sweep with a case for each step."""

import itertools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from scheduler.planning.bound import Bound
from simulator.analysis.amounts import Estimate, amount, day_count, estimate, money
from simulator.analysis.comparison import Daily, compare
from simulator.analysis.intervals import MIN_DAYS, Interval
from simulator.analysis.verdict import describe_bound
from simulator.report.figures import Drop, Waterfall
from simulator.studies.findings import Findings, Sheet, SheetRow
from simulator.sweep.cases import cases_by_policy
from simulator.sweep.results import daily_of, require_done
from simulator.sweep.sweep import Sweep, run_sweep
from simulator.world.synthetic import synthetic_label
from simulator.world.world import World

BOUND = "Bound"
DWARFING = 4
"""A step this many times the largest beside it makes those hard to read."""
_NOISE = 1e-6  # of the cost; smaller differences are the solver's tolerance
_UNCLEAR = "no clear difference"
_HEADINGS = {"step": "Step", "adjusted_cost": "Cost", "saving": "Saving", "span": "95 % interval", "outcome": ""}


class Step(NamedTuple):
    """Money is per day."""

    label: str
    cost: float
    saving: float | None = None
    interval: Interval | None = None
    outcome: str = ""

    @property
    def rounded(self) -> Estimate:
        return Estimate("", "", "") if self.saving is None else estimate(self.saving, self.interval)


def value(world: World, notes: Sequence[str], out: Path, sweep: Sweep = run_sweep) -> Findings:
    """The world's policies are the steps, in order. Those that `out` holds are not run again."""
    results = dict(zip(world.config.policies, sweep(cases_by_policy(world, "step"), out), strict=True))
    summaries = {label: require_done(result, f'The step "{label}" failed') for label, result in results.items()}
    daily = {label: daily_of(results[label].folder, summary) for label, summary in summaries.items()}
    bound = next(iter(summaries.values()))["bound"]
    return findings_of(world, daily, Bound(bound["adjusted_cost"], tuple(bound["notes"])), notes)


def findings_of(world: World, daily: Mapping[str, Daily], bound: Bound, notes: Sequence[str]) -> Findings:
    currency = world.config.currency
    days = len(world.days)
    steps = _steps(world, daily, bound)
    span: SheetRow = {"start": world.days[0].isoformat(), "end": world.days[-1].isoformat(), "days": days}
    rows: list[SheetRow] = []
    for step in steps:
        low, high = step.interval or (None, None)
        figures = {"adjusted_cost": step.cost, "saving": step.saving, "low": low, "high": high}
        rows.append({"step": step.label, **figures, "outcome": step.outcome, **span})
    each_day: list[SheetRow] = [
        {"step": label, "date": date.isoformat(), **{key: float(values[at]) for key, values in series.items()}}
        for label, series in daily.items()
        for at, date in enumerate(world.days)
    ]
    worded = [
        dict(zip(_HEADINGS, (step.label, amount(step.cost), *step.rounded[:2], step.outcome), strict=True))
        for step in steps
    ]
    sheets = [
        Sheet("value", "Per day", _HEADINGS, rows, currency, worded),
        Sheet("value-daily", "Each day of the backtest", {}, each_day, currency),
    ]
    notes = [
        "Costs are adjusted for closing stock. Each saving is over the step before.",
        *notes,
        *(
            f"{label}: {short:.0f} of its solves ended short of optimal, by up to {series['largest_gap'].max():.2%}."
            for label, series in daily.items()
            if (short := series["solves_short_of_optimal"].sum())
        ),
        describe_bound({"bound": bound._asdict(), "days": days, "currency": currency}),
    ]
    period = day_count(days) + (f" of {synthetic_label(world.synthetic_series)}" if world.synthetic else "")
    verdict = f"Over {period}, {_finding([step for step in steps[1:] if step.label != BOUND], currency)}."
    return Findings("The value of each step", sheets, _charts(steps, currency), notes, verdict)


def _steps(world: World, daily: Mapping[str, Daily], bound: Bound) -> list[Step]:
    costs = {label: float(series["adjusted_cost"].mean()) for label, series in daily.items()}
    steps = [Step(*next(iter(costs.items())))]
    for before, label in itertools.pairwise(daily):
        compared = compare(daily[label], daily[before], None, world.days, world.config.seed)
        increase = compared["interval_per_day"]["adjusted_cost"]
        interval = Interval(-increase["high"], -increase["low"]) if increase else None
        steps.append(Step(label, costs[label], costs[before] - costs[label], interval, compared["outcome"]))
    if bound.adjusted_cost is not None:
        cost = bound.adjusted_cost / len(world.days)
        steps.append(Step(BOUND, cost, steps[-1].cost - cost, None, "relaxed" if bound.notes else ""))
    return steps


def _finding(steps: Sequence[Step], currency: str | None) -> str:
    if not steps:
        return "no step applies between a bare forecast and the bound"
    if steps[0].interval is None:
        return f"no step can be judged; that takes {MIN_DAYS} days"
    parts = ["no step clearly saves"]
    if clear := [step for step in steps if step.outcome == "saves"]:
        best, largest = (max(among, key=lambda step: step.saving or 0.0) for among in (clear, steps))
        rank = "saves most" if best is largest else "has the largest clear saving"
        mean, span, _ = best.rounded
        parts = [f"{_named([best])} {rank}, {money(mean, currency)} a day (95 % interval {span})"]
    if costlier := [step for step in steps if step.outcome == "costs more"]:
        parts.append(f"cost rises with {_named(costlier)}")
    if unclear := [step for step in steps if step.outcome == _UNCLEAR]:
        parts.append(f"there is {_UNCLEAR} from {_named(unclear)}")
    return "; ".join(parts)


def _named(steps: Sequence[Step]) -> str:
    *others, last = (f'"{step.label}"' for step in steps)
    return f"{', '.join(others)} and {last}" if others else last


def _charts(steps: Sequence[Step], currency: str | None) -> list[Waterfall]:
    """All the steps. Where one step dwarfs those on its longer side, they get a chart of their own, and so on."""
    charts: list[Waterfall] = []
    title = "Each step's saving, with its 95 % interval"
    axis = f"Cost per day ({currency or 'money'})"
    while True:
        drops = [Drop(each.label, each.saving or 0.0, each.rounded.mean, each.interval) for each in steps[1:]]
        charts.append(Waterfall(title, axis, steps[0].label, steps[0].cost, drops))
        if not drops:
            return charts
        at, largest = max(enumerate(drops, 1), key=lambda each: abs(each[1].size))
        steps = max(steps[at:], steps[:at], key=len)
        rest = max((abs(step.saving or 0.0) for step in steps[1:]), default=0.0)
        if len(steps) < 3 or not _NOISE * abs(steps[0].cost) < rest < abs(largest.size) / DWARFING:
            return charts
        title = f'Enlarged: "{steps[1].label}" to "{steps[-1].label}"'
