from dataclasses import replace

import gurobipy
import highspy
import numpy as np
import pytest
from pytest import approx
from scipy import sparse

from scheduler import SchedulingError
from scheduler.algebra.backends import create_backend
from scheduler.algebra.backends.gurobi import Gurobi
from scheduler.algebra.backends.highs import Highs
from scheduler.algebra.program import Program
from scheduler.algebra.sieve import Sieve
from scheduler.schema.settings import SolverSettings
from tests.scheduler.days import paper_system, plan, replay


def program(cost, rows, upper, whole=False):
    size = len(cost)
    return Program(
        cost=np.array(cost, dtype=float),
        lower=np.zeros(size),
        upper=np.ones(size),
        integer=np.full(size, whole),
        matrix=sparse.csr_array(np.array(rows, dtype=float)),
        row_lower=np.full(len(upper), -np.inf),
        row_upper=np.array(upper, dtype=float),
    )


def knapsack():
    weights = np.random.default_rng(0).integers(10, 100, (3, 16))
    return program(-weights.sum(axis=0) - np.arange(16), weights, weights.sum(axis=1) // 2, whole=True)


def test_changes_in_place_reach_the_solver(backend):
    solver = create_backend(SolverSettings(backend=backend))
    assert type(solver).__name__.lower() == backend
    current = program([-3, -2], [[1, 1]], [1.5])
    assert solver.solve(current).objective == approx(-4)
    for change, objective in [
        ({"cost": np.array([-3.0, -4.0])}, -5.5),
        ({"upper": np.array([1.0, 2.0])}, -6),
        ({"row_upper": np.array([2.0])}, -8),
        ({"matrix": sparse.csr_array([[1.0, 2.0]])}, -5),
    ]:
        current = replace(current, **change)
        assert solver.solve(current).objective == approx(objective)
    cut = current.with_rows(sparse.csr_array([[1.0, 0.0]]), np.array([0.5]))
    assert solver.solve(cut).objective == approx(-4.5)
    assert solver.solve(replace(cut, row_upper=np.array([2.0, -1.0]))) is None


def test_the_solvers_agree_on_the_papers_system(formulation):
    wind = {"given": {"wind": 0.2}, "measured": {"wind": [0.1, 0.5, 0.0]}, "formulation": formulation}
    highs, gurobi = (replay(paper_system(), 3, backend=name, **wind) for name in ("highs", "gurobi"))
    assert (gurobi.schedule.objective, gurobi.cost) == approx((highs.schedule.objective, highs.cost))


def test_gurobis_size_limit_is_explained():
    try:
        plan(paper_system(), 24, winds=[(0.1, 0.2)] * 10, backend="gurobi")
    except SchedulingError as error:
        assert "allows 2,000" in str(error) and "solver.backend to highs" in str(error)
    else:
        pytest.skip("this Gurobi has a full licence")


def test_the_gap_is_honoured(backend):
    tight, loose = (create_backend(SolverSettings(backend=backend, gap=gap)).solve(knapsack()) for gap in (0.0, 0.5))
    assert tight.gap == approx(0, abs=1e-9)
    assert 1e-4 < loose.gap <= 0.5


def test_no_solution_within_the_time_limit_is_an_error(backend, formulation):
    with pytest.raises(SchedulingError, match=r"raise solver\.time_limit_s"):
        plan(paper_system(), 6, winds=[(1.0, 0.6)], backend=backend, formulation=formulation, time_limit_s=1e-12)


def test_solves_that_the_time_limit_stops_are_recorded(backend, monkeypatch):
    class Late:
        Status = 9  # Gurobi's TIME_LIMIT

        def __init__(self, model):
            self.model = model

        def __getattr__(self, name):
            return getattr(self.model, name)

    def load_late(self, loaded, load=Gurobi._load):
        load(self, loaded)
        if loaded.integer.any():
            self._model = Late(self._model)

    def call_late(self, call=Highs._call):
        status = call(self)
        return highspy.HighsModelStatus.kTimeLimit if self._has_integers else status

    assert replay(paper_system(), 2, backend=backend, formulation="milp").dispatch.stats.short_of_optimal == 0
    monkeypatch.setattr(Gurobi, "_load", load_late)
    monkeypatch.setattr(Highs, "_call", call_late)
    day = replay(paper_system(), 2, backend=backend, formulation="milp", time_limit_s=60)
    assert (day.schedule.stats.short_of_optimal, day.dispatch.stats.short_of_optimal) == (1, 2)


@pytest.mark.parametrize(("whole", "limit_s"), [(False, 1060), (True, 60)])
def test_time_spent_on_earlier_solves_does_not_count(whole, limit_s, monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getRunTime", lambda self: 1000.0)
    solver = Highs(SolverSettings(time_limit_s=60))
    solver.solve(program([-3, -2], [[1, 1]], [1.5], whole))
    assert solver._highs.getOptions().time_limit == limit_s


def test_highs_shares_a_process_with_solves_on_two_threads():
    def solve_on_two_threads():
        other = highspy.Highs()
        other.setOptionValue("output_flag", False)
        other.setOptionValue("threads", 2)
        other.maximize(other.addVariable(0, 3))
        return other.getObjectiveValue()

    solver, ours = Highs(SolverSettings()), program([-3, -2], [[1, 1]], [1.5])
    try:
        assert solve_on_two_threads() == 3
        assert solver.solve(ours).objective == approx(-4)
        assert solve_on_two_threads() == 3
    finally:
        highspy.Highs.resetGlobalScheduler(True)


@pytest.mark.parametrize("whole", [False, True])
def test_gurobi_solves_on_one_thread_by_dual_simplex(whole):
    solver = Gurobi(SolverSettings(backend="gurobi"))
    solver.solve(program([-3, -2], [[1, 1]], [1.5], whole))
    assert (solver._model.Params.Threads, solver._model.Params.Method) == (1, gurobipy.GRB.METHOD_DUAL)


def test_the_time_limit_reaches_the_warm_start(monkeypatch):
    limits_s = []

    def run(self, run=highspy.Highs.run):
        limits_s.append(self.getOptions().time_limit)
        return run(self)

    monkeypatch.setattr(highspy.Highs, "run", run)
    Sieve(SolverSettings(time_limit_s=60)).warm_start(program([-3, -2], [[1, 1]], [1.5]))
    assert limits_s == [60]


def test_after_a_warm_start_that_ran_out_of_time_solves_start_cold(monkeypatch):
    solver, ours = Sieve(SolverSettings(time_limit_s=60)), program([-3, -2], [[1, 1]], [1.5])
    with monkeypatch.context() as patched:
        patched.setattr(highspy.Highs, "getModelStatus", lambda self: highspy.HighsModelStatus.kTimeLimit)
        solver.warm_start(ours)
    assert solver.start is None
    assert solver.solve(ours).objective == approx(-4)
