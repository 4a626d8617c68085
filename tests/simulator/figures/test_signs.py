"""Files hold differences in cost and people read savings, so an interval changes its sign and its order."""

import pytest

from simulator.analysis.amounts import change
from simulator.analysis.verdict import verdict
from simulator.cli.comparison import saving_cells
from simulator.report.overview import savings


def summary(outcome, low, mean, high):
    comparison = {
        "outcome": outcome,
        "difference_per_day": {"adjusted_cost": mean},
        "interval_per_day": {"adjusted_cost": {"low": low, "high": high}},
        "adjusted_cost_percent": mean / 2,
        "distance_closed": None,
    }
    run = {"days": 30, "complete": True, "synthetic": False, "wind_source": "wind.csv", "baseline": "a"}
    return run | {"policies": {name: {"kind": "deterministic"} for name in "ab"}, "comparisons": {"b": comparison}}


@pytest.mark.parametrize(
    ("comparison", "words"),
    [
        (("no clear difference", -7, -2, 1), "(a saving of 2.0 a day; 95 % interval -1.0 to 7.0)"),
        (("no clear difference", -1, 2, 7), "(a saving of -2.0 a day; 95 % interval -7.0 to 1.0)"),
        (("saves", -7, -2, -1), "b saves 2.0 a day against a (1.0 %; 95 % interval 1.0 to 7.0)"),
        (("costs more", 1, 2, 7), "b costs more than a, by 2.0 a day (1.0 %; 95 % interval 1.0 to 7.0)"),
    ],
)
def test_the_verdict(comparison, words):
    assert words in verdict(summary(*comparison))


def test_the_tables():
    assert saving_cells(change(summary("", -7, -2, 1)["comparisons"]["b"])) == ["2.0", "-1.0 to 7.0", "1.0"]
    saving = savings(summary("no clear difference", -7, -2, 1))["b"]
    assert [saving[key] for key in ("low", "mean", "high")] == [-1, 2, 7]
