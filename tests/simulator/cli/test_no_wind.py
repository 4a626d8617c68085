"""A system without wind needs no record, and its outputs have no word of wind."""

import csv
import datetime as dt
import json
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from scenarios.records.synthetic import synthetic_record
from simulator import load_config, open_run
from simulator.world.records import load_records
from simulator.world.world import World

TESTS = Path(__file__).parents[2]
CASE = TESTS / "cases" / "no-wind" / "study.yaml"
DAY_COST = 5 * 24 * 310
OF_WIND = re.compile(r"wind(?!ow)|curtail|synthetic", re.IGNORECASE)
PLANT = """
system:
  demands: [{name: town, carrier: heat, demand_mw: DEMAND}]
  gas_boilers: [{name: boiler, max_mw: 12, efficiency: 1}]
  gas_sources: [{name: gas, max_mw: 40, price_per_mwh: PRICE}]
"""
EVERY_KIND = """
policies:
  deterministic: {reserve: {up_quantile: 0.05, down_quantile: 0.95}}
  mean-value: {reserve: {up_quantile: 0.05, up_share: 0.1}}
  stochastic: {risk_weight: 0.5, reduction: backward, generator: paper}
  own: {file: own.py, function: plan}
  perfect: {}
"""
OWN = """
def plan(morning):
    assert morning.errors_mw().tolist() == [[0] * len(morning.wind_mw())]
    assert morning.scenarios().probabilities.tolist() == [1]
    return morning.plan_for(morning.scenarios(5))
"""


def study(more="", demand="5", price="310"):
    Path("study.yaml").write_text(more + PLANT.replace("DEMAND", demand).replace("PRICE", price))
    return "study.yaml"


def table(name, first, days, **columns):
    times = pd.date_range(first, periods=24 * days, freq="h", tz="Europe/Berlin").tz_convert("UTC")
    pd.DataFrame({"time_utc": times.strftime("%Y-%m-%dT%H:%MZ"), **columns}).to_csv(name, index=False)
    return f"{{file: {name}}}"


def said(result, status=0):
    assert result.exit_code == status, result.output
    text = (result.stdout + result.stderr).replace(str(Path.cwd()), "")
    assert not OF_WIND.search(text), text
    return " ".join(text.split())


def page(folder):
    html = Path(folder, "report.html").read_text(encoding="utf-8")
    text = re.sub(r"(?s)<script.*?</script>|<style.*?</style>|<[^>]*>", " ", html).replace(str(Path.cwd()), "")
    assert not OF_WIND.search(text), text
    return text


def days(source, **dates):
    config = load_config(source, **dates)
    found = World(config, load_records(config)).days
    return str(found[0]), str(found[-1])


@pytest.mark.parametrize("minutes", [60, 15])
def test_the_case_in_every_command(morrow, minutes):
    case, step = shutil.copy(CASE, "."), ("--set", f"step_minutes={minutes}")
    said(morrow("run", case, *step, "--out", "run"))
    summary = open_run("run").summary
    assert summary["shown"] == {"energies": ["unserved_heat_mwh"], "reserve": []}
    assert summary["policies"]["perfect"]["adjusted_cost"] == pytest.approx(DAY_COST)
    assert (summary["synthetic"], summary["wind_source"], summary["input_hashes"]) == (False, "", {})
    (row,) = csv.DictReader(Path("run/daily.csv").read_text().splitlines())
    assert (float(row["wind_mwh"]), float(row["curtailed_mwh"]), row["synthetic"]) == (0, 0, "false")
    assert "Unserved heat" in page("run") and "Reserve" not in page("run")
    assert "cover 2024-10-04 to 2024-10-04" in said(morrow("validate", case))
    assert "expected to cost 37,200" in said(morrow("schedule", case, *step, "--date", "2031-01-01"))
    assert "nothing in this system is uncertain" in said(morrow("scenarios", case), 2)
    said(morrow("export", "run"))
    said(morrow("report", "run"))


def test_every_policy_sees_one_certain_trajectory_in_workers_and_resumed(morrow):
    Path("own.py").write_text(OWN)
    said(
        morrow("run", study(EVERY_KIND), "--start", "2024-10-26", "--end", "2024-10-26", "--out", "run", "--jobs", "2")
    )
    said(morrow("run", "--resume", "--out", "run", "--end", "2024-10-27"))
    costs = [each["adjusted_cost"] for each in open_run("run").summary["policies"].values()]
    assert costs == pytest.approx([5 * (24 + 25) * 310] * 5)
    page("run")


def test_a_sweep(morrow):
    vary = ("--vary", "system.breach_cost_per_mwh=1000,2000")
    assert said(morrow("sweep", shutil.copy(CASE, "."), *vary)).count("37,200") == 2


