import json
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
EXAMPLE = str(DOCS / "examples" / "cautious.yaml")
ONE_DAY = ("--start", "2019-04-01", "--end", "2019-04-01", "--out", "out")
MINE = ("--set", "policies.cautious={file: mine.py, function: plan}")


def test_the_documented_example_runs(morrow):
    assert morrow("run", EXAMPLE, *ONE_DAY).exit_code == 0
    totals = json.loads(Path("out/summary.json").read_text())["policies"]["cautious"]["totals"]
    assert totals["reserve_up_bought_mwh"] == pytest.approx(24 * 4)
    assert totals["cost_reserve"] == pytest.approx(24 * 4 * (6 + 3))
    assert (DOCS / "examples" / "cautious.py").read_text() in (DOCS / "policies.md").read_text()


def test_a_built_in_kind_need_not_be_in_the_config(morrow):
    assert morrow("run", EXAMPLE, *ONE_DAY, "--policy", "mean-value").exit_code == 0
    assert json.loads(Path("out/summary.json").read_text())["policies"]["mean-value"]["kind"] == "mean-value"


@pytest.mark.parametrize("command", [("validate", EXAMPLE), ("run", EXAMPLE, *ONE_DAY)])
@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "there is no"),
        ("\nimport not_installed", "mine.py, line 2: ModuleNotFoundError"),
        ("def plan(:", "line 1"),
        ("def other(morning): ...", "has no function plan"),
        ("def plan(morning, trust): ...", "'trust'"),
    ],
)
def test_a_policy_that_cannot_be_loaded_is_refused_before_any_work(morrow, command, source, message):
    if source:
        Path("mine.py").write_text(source)
    result = morrow(*command, *MINE)
    assert result.exit_code == 2 and message in result.stderr
    assert "Replaying" not in result.stderr and not Path("out").exists()


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 / 0", "mine.py, line 2: ZeroDivisionError"),
        ("return 5", "must return what morning.plan"),
        ("return morning.plan({('wind', 'available_mw'): [1, 2]})", "each of the 24 steps"),
    ],
)
def test_a_policy_that_fails_is_named_with_its_day(morrow, body, message):
    Path("mine.py").write_text(f"def plan(morning):\n    {body}\n")
    result = morrow("run", EXAMPLE, *ONE_DAY, *MINE, "--policy", "cautious")
    assert result.exit_code == 1
    assert "2019-04-01, policy cautious" in result.stderr and message in result.stderr
