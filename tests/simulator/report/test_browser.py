import json
import re
from pathlib import Path

import pytest

from simulator import backtest, load_config
from simulator.runs.backtest import run_world
from tests.simulator.figures.emitting import EMITTING
from tests.simulator.figures.town import write_study
from tests.simulator.replay.markets import prices, write_market
from tests.simulator.replay.worlds import gas_plant, hourly_record, power_demand, shipped_world, small_world
from tests.simulator.report.runs import FORMULA, LINK, SCRIPT


def traces(page, chart):
    return dict(page.evaluate("id => document.getElementById(id).data.map(each => [each.name, each.y])", chart))


def wait_for(page, date, policy):
    page.wait_for_selector(f'#explorer[data-shown="{date} {policy}"]')


def test_the_picker_opens_on_the_largest_difference_and_moves_between_days(town_run, visit):
    page = visit(town_run)
    assert page.input_value("#date") == "2019-06-02"
    assert traces(page, "day-wind") == {"Forecast": [10] * 24, "Used": [4] * 24, "Measured": [4] * 24}
    # The baseline pays 120 a day for reserve. On 2 June it sheds 1 MW, which the plant would have made for 20 a MWh.
    shed_cost = json.loads((town_run / "summary.json").read_text())["policies"][FORMULA]["totals"]["cost_unserved"]
    extra = shed_cost - 24 * 20
    assert list(traces(page, "cumulative").values()) == [pytest.approx([120, 240 + extra, 360 + extra])]

    page.get_by_role("radiogroup").get_by_text(FORMULA).click()
    wait_for(page, "2019-06-02", 0)
    assert [y[0] for y in traces(page, "plan-electricity").values()] == [-15, 10, 5, 0, 0]
    assert [y[0] for y in traces(page, "dispatch-electricity").values()] == [-15, 4, 10, 0, 1]
    assert page.locator("[data-key=shed_mwh] td").all_inner_texts() == ["24.00", "0.00"]

    page.click("#next")
    wait_for(page, "2019-06-04", 0)
    assert traces(page, "day-reserve") == {"Bought": [5] * 24, "Used": [2] * 24}
    assert page.is_disabled("#next")
    page.fill("#date", "2019-06-03")
    assert "no results for 2019-06-03" in page.inner_text("#day-message")
    page.fill("#date", "2019-06-01")
    wait_for(page, "2019-06-01", 0)
    assert traces(page, "day-wind")["Measured"] == [10] * 24
    page.click("#notable button")
    wait_for(page, "2019-06-02", 0)

    page.locator("#shed").scroll_into_view_if_needed()
    point = page.locator("#shed .point").nth(2).bounding_box()
    page.mouse.move(point["x"], point["y"] + 20)
    page.wait_for_selector("#shed .hoverlayer .legend")
    page.mouse.click(point["x"], point["y"] + 20)
    wait_for(page, "2019-06-04", 0)


def test_names_stay_text_and_fit_a_phone(town_run, visit):
    page = visit(town_run, width=390)
    assert page.title().startswith(SCRIPT)
    assert page.locator("#policies .policy").all_text_contents() == [FORMULA, SCRIPT]
    assert page.locator("#shed .legendtext").all_text_contents() == [FORMULA, SCRIPT]
    assert {SCRIPT, LINK} <= set(page.locator("#dispatch-electricity .legendtext").all_text_contents())
    assert page.locator(".legend a").count() == 0
    assert page.evaluate("document.scripts.length") == 3
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_long_day_of_quarter_hours_shows_its_fan_and_the_verdict_comes_first(tmp_path, visit):
    policies = "policies={stochastic: {scenarios: 2}}"
    run_world(shipped_world("paper", "2019-10-27", "2019-10-27", "step_minutes=15", policies), tmp_path)
    page = visit(tmp_path)
    wind = traces(page, "day-wind")
    assert len(wind["Measured"]) == 100
    assert sum(wind["98 % of draws"]) > sum(wind["80 % of draws"]) > sum(wind["40 % of draws"])
    times = page.evaluate("document.getElementById('day-wind').data[0].customdata")
    assert times[7:14] == ["01:45", "02:00", "02:15", "02:30", "02:45", "02:00", "02:15"]
    assert len(traces(page, "calibration-chart")["stochastic"]) == 14
    for part in ("#verdict", "#synthetic", "#policies"):
        box = page.locator(part).bounding_box()
        assert box["y"] + box["height"] < 720
    charts = page.locator(".chart").count()
    assert page.locator(".chart .ytitle").count() == page.locator(".annotation", has_text="synthetic").count() == charts


def test_one_policy_without_wind_or_stores_gets_only_the_charts_that_apply(tmp_path, visit):
    run_world(small_world({"demands": [power_demand(10)], **gas_plant()}, hourly_record([0.5] * 24)), tmp_path)
    page = visit(tmp_path)
    assert traces(page, "cumulative") == {"deterministic": [pytest.approx(24 * 10 * 20)]}
    assert page.locator("#day-wind, #day-storage, #day-reserve, #calibration").count() == 0


def test_a_heat_plant_shows_unserved_heat_and_no_wind(visit, tmp_path):
    case = Path(__file__).parents[2] / "cases" / "no-wind" / "study.yaml"
    backtest(load_config(case, ["system.demands[0].demand_mw=15"]), tmp_path)
    page = visit(tmp_path)
    assert page.evaluate("document.getElementById('unserved_heat').data[0].y") == [3 * 24]
    assert not re.search("wind|curtail|synthetic|\\bshed|reserve", page.inner_text("body"), re.IGNORECASE)


def test_a_currency_and_a_fuel_stay_text_beside_the_tonnes(tmp_path, visit):
    study = write_study(tmp_path, EMITTING, currency="<b>%{", end="2019-06-02", dispatcher={"lookahead_hours": 1})
    page = visit(backtest(load_config(study), tmp_path / "out").folder)
    assert page.locator("#cumulative .ytitle").text_content() == "Saving (<b>%{)"
    assert "Fuel: <b>straw" in page.locator("#component-chart .xtick").all_text_contents()
    assert traces(page, "co2")["held"] == pytest.approx([150.4, 300.8])
    assert page.locator("[data-key=co2_t] td").all_text_contents() == ["146.40", "150.40", "150.40"]
    page.evaluate("Plotly.Fx.hover('cumulative', {xval: 0})")
    page.wait_for_selector("#cumulative .hoverlayer .legendtext")
    assert re.search(r"held : [\d,]+ <b>%\{", page.locator("#cumulative .hoverlayer").text_content())


def test_the_explorer_shows_the_price_fan_the_curves_and_where_they_cleared(tmp_path, visit):
    data = prices()
    backtest(write_market(tmp_path, data, "end=2025-03-10"), out=tmp_path / "run")
    page, paid = visit(tmp_path / "run"), data.paid["2025-03-10"].tolist()
    fan = traces(page, "day-price-0")
    assert fan["Clearing price"] == pytest.approx(paid, abs=0.51)
    assert fan["Forecast"] == [60] * 24
    assert min(fan["98 % of draws"]) > 100
    bars = page.evaluate("document.getElementById('day-curves-0').data.slice(0, 2).map(each => each.meta)")
    assert (bars[0], bars[-1]) == ([10] * 24, [0] * 24)
    assert traces(page, "day-curves-0")["Clearing price"] == fan["Clearing price"]