def test_unserved_heat_is_shown(morrow):
    text = said(morrow("run", study(demand="15"), "--start", "2024-01-01", "--end", "2024-01-01", "--out", "run"))
    assert "stochastic: 72.00 MWh of heat unserved" in text  # 3 MW short for 24 hours
    assert "most unserved heat" in page("run")


def test_the_days_are_those_that_all_files_cover(morrow):
    demand, price = table("a.csv", "2023-05-01 06:00", 5, mw=5), table("b.csv", "2023-04-20", 15, price=310)
    source = study(demand=demand, price=price)
    assert days(source) == ("2023-05-02", "2023-05-04")
    assert days(source, start=dt.date(2023, 5, 3)) == ("2023-05-03", "2023-05-04")
    note = "Known in advance, as given in plain files: town.demand_mw, gas.price_per_mwh"
    assert note in said(morrow("run", source, "--policy", "perfect", "--out", "run")) and note in page("run")
    assert note in said(morrow("schedule", source, "--date", "2023-05-03"))
    assert "b.csv covers 2023-04-20 to 2023-05-04" in said(morrow("run", source, "--start", "2024-01-01"), 2)


@pytest.mark.parametrize(
    "more",
    [
        "",
        "policies: {perfect: {}}",
        "timezone: America/Denver",
        "timezone: Asia/Tokyo\ngate_closure_hour: 0\nscenarios: {min_history_days: 40}",
        "end: 2019-06-01",
    ],
)
def test_without_files_the_days_are_those_of_synthetic_wind(morrow, more):
    source = Path(study(more))
    without = days(source)
    source.write_text(source.read_text() + "  wind_farms: [{name: farm, capacity_mw: 1}]\n")
    assert without == days(source)


def test_one_date_gives_56_days_in_any_year(morrow):
    assert days(study("start: 2030-01-01")) == days(study("end: 2030-02-25")) == ("2030-01-01", "2030-02-25")
    assert "from 1900 to 2199" in said(morrow("run", study("end: 9999-12-31")), 2)


def test_a_record_that_nothing_follows_sets_the_days(morrow):
    table("record.csv", "2024-06-01", 31, forecast_mw=1, actual_mw=5)
    said(morrow("run", study(), "--wind", "record.csv", "--out", "run"))
    summary = open_run("run").summary
    # 28 days of history are complete at the gate closure of 29 June.
    assert (summary["start"], summary["end"], summary["wind_source"]) == ("2024-06-30", "2024-07-01", "")
    said(morrow("run", study(), "--resume", "--out", "run", "--end", "2024-07-02"))
    assert open_run("run").summary["policies"]["stochastic"]["adjusted_cost"] == pytest.approx(3 * DAY_COST)


def test_an_uncertain_demand_is_not_wind(morrow):
    record = synthetic_record()
    forecast_mw, actual_mw = (4 + each[: 31 * 96 : 4] / 5000 for each in (record.forecast_mw, record.actual_mw))
    table("load.csv", "2024-06-01", 31, forecast_mw=forecast_mw, actual_mw=actual_mw)
    source = Path(study("records: {load: {paths: [load.csv]}}", demand="{record: load}"))
    plant = "  generators: [{name: engine, max_mw: 12, cost_per_mwh: 50}]\n"
    source.write_text(source.read_text().replace("carrier: heat", "carrier: electricity") + plant)
    said(morrow("run", "study.yaml", "--out", "run"))
    assert "Shed" in page("run")
    assert "knows the outcome in advance" in page("run")
    said(morrow("schedule", "study.yaml", "--date", "2024-07-01"))
    assert "records.load.paths" in said(morrow("schedule", "study.yaml", "--date", "2025-07-01"), 2)
    said(morrow("scenarios", "study.yaml"))


def test_a_run_of_the_first_release_opens_and_resumes(morrow):
    """It stored synthetic wind, and took its first day from that, though its price file begins earlier."""
    Path("run").mkdir()
    shutil.copy(TESTS / "fixtures" / "run-v1-no-wind" / "run.sqlite", "run")
    said(morrow("report", "run"))
    page("run")
    source = study("policies: {stochastic: {}}", price=table("price.csv", "2019-01-01", 40, price=310))
    for end in ("2019-01-31", "2019-02-01"):
        said(morrow("run", source, "--resume", "--out", "run", "--end", end))
    summary = json.loads(Path("run/summary.json").read_text())
    assert (summary["start"], summary["synthetic"], summary["wind_source"]) == ("2019-01-30", False, "")
    assert summary["policies"]["stochastic"]["adjusted_cost"] == pytest.approx(3 * DAY_COST)
