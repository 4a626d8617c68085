"""Reads a stage's quantities and costs off a solution."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy import sparse

from scheduler.algebra.cells import Cells
from scheduler.algebra.expression import Expression, Value
from scheduler.algebra.stage import Stage
from scheduler.schema.results import Array, Costs, State, Table

NOISE = 1e-9  # below the solvers' tolerances


class Evaluator:
    """Expressions without lags, for all cells at once."""

    def __init__(self, values: Sequence[Value]) -> None:
        terms = [
            (at, term.variable, term.input, factor)
            for at, value in enumerate(values)
            for term, factor in Expression.of(value).terms.items()
        ]
        table = np.array(terms).reshape(-1, 4)
        owner, self._variables, self._inputs = table[:, :3].astype(np.intp).T
        self._sums = sparse.csr_array((table[:, 3], (owner, np.arange(len(terms)))), shape=(len(values), len(terms)))

    def __call__(self, cells: Cells) -> Array:
        return (self._sums @ (cells.values[:, self._variables] * cells.inputs[:, self._inputs]).T).T


class Reader:
    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self._reports = Evaluator(list(stage.reports.values()))
        self._commitments = Evaluator(list(stage.commitments.values()))
        self._costs = Evaluator(list(stage.costs.values()))
        self._committed_costs = Evaluator(list(stage.committed_costs.values()))
        integer = {each.key for each in stage.variables if each.integer}
        self._integer_commitments = [key in integer for key in stage.commitments]

    def table(self, cells: Cells, probabilities: Array) -> Table:
        """Every quantity by step, as the mean over the scenarios."""
        series = dict(zip(self.stage.reports, self._reports(cells).T, strict=True))
        for derive in self.stage.hooks.derived_reports:
            series |= derive(cells)
        by_cell = np.array(list(series.values())).reshape(len(series), len(cells.values)).T
        return Table(list(series), _without_noise(_mean(by_cell, probabilities)))

    def commitments(self, cells: Cells) -> Table:
        matrix = _without_noise(self._commitments(cells))
        return Table(list(self.stage.commitments), np.where(self._integer_commitments, matrix.round(), matrix))

    def costs(self, cells: Cells, probabilities: Array) -> Costs:
        return dict(zip(self.stage.costs, _mean(self._costs(cells), probabilities).sum(axis=0).tolist(), strict=True))

    def committed_costs(self, cells: Cells) -> Costs:
        return dict(zip(self.stage.committed_costs, self._committed_costs(cells).sum(axis=0).tolist(), strict=True))

    def state(self, values: Array) -> State:
        """What one cell hands on, with solver noise clipped."""
        states = self.stage.states.items()
        return {key: min(max(float(values[each.variable]), each.lower), each.upper) for key, each in states}


def add_costs(*parts: Mapping[tuple[str, str], float]) -> Costs:
    keys = dict.fromkeys(key for part in parts for key in part)
    return {key: sum(part.get(key, 0.0) for part in parts) for key in keys}


def _mean(by_cell: Array, probabilities: Array) -> Array:
    by_scenario = by_cell.reshape(len(probabilities), len(by_cell) // len(probabilities), by_cell.shape[1])
    return (probabilities[:, None, None] * by_scenario).sum(axis=0)


def _without_noise(values: Array) -> Array:
    return np.where(np.abs(values) < NOISE, 0.0, values)
