"""The error of the learnt price forecast, and how often the draws' 90 % band holds the price."""

import numpy as np

from benchmarks.common import data_folder
from scenarios.drawing.scenario_set import ScenarioSet
from scenarios.drawing.scores import inside_band
from simulator.config.loading import load_config
from simulator.world.records import load_records
from simulator.world.world import World

PRICE = ("market", "price_per_mwh")
CASES = {
    "dk1-2025.csv": ("2025-05-01", "2026-04-30", []),
    "de-2019.csv": ("2019-04-01", "2019-12-31", ["records.price.predictors=[tennet]"]),
}


def world_of(name: str) -> World:
    start, end, more = CASES[name]
    paths = f"paths: ['{data_folder() / 'markets' / name}']"
    settings = [
        f"records.price={{{paths}, forecast: learnt, actual_column: day_ahead_eur_mwh}}",
        f"records.tennet={{{paths}, forecast_column: wind_forecast_mw, actual_column: wind_actual_mw}}",
        "system.grid_connections.market.price_per_mwh={record: price}",
    ]
    config = load_config("plant", [*settings, *more, "currency=EUR"], start=start, end=end)
    return World(config, load_records(config))


def figures(world: World) -> tuple[float, float]:
    """The mean absolute error, and the share of hours inside the band."""
    errors = []
    inside = []
    for date in world.days:
        actual = world.measured(date)[PRICE]
        drawn = world.scenarios(date)
        errors.append(np.abs(world.forecast(date)[PRICE] - actual))
        prices = world.uncertain.in_mw(drawn.values)[PRICE]
        inside.append(inside_band(ScenarioSet(prices, drawn.probabilities, drawn.step_minutes), actual))
    return float(np.concatenate(errors).mean()), float(np.concatenate(inside).mean())


def main() -> None:
    for name in CASES:
        error, inside = figures(world_of(name))
        print(f"{name}: mean absolute error {error:.2f} EUR/MWh, {inside:.1%} in the 90 % band")


if __name__ == "__main__":
    main()
