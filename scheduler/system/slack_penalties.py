"""Keeps slacks for emergencies: shedding and dumping are never profitable."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from scheduler.algebra.expression import Expression, InputKey
from scheduler.algebra.slacks import BREACH_PREMIUM, SlackKind
from scheduler.algebra.stage import Stage
from scheduler.schema.base import CARRIERS
from scheduler.schema.results import Array

MARGIN = 1.5  # for what units cost to run, and for grids that lift a node's price above the market's
MAX_LEVERAGE = 20.0


def set_premiums(stages: Sequence[Stage], inputs: Sequence[Array]) -> None:
    """Fill in the premiums. They are alike in every step, as a store carries a gain from one step to another."""
    gains = [_gains(stage, given) for stage, given in zip(stages, inputs, strict=True)]
    for stage, given, own in zip(stages, inputs, gains, strict=True):
        premiums: dict[InputKey, Array | float] = {}
        highest_price = max(each.highest_slack_price_per_mwh for each in stage.networks.values())
        highest_gain = highest_price
        for row, (carrier, network) in enumerate(stage.networks.items()):
            shedding, dumping = np.max([each[:, row].max(axis=-1) for each in gains], axis=0).tolist()
            if network.dumped_cost_per_mwh is None:  # else there is a cooler, and a CHP may use it to sell power
                dumping = max(dumping, shedding)
            premiums[carrier, SlackKind.UNSERVED] = max(shedding - network.unserved_cost_per_mwh, 0.0)
            premiums[carrier, SlackKind.DUMPED] = max(dumping - network.dumping_per_mwh, 0.0)
            premiums[carrier, SlackKind.COOLED] = np.maximum(own[1, row] - network.dumping_per_mwh, 0.0)
            highest_gain = max(highest_gain, shedding, dumping)
        premiums[BREACH_PREMIUM] = highest_gain - highest_price
        for key, premium in premiums.items():
            if (column := stage.inputs.get(key)) is not None:  # a stage has only the premiums of its own slacks
                given[:, column] = np.maximum(given[:, column], premium)


def _gains(stage: Stage, inputs: Array) -> Array:
    """The most that shedding a MWh could gain, and dumping one: by way, carrier and cell."""
    direct = np.zeros((2, len(CARRIERS), len(inputs)))
    for carrier, *values in stage.markets:
        price, fees = (Expression.of(value).at(inputs) for value in values)
        row = CARRIERS.index(carrier)
        direct[:, row] = np.maximum(direct[:, row], [price + fees, -price + fees * (price < 0)])
    return MARGIN * (direct[:, :, None] * _leverage(stage, inputs)[:, :, None]).max(axis=1)


def _leverage(stage: Stage, inputs: Array) -> Array:
    """The most MWh of each row's carrier that go with one MWh of each column's."""
    direct = np.eye(len(CARRIERS))
    for coupling in stage.couplings:
        sizes = [(CARRIERS.index(carrier), np.abs(Expression.of(size).at(inputs))) for carrier, size in coupling]
        for (row, one), (column, other) in permutations(sizes, 2):
            direct[row, column] = max(direct[row, column], (one / np.maximum(other, 1e-9)).max())
    storage = direct.diagonal().max()
    leverage = np.where(np.eye(len(CARRIERS)), 1.0, direct)
    for row, via, column in permutations(range(len(CARRIERS))):
        leverage[row, column] = max(leverage[row, column], direct[row, via] * direct[via, column])
    return np.minimum(storage * leverage, MAX_LEVERAGE)
