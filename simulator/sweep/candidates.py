"""What a tuning tries: the user's grid, or a coordinate search over the reserve rule."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import yaml

from simulator.config.policy import PolicySettings, ReserveRule
from simulator.config.study import Config, kind_of
from simulator.errors import InputError
from simulator.sweep.grid import PERIOD, Point, grid

Round = Callable[[Config], list[Point]]
"""From the cheapest config so far to changes of the present one."""
Rule = dict[str, float]


class _Direction(NamedTuple):
    """The keys of a reserve rule for one direction, and the quantiles to try."""

    fixed_keys: tuple[str, ...]
    quantile_key: str
    penalty_key: str
    quantiles: tuple[float, ...]


_UP = _Direction(("up_mw", "up_share"), "up_quantile", "up_shortfall_cost_per_mw_h", (0.1, 0.02, 0.005, 0.001))
_DOWN = _Direction(("down_mw", "down_share"), "down_quantile", "down_shortfall_cost_per_mw_h", (0.8, 0.95, 0.99, 0.998))
FLOOR_SHARES = (0.05, 0.15)  # of the wind capacity
MODEST_PRICE_SHARE = 0.01  # of the value of lost load
_NO_CHOICES = (PERIOD, "start", "end", "timezone", "seed", "wind", "records", "name", "currency")


def rounds_for(config: Config, varied: Sequence[str]) -> list[Round]:
    """`config` has only the tuned policy."""
    (policy,) = config.policies
    if varied:
        points = grid([_in_full(text, policy) for text in varied])
        return [lambda _: points]
    if (kind := kind_of(config, policy)) not in ("deterministic", "mean-value"):
        example = {"stochastic": "scenarios=5,10,20", "custom": "options.NAME=1,2"}.get(kind, "horizon_hours=24,48")
        raise InputError(
            f"{policy} is a {kind} policy, which has no reserve rule to tune; choose another with --policy, "
            f"or say what to try, such as --vary {example}"
        )
    if not any(each.carrier == "electricity" for each in config.system.uncertain_series().values()):
        raise InputError(
            f"{config.name} has no uncertain electricity, such as a wind farm, so a reserve rule has nothing to "
            "cover; say what else to try, such as --vary horizon_hours=24,48"
        )
    return [partial(_round, policy, rules) for rules in (_upward, _downward, _floors_and_price)]


def key_of(policy: str) -> str:
    return f"policies[{policy}]" if "." in policy else f"policies.{policy}"


def _in_full(text: str, policy: str) -> str:
    key = text.partition("=")[0].strip()
    head = key.replace("[", ".").partition(".")[0]
    if head in _NO_CHOICES:
        raise InputError(f"--vary {key}: this is no choice of a policy's; compare its values with morrow sweep")
    if head == "policies" and not f"{key}.".startswith(f"{key_of(policy)}."):
        raise InputError(f"--vary {key}: only {policy} is tuned; vary its keys, or choose another with --policy")
    if head in ReserveRule.model_fields:
        return f"{key_of(policy)}.reserve.{text.strip()}"
    # `scenarios` alone is the policy's count, and `scenarios.KEY` the config's section.
    if head in PolicySettings.model_fields and not key.startswith("scenarios."):
        return f"{key_of(policy)}.{text.strip()}"
    return text


def _round(policy: str, rules: Callable[[Config, Rule], list[Rule]], best: Config) -> list[Point]:
    rule = (best.policies[policy].reserve or ReserveRule()).model_dump(exclude_defaults=True)
    return [{f"{key_of(policy)}.reserve": _as_yaml(each)} for each in rules(best, rule)]


def _as_yaml(rule: Rule) -> str:
    return yaml.safe_dump(rule, default_flow_style=True, sort_keys=False, width=1000).strip() if rule else "null"


def _upward(config: Config, rule: Rule) -> list[Rule]:
    return [{}, *_quantiles(_UP, rule)]


def _downward(config: Config, rule: Rule) -> list[Rule]:
    if not any(farm.spill_cost_per_mwh for farm in config.system.wind_farms):  # else the rule would buy nothing
        rule = {_DOWN.penalty_key: _modest_price(config)} | rule
    return _quantiles(_DOWN, rule)


def _quantiles(way: _Direction, rule: Rule) -> list[Rule]:
    own_keys = {*way.fixed_keys, way.quantile_key, way.penalty_key}
    other_way = {key: value for key, value in rule.items() if key not in own_keys}
    penalty = {key: value for key, value in rule.items() if key == way.penalty_key}
    return [other_way, *(other_way | {way.quantile_key: quantile} | penalty for quantile in way.quantiles)]


def _floors_and_price(config: Config, rule: Rule) -> list[Rule]:
    if not rule.keys() & {*_UP.fixed_keys, _UP.quantile_key}:
        return []
    capacity_mw = sum(farm.capacity_mw for farm in config.system.wind_farms)
    floors = [rule | {"up_mw": _rounded(share * capacity_mw)} for share in FLOOR_SHARES if capacity_mw]
    return [*floors, rule | {_UP.penalty_key: _modest_price(config)}]


def _modest_price(config: Config) -> float:
    return _rounded(MODEST_PRICE_SHARE * config.system.electricity.unserved_cost_per_mwh)


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")
