"""Day-ahead solves of `paper`: relax, verify, repair against the printed MILP."""

from functools import partial
from math import isclose

from benchmarks.common import real_world, timed
from scenarios import reduce_backward
from scheduler import SolverSettings
from scheduler.model import opening_state
from scheduler.planner import Planner, _Shape
from scheduler.results import Scenarios


def speed_up(scenario_count: int, days: int) -> float:
    """Both models are built beforehand, and each day's objectives must agree within the MILP's gap."""
    world = real_world("paper", "start=2019-04-01", "end=2019-12-31")
    system, seconds = world.config.system, {"fast": 0.0, "milp": 0.0}
    planners = {name: Planner(system, 60, SolverSettings(formulation=name), world.typical()) for name in seconds}
    for date in world.days[:: len(world.days) // days][:days]:
        kept = reduce_backward(world.scenarios(date), scenario_count).at_step(60)
        scenarios = Scenarios(world.sources.in_mw(kept.values), kept.probabilities)
        objectives = []
        for name, planner in planners.items():
            planner._problem(_Shape(24, scenario_count, None))[0]._form(exact=name == "milp")
            schedule, spent = timed(partial(planner.plan, world.forecast(date), opening_state(system), scenarios))
            seconds[name] += spent
            objectives.append(schedule.objective)
        assert isclose(*objectives, rel_tol=SolverSettings().gap), (date, objectives)
    print(f"{scenario_count} scenarios: fast {seconds['fast'] / days:.3f} s, MILP {seconds['milp'] / days:.1f} s a day")
    return seconds["milp"] / seconds["fast"]


if __name__ == "__main__":
    print(f"{speed_up(10, days=3):.0f} times faster (target 100)")
