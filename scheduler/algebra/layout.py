"""Expands stages over steps and scenarios into one sparse programme."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from scheduler.algebra.expression import ONE, Expression, Term
from scheduler.algebra.law import Indices
from scheduler.algebra.program import Program
from scheduler.algebra.stage import Role, Stage
from scheduler.results import Array
from scheduler.schema.base import Key


class Label(NamedTuple):
    key: Key
    role: Role
    step: int


class _Affine:
    """Known expressions, evaluated for all cells at once."""

    def __init__(self, expressions: Sequence[Expression], cells: int) -> None:
        self.constant = np.tile([each.terms.get(Term(), 0.0) for each in expressions], (cells, 1))
        terms = [(t.input, at, f) for at, each in enumerate(expressions) for t, f in each.terms.items() if t.input]
        table = np.array(terms).reshape(-1, 3)
        self.inputs, rows = np.unique(table[:, 0].astype(np.intp), return_inverse=True)
        self.varying, columns = np.unique(table[:, 1].astype(np.intp), return_inverse=True)
        self.factors = np.zeros((len(self.inputs), len(self.varying)))
        self.factors[rows, columns] = table[:, 2]
        self.base = self.constant[0, self.varying]

    def __call__(self, inputs: Array) -> Array:
        if not len(self.varying):
            return self.constant
        result = self.constant.copy()
        result[:, self.varying] = inputs[:, self.inputs] @ self.factors + self.base
        return result


class Block:
    """One stage's share of the programme: a run of columns and of rows for each of its cells."""

    def __init__(self, stage: Stage, copies: int, steps: int, exact: bool, above: "Block | None") -> None:
        self.stage, self.steps, self.cells = stage, steps, copies * steps
        kept = [index for index, each in enumerate(stage.variables) if exact or each.switch is None]
        self.variables = [stage.variables[index] for index in kept]
        self.rows = [row for row in stage.rows if exact or row.switch is None]
        self.column_count: int = self.cells * len(kept)
        self.row_count: int = self.cells * len(self.rows)
        self.first_column, self.first_row = (above.column_count, above.row_count) if above else (0, 0)

        # The column of each variable in each cell. Absent ones point at a 0, and ONE at a 1, after the solution's end.
        self.columns = np.full((self.cells, stage.first_variable + len(stage.variables)), -2, dtype=np.intp)
        if above:
            self.columns[:, : stage.first_variable] = np.tile(above.columns, (copies, 1))
        own = stage.first_variable + np.array(kept, dtype=np.intp)
        self.columns[:, own] = self.first_column + np.arange(self.column_count).reshape(self.cells, len(kept))
        self.columns[:, ONE] = -1

        prices: dict[int, dict[Term, float]] = {index: {} for index in own.tolist()}
        for term, factor in stage.objective().terms.items():
            if term.variable:  # what no decision changes is booked, but is no part of the objective
                prices[term.variable][Term(input=term.input)] = factor
        self.cost = _Affine([Expression(terms) for terms in prices.values()], self.cells)
        self.lower = _Affine([each.lower for each in self.variables], self.cells)
        self.upper = _Affine([each.upper for each in self.variables], self.cells)
        self.row_lower = _Affine([row.lower for row in self.rows], self.cells)
        self.row_upper = _Affine([row.upper for row in self.rows], self.cells)
        self.integer = np.tile(np.array([each.integer for each in self.variables], dtype=bool), self.cells)
        self._column_switches = np.array([each.switch or ONE for each in self.variables], dtype=np.intp)
        self._row_switches = np.array([row.switch or ONE for row in self.rows], dtype=np.intp)
        self._switched = exact and bool(stage.switches)

    def vectors(self, inputs: Array, weights: Array | None) -> list[Array]:
        """Cost, bounds and row bounds. What is switched off is a column fixed at zero or a row without bounds."""
        self.stage.inputs.fill(inputs)
        cost = self.cost(inputs) if weights is None else self.cost(inputs) * weights[:, None]
        bounds = [self.lower(inputs), self.upper(inputs), self.row_lower(inputs), self.row_upper(inputs)]
        if self._switched:
            columns_on, rows_on = inputs[:, self._column_switches] > 0, inputs[:, self._row_switches] > 0
            off = ((columns_on, 0.0), (columns_on, 0.0), (rows_on, -np.inf), (rows_on, np.inf))
            bounds = [np.where(on, bound, idle) for bound, (on, idle) in zip(bounds, off, strict=True)]
        return [cost, *bounds]

    def entries(self) -> tuple[Indices, Indices, Indices, Array]:
        """Row, column, place among the flattened inputs and factor of every term."""
        terms = [(at, *term, factor) for at, row in enumerate(self.rows) for term, factor in row.body.terms.items()]
        table = np.array(terms).reshape(-1, 5)
        row, variable, lag, source = table[:, :4].astype(np.intp).T
        cell = np.arange(self.cells)[:, None]
        step = cell % self.steps
        exists = (step >= lag) | (self.stage.role is Role.REAL)  # real time is a ring
        columns = self.columns[cell - step + (step - lag) % self.steps, variable]
        rows = self.first_row + cell * len(self.rows) + row
        sources = np.where(source == ONE, 0, cell * len(self.stage.inputs) + source)
        return rows[exists], columns[exists], sources[exists], np.broadcast_to(table[:, 4], exists.shape)[exists]

    def labels(self, keys: Sequence[Key]) -> list[Label]:
        return [Label(key, self.stage.role, cell % self.steps) for cell in range(self.cells) for key in keys]


