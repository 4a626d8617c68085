"""Pairs of opposite flows."""

import numpy as np

from scheduler.algebra.cells import Cells, Law
from scheduler.algebra.expression import Expression
from scheduler.schema.base import Key
from scheduler.schema.results import Array

TIE_BREAK_PER_MWH = 1e-4


class NetFlows(Law):
    """Where going both ways at once gains nothing, a solver may still do it. The two cancel."""

    def __init__(self, pair: dict[Key, Expression]) -> None:
        (self._forward_key, self._forward), (self._back_key, self._back) = pair.items()

    def recover(self, cells: Cells) -> dict[Key, Array]:
        net = cells.values[:, self._forward.index] - cells.values[:, self._back.index]
        return {self._forward_key: np.maximum(net, 0), self._back_key: np.maximum(-net, 0)}
