"""Tonnes and fuels in every output, against hand values."""

import html
import json
import re

import pytest
from pytest import approx

from simulator.cli.comparison import print_comparison
from tests.simulator.figures.emitting import CO2_T, EMITTING, OIL_MWH, STRAW
from tests.simulator.figures.reading import morrow, read_rows
from tests.simulator.figures.town import FARM, write_study
from tests.simulator.report.runs import page_data, page_text


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    folder = tmp_path_factory.mktemp("town")
    study = write_study(folder, EMITTING, currency="DKK", dispatcher={"lookahead_hours": 1})
    return folder / "out", morrow("sweep", study, "--vary", "seed=0", "--out", folder / "out")


@pytest.fixture
def run(sweep):
    return sweep[0] / read_rows(sweep[0] / "sweep.csv")[0]["folder"]


def test_summary_json(run):
    summary = json.loads((run / "summary.json").read_text(encoding="utf-8"))
    assert {name: each["totals"]["co2_t"] / 30 for name, each in summary["policies"].items()} == approx(CO2_T)
    held, perfect = summary["comparisons"].values()
    assert (held["difference"]["co2_t"], perfect["difference_per_day"]["co2_t"]) == approx((120, 4.8))
    assert held["interval_per_day"]["co2_t"] == approx({"low": 4, "high": 4})
    # Each block of five days holds one calm day, so the blocks do not differ.
    assert perfect["interval_per_day"]["co2_t"] == approx({"low": 4.8, "high": 4.8})


def test_closing_tables_fit_80_columns_whole(run, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    print_comparison(json.loads((run / "summary.json").read_text(encoding="utf-8")) | {"currency": "WIDEST"})
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    rows = {words[0]: words[-1] for words in map(str.split, lines) if words and words[0] in CO2_T}
    assert rows == {"bare": "146.40", "held": "150.40", "perfect": "151.20"}
    assert not any("\N{HORIZONTAL ELLIPSIS}" in line for line in lines)


def test_sweep(sweep):
    rows = read_rows(sweep[0] / "sweep.csv")
    assert {row["policy"]: float(row["co2_t_per_day"]) for row in rows} == approx(CO2_T)
    held = [float(cell) for key, cell in rows[1].items() if key.startswith("co2")]
    assert held == approx([4512, 150.4, 4, 4, 4])
    assert any(re.match(r"held [\d,]+ 150.40 ", line) for line in sweep[1])


def test_report(run):
    components = dict(page_data(run)["components"])
    assert components["Fuel: oil"] == approx(list(OIL_MWH.values()))
    assert components[f"Fuel: {STRAW}"] == approx([480] * 3)
    assert components["CO₂"] == approx([2 * tonnes for tonnes in CO2_T.values()])
    policies = json.loads((run / "summary.json").read_text(encoding="utf-8"))["policies"].values()
    totals = [sum(column) for column in zip(*components.values(), strict=True)]
    assert totals == approx([each["adjusted_cost"] / 30 for each in policies])
    table = re.search('id="emissions-table">(.*?)</table>', page_text(run), re.DOTALL)[1]
    text = " ".join(html.unescape(re.sub("<.*?>", " ", table)).replace("\N{MINUS SIGN}", "-").split())
    assert "CO₂, t 146.40 150.40 151.20 CO₂ avoided against bare, t 95 % interval -4.00 -4.00 to -4.00 -4.80" in text
    assert f"Fuel: {STRAW}, MWh 15.00 15.00 15.00" in text


@pytest.mark.parametrize(("farms", "caption"), [([], "Solar output"), ([FARM], "Wind or solar output")])
def test_curtailment_is_named_after_what_can_be_spilt(tmp_path, farms, caption):
    system = {
        "wind_farms": farms,
        "solar": [{"name": "field", "carrier": "heat", "available_mw": 3}],
        "demands": [{"name": "flats", "carrier": "heat", "demand_mw": 1}],
    }
    morrow("run", write_study(tmp_path, system, end="2019-06-01", policies={"perfect": {}}), "--out", tmp_path / "out")
    (row,) = read_rows(tmp_path / "out" / "daily.csv")
    assert float(row["curtailed_mwh"]) == approx(48 + 232 * len(farms))
    assert f"<figcaption>{caption} curtailed, cumulative" in page_text(tmp_path / "out")
    assert 'id="emissions"' not in page_text(tmp_path / "out")
