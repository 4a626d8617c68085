import csv
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

from simulator import InputError, backtest, load_config, open_run
from tests.simulator.cli.conftest import morrow  # noqa: F401
from tests.simulator.runs.resume.study import set_fact, stop_after, write_study

GAS_ONLY = """\
start: 2019-10-26
end: 2019-10-27 # has 25 hours
step_minutes: 15
policies: {"=1+1": {kind: deterministic}, perfect: {}}
system:
  demands: [{name: town, carrier: gas, demand_mw: 2}]
  gas_sources: [{name: "@grid", max_mw: 5, price_per_mwh: 10}]
"""


@pytest.fixture
def config(tmp_path):
    (tmp_path / "gas.yaml").write_text(GAS_ONLY)
    return load_config(tmp_path / "gas.yaml")


def test_tables_have_the_hand_values_on_a_utc_index(config, tmp_path):
    run = backtest(config, tmp_path / "out")
    assert run == open_run(tmp_path / "out")
    times = list(pd.date_range("2019-10-25 22:00", periods=49 * 4, freq="15min", tz="UTC"))
    for table in (run.schedule("=1+1"), run.dispatch("=1+1"), run.prices("=1+1")):
        assert (list(table.index), str(table.index.dtype)) == (times, "datetime64[us, UTC]")
        assert table.attrs["synthetic"] is False
    assert run.dispatch("=1+1")["@grid", "supply_mw"].to_numpy() == pytest.approx(2)
    assert run.prices("=1+1").to_numpy() == pytest.approx(10)
    daily = run.daily().query("policy == 'perfect'")
    assert (list(daily.index), list(daily["date"].dt.day)) == ([times[0], times[96]], [26, 27])
    assert list(daily["cost"]) == pytest.approx([24 * 2 * 10, 25 * 2 * 10])
    with pytest.raises(InputError, match='did you mean "perfect"'):
        run.dispatch("prefect")


def test_export_keeps_text_as_text_and_replaces_nothing_unasked(config, morrow):  # noqa: F811
    backtest(config, "out")
    assert "synthetic" not in morrow("export", "out").stdout
    rows = list(csv.DictReader(Path("out/dispatch.csv").read_text().splitlines()))
    assert [row["policy"] for row in rows] == ["'=1+1"] * 196 + ["perfect"] * 196
    assert (rows[0]["date"], rows[0]["time_utc"], rows[0]["synthetic"]) == (
        "2019-10-26",
        "2019-10-25T22:00:00Z",
        "false",
    )
    assert float(rows[0]["'@grid.supply_mw"]) == pytest.approx(2)
    assert morrow("export", "out").exit_code == morrow("export", "nowhere").exit_code == 2
    assert morrow("export", "out", "--overwrite", "--policy", "perfect").exit_code == 0
    assert len(pd.read_csv("out/prices.csv")) == 196


def test_an_unfinished_run_opens_without_its_inputs(tmp_path):
    stop_after(1, load_config(write_study(tmp_path / "inputs")), tmp_path / "out")
    for file in (tmp_path / "inputs").iterdir():
        file.unlink()
    run = open_run(tmp_path / "out")
    assert (len(run.daily()), len(run.dispatch("mine")), len(run.dispatch("perfect"))) == (1, 24, 0)
    assert [len(pd.read_csv(path)) for path in run.export()] == [24] * 3


def test_a_config_that_this_version_cannot_read_is_explained(config, tmp_path):
    backtest(config, tmp_path / "out")
    set_fact(tmp_path / "out", "config", config.model_dump(mode="json") | {"novelty": 1})
    with pytest.raises(InputError, match="upgrade Morrow"):
        open_run(tmp_path / "out")


def test_the_manual_s_examples_run(tmp_path, monkeypatch):
    page = (Path(__file__).parents[3] / "docs" / "python.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    names = {}
    for example in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(example, names)
    assert names["costs"].shape == (3, 2)
    assert names["run"].summary["days"] == 4
    assert len(pd.read_csv("outputs/april/dispatch.csv")) == 2 * 3 * 24


def test_synthetic_wind_is_marked_in_tables_and_exports(morrow):  # noqa: F811
    shutil.copytree(Path(__file__).parents[2] / "fixtures" / "run-v1", "out")
    assert open_run("out").dispatch("stochastic").attrs["synthetic"] is True
    assert "synthetic" in morrow("export", "out").stdout
    assert {row["synthetic"] for row in csv.DictReader(Path("out/dispatch.csv").read_text().splitlines())} == {"true"}
