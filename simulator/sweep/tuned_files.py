"""What a tuning leaves in its folder: the YAML to keep, and a table of what it tried."""

import csv
from pathlib import Path
from typing import Any

import yaml

from scenarios.base.atomic import replace_text, whole_or_nothing
from simulator.runs.csv_cells import as_flag, as_text
from simulator.sweep.candidates import key_of
from simulator.sweep.results import Result, difference_cells, policy_rows
from simulator.sweep.tuning import HELD_OUT, SEARCH, Tuning

YAML_FILE = "tuned.yaml"
TABLE_FILE = "tune.csv"
_COLUMNS = (
    *("period", "candidate", "chosen", "status", "policy", "first_date", "last_date", "days", "adjusted_cost_per_day"),
    *("difference_per_day", "interval_low_per_day", "interval_high_per_day", "difference_percent", "outcome"),
    *("shed_mwh", "curtailed_mwh", "currency", "synthetic", "folder", "error"),
)


def candidate_name(tuning: Tuning, result: Result) -> str:
    (policy,) = tuning.present.policies
    words = [f"{key.removeprefix(f'{key_of(policy)}.')}={value}" for key, value in result.point.items()]
    return "no reserve" if words == ["reserve=null"] else " ".join(words) or "present rule"


def yaml_to_keep(tuning: Tuning) -> str:
    """The policy, and every other entry that changed. Each is whole, so that it can replace the config's."""
    before, after = (config.model_dump(mode="json") for config in (tuning.present, tuning.chosen))
    lean = tuning.chosen.model_dump(mode="json", exclude_defaults=True)
    kept = {"policies": lean["policies"]}
    for key, section in after.items():
        if key != "policies" and section != before[key]:
            kept[key] = section
            if isinstance(section, dict):
                changed = (name for name in section if section[name] != before[key].get(name))
                kept[key] = {name: lean.get(key, {}).get(name, section[name]) for name in changed}
    return yaml.safe_dump(kept, sort_keys=False, allow_unicode=True)


def write_files(tuning: Tuning, out: Path) -> None:
    replace_text(out / YAML_FILE, yaml_to_keep(tuning))
    with whole_or_nothing(out / TABLE_FILE) as file:
        writer = csv.DictWriter(file, _COLUMNS, extrasaction="ignore")
        writer.writeheader()
        for period, results in ((SEARCH, tuning.searched), (HELD_OUT, tuning.held_out)):
            for result in results:
                row = _row(tuning, period, result)
                writer.writerow({key: as_text(cell) if isinstance(cell, str) else cell for key, cell in row.items()})


def _row(tuning: Tuning, period: str, result: Result) -> dict[str, Any]:
    chosen = result.point == tuning.winner.point
    row: dict[str, Any] = {"period": period, "candidate": candidate_name(tuning, result), "chosen": as_flag(chosen)}
    row |= {"status": result.status, "error": result.failure}
    if result.summary:
        row |= next(policy_rows(result.summary)) | {"folder": f"{period}/{result.folder.name}"}
    if chosen and period == HELD_OUT and tuning.comparison:
        row |= difference_cells(tuning.comparison)
    return row
