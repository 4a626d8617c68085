"""Every figure of a run and of a sweep, against the town's hand values."""

import html
import json
import re

import pytest
from pytest import approx

from tests.simulator.figures.reading import morrow, read_rows
from tests.simulator.figures.town import DAYS, POLICIES, day_by_hand, figures, write_study
from tests.simulator.report.runs import page_data, page_text

# Per day: realised 41,736, 18,284 and 8,196, less 12, 8 and 0 MWh that are stored, at 4.
STOCK = {"bare": -48, "held": -32, "perfect": 0}
ADJUSTED = {"bare": 41_688, "held": 18_252, "perfect": 8196}
VERDICT = (
    "Over 30 days, held saves 23,436 a day against bare (56.22 %; 95 % interval 23,436 to 23,436), "
    "closing 70 % of the distance to perfect foresight."
)


@pytest.fixture(scope="module", params=[60, 30, 15])
def sweep(request, tmp_path_factory):
    """The folder and the printed lines of a sweep of one case."""
    folder = tmp_path_factory.mktemp("town")
    study = write_study(folder, dispatcher={"lookahead_hours": 1})
    return folder / "out", morrow("sweep", study, "--vary", f"step_minutes={request.param}", "--out", folder / "out")


@pytest.fixture
def run(sweep):
    return sweep[0] / read_rows(sweep[0] / "sweep.csv")[0]["folder"]


def test_daily_csv(run):
    rows = read_rows(run / "daily.csv")
    assert len(rows) == 3 * DAYS
    for row in rows:
        assert figures(row) == approx(day_by_hand(row["policy"], calm=int(row["date"][-2:]) % 5 == 0))


def test_summary_json(run):
    summary = json.loads((run / "summary.json").read_text(encoding="utf-8"))
    assert summary["verdict"] == VERDICT
    for name in POLICIES:
        policy, mean = summary["policies"][name], day_by_hand(name, calm=0.2)
        assert figures(policy["per_day"]) == approx(mean)
        assert figures(policy["totals"]) == approx({key: DAYS * value for key, value in mean.items()})
        assert (policy["adjusted_cost"], policy["stock_adjustment"]) == approx((30 * ADJUSTED[name], 30 * STOCK[name]))
        most_expensive = [policy["tail_cost"], *(day["cost"] for day in policy["worst_days"])]
        assert most_expensive == approx([day_by_hand(name, calm=1)["cost"]] * 6)
        assert all(day["date"][-1] in "05" for day in policy["worst_days"])

    held = summary["comparisons"]["held"]
    per_day = {"cost": -23_452, "adjusted_cost": -23_436, "shed_mwh": -24, "curtailed_mwh": -12}
    assert held["difference_per_day"] == approx(per_day)
    assert held["difference"] == approx({key: DAYS * value for key, value in per_day.items()})
    for key in ("adjusted_cost", "shed_mwh", "curtailed_mwh"):  # the same every day, so there is no spread
        assert held["interval_per_day"][key] == approx({"low": per_day[key], "high": per_day[key]})
    assert held["adjusted_cost_percent"] == approx(-100 * 23_436 / 41_688)
    assert held["distance_closed"] == approx(dict.fromkeys(("share", "low", "high"), 23_436 / 33_492))
    assert (held["outcome"], held["worst_days"]) == ("saves", [])
    assert [day["cost"] for day in summary["comparisons"]["perfect"]["best_days"]] == approx([8324 - 48_136] * 5)


def test_closing_table(run):
    lines = morrow("run", "--resume", "--out", run)
    expected = [
        "bare 41,688 baseline",
        "held 18,252 23,436 23,436 to 23,436 56.22",
        "perfect 8,196 33,492 33,492 to 33,492 80.34",
        "bare: the planned cost was 8,004 a day, and the realised cost 41,736.",
        "held: the planned cost was 8,196 a day, and the realised cost 18,284.",
        VERDICT,
    ]
    assert [line for line in lines if line in expected] == expected
    assert not any(line.startswith("perfect: its plans") for line in lines)
    for slack in ("heat unserved", "gas unserved", "heat dumped"):
        assert f"360.00 MWh of {slack}" in " ".join(lines)


def table_in(page, name):
    table = re.search(rf'<table id="{name}".*?</table>', page, re.S)[0].replace("\N{MINUS SIGN}", "-")
    return [
        " ".join(html.unescape(re.sub("<.*?>", " ", row)).split()) for row in re.findall("<tr.*?</tr>", table, re.S)
    ]


def test_report(run):
    page = page_text(run)
    assert table_in(page, "policies")[1:] == [
        "bare baseline 41,688 48,136 33.60 12.00",
        "held saves 23,436 23,436 to 23,436 56.22 18,252 70 70 to 70 24,684 9.60 0.00",
        "perfect saves 33,492 33,492 to 33,492 80.34 8,196 8,324 0.00 0.00",
    ]
    assert table_in(page, "component-table")[1:] == [
        "Unserved demand 35,400 11,400 1,800",
        "Operation 4,800 4,800 4,992",
        "Gas supply 1,320 1,320 1,320",
        "Regulation 0 480 0",
        "Reserve 0 192 0",
        "Curtailment 120 0 0",
        "Dumped energy 84 84 84",
        "Storage 12 8 0",
        "Closing stock -48 -32 0",
        "Total 41,688 18,252 8,196",
        "Planned cost, day-ahead 8,004 8,196 8,196",
    ]
    assert table_in(page, "energy-table")[1:] == [
        "Curtailed 95 % interval of the change 12.00 0.00 -12.00 to -12.00 0.00 -12.00 to -12.00",
        "Shed 95 % interval of the change 33.60 9.60 -24.00 to -24.00 0.00 -33.60 to -33.60",
        "Reserve up, bought / used 0.00 / 0.00 72.00 / 24.00 0.00 / 0.00",
        "Reserve down, bought / used 0.00 / 0.00 48.00 / 16.00 0.00 / 0.00",
    ]
    for charted in page_data(run)["policies"]:
        days = [day_by_hand(charted["name"], calm=day % 5 == 4) for day in range(DAYS)]
        assert charted["stockAdjustment"] == approx(DAYS * STOCK[charted["name"]])
        for key in ("cost", "shed_mwh", "curtailed_mwh"):
            assert charted[key] == approx([day.get(key, 0) for day in days])


def test_sweep(sweep):
    folder, lines = sweep
    assert {"bare 41,688 baseline", "held 18,252 23,436 23,436 to 23,436 56.22"} <= set(lines)
    bare, held, _ = read_rows(folder / "sweep.csv")
    expected = {"days": 30, "adjusted_cost": 547_560, "adjusted_cost_per_day": 18_252, "shed_mwh": 288}
    expected |= dict.fromkeys(("difference_per_day", "interval_low_per_day", "interval_high_per_day"), -23_436)
    expected |= {"difference": -703_080, "difference_percent": -100 * 23_436 / 41_688}
    assert {key: float(held[key]) for key in expected} == approx(expected)
    assert (float(bare["curtailed_mwh"]), bare["difference"], held["outcome"]) == (approx(360), "", "saves")
