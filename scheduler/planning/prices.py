"""Nodal prices, from the duals of the balances."""

from collections.abc import Mapping

import numpy as np

from scheduler.algebra.slacks import SlackKind
from scheduler.algebra.stage import Stage
from scheduler.schema.base import Key
from scheduler.schema.results import Array, Table


def nodal_prices(duals: Mapping[Key, Array], stage: Stage, inputs: Array) -> Table:
    """One more MW of demand enters every scenario's balance, whose duals carry their probabilities."""
    steps = len(inputs)
    matrix = np.zeros((steps, len(stage.balances)))
    for column, ((carrier, _), row) in enumerate(stage.balances.items()):
        summed = duals[row].reshape(-1, steps).sum(axis=0)
        # That MW could always go unserved, which no dual shows where the slack is at its limit.
        premium = inputs[:, stage.premium(carrier, SlackKind.UNSERVED).index]
        matrix[:, column] = np.minimum(summed / stage.hours, stage.networks[carrier].unserved_cost_per_mwh + premium)
    return Table([(node, f"{carrier}_price_per_mwh") for carrier, node in stage.balances], matrix + 0.0)
