import datetime as dt

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from simulator import InputError, load_config
from simulator.config.locations import shipped_configs

SMALL = """\
name: Køge
solver:
  gap: 1e-4
system:
  wind_farms:
    - {name: wind, capacity_mw: 2}
"""


@pytest.fixture
def load(tmp_path):
    def load(content):
        path = tmp_path / "study.yaml"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load_config(path)

    return load


@pytest.mark.parametrize("name", shipped_configs())
def test_shipped_configs_load_by_name(name):
    assert load_config(name).name == name


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_marks_and_line_ends_change_nothing(load, encoding, newline):
    config = load(("\ufeff" + SMALL.replace("\n", newline)).encode(encoding))
    assert (config.name, config.solver.gap, config.system.wind_farms[0].capacity_mw) == ("Køge", 0.0001, 2)


def test_names_stay_as_typed(load):
    config = load("name: 1.10\nsystem:\n  electricity:\n    nodes: [no, on, 007, 1e3, 2019-01-01, {name: true}]")
    assert config.name == "1.10"
    assert config.system.node_names("electricity") == ("no", "on", "007", "1e3", "2019-01-01", "true")


def test_numbers_are_decimal_and_dates_may_be_quoted(load):
    config = load("gate_closure_hour: 010\nseed: 1_000\nstart: '2019-04-01'\nsystem: {}")
    assert (config.gate_closure_hour, config.seed, config.start) == (10, 1000, dt.date(2019, 4, 1))


def test_a_policy_needs_no_braces(load):
    assert list(load("policies:\n  perfect:\nsystem: {}").policies) == ["perfect"]


def test_own_keys_win_over_merged_ones(load):
    config = load("system:\n  wind_farms:\n  - &a {name: a, capacity_mw: 2}\n  - {name: b, <<: *a}")
    assert [(farm.name, farm.capacity_mw) for farm in config.system.wind_farms] == [("a", 2), ("b", 2)]


def test_paths_start_from_the_configs_folder(load, tmp_path):
    config = load(
        "wind: {paths: [data/wind.csv]}\nsystem:\n  demands: [{name: d, carrier: heat, demand_mw: {file: ../heat.csv}}]"
    )
    assert config.wind.paths == (str(tmp_path / "data" / "wind.csv"),)
    assert config.system.demands[0].demand_mw.file == str(tmp_path.parent / "heat.csv")


def doubling(first, later):
    return "\n".join([f"a0: &a0 {first}"] + [f"a{n + 1}: &a{n + 1} {later.replace('N', str(n))}" for n in range(12)])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "holds no `key: value` lines"),
        ("- a\n- b", "holds no `key: value` lines"),
        ("seed: 1\nsystem: {}\nseed: 2", "line 3  seed: is already given on line 1"),
        ("system:\n\tchp: []", "line 2  has a tab"),
        ("name:\xa0a\nsystem: {}", "line 1  has a no-break space"),
        ("system: {chp: [\nseed: 1\n", "not valid YAML"),
        ("system: {}\n---\nsystem: {}", "line 2  not valid YAML"),
        ("system: {}\nname: a\0", "line 2  has a control character"),
        ("system: {}\nname: Køge".encode("cp1252"), "line 2  has a character in an unknown encoding"),
        ("system: &a {chp: [*a]}", "nested too deeply"),
        ("system: &a {<<: *a}", "nested too deeply"),
        ("system: " + "[" * 1000, "nested too deeply"),
        ("system: " + "[" * 21 + "]" * 21, "nested too deeply"),
        ("system: {}\nscenarios: {draws: 10001}", "line 2  scenarios.draws: must be less than or equal to 10000"),
        ("system: {<<: 3}", "can only merge in a section"),
        ("[a]: 1", "in place of a key"),
        (doubling("[x]", "[*aN, *aN, *aN]"), "expands to over"),
        (doubling("{x: 1}", "{<<: [*aN, *aN, *aN]}"), "expands to over"),
        ("#" * 5_000_001, "is over 5 MB"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_unreadable_files_are_refused(load, content, message):
    with pytest.raises(InputError) as refusal:
        load(content)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("source", "message"), [("papr", "a shipped name: .*paper"), ("a.csv", "--wind"), (".", "read")]
)
def test_what_is_no_config_is_refused(source, message):
    with pytest.raises(InputError, match=message):
        load_config(source)


def test_a_resolved_config_loads_as_itself(load):
    paper = load_config("paper")
    assert load(yaml.safe_dump(paper.model_dump(mode="json"), sort_keys=False)) == paper


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.integers(0, 200), st.sampled_from(["", "x", "[]", "{}", "[[1]]", "{a: b}", "-1", "1e999", "yes", "'", "*a"]))
def test_any_damaged_line_loads_or_is_refused(tmp_path_factory, number, value):
    lines = shipped_configs()["paper"].read_text(encoding="utf-8").splitlines()
    lines[number % len(lines)] = f"{lines[number % len(lines)].partition(':')[0]}: {value}"
    path = tmp_path_factory.getbasetemp() / "damaged.yaml"
    path.write_text("\n".join(lines), encoding="utf-8")
    try:
        assert load_config(path).policies
    except InputError as refusal:
        assert "\n  line " in str(refusal)
