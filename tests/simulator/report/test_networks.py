"""The drawings of the networks, in the browser."""

import datetime as dt
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
import yaml
from scipy.spatial.distance import pdist
from typer.testing import CliRunner

from simulator import backtest, load_config
from simulator.cli import app
from simulator.runs.backtest import run_world
from simulator.runs.files import write_outputs
from simulator.store import RunStore
from tests.simulator.replay.worlds import shipped_world
from tests.simulator.report.networks import compressed, triangle
from tests.simulator.report.runs import LINK, SCRIPT, page_data, page_text

FULL = "rgb(179, 18, 43)"


def tip(page, carrier, part, index):
    """The lines that pointing at a node or a branch shows."""
    mark = page.locator(f"#network-{carrier} .{part}").nth(index).locator("circle, .arrow").first
    mark.evaluate("mark => mark.scrollIntoView({block: 'center'})")
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
    box = mark.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    return page.inner_text("#network-tip").split("\n")


def number(text):
    return float(re.search(r"[\d.]+", text)[0])


def limits(page):
    return [row.locator("th, td").all_inner_texts() for row in page.locator(".limits:visible tbody tr").all()]


def stored_day(folder, policy, date):
    with RunStore.open(folder / "run.sqlite") as store:
        return store.day(policy, dt.date.fromisoformat(date))


def assert_legible(page, carrier, nodes, branches):
    figure = page.locator(f"#network-{carrier}")
    assert figure.locator(".branch").count() == branches
    boxes = "all => all.map(each => each.getBBox()).map(box => [box.x, box.y, box.width, box.height])"
    circles = np.array(figure.locator(".node circle").evaluate_all(boxes))
    assert len(circles) == nodes
    assert pdist(circles[:, :2]).min() > circles[0, 2]
    x, y, width, height = np.array(figure.locator("text").evaluate_all(boxes)).T
    reaches = (x[:, None] < x + width) & (y[:, None] < y + height)
    assert (reaches & reaches.T).sum() == nodes  # each label overlaps only itself


def test_the_grid_follows_the_time_and_its_names_stay_text(tmp_path, visit):
    run_world(triangle(), tmp_path)
    page = visit(tmp_path, width=390)
    line = page.locator(".branch .wire").first
    assert tip(page, "electricity", "branch", 0) == [f"Line {LINK}", f"40 MW from a to {SCRIPT}", "100 % of 40 MW"]
    assert line.evaluate("line => getComputedStyle(line).stroke") == FULL
    page.fill("#time", "5")
    assert page.inner_text("#time-name") == "05:00"
    assert tip(page, "electricity", "branch", 0)[1:] == [f"20 MW from a to {SCRIPT}", "50 % of 40 MW"]
    assert line.evaluate("line => getComputedStyle(line).stroke") != FULL
    assert tip(page, "electricity", "branch", 2) == ["Line bc", f"10 MW from b to {SCRIPT}", "No limit"]
    assert tip(page, "electricity", "node", 2) == [f"Bus {SCRIPT}"]
    assert limits(page) == [[f"{LINK}\nLine, from a to {SCRIPT}", "40 MW", "36", "36", "32,400", "810.00"]]
    assert page.locator("#networks a, #networks script, #network-gas, #network-heat").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_a_compressor_and_the_pressures_are_drawn(tmp_path, visit):
    run_world(compressed(), tmp_path)
    page = visit(tmp_path)
    assert tip(page, "gas", "branch", 1) == ["Compressor station", "30 MW from well to outlet", "100 % of 30 MW"]
    # The root of 5² - 30² / 100.
    assert tip(page, "gas", "node", 2) == ["Gas node city", "Pressure: 4 MPa (limits 3 to 10)"]
    fills = page.locator(".node circle").evaluate_all("all => all.map(each => getComputedStyle(each).fill)")
    assert fills[0] == fills[2] != fills[1]
    assert page.text_content(".node-key").split() == ["Pressure:", "4", "5", "MPa"]


