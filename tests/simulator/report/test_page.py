import html
import re

import pytest

from simulator.config.loading import load_config
from simulator.report.overview import savings
from simulator.runs.files import write_outputs
from simulator.store import RunStore
from tests.simulator.report.runs import page_data, page_text
from tests.simulator.store.samples import policy_day, provenance


def report_of(folder, days, planned):
    with RunStore.create(folder / "run.sqlite", provenance(("a", "b"), planned)) as store:
        for day in days:
            store.add(day)
        summary = write_outputs(store)
    return page_text(folder), summary


def test_the_table_gives_a_saving_as_positive_with_its_interval(tmp_path):
    days = [
        policy_day(name, day, cost=cost) for day in range(28) for name, cost in (("a", 100), ("b", 89 + day % 2 * 2))
    ]
    text, summary = report_of(tmp_path, days, planned=28)
    low, high = re.search(r"<b>10\.00</b><small>([\d.]+) to ([\d.]+)</small>", text).groups()
    assert 9 < float(low) <= 10 <= float(high) < 11
    assert savings(summary)["b"]["at"]["zero"] == 0
    assert 'id="incomplete"' not in text


@pytest.mark.parametrize("finished", [0, 1])
def test_an_incomplete_run_says_how_far_every_policy_got(tmp_path, finished):
    days = [policy_day("a", 0), policy_day("a", 1), policy_day("b", 0)][: 2 + finished]
    assert f"Every policy has finished {finished} of 5 days" in report_of(tmp_path, days, planned=5)[0]


def test_the_components_add_up_to_the_cost(town_run):
    data = page_data(town_run)
    components = dict(data["components"])
    assert components["Reserve"] == pytest.approx([120, 0])
    assert components["Gas supply"] == pytest.approx([(5 + 10 + 7) * 8 * 20, (5 + 11 + 7) * 8 * 20])
    for index, policy in enumerate(data["policies"]):
        assert sum(each[index] for each in components.values()) == pytest.approx(sum(policy["cost"]) / 3)


def test_the_config_in_the_page_loads_as_the_one_that_ran(town_run, tmp_path):
    saved = tmp_path / "study.yaml"
    saved.write_text(html.unescape(re.search('<pre id="config">(.*?)</pre>', page_text(town_run), re.S)[1]))
    with RunStore.open(town_run / "run.sqlite") as store:
        run = store.provenance
    assert load_config(str(saved)) == run.config.model_copy(update={"start": run.first_date, "end": run.last_date})
