"""The reported costs equal what the other rules have charged."""

import numpy as np

from scheduler.checker.day import Day
from scheduler.schema.results import Costs

SOLVER_ROUNDING_MW = 1e-7  # at the value of lost load, even this much is more money than the absolute tolerance


def check_costs(day: Day, reported: Costs) -> None:
    for key in dict.fromkeys([*day.charges, *reported]):
        amounts = []
        allowance = 0.0
        for price, power_mw in day.charges.get(key, ()):
            amounts.append(day.step_hours * float((price * power_mw).sum()))
            highest_price = np.abs(price).max() if isinstance(price, np.ndarray) else abs(price)
            allowance += SOLVER_ROUNDING_MW * highest_price * day.step_hours * day.steps
        owner = " ".join(key)
        day.equal(owner, "the day's realised cost", reported.get(key, 0.0), sum(amounts), "cost", amounts, allowance)
