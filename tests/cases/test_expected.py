"""The studies of expected.csv, which gives each one's right value and how it was worked out."""

import csv
from pathlib import Path

import pytest

from morrow import backtest, load_config

CASES = Path(__file__).parent
with (CASES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = list(csv.DictReader(file))


def measure(name, summary, policy):
    totals = policy["totals"]
    match name:
        case "bound":
            return summary["bound"]["adjusted_cost"]
        case "bound_above_cost":
            return max(summary["bound"]["adjusted_cost"] - policy["adjusted_cost"], 0)
        case "adjusted_cost":
            return policy["adjusted_cost"]
        case "expected_off_by":
            return totals["promised_cost"] / totals["cost"] - 1
    return totals[name]


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["case"])
def test_every_policy_gives_the_right_value(row, tmp_path):
    config = load_config(CASES / row["case"] / "study.yaml")
    summary = backtest(config, tmp_path, bound=row["kind"] != "files").summary
    for name, policy in summary["policies"].items():
        found = measure(row["measure"], summary, policy)
        assert found == pytest.approx(float(row["value"]), abs=float(row["tolerance"])), name
        if "bound" in summary:
            assert summary["bound"]["adjusted_cost"] <= policy["adjusted_cost"] + 0.01, name