class Layout:
    """The fixed structure of a programme. Only `exact` layouts hold the variables and rows behind switches."""

    def __init__(self, stages: Sequence[Stage], copies: Sequence[int], steps: int, exact: bool) -> None:
        self.blocks: list[Block] = []
        for stage, count in zip(stages, copies, strict=True):
            self.blocks.append(Block(stage, count, steps, exact, self.blocks[-1] if self.blocks else None))
        self.integer = np.concatenate([block.integer for block in self.blocks])
        self.shape = (sum(block.row_count for block in self.blocks), len(self.integer))

        entries = [block.entries() for block in self.blocks]
        places = np.concatenate([rows * self.shape[1] + columns for rows, columns, _, _ in entries])
        unique, positions = np.unique(places, return_inverse=True)
        self._indices = (unique % max(self.shape[1], 1)).astype(np.int32)
        self._starts = np.searchsorted(unique, np.arange(self.shape[0] + 1) * self.shape[1]).astype(np.int32)
        self._constant = np.zeros(len(unique))
        self._varying: list[tuple[Indices, Indices, Array]] = []
        for (_, _, sources, factors), at in zip(entries, np.split(positions, [len(entries[0][0])]), strict=False):
            fixed = sources == 0
            self._constant += np.bincount(at[fixed], factors[fixed], len(unique))
            self._varying.append((at[~fixed], sources[~fixed], factors[~fixed]))
        self._matrix: sparse.csr_array | None = None
        self._coefficients: list[Array] = []

    def program(self, inputs: Sequence[Array], weights: Sequence[Array | None]) -> Program:
        parts = [
            block.vectors(given, weight) for block, given, weight in zip(self.blocks, inputs, weights, strict=True)
        ]
        cost, lower, upper, row_lower, row_upper = (
            same[0].ravel() if len(same) == 1 else np.concatenate(same, axis=None) for same in zip(*parts, strict=True)
        )
        return Program(cost, lower, upper, self.integer, self._current_matrix(inputs), row_lower, row_upper)

    def values(self, solution: Array) -> list[Array]:
        """For each stage, every variable in every cell."""
        padded = np.concatenate([solution, (0.0, 1.0)])
        return [padded[block.columns] for block in self.blocks]

    def by_row(self, values: Array) -> list[dict[Key, Array]]:
        """For each stage, one value of each row in every cell."""
        parts = (values[block.first_row : block.first_row + block.row_count] for block in self.blocks)
        return [
            dict(zip((row.key for row in block.rows), part.reshape(block.cells, len(block.rows)).T, strict=True))
            for block, part in zip(self.blocks, parts, strict=True)
        ]

    def column_labels(self) -> list[Label]:
        return [label for block in self.blocks for label in block.labels([each.key for each in block.variables])]

    def row_labels(self) -> list[Label]:
        return [label for block in self.blocks for label in block.labels([row.key for row in block.rows])]

    def _current_matrix(self, inputs: Sequence[Array]) -> sparse.csr_array:
        coefficients = [given.take(sources) for given, (_, sources, _) in zip(inputs, self._varying, strict=True)]
        if self._matrix is None or not all(map(np.array_equal, coefficients, self._coefficients)):
            data = self._constant.copy()
            for values, (positions, _, factors) in zip(coefficients, self._varying, strict=True):
                data += np.bincount(positions, values * factors, len(data))
            self._matrix = sparse.csr_array((data, self._indices, self._starts), shape=self.shape)
            self._coefficients = coefficients
        return self._matrix
