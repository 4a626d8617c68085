"""What the solver is not given must make no difference."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import linprog

from scheduler.algebra.sieve import Sieve
from tests.laws.studies import Study, random_system


@pytest.fixture
def every_size(monkeypatch):
    monkeypatch.setattr("scheduler.algebra.sieve.MIN_COLUMNS", 1)


def whole_optimum(program):
    equal = program.row_lower == program.row_upper
    below, above = (~equal & np.isfinite(side) for side in (program.row_upper, program.row_lower))
    rows = np.concatenate([np.flatnonzero(below), np.flatnonzero(above)])
    signs = np.repeat([1.0, -1.0], [below.sum(), above.sum()])
    sides = np.concatenate([program.row_upper[below], -program.row_lower[above]])
    bounds = np.column_stack([program.lower, program.upper])
    matrix = program.matrix
    return linprog(program.cost, matrix[rows] * signs[:, None], sides, matrix[equal], program.row_lower[equal], bounds)


@pytest.mark.parametrize("seed", [0, 2, 4, 5, 6, 7])
def test_values_and_duals_are_those_of_the_whole_programme(seed, every_size, monkeypatch):
    solve, checked = Sieve.solve, []

    def watched(sieve, program):
        outcome = solve(sieve, program)
        checked.append(outcome)
        if outcome and len(checked) % 15 == 2:
            assert outcome.objective == approx(whole_optimum(program).fun, rel=1e-6, abs=1e-4)
            reduced_costs = program.cost - sieve.duals() @ program.matrix
            assert (reduced_costs[outcome.values > program.lower + 1e-5] < 1e-4).all()
            assert (reduced_costs[outcome.values < program.upper - 1e-5] > -1e-4).all()
        return outcome

    monkeypatch.setattr(Sieve, "solve", watched)
    Study(random_system(seed), days=1).days()
    assert len(checked) > 24
