"""What became of each case, and `sweep.csv`."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from scenarios.base.atomic import whole_or_nothing
from scheduler.schema.errors import SchedulingError
from simulator.analysis.comparison import Daily, daily_series
from simulator.analysis.summary import Summary
from simulator.runs.csv_cells import as_flag, as_text
from simulator.runs.folder import STORE_FILE
from simulator.store import RunStore
from simulator.sweep.grid import Point

SWEEP_FILE = "sweep.csv"

_NUMBER = re.compile(r"[-+]?[0-9]+\.?[0-9]*([eE][-+]?[0-9]+)?")
_COLUMNS = (
    *("status", "policy", "baseline", "first_date", "last_date", "days", "adjusted_cost", "adjusted_cost_per_day"),
    *("difference", "difference_per_day", "interval_low_per_day", "interval_high_per_day", "difference_percent"),
    *("outcome", "shed_mwh", "curtailed_mwh", "synthetic", "folder", "error"),
)
_WHERE_GIVEN = (
    *("co2_t", "co2_t_per_day", "co2_difference_t_per_day"),
    *("co2_interval_low_t_per_day", "co2_interval_high_t_per_day", "currency"),
)


@dataclass(frozen=True)
class Result:
    point: Point
    folder: Path
    summary: Summary | None = None
    failure: str | None = None
    reused: bool = False
    """An earlier sweep ran it."""

    @property
    def status(self) -> Literal["done", "failed", "not run"]:
        if self.summary:
            return "done"
        return "not run" if self.failure is None else "failed"


def require_done(result: Result, failed: str) -> Summary:
    """`failed` goes before the reason, if it is not."""
    if result.summary is None:
        raise SchedulingError(f"{failed}: {result.failure}")
    return result.summary


def daily_of(folder: Path, summary: Summary) -> Daily:
    """Of a case with one policy."""
    ((policy, figures),) = summary["policies"].items()
    with RunStore.open(folder / STORE_FILE) as store:
        return daily_series([row.ledger for row in store.rows(policy)], figures["stock_adjustment"])


def policy_rows(summary: Summary) -> Iterator[dict[str, Any]]:
    """Differences are from the case's own baseline, so a saving is negative."""
    for name, policy in summary["policies"].items():
        row = {
            "policy": name,
            "baseline": summary["baseline"],
            "first_date": summary["start"],
            "last_date": summary["end"],
            "days": summary["days"],
            "adjusted_cost": policy["adjusted_cost"],
            "adjusted_cost_per_day": policy["adjusted_cost"] / summary["days"],
            "shed_mwh": policy["totals"]["shed_mwh"],
            "curtailed_mwh": policy["totals"]["curtailed_mwh"],
            "synthetic": as_flag(summary["synthetic"]),
        }
        if comparison := summary["comparisons"].get(name):
            row |= difference_cells(comparison)
        if "co2_t" in policy["totals"]:
            row |= _emissions(policy, comparison)
        if summary["currency"]:
            row["currency"] = summary["currency"]
        yield row


def difference_cells(comparison: Summary) -> dict[str, Any]:
    interval = comparison["interval_per_day"]["adjusted_cost"] or {}
    return {
        "difference": comparison["difference"]["adjusted_cost"],
        "difference_per_day": comparison["difference_per_day"]["adjusted_cost"],
        "interval_low_per_day": interval.get("low"),
        "interval_high_per_day": interval.get("high"),
        "difference_percent": comparison["adjusted_cost_percent"],
        "outcome": comparison["outcome"],
    }


def _emissions(policy: Summary, comparison: Summary | None) -> dict[str, Any]:
    cells = {"co2_t": policy["totals"]["co2_t"], "co2_t_per_day": policy["per_day"]["co2_t"]}
    if comparison:
        interval = comparison["interval_per_day"]["co2_t"] or {}
        cells["co2_difference_t_per_day"] = comparison["difference_per_day"]["co2_t"]
        cells |= {f"co2_interval_{end}_t_per_day": interval.get(end) for end in ("low", "high")}
    return cells


def write_table(results: Sequence[Result], path: Path) -> None:
    given = {key for result in results if result.summary for row in policy_rows(result.summary) for key in row}
    columns = [*_COLUMNS, *(key for key in _WHERE_GIVEN if key in given and key not in results[0].point)]
    with whole_or_nothing(path) as file:
        writer = csv.writer(file)
        writer.writerow(map(_cell, [*results[0].point, *columns]))
        for result in results:
            rows = list(policy_rows(result.summary)) if result.summary else [{"error": result.failure}]
            for row in rows:
                row |= {"status": result.status, "folder": result.folder.name if result.summary else None}
                writer.writerow(map(_cell, [*result.point.values(), *map(row.get, columns)]))


def _cell(value: object) -> object:
    return as_text(value) if isinstance(value, str) and not _NUMBER.fullmatch(value) else value
