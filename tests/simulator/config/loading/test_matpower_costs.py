"""What each part of a case does to the cost, worked out by hand."""

from math import radians

import pytest
from pytest import approx

from simulator import load_config
from simulator.runs.backtest import backtest


def line(x, rate=0, shift=0, angles=(-360, 360)):
    return [1, 2, 0, x, 0, rate, 0, 0, 0, shift, 1, *angles]


def gen(bus, price, low=0, high=500):
    return [bus, 0, 0, 0, 0, 1, 100, 1, high, low], [2, 0, 0, 2, price, 0]


def run_case(folder, tables, base_mva=100, keys="load_shape: 1"):
    """The cost of an hour, and the import's note."""
    text = f"mpc.baseMVA = {base_mva};\n"
    for name, rows in tables.items():
        text += f"mpc.{name} = [\n" + "".join(" ".join(map(str, row)) + ";\n" for row in rows) + "];\n"
    (folder / "case.m").write_text(text)
    (folder / "study.yaml").write_text(
        "start: 2019-04-01\nend: 2019-04-01\npolicies: {deterministic: {}}\ndispatcher: {lookahead_hours: 1}\n"
        f"system: {{electricity: {{matpower: {{file: case.m, generators: true, {keys}}}}}}}\n"
    )
    config = load_config(folder / "study.yaml")
    summary = backtest(config, folder / "out").summary
    return summary["policies"]["deterministic"]["totals"]["cost"] / 24, config.system.electricity.note


def two_buses(lines=None, more=(), shunt_mw=0):
    """Bus 2 takes 100 MW. Power costs 10 at bus 1, and 50 there."""
    gens, costs = zip(gen(1, 10), gen(2, 50), *more, strict=True)
    buses = [[1, 3, 0, 0, 0], [2, 1, 100, 0, shunt_mw]]
    return {"bus": buses, "gen": gens, "gencost": costs, "branch": lines or [line(0.1)]}


@pytest.mark.parametrize(
    ("lines", "carried_mw"),
    [
        ([line(0, 30), line(0.1)], 30),  # no angle across a coupler, so nothing flows beside it
        ([line(0, 30), line(0, 15), line(0.1)], 45),
        ([line(-0.1, 30), line(0.3)], 20),  # 10 MW come back
        ([line(-0.1, 30), line(-0.2)], 45),
        ([line(0.1, 30, shift=1), line(0.2)], 45 + 50 * radians(1) / 0.2),
        ([line(0.1, 30), line(0.2, shift=1)], 45 - 50 * radians(1) / 0.2),
        ([line(0.5, angles=(-30, 30))], 50 * radians(30) / 0.5),
        ([line(0.5, 40, angles=(-30, 30))], 40),
        ([line(0.5, angles=(0, 0))], 100),
    ],
)
def test_the_lines_carry(tmp_path, lines, carried_mw):
    cost, note = run_case(tmp_path, two_buses(lines), base_mva=50)
    assert cost == approx(10 * carried_mw + 50 * (100 - carried_mw))
    assert "angle" not in note


def test_an_uneven_angle_limit_is_noted(tmp_path):
    cost, note = run_case(tmp_path, two_buses([line(1, angles=(-10, 30))]))
    assert cost == approx(5000 - 40 * 100 * radians(30))
    assert "uneven angle limits (1)" in note


@pytest.mark.parametrize(
    ("case", "keys", "cost"),
    [
        (two_buses(shunt_mw=4), "load_shape: 0.5", 540),
        (two_buses(more=[gen(2, 30, low=20)]), "load_shape: 1", 1000),
        (two_buses(more=[gen(2, 30, low=20)]), "load_shape: 1, least_output: true", 800 + 600),
        (two_buses(more=[gen(2, 30, low=-20)]), "load_shape: 1", 1200 - 600),
        (two_buses(more=[gen(2, 30, low=-20, high=0)]), "load_shape: 1", 1200 - 600),
        (two_buses(more=[gen(2, 5, low=-20, high=0)]), "load_shape: 1", 1000),
        (two_buses(more=[gen(2, 0, low=-20, high=-5)]), "load_shape: 1", 1050),
    ],
)
def test_shunts_and_generators_limits(tmp_path, case, keys, cost):
    assert run_case(tmp_path, case, keys=keys)[0] == approx(cost)
