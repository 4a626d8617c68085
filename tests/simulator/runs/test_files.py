import csv
import errno
import json
import math
from pathlib import Path

import pytest

from simulator import InputError
from simulator.runs.files import write_outputs
from simulator.runs.folder import begin_store, choose_folder
from tests.simulator.store.samples import policy_day, provenance


def written(folder, policies, days):
    with begin_store(folder, provenance(policies), overwrite=False) as store:
        for day in days:
            store.add(day)
        write_outputs(store)
    with (folder / "daily.csv").open(newline="") as file:
        return list(csv.DictReader(file)), json.loads((folder / "summary.json").read_text())


def test_totals_and_differences_match_the_hand_values(tmp_path):
    days = [
        policy_day("b", 0, cost=100, shed_mwh=1, level_mwh=0),
        policy_day("a", 0, cost=90, solves_short_of_optimal=2, largest_gap=0.03),
        policy_day("b", 1, cost=300, shed_mwh=2),
        policy_day("a", 1, cost=250, level_mwh=3, solves_short_of_optimal=1, largest_gap=0.01),
    ]
    rows, summary = written(tmp_path, ["b", "a"], days)
    a = summary["policies"]["a"]
    assert (summary["complete"], summary["synthetic"], summary["baseline"]) == (True, True, "b")
    assert summary["policies"]["b"]["adjusted_cost"] == 400
    assert a["adjusted_cost"] == 340 + 2 * 20  # it ends 2 MWh down, at 20 each
    assert (a["per_day"]["cost"], a["solves_short_of_optimal"], a["largest_gap"]) == (170, 3, 0.03)
    assert a["largest_residuals"] == {"balance_mw": 1e-9}
    comparison = summary["comparisons"]["a"]
    assert comparison["difference"] == {"adjusted_cost": -20, "cost": -60, "shed_mwh": -3, "curtailed_mwh": 0}
    assert (comparison["difference_per_day"]["shed_mwh"], comparison["adjusted_cost_percent"]) == (-1.5, -5)
    assert list(rows[0])[:6] == ["policy", "date", "cost", "wind_mwh", "curtailed_mwh", "shed_mwh"]
    assert [(row["policy"], row["cost"]) for row in rows] == [("b", "100"), ("b", "300"), ("a", "90"), ("a", "250")]
    assert {(row["synthetic"], row["run_complete"]) for row in rows} == {("true", "true")}


def test_an_incomplete_run_compares_only_the_days_that_all_policies_finished(tmp_path):
    days = [policy_day("a", 0, cost=1), policy_day("b", 0, cost=3), policy_day("a", 1, cost=50, level_mwh=0)]
    rows, summary = written(tmp_path, ["a", "b"], days)
    assert (summary["complete"], summary["days"], summary["end"]) == (False, 1, "2019-04-01")
    assert summary["comparisons"]["b"]["difference"]["adjusted_cost"] == 2
    assert [row["run_complete"] for row in rows] == ["false"] * 3


def test_without_a_shared_day_there_is_no_comparison(tmp_path):
    _, summary = written(tmp_path, ["a", "b"], [policy_day("a")])
    assert (summary["days"], summary["policies"], summary["comparisons"]) == (0, {}, {})


def test_formulas_stay_text_and_numbers_stay_numbers(tmp_path):
    rows, summary = written(tmp_path, ['=1+1,"'], [policy_day('=1+1,"', cost=-1 / 3, largest_gap=math.inf)])
    assert (rows[0]["policy"], float(rows[0]["cost"])) == ("'=1+1,\"", -1 / 3)
    assert summary["policies"]['=1+1,"']["largest_gap"] is None


def test_the_default_folder_is_the_next_free_one_under_outputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert choose_folder("../a b", None, overwrite=False) == Path("outputs/a-b")
    assert not list(tmp_path.iterdir())
    Path("outputs/a").mkdir(parents=True)
    assert choose_folder("a", None, overwrite=False) == Path("outputs/a-2")
    assert choose_folder("a", None, overwrite=True) == Path("outputs/a")


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="is a file"):
        choose_folder("a", tmp_path / "file" / "run", overwrite=True)


def test_the_second_of_two_runs_that_chose_one_folder_is_refused(tmp_path):
    with begin_store(tmp_path, provenance(), overwrite=False), pytest.raises(InputError, match="--overwrite"):
        begin_store(tmp_path, provenance(), overwrite=False)


def test_an_empty_store_does_not_block_the_next_try(tmp_path):
    (tmp_path / "run.sqlite").touch()
    assert choose_folder("a", tmp_path, overwrite=False) == tmp_path
    assert written(tmp_path, ["a"], [policy_day("a")])[1]["days"] == 1


def test_a_file_that_is_open_in_excel_is_named_and_kept(tmp_path, monkeypatch):
    def refuse(draft, target):
        raise PermissionError(errno.EACCES, "Access is denied", str(draft), None, str(target))

    (tmp_path / "daily.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError, match=r"such as Excel, close it there: '.*daily\.csv'$") as refusal:
        written(tmp_path, ["a"], [policy_day("a")])
    assert ".partial" not in str(refusal.value)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["daily.csv", "run.sqlite"]
    assert (tmp_path / "daily.csv").read_text() == "old"
