"""Scenario sets for the tests."""

from scenarios.drawing.generator import draw_jointly
from scenarios.drawing.scenario_set import ScenarioSet


def draw_scenarios(view, settings, rng):
    drawn = draw_jointly([view], settings, rng)
    return ScenarioSet(drawn.values[:, 0], drawn.probabilities, drawn.step_minutes)
