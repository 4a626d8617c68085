"""The electrolyser's rule in the checker."""

from typing import Any

from scheduler.checker.day import Day


def check_electrolyser(day: Day, plant: Any) -> None:
    power, sold = day.bounded(plant.name, "power_mw", 0.0, plant.max_mw), day.bounded(plant.name, "sold_mw", 0.0)
    level = day.bounded(plant.name, "level_mwh", 0.0, plant.tank_mwh)
    gained = level - day.previous(plant.name, "level_mwh")
    day.equal(plant.name, "hydrogen gained", gained, day.step_hours * (plant.efficiency * power - sold), "store_mwh")
    day.draw("electricity", plant.node, power)
    day.charge("electricity", "trade", -day.input(plant.name, "price_per_mwh"), sold)
