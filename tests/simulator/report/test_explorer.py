import numpy as np
import pytest

from simulator.config.loading import load_config
from simulator.report import explorer
from simulator.report.packing import pack
from simulator.report.series import MAX_BY_NAME, chart_series
from simulator.runs.backtest import run_world
from simulator.runs.files import write_outputs
from simulator.store import RunStore
from tests.simulator.replay.worlds import shipped_world
from tests.simulator.report.runs import page_data, page_text, town, unpack


def test_packing_keeps_three_digits_of_each_rows_peak():
    rows = np.random.default_rng(0).uniform(-1, 1, (8, 100)) * 10.0 ** np.arange(-1, 7)[:, None]
    errors = np.abs(unpack(pack(rows), 100) - rows)
    assert (errors <= 0.005 * np.abs(rows).max(axis=1, keepdims=True)).all()
    assert not unpack(pack(np.full((1, 3), 1e-9)), 3).any()


@pytest.mark.parametrize("name", ["district", "regional"])
def test_the_drawn_supply_and_use_balance(name, tmp_path):
    run_world(shipped_world(name, "2019-04-01", "2019-04-01", "policies={deterministic: {}}"), tmp_path)
    data = page_data(tmp_path)["explorer"]
    series = data["series"]
    rows = unpack(data["days"]["2019-04-01"]["packed"], 24)[: len(series)]
    for source in ("plan", "dispatch"):
        for carrier, most_lost in (("electricity", 0), ("gas", 0), ("heat", 0.2)):
            stack = rows[[(each["source"], each["chart"]) == (source, carrier) for each in series]]
            surplus = stack.sum(axis=0) / np.abs(stack).max()
            assert (surplus > -0.02).all() and (surplus < most_lost + 0.02).all(), (source, carrier)


def test_many_assets_are_shown_by_kind():
    system = load_config("district").system
    farms = [system.wind_farms[0].model_copy(update={"name": f"farm-{index}"}) for index in range(MAX_BY_NAME)]
    series = chart_series(system.model_copy(update={"wind_farms": tuple(farms)}))
    assets = {each.label: each.weights for each in series if (each.chart, each.role) == ("electricity", "asset")}
    assert list(assets) == ["Wind", "CHP", "Power-to-gas", "Generators"]
    assert assets["Wind"] == {(farm.name, "output_mw"): 1 for farm in farms}


def test_over_its_budget_the_page_keeps_the_days_that_mattered_most_and_says_so(tmp_path, monkeypatch):
    run_world(town(), tmp_path)
    assert 'id="trimmed"' not in page_text(tmp_path)
    assert len(page_text(tmp_path).encode()) + explorer.BUDGET_BYTES < 14.5e6
    monkeypatch.setattr(explorer, "BUDGET_BYTES", 1)
    with RunStore.open(tmp_path / "run.sqlite") as store:
        write_outputs(store)
    assert list(page_data(tmp_path)["explorer"]["days"]) == ["2019-06-02"]
    assert 'id="trimmed"' in page_text(tmp_path)
