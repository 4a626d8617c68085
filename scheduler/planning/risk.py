"""Conditional value at risk, in the linear form of Rockafellar and Uryasev."""

from math import inf

from scheduler.algebra.expression import Expression
from scheduler.algebra.stage import Stage
from scheduler.schema.networks import Node
from scheduler.schema.results import Risk

_OWNER = Node(name="risk")


def add_value_at_risk(first: Stage, risk: Risk) -> Expression:
    """The threshold above which a scenario's cost counts as tail. Only that of the day's last step is used."""
    threshold = first.variable(_OWNER, "value at risk", -inf, report=False)
    first.penalise(risk.weight * first.ends_day * threshold)
    return threshold


def add_tail_cost(scenario: Stage, risk: Risk, threshold: Expression) -> None:
    """Day-ahead costs are the same in every scenario, so they keep their full weight outside this."""
    step_cost = scenario.objective()
    so_far = scenario.variable(_OWNER, "cost so far", -inf, report=False)
    excess = scenario.variable(_OWNER, "excess", report=False)
    scenario.require(_OWNER, "cost so far", so_far == so_far.lagged(1) + step_cost)
    scenario.require(_OWNER, "tail", scenario.ends_day * (so_far - threshold) <= excess)
    scenario.penalise(risk.weight * (excess / (1 - risk.level) - step_cost))
