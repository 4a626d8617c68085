import pytest

from simulator import InputError, load_config
from simulator.config.study import Config


def refusal(tmp_path, text):
    (tmp_path / "study.yaml").write_text(text)
    with pytest.raises(InputError) as error:
        load_config(tmp_path / "study.yaml")
    return str(error.value).removeprefix(f"{tmp_path}/")


def test_all_problems_come_at_once_in_the_order_of_their_lines(tmp_path):
    text = """\
system:
  gas:
    nodes: [n3]
  chp:
    - name: chp
      gas_node: n7
      max_mw: 1
      electric_efficiency: 0.3
      heat_efficiency: 0.9
  wind_farms:
    - {name: wind, capacity_mv: 2}
sead: 1
"""
    assert refusal(tmp_path, text).splitlines() == [
        "study.yaml has 4 problems",
        '  line 6   system.chp[0].gas_node: no gas node "n7"; did you mean "n3"?',
        "  line 9   system.chp[0].heat_efficiency: 0.9 and 0.3 electric add up to more than 1; lower one of them",
        '  line 11  system.wind_farms[0].capacity_mv: unknown key; did you mean "capacity_mw"?',
        '  line 12  sead: unknown key; did you mean "seed"?',
    ]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("seed: -1", "seed: must be greater than or equal to 0, not -1"),
        ("seed: 1.5", "seed: must be a whole number, not 1.5"),
        ("seed:", "seed: has no value"),
        ("step_minutes: 20", "step_minutes: must be 15, 30 or 60, not 20"),
        ("start: 01/04/2019", 'start: must be a date written as YYYY-MM-DD, not "01/04/2019"'),
        ("start: 2019-02-30", "start: must be a date"),
        ("wind: {paths: a.csv}", "wind.paths: must be a list"),
        ("wind: {capacity_mw: 5 MW}", "without quotes, spaces or a unit"),
        ("wind: {capacity_mw: '0,5'}", "write a decimal point"),
        ("wind: {capacity_mw: 1,5}", "write a decimal point"),
        ("policies: {}", "policies: is empty"),
        ("policies: {perfect: {scenaros: 3}}", 'did you mean "scenarios"?'),
    ],
)
def test_a_wrong_value_is_named_with_what_is_wanted(tmp_path, line, message):
    found = refusal(tmp_path, f"system: {{}}\n{line}")
    assert found.startswith("study.yaml has 1 problem\n  line 2  ")
    assert message in found


def test_a_value_in_a_daily_shape_has_its_own_line(tmp_path):
    text = "system:\n  demands:\n  - name: d\n    carrier: gas\n    demand_mw: [1,\n      x]"
    assert 'line 6  system.demands[0].demand_mw[1]: must be a number, not "x"' in refusal(tmp_path, text)


def test_a_missing_key_points_at_its_section(tmp_path):
    text = "system:\n  wind_farms:\n  - name: wind"
    assert "line 3  system.wind_farms[0].capacity_mw: is missing" in refusal(tmp_path, text)


def test_an_unknown_key_lists_every_valid_one(tmp_path):
    listed = refusal(tmp_path, "system: {}\nqqq: 1\n").partition("choose from ")[2].splitlines()[0]
    assert listed.split(", ") == list(Config.model_fields)
