import pytest

from simulator.analysis.summary import summarise
from simulator.cli.comparison import print_comparison
from simulator.config.study import Config
from simulator.runs.folder import begin_store
from tests.simulator.store.samples import TANK, policy_day, provenance

RESERVES = {f"reserve_{way}_{what}_mwh": 1234.5 for way in ("up", "down") for what in ("bought", "used")}


@pytest.fixture
def summary_of(tmp_path):
    """From daily costs by policy. `oracle` is the perfect one."""

    def make(closing_mwh=5.0, **costs):
        kinds = {name: {"kind": "perfect" if name == "oracle" else "deterministic"} for name in costs}
        run = provenance(days=len(costs["base"]))
        run = run.model_copy(update={"config": Config(policies=kinds, system={"stores": [TANK]})})
        with begin_store(tmp_path, run, overwrite=True) as store:
            for name, series in costs.items():
                level_mwh = closing_mwh if name == "new" else 5.0
                for day, cost in enumerate(series):
                    store.add(policy_day(name, day, 1, level_mwh, cost=cost, promised_cost=cost, **RESERVES))
            return summarise(store)

    return make


def test_a_saving_is_adjusted_for_stock_and_set_against_perfect(summary_of):
    # 2 MWh short at 20 each is 1 a day, so 9 of the 30 are saved.
    summary = summary_of(closing_mwh=3.0, base=[100] * 40, oracle=[70] * 40, new=[90] * 40)
    new = summary["comparisons"]["new"]
    assert new["interval_per_day"]["adjusted_cost"] == {"low": -9, "high": -9}
    assert new["distance_closed"] == pytest.approx({"share": 0.3, "low": 0.3, "high": 0.3})
    assert summary["verdict"] == (
        "Over 40 days of synthetic wind, new saves 9.00 a day against base (9.00 %; 95 % interval 9.00 to 9.00), "
        "closing 30 % of the distance to perfect foresight."
    )


@pytest.mark.parametrize(
    ("others", "words"),
    [
        ({"new": [105] * 28}, "new costs more than base, by 5.00 a day"),
        ({"new": [90] * 14 + [109] * 14}, "no clear difference"),
        ({"new": [100 - 1e-9] * 28}, "no clear difference in cost between new and base (they cost the same)"),
        ({"new": [50] * 27}, "too short"),
        ({"oracle": [80] * 28}, "oracle, which knows the wind in advance, saves 20.00 a day"),
        ({}, "base costs 100.00 a day"),
    ],
)
def test_the_verdict(summary_of, others, words):
    sentence = summary_of(base=[100] * 28, **others)["verdict"]
    assert words in sentence and "closing" not in sentence


@pytest.mark.parametrize("oracle", [[100 - 1e-9] * 28, [101] * 28, [90] * 14 + [109] * 14])
def test_without_a_clear_distance_there_is_no_share(summary_of, oracle):
    assert summary_of(base=[100] * 28, new=[99] * 28, oracle=oracle)["comparisons"]["new"]["distance_closed"] is None


def test_the_worst_days(summary_of):
    summary = summary_of(base=[10, 50, 20], new=[17, 30, 21])
    base, new = summary["policies"]["base"], summary["comparisons"]["new"]
    assert ([day["cost"] for day in base["worst_days"]], base["tail_cost"]) == ([50, 20, 10], 50)
    assert [(day["date"], day["cost"]) for day in new["worst_days"]] == [("2019-04-01", 7), ("2019-04-03", 1)]
    assert [(day["date"], day["cost"]) for day in new["best_days"]] == [("2019-04-02", -20)]


def test_long_names_and_large_costs_fit_80_columns(summary_of, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    others = {f"a-policy-with-a-very-long-name-indeed-{number}": [9e6] * 28 for number in range(3)}
    print_comparison(summary_of(base=[8e6] * 28, oracle=[7e6] * 28, **others))
    text = capsys.readouterr().out
    assert max(map(len, text.splitlines())) <= 80 and "…" not in text
    for figure in ("9,000,000", "-1,000,000 to -1,000,000", "-12.50"):
        assert figure in text
