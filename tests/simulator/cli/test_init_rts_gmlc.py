"""`morrow init --from FOLDER`."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from morrow import load_config
from tests.simulator.cli.rts_folder import write_folder

MMBTU_PER_MWH = 3.412142


@pytest.fixture
def folder(tmp_path):
    return write_folder(tmp_path / "tiny")


def test_it_takes_the_grid_the_units_and_the_store(morrow, folder):
    result = morrow("init", "--from", "tiny")
    said = " ".join(result.output.split())
    assert "real-time file: load, RTPV" in said
    assert "type CSP: mirror" in said
    assert "Reserve Requirement" in said

    config = load_config("study.yaml")
    system = config.system
    assert list(config.policies) == ["deterministic", "stochastic", "perfect"]
    assert [(line.reactance_pu, line.max_mw) for line in system.electricity.lines] == [(0.1, 150), (0.21, 60)]
    assert [(line.from_node, line.to_node, line.max_mw) for line in system.electricity.dc_lines] == [("1", "3", 25)]
    assert [(each.node, each.demand_mw.scale) for each in system.demands] == [("1", 0.25), ("2", 0.75)]

    steam, turbine = system.generators
    mmbtu_per_h = {mw: mw / efficiency * MMBTU_PER_MWH for mw, efficiency in steam.part_load_efficiency.items()}
    assert mmbtu_per_h == approx({40: 480, 70: 720, 100: 990})
    assert (steam.commitment.start_cost, steam.ramp_up_mw_per_h, steam.commitment.notice_minutes) == (1350, 30, None)
    assert (turbine.commitment.start_cost, turbine.ramps, turbine.commitment.notice_minutes) == (100, False, 10)
    (store,) = system.stores
    assert (store.max_mwh, store.charge_mw, store.discharge_mw, store.charge_efficiency) == (12, 3, 4, 0.81)


def test_a_day_costs_what_the_heat_rates_say(morrow, tmp_path):
    write_folder(tmp_path / "tiny", days=34)
    morrow("init", "--from", "tiny/SourceData")
    day = ["--start", "2021-04-01", "--end", "2021-04-01", "--out", "run"]
    result = morrow("run", "study.yaml", *day, "--set", "system.stores=[]", "--set", "policies.stochastic.scenarios=2")
    assert result.exit_code == 0, result.output
    # 80 MW less 3 of sun and 7 of wind: the steam unit burns 720 MMBTU an hour at 2.5, and pays 1.5 a MWh.
    for policy in json.loads(Path("run/summary.json").read_text(encoding="utf-8"))["policies"].values():
        assert policy["totals"]["cost"] == approx(24 * (720 * 2.5 + 70 * 1.5))


def test_a_load_or_a_roof_with_a_real_time_file_is_uncertain(morrow, tmp_path):
    folder = write_folder(tmp_path / "tiny", days=34)
    (folder / "series/absent.csv").write_bytes((folder / "series/load.csv").read_bytes())
    with (folder / "SourceData/timeseries_pointers.csv").open("a", encoding="utf-8") as file:
        file.write("REAL_TIME,Generator,roof_a,PMax MW,5,..\\SERIES\\Roofs.csv\n")
    morrow("init", "--from", "tiny")
    assert {name for name, _ in load_config("study.yaml").system.measured_series()} == {
        "farm", "1_LOAD", "2_LOAD", "roof_a"
    }  # fmt: skip
    assert morrow("validate", "study.yaml").exit_code == 0


@pytest.mark.parametrize("taken", ["study.yaml", "study-series"])
def test_it_overwrites_nothing(morrow, folder, taken):
    Path(taken).write_text("mine", encoding="utf-8")
    result = morrow("init", "--from", "tiny")
    assert (result.exit_code, f"{taken} already exists" in result.stderr) == (2, True)
    assert {path.name for path in Path().iterdir()} == {"tiny", taken}
    assert Path(taken).read_text(encoding="utf-8") == "mine"


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("SourceData/bus.csv", None, None, "has no SourceData/bus.csv"),
        ("SourceData/gen.csv", None, None, "gen.csv is missing"),
        ("series/load.csv", None, None, "line 6: there is no file ../series/load.csv"),
        ("SourceData/gen.csv", "HR_avg_0", "HR", 'no column "HR_avg_0"'),
        ("SourceData/gen.csv", "steam,1", "steam,9", 'line 2: "Bus ID" is "9", which bus.csv does not list'),
        ("SourceData/gen.csv", "12000", '"12,000"', 'line 2: "HR_avg_0" is "12,000"; give a plain number'),
        ("SourceData/gen.csv", "12000", "12", "steam part_load_efficiency: has the value 284"),
        ("SourceData/gen.csv", "0.4,0.7,1", "40,70,100", "line 2: point 0 of the heat rate curve is wrong"),
        ("SourceData/gen.csv", "turbine", "steam", 'line 3: "GEN UID" is the same as on line 2'),
        ("SourceData/branch.csv", "0.1,150", "0,1,150", "line 2: the header has 6 cells, and this row 7"),
        ("SourceData/storage.csv", "tail", "", 'has 2 rows for battery with the "position" head'),
        ("SourceData/timeseries_pointers.csv", "roof_b", "roof_c", 'no "PMax MW" for roof_b'),
        ("series/load.csv", "2021,3,1,5,80\n", "", "period 5 of 2021-03-01 should come next"),
        ("series/load.csv", "2021,3,1,5,80", "2021,3,1,5,", 'line 6: "7" has no value'),
        ("series/load.csv", "2021,3,1,5,", "2021,2,30,5,", "line 6: Year, Month, Day and Period do not give a time"),
    ],
)
def test_a_bad_folder_is_named_with_its_place_and_nothing_is_written(morrow, folder, name, old, new, message):
    path = folder / name
    if old is None:
        path.unlink()
    else:
        path.write_text(path.read_text(encoding="utf-8").replace(old, new, 1), encoding="utf-8")
    result = morrow("init", "--from", "tiny")
    assert result.exit_code == 2
    assert message in " ".join(result.stderr.split())
    assert [path.name for path in Path().iterdir()] == ["tiny"]


def test_a_file_saved_by_a_spreadsheet_gives_the_same_study(morrow, folder):
    morrow("init", "--from", "tiny", "plain.yaml")
    for path in folder.rglob("*.csv"):
        path.write_text(f"Synthetic\n{path.read_text(encoding='utf-8')}\n".replace(",", ";"), encoding="utf-16")
    morrow("init", "--from", "tiny", "saved.yaml")
    assert Path("saved.yaml").read_bytes().replace(b"saved-", b"plain-") == Path("plain.yaml").read_bytes()


def test_the_real_system(morrow, real_data):
    assert morrow("init", "--from", str(real_data / "systems/rts_gmlc")).exit_code == 0
    system = load_config("study.yaml").system
    grid = system.electricity
    thermal = [unit for unit in system.generators if unit.commitment]
    assert (len(grid.nodes), len(grid.lines), len(grid.dc_lines), len(system.demands)) == (73, 120, 1, 51)
    assert (len(thermal), sum(unit.commitment.is_quick for unit in thermal), len(system.wind_farms)) == (73, 39, 4)
    for unit in thermal:  # a curve that is not convex would need binaries
        mw = np.array(list(unit.part_load_efficiency))
        assert (mw[0], mw[-1]) == (unit.min_mw, unit.max_mw)
        assert (np.diff(np.diff(mw / list(unit.part_load_efficiency.values())) / np.diff(mw)) > 0).all(), unit.name
    assert "2020-12-31" in morrow("validate", "study.yaml").output
