"""The content of `summary.json`: each policy's totals, and its differences from the first."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from scheduler.planning.bound import Bound
from scheduler.planning.terminal_values import stock_adjustment
from simulator.analysis.comparison import Daily, compare, daily_series, most_expensive_days
from simulator.analysis.emergencies import emergencies
from simulator.analysis.intervals import tail_mean
from simulator.analysis.shown import shown_figures
from simulator.analysis.verdict import verdict
from simulator.config.study import horizon_of, kind_of
from simulator.replay.ledger import PEAK_ITEMS
from simulator.store import DayRow, RunStore
from simulator.world.synthetic import synthetic_series

Summary = dict[str, Any]


def summarise(store: RunStore) -> Summary:
    """Only the days that every policy has finished count, so that an incomplete run still compares like with like."""
    run = store.provenance
    rows = {name: store.rows(name) for name in run.config.policies}
    days = min(map(len, rows.values()))
    rows = {name: each[:days] for name, each in rows.items()}
    closings = {name: store.day(name, each[-1].date).dispatch.closing for name, each in rows.items() if days}
    stocks = {name: stock_adjustment(run.config.system, closing) for name, closing in closings.items()}
    daily = {name: daily_series([row.ledger for row in rows[name]], stock) for name, stock in stocks.items()}
    policies = {name: _policy(kind_of(run.config, name), rows[name], daily[name], stocks[name]) for name in daily}
    for name, policy in policies.items():
        policy["emergencies"] = emergencies(store, name, rows[name])
    baseline, *others = rows
    dates = [row.date for row in rows[baseline]]
    perfect = next((name for name in daily if kind_of(run.config, name) == "perfect"), None)
    references = {name: daily[perfect] for name in others if perfect is not None and perfect != name}
    summary = {
        "name": run.config.name,
        "currency": run.config.currency,
        "complete": days == run.days_planned,
        "synthetic": run.synthetic,
        "synthetic_series": synthetic_series(run.config),
        "wind_source": run.wind_source,
        "start": run.first_date.isoformat(),
        "end": rows[baseline][days - 1].date.isoformat() if days else None,
        "days": days,
        "days_planned": run.days_planned,
        "seed": run.config.seed,
        "shown": shown_figures(run.config.system, [each["totals"] for each in policies.values()]),
        "horizon_hours": horizon_of(run.config),
        **({"bound": _bound(run.bound, policies)} if run.bound and days == run.days_planned else {}),
        "baseline": baseline,
        "policies": policies,
        "comparisons": {
            name: compare(daily[name], daily[baseline], references.get(name), dates, run.config.seed)
            for name in others
            if days
        },
        "notes": list(run.notes),
        "quality": run.quality,
        "input_hashes": run.input_hashes,
        "versions": run.versions,
    }
    return {"verdict": verdict(summary), **summary}


def _bound(bound: Bound, policies: Mapping[str, Summary]) -> Summary:
    minimum = bound.adjusted_cost
    distances = {}
    for name, policy in policies.items():
        if minimum is not None:
            above = policy["adjusted_cost"] - minimum
            distances[name] = {"adjusted_cost": above, "percent": 100 * above / abs(minimum) if minimum else None}
    return {"adjusted_cost": minimum, "notes": list(bound.notes), "distances": distances}


def _policy(kind: str, rows: Sequence[DayRow], daily: Daily, adjustment: float) -> Summary:
    ledger = _by_key([row.ledger for row in rows])
    short_of_optimal = round(sum(ledger.pop("solves_short_of_optimal")))
    largest = {key: max(values) for key, values in ledger.items() if key in PEAK_ITEMS}
    totals = {key: math.fsum(values) for key, values in ledger.items() if key not in largest}
    return {
        "kind": kind,
        "adjusted_cost": totals["cost"] + adjustment,
        "stock_adjustment": adjustment,
        "totals": totals,
        "per_day": {key: total / len(rows) for key, total in totals.items()},
        "tail_cost": tail_mean(ledger["cost"]),
        "worst_days": most_expensive_days(daily, [row.date for row in rows]),
        "solves_short_of_optimal": short_of_optimal,
        **largest,
        "largest_residuals": {key: max(values) for key, values in _by_key([row.residuals for row in rows]).items()},
    }


def _by_key(rows: Sequence[Mapping[str, float]]) -> dict[str, list[float]]:
    series: dict[str, list[float]] = {}
    for row in rows:
        for key, value in row.items():
            series.setdefault(key, []).append(value)
    return series
