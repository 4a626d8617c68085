"""The content of `summary.json`: each policy's totals, and its differences from the first."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from simulator.ledger import stock_adjustment
from simulator.store import DayRow, RunStore

Summary = dict[str, Any]

_COMPARED = ("cost", "shed_mwh", "curtailed_mwh")


def summarise(store: RunStore) -> Summary:
    """Only the days that every policy has finished count, so that an incomplete run still compares like with like."""
    run = store.provenance
    rows = {name: store.rows(name) for name in run.config.policies}
    days = min(map(len, rows.values()))
    policies = {name: _policy(store, name, rows[name][:days]) for name in rows if days}
    baseline, *others = rows
    return {
        "name": run.config.name,
        "complete": days == run.days_planned,
        "synthetic": run.synthetic,
        "wind_source": run.wind_source,
        "start": run.first_date.isoformat(),
        "end": rows[baseline][days - 1].date.isoformat() if days else None,
        "days": days,
        "days_planned": run.days_planned,
        "seed": run.config.seed,
        "baseline": baseline,
        "policies": policies,
        "comparisons": {name: _difference(policies[name], policies[baseline], days) for name in others if days},
        "input_hashes": run.input_hashes,
        "versions": run.versions,
    }


def _policy(store: RunStore, name: str, rows: Sequence[DayRow]) -> Summary:
    config = store.provenance.config
    ledger = _by_key([row.ledger for row in rows])
    short_of_optimal = round(sum(ledger.pop("solves_short_of_optimal")))
    largest = {key: max(values) for key, values in ledger.items() if key.startswith("largest_")}
    totals = {key: math.fsum(values) for key, values in ledger.items() if key not in largest}
    adjustment = stock_adjustment(config.system, store.day(name, rows[-1].date).dispatch.closing)
    return {
        "kind": config.kind_of(name),
        "adjusted_cost": totals["cost"] + adjustment,
        "stock_adjustment": adjustment,
        "totals": totals,
        "per_day": {key: total / len(rows) for key, total in totals.items()},
        "solves_short_of_optimal": short_of_optimal,
        **largest,
        "largest_residuals": {key: max(values) for key, values in _by_key([row.residuals for row in rows]).items()},
    }


def _difference(policy: Summary, baseline: Summary, days: int) -> Summary:
    """The policy less the baseline, so a saving is negative."""
    cost = policy["adjusted_cost"] - baseline["adjusted_cost"]
    totals = {"adjusted_cost": cost} | {key: policy["totals"][key] - baseline["totals"][key] for key in _COMPARED}
    return {
        "difference": totals,
        "difference_per_day": {key: total / days for key, total in totals.items()},
        "adjusted_cost_percent": 100 * cost / abs(baseline["adjusted_cost"]) if baseline["adjusted_cost"] else None,
    }


def _by_key(rows: Sequence[Mapping[str, float]]) -> dict[str, list[float]]:
    series: dict[str, list[float]] = {}
    for row in rows:
        for key, value in row.items():
            series.setdefault(key, []).append(value)
    return series
