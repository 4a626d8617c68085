"""Both solvers read a written model back, and reach the objective of its schedule."""

import re
from functools import partial

import gurobipy
import highspy
import pytest
from pytest import approx

from scheduler.algebra.export import write_model
from scheduler.planning.planner import Planner
from tests.scheduler import days
from tests.scheduler.days import branch, demand, generator, paper_system, power_system, supplied

ODD_NAMES = ["a b", "a-b", "a_b", "=1+1", "1e5", "inf", "end", "风", "电", "Wärme\n<x>: \\", "x" * 300, "x" * 301]
BATTERY = {"name": "battery", "carrier": "electricity", "max_mwh": 10, "opening_mwh": 10, "stock_value_per_mwh": 0}
BURNING = power_system(10) | {
    "wind_farms": [{"name": "wind", "capacity_mw": 100, "spill_cost_per_mwh": 100}],
    "stores": [BATTERY | {"charge_mw": 10, "discharge_mw": 10, "charge_efficiency": 0.5}],
}
THIN_PIPE = {
    "gas": {
        "nodes": ["a", "b"],
        "flow_law": "exact",
        "min_pressure_mpa": 3,
        "max_pressure_mpa": 5,
        "pipes": [branch("a", "b", resistance_mpa2_per_mw2=0.01, max_mw=100)],
    },
    "gas_sources": [{"name": "well", "node": "a", "max_mw": 100, "price_per_mwh": 10}],
    "demands": [demand("gas", 50, "b")],
}


@pytest.fixture(params=[".lp", ".mps"])
def export(request, tmp_path, monkeypatch):
    """Plans a day, and gives its schedule and what HiGHS reads back once both solvers have agreed with it."""

    def export(*arguments, **keys):
        solved, path = [], tmp_path / f"model{request.param}"
        monkeypatch.setattr(days, "Planner", partial(Planner, on_solved=solved.append))
        schedule = days.plan(*arguments, **keys)
        with path.open("w") as file:
            write_model(*solved[0].model(), file, request.param, ["two\nlines, é"])
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("mip_rel_gap", 0.0)
        assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
        highs.run()
        with gurobipy.Env(params={"OutputFlag": 0, "MIPGap": 0}) as env, gurobipy.read(str(path), env) as model:
            model.optimize()
            assert {each.VarName for each in model.getVars()} >= set(highs.getLp().col_names_)  # it adds range slacks
            assert [highs.getObjectiveValue(), model.ObjVal] == approx([schedule.objective] * 2, rel=1e-6)
        return schedule, highs

    return export


def value(highs, name):
    return highs.getSolution().col_value[highs.getLp().col_names_.index(name)]


def test_the_papers_system(export, formulation):
    _, highs = export(paper_system(), 2, winds=[(0.3, [0.1, 0.4]), (0.7, [0.3, 0.0])], formulation=formulation)
    assert {name.split(".")[0] for name in highs.getLp().col_names_} == {"ahead", "s1", "s2"}


def test_any_names_become_valid_and_stay_apart(export):
    units = [generator(name, cost, max_mw=1) for cost, name in enumerate(ODD_NAMES, start=1)]
    schedule, highs = export(supplied(11.5, *units))
    assert schedule.objective == approx(sum(range(1, 12)) + 0.5 * 12)
    model = highs.getLp()
    for names in (model.col_names_, model.row_names_):
        assert len(set(names)) == len(names)
        assert all(re.fullmatch(r"plan\.[\w.]{1,200}", name, re.ASCII) for name in names)
    assert model.col_cost_[model.col_names_.index("plan.a_b.output_mw.t00")] == 3
    assert value(highs, "plan.Warme_x.output_mw.t00") == approx(1)


def test_binaries_of_a_repair_are_kept(export):
    schedule, _ = export(BURNING, 2, {"wind": [30, 10]})
    assert schedule.objective == approx(20 * 100, abs=0.01)  # the relaxation would burn 5 MW in the battery


def test_unit_commitment_is_kept(export):
    base = generator("base", 10, min_mw=8, commitment={"start_cost": 5})
    schedule, highs = export(supplied(5, base, generator("peak", 50)))
    assert (schedule.objective, value(highs, "plan.base.on.t00")) == approx((250, 0))


def test_cuts_are_kept(export):
    schedule, highs = export(THIN_PIPE)
    assert schedule.objective == approx(40 * 10 + 10 * 1200, rel=2e-3)  # 25 - 9 = 0.01 x 40 x 40
    assert "cut.1" in highs.getLp().row_names_


def test_a_decomposed_problem_is_written_whole(export):
    system = power_system(100, regulation={"up_reserve_cost_per_mw_h": 96, "down_reserve_cost_per_mw_h": 1e4})
    schedule, highs = export(system, winds=[(0.01, [wind]) for wind in range(1, 101)], gap=1e-9)
    assert schedule.stats.solver_calls > 10
    assert value(highs, "ahead.chp.scheduled_mw.t00") == approx(98)
    assert value(highs, "s100.wind.spill_mw.t00") == approx(98)
