"""With losses, flowing both ways at once burns energy, and only binaries can forbid it."""

from dataclasses import dataclass

import numpy as np

from scheduler.algebra.cells import Cells

IDLE_MW = 1e-6


@dataclass
class OneDirection:
    """Brings in those binaries where a solution has both flows."""

    forward: int
    back: int
    switch: int

    def enforce(self, cells: Cells, round_number: int) -> bool:
        both = np.minimum(cells.values[:, self.forward], cells.values[:, self.back]) > IDLE_MW
        return bool(both.any()) and cells.switch_on(self.switch, both, round_number)
