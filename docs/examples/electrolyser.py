"""A new kind of asset: an electrolyser that sells its hydrogen."""

from scheduler.algebra.stage import Stage
from scheduler.checker.day import Day
from scheduler.system.assets import Asset
from scheduler.system.base import Efficiency, NonNegative, Positive


class Electrolyser(Asset):
    """Turns electricity into hydrogen, which leaves the system."""

    max_mw: Positive
    """Greatest power drawn."""
    efficiency: Efficiency
    """Hydrogen per unit of electricity."""
    price_per_mwh: NonNegative
    """Earned for hydrogen."""


def add_electrolyser(stage: Stage, plant: Electrolyser) -> None:
    power = stage.variable(plant, "power_mw", upper=plant.max_mw)
    hydrogen = stage.report(plant, "hydrogen_mw", plant.efficiency * power)
    stage.inject("electricity", plant.node, -power)
    stage.pay("electricity", "trade", -plant.price_per_mwh * hydrogen)


def check_electrolyser(day: Day, plant: Electrolyser) -> None:
    power, hydrogen = day.bounded(plant.name, "power_mw", 0.0, plant.max_mw), day.column(plant.name, "hydrogen_mw")
    day.equal(plant.name, "hydrogen_mw", hydrogen, plant.efficiency * power, "balance_mw")
    day.draw("electricity", plant.node, power)
    day.charge("electricity", "trade", -plant.price_per_mwh, hydrogen)
