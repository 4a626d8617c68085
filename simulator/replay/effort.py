"""How long a request will take, to an order of magnitude."""

from scheduler.planning.planner import Planner
from scheduler.schema.results import Risk
from simulator.config.study import Config, kind_of

# A problem's size is its scenarios times its assets times its steps. These sizes take about a second.
EXTENSIVE_SIZE = 8_000  # the time grows with its square
DECOMPOSED_SIZE = 13_000
MILP_SIZE = 100
DISPATCH_SIZE = 4_000


def seconds_per_day(config: Config) -> float:
    """To plan and dispatch one day under every policy, on one core."""
    planner = Planner(config.system, config.step_minutes, config.solver)
    day_size = len(config.system.assets) * 24 * 60 / config.step_minutes
    seconds = 0.0
    for name, policy in config.policies.items():
        count = min(policy.scenarios, config.scenarios.draws) if kind_of(config, name) == "stochastic" else 1
        size = count * day_size
        if planner.decomposes(count, Risk(policy.risk_weight, policy.risk_level) if policy.risk_weight else None):
            seconds += size / DECOMPOSED_SIZE
        else:
            seconds += (size / EXTENSIVE_SIZE) ** 2 + (size / MILP_SIZE if config.solver.formulation == "milp" else 0)
        seconds += day_size / DISPATCH_SIZE
    return seconds
