"""A linear or mixed-integer programme as plain arrays."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from scheduler.schema.results import Array


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x, with x and matrix @ x within their bounds."""

    cost: Array
    lower: Array
    upper: Array
    integer: NDArray[np.bool_]
    matrix: sparse.csr_array
    row_lower: Array
    row_upper: Array

    def with_rows(self, rows: sparse.csr_array, upper: Array) -> "Program":
        matrix = sparse.vstack([self.matrix, rows], format="csr")
        row_lower = np.concatenate([self.row_lower, np.full(len(upper), -np.inf)])
        return Program(
            self.cost, self.lower, self.upper, self.integer, matrix, row_lower, np.concatenate([self.row_upper, upper])
        )
