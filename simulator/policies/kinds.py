"""The policies that come with Morrow."""

import datetime as dt
from collections.abc import Callable
from functools import partial

import numpy as np

from scheduler.results import Array, Reserve, Risk, Schedule, Table
from simulator.config.policy import PolicySettings, ReserveRule
from simulator.policies.custom import load_custom
from simulator.policies.morning import Morning


def create_policy(
    name: str, settings: PolicySettings, measured: Callable[[dt.date], Table]
) -> Callable[[Morning], Schedule]:
    """Only `perfect` is handed the measurements."""
    match settings.kind_for(name):
        case "deterministic":
            return lambda morning: morning.plan(reserve=_reserve(morning, settings.reserve, around_mean=False))
        case "mean-value":
            return partial(_mean_value, rule=settings.reserve)
        case "stochastic":
            risk = Risk(settings.risk_weight, settings.risk_level)
            return lambda morning: morning.plan_for(morning.scenarios(settings.scenarios, settings.reduction), risk)
        case "perfect":
            return lambda morning: morning.plan(measured(morning.date))
    return load_custom(name, settings)


def _mean_value(morning: Morning, rule: ReserveRule | None) -> Schedule:
    draws = morning.scenarios()
    means = {key: draws.probabilities @ values for key, values in draws.series.items()}
    return morning.plan(means, _reserve(morning, rule, around_mean=True))


def _reserve(morning: Morning, rule: ReserveRule | None, around_mean: bool) -> Reserve | None:
    if rule is None:
        return None
    wind_mw: Array = morning.wind_mw()
    up_mw = np.maximum(rule.up_mw, rule.up_share * wind_mw)
    down_mw = np.maximum(rule.down_mw, rule.down_share * wind_mw)
    if rule.uses_quantiles:
        errors_mw = morning.errors_mw()
        errors_mw = errors_mw - errors_mw.mean(axis=0) if around_mean else errors_mw
        if rule.up_quantile is not None:
            up_mw = np.maximum(up_mw, -np.quantile(errors_mw, rule.up_quantile, axis=0))
        if rule.down_quantile is not None:
            down_mw = np.maximum(down_mw, np.quantile(errors_mw, rule.down_quantile, axis=0))
    return Reserve(up_mw, down_mw, rule.up_shortfall_cost_per_mw_h, rule.down_shortfall_cost_per_mw_h)
