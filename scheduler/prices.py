"""Nodal prices, from the duals of the balances."""

from collections.abc import Mapping, Sequence

import numpy as np

from scheduler.algebra.stage import Stage
from scheduler.results import Array, Table
from scheduler.schema.base import Key
from scheduler.system import System


def nodal_prices(duals: Sequence[Mapping[Key, Array]], stage: Stage, steps: int, system: System) -> Table:
    """One more MW of demand enters the plan's balance and every scenario's, whose duals carry their probabilities."""
    matrix = np.zeros((steps, len(stage.injections)))
    for column, (carrier, node) in enumerate(stage.injections):
        summed = sum(each[node, f"{carrier} balance"].reshape(-1, steps).sum(axis=0) for each in duals)
        # That MW could always go unserved, which no dual shows where the slack is at its limit.
        matrix[:, column] = np.minimum(summed / stage.hours, system.network(carrier).unserved_cost_per_mwh)
    return Table([(node, f"{carrier}_price_per_mwh") for carrier, node in stage.injections], matrix + 0.0)