def test_the_drawing_follows_the_day_and_the_policy_and_keeps_the_time_when_clocks_change(tmp_path, visit):
    policies = "policies={deterministic: {}, perfect: {}}"
    run_world(shipped_world("district", "2019-10-26", "2019-10-27", policies), tmp_path)
    page = visit(tmp_path)
    name = page_data(tmp_path)["explorer"]["networks"][0]["branches"][0]["title"].removeprefix("Line ")
    for date, noon, index, policy in (("2019-10-26", 12, 1, "perfect"), ("2019-10-27", 13, 0, "deterministic")):
        page.fill("#date", date)
        page.get_by_role("radiogroup").get_by_text(policy).click()
        page.wait_for_selector(f'#explorer[data-shown="{date} {index}"]')
        assert (page.input_value("#time"), page.inner_text("#time-name")) == (str(noon), "12:00")
        flow_mw = stored_day(tmp_path, policy, date).dispatch.values[name, "flow_mw"][noon]
        assert number(tip(page, "electricity", "branch", 0)[1]) == pytest.approx(abs(flow_mw), abs=0.4)
        assert page.inner_text(".limits:visible .policy") == policy


def test_without_a_network_there_is_no_section(town_run):
    assert not re.search('id="networks"|id="time"|href="#networks"', page_text(town_run))


@pytest.mark.parametrize(("run", "drawings"), [("run-v1", 3), ("run-v2", 2)])
def test_stored_runs_are_drawn(tmp_path, run, drawings):
    shutil.copy(Path(__file__).parents[2] / "fixtures" / run / "run.sqlite", tmp_path)
    with RunStore.open(tmp_path / "run.sqlite") as store:
        write_outputs(store)
    assert page_text(tmp_path).count('<figure id="network-') == drawings


def test_the_campus(real_data, tmp_path, visit):
    study = yaml.safe_load((real_data / "systems/attest_campus/study.yaml").read_text())
    for pipe in study["system"]["gas"]["pipes"]:  # a steady state is quicker, and is drawn alike
        del pipe["length_m"], pipe["diameter_m"]
    for pipe in study["system"]["heat"]["pipes"]:
        del pipe["diameter_m"]
    study |= {"end": study["start"], "policies": {"deterministic": {}}}
    (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
    folder = backtest(load_config(tmp_path / "study.yaml"), tmp_path / "run").folder
    page = visit(folder)
    for carrier, nodes in (("electricity", 23), ("gas", 37), ("heat", 28)):
        assert_legible(page, carrier, nodes, nodes - 1)
    values = stored_day(folder, "deterministic", "2019-03-04").dispatch.values
    title, supply, back = tip(page, "heat", "node", 5)
    assert title == "Heat node h5"
    assert number(supply) == pytest.approx(values["h5", "supply_c"][12], abs=0.006)
    assert number(back) == pytest.approx(values["h5", "return_c"][12], abs=0.006)
    (coldest,) = [row for row in limits(page) if "Minimum supply temperature" in row[0]]
    assert (coldest[1], coldest[4]) == ("70 °C", "n/a")


def test_rts_gmlc(real_data, tmp_path, visit):
    study = tmp_path / "study.yaml"
    assert CliRunner().invoke(app, ["init", "--from", str(real_data / "systems/rts_gmlc"), str(study)]).exit_code == 0
    settings = ["start=2020-07-15", "end=2020-07-15", "policies={deterministic: {}}", "planner.horizon_hours=24"]
    config = load_config(study, settings)
    folder = backtest(config, tmp_path / "run").folder
    page = visit(folder)
    assert_legible(page, "electricity", 73, 121)
    assert page.locator(".wire.dc").count() == 1
    assert tip(page, "electricity", "branch", 120)[0] == "DC line DC1"

    # The rents of the few limits add up to what all the branches earn from differences in price.
    plan = stored_day(folder, "deterministic", "2020-07-15").schedule
    price = {node: values for (node, _), values in plan.prices.items()}
    branches = (*config.system.electricity.lines, *config.system.electricity.dc_lines)
    earned = sum(
        plan.expected[each.name, "flow_mw"] @ (price[each.to_node] - price[each.from_node]) for each in branches
    )
    assert earned > 1000
    assert sum(float(row[4].replace(",", "")) for row in limits(page)) == pytest.approx(earned, rel=1e-3)
    assert 366 * 3 * len(page_data(folder)["explorer"]["days"]["2020-07-15"]["networks"][0]) < 4e6
