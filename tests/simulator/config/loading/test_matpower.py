import pytest
from pydantic import ValidationError

from scheduler.system.system import System
from simulator import Config, InputError, load_config
from simulator.runs.backtest import backtest

CASE = """\
function mpc = triangle
% mpc.bus = [ 9 1 999 ]; was an older table
mpc.version = '2';
mpc.bus = [
    1 3 0;
    2 1 -5;
    30 1 90; % the town
    4 4 7;
];
mpc.gen = [
    1 0 0 0 0 1 100 1 200 20;
    30 0 0 0 0 1 100 1 100 0;
    2 0 0 0 0 1 100 0 50 0;
];
mpc.gencost = [
    2 0 0 3 0.05 9 100 0 0 0;
    1 0 0 3 0 0 50 2000 100 5000;
    2 0 0 2 1 0 0 0 0 0;
];
mpc.branch = [
    1 2 0.01 0.2 0 0 0 0 0 0 1;
    1 2 0.01 0.2 0 0 0 0 0 0 1;
    2 30 0.01 0.08 0 500 0 0 1.25 0 1;
    1 30 0.01 0.1 0 40 0 0 0 0 1;
    1 30 0.01 0 0 40 0 0 0 0 0;
    4 30 0.01 0.1 0 40 0 0 0 0 1;
];
"""
EVERYTHING = "{file: case.m, load_shape: 1, generators: true}"


@pytest.fixture
def load(tmp_path):
    def load(case=CASE, *settings, matpower=EVERYTHING, encoding="utf-8", **options):
        (tmp_path / "case.m").write_bytes(case.encode(encoding))
        (tmp_path / "study.yaml").write_text(f"system:\n  electricity:\n    matpower: {matpower}\n")
        return load_config(tmp_path / "study.yaml", settings, **options)

    return load


def test_a_path_alone_gives_the_network(load):
    system = load(matpower="case.m").system
    assert system.node_names("electricity") == ("1", "2", "30")
    assert [(line.name, line.reactance_pu, line.max_mw) for line in system.electricity.lines] == [
        ("line-1-2", 0.2, None),
        ("line-1-2-2", 0.2, None),
        ("line-2-30", pytest.approx(0.1), 500),
        ("line-1-30", 0.1, 40),
    ]
    assert system.demands == system.generators == ()
    assert "loads; generators" in system.electricity.note


def test_a_run_costs_the_hand_value_and_says_what_was_ignored(load, tmp_path):
    config = load(start="2019-04-01", end="2019-04-01", policies=["perfect"])
    (tmp_path / "case.m").unlink()
    assert Config.model_validate_json(config.model_dump_json()) == config
    summary = backtest(config, tmp_path / "out").summary
    # The direct line takes two thirds of bus 1's power and a third of bus 2's 5 MW.
    # So 57.5 MW come from bus 1, at 9 + 0.05 x (20 + 200), and 27.5 MW cost 50.
    assert summary["policies"]["perfect"]["adjusted_cost"] == pytest.approx(24 * (57.5 * 20 + 27.5 * 50))
    for words in ("isolated buses (1)", "branches out of service (2)", "least_output: true takes (1)"):
        assert words in summary["notes"][-1]


def test_settings_reach_the_import_and_its_parts(load):
    shape = f"system.electricity.matpower.load_shape={[0.5] * 12 + [1] * 12}"
    system = load(CASE, shape, "system.electricity.lines.line-1-30.max_mw=55", matpower="case.m").system
    assert system.electricity.lines[-1].max_mw == 55
    _, town = system.demands
    assert (town.node, town.demand_mw.written().min(), town.demand_mw.scale) == ("30", 45, 90)


@pytest.mark.parametrize(
    ("case", "encoding"),
    [
        (CASE.replace("\n", "\r\n"), "utf-16"),
        (CASE.replace("town", "Städtchen"), "cp1252"),
        (CASE.replace("1 3 0;\n    2 1 -5;", "1,3,0; 2, 1, ... more\n -5"), "utf-8-sig"),
        (CASE + "%{\nmpc.bus = [1 1 1];\n%}\n", "utf-8"),
    ],
)
def test_other_spellings_give_the_same_system(load, case, encoding):
    assert load(case, encoding=encoding).system == load().system


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (CASE, "", "has no mpc.bus"),
        ("0 0 0 0 1;\n];", "0 0", "cut short"),
        ("0.08", "Inf", "reactance of inf and a phase shift of 0 in mpc.branch row 3"),
        ("0.08 0 500 0 0 1.25 0", "0 0 500 0 0 1.25 3", "reactance of 0 and a phase shift of 3 in mpc.branch row 3"),
        ("1.25 0 1;\n", "1.25 3 1;\n];\nmpc.baseMVA = 50/3;\nrest = [\n", "no plain number above 0 for mpc.baseMVA"),
        ("200 20", "200 -Inf", "no finite Pmin and Pmax in mpc.gen row 1"),
        ("0.08", "0,08", "comma inside a number of mpc.branch"),
        ("0.08", "2/25", '"2/25" in mpc.branch row 3'),
        ("0.08", "NaN", '"nan" in mpc.branch row 3'),
        ("0.08", "", "10 values in mpc.branch row 3"),
        ("2 30 0.01", "2 31 0.01", "names bus 31 in mpc.branch row 3"),
        ("4 4 7", "2 1 7", "has bus 2 in mpc.bus"),
        ("2 0 0 3 0.05", "2 0 0 9 0.05", "no cost in mpc.gencost row 1"),
        ("mpc.gen =", "mpc.bus(:, 3) = mpc.bus(:, 3) / 1e3;\nmpc.gen =", "changes mpc.bus with code"),
    ],
)
def test_a_bad_case_is_refused_with_its_place(load, old, new, message):
    with pytest.raises(InputError, match=r"1 problem\n  line 3 .*case\.m") as error:
        load(CASE.replace(old, new))
    assert message in str(error.value)


@pytest.mark.parametrize(
    ("matpower", "message"),
    [("lost.m", "lost.m cannot be read"), ("{file: case.m, generator: true}", 'did you mean "generators"')],
)
def test_bad_settings_are_refused(load, matpower, message):
    with pytest.raises(InputError, match=message):
        load(matpower=matpower)


def test_a_case_that_was_not_read_is_not_passed_over():
    with pytest.raises(ValidationError, match="has not been read"):
        System.model_validate({"electricity": {"matpower": {"file": "case.m"}}})


@pytest.mark.parametrize(
    ("name", "buses", "lines", "load_mw"),
    [("case5_pjm", 5, 6, 1000), ("case24_ieee_rts", 24, 38, 2850), ("case118_ieee", 118, 186, 4242)],
)
def test_published_cases_are_read_whole_and_served(load, real_data, tmp_path, name, buses, lines, load_mw):
    case = (real_data / "systems" / "pglib" / f"pglib_opf_{name}.m").read_text(encoding="utf-8")
    config = load(case, "dispatcher.lookahead_hours=1", start="2019-04-01", end="2019-04-01", policies=["perfect"])
    assert (len(config.system.electricity.nodes), len(config.system.electricity.lines)) == (buses, lines)
    assert sum(demand.demand_mw.written().min() for demand in config.system.demands) == pytest.approx(load_mw)
    totals = backtest(config, tmp_path / "out").summary["policies"]["perfect"]["totals"]
    assert totals["shed_mwh"] == pytest.approx(0)
    if name == "case5_pjm":  # its costs are linear, so the DC optimum in PGLib's BASELINE.md applies
        assert totals["cost"] / 24 == pytest.approx(17_480, abs=0.5)
