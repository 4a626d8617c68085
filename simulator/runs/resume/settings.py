"""How two configs differ in what can change a finished day."""

import json
from collections.abc import Iterator
from functools import reduce
from typing import Any

from scheduler.planning.steady_state import with_pipes_as_in
from simulator.config.loading import load_config
from simulator.config.policy import PolicySettings, ReserveRule
from simulator.config.study import Config

SHOWN_CHARACTERS = 60
CHANGED_DEFAULTS = (
    ("system", "heat", "flow"),
    ("planner", "horizon_hours"),
    ("planner", "longest_horizon_hours"),
    ("dispatcher", "hedge"),
    ("dispatcher", "lookahead_hours"),
)
"""The keys whose default is not the first release's behaviour."""
FIRST_RULES = {
    "district": ReserveRule(up_quantile=0.004, down_quantile=0.997),
    "regional": ReserveRule(up_quantile=0.005, down_quantile=0.97),
}
"""Those of `deterministic`, as the first release shipped them."""


def with_stored_defaults(old: Config, new: Config) -> Config:
    """A config that leaves such a key unset, or has a shipped rule that was tuned since, goes on as its run began."""

    def kept(stored: Any, section: Any, key: str, *deeper: str) -> Any:
        if deeper:
            return section.model_copy(update={key: kept(getattr(stored, key), getattr(section, key), *deeper)})
        given = key in section.model_fields_set and getattr(section, key) is not None
        return section if given else section.model_copy(update={key: getattr(stored, key)})

    old_rule, new_rule = (each.policies.get("deterministic", PolicySettings()).reserve for each in (old, new))
    began_with_first_rule = old.name in FIRST_RULES and old_rule == FIRST_RULES[old.name]
    if began_with_first_rule and new_rule == load_config(old.name).policies["deterministic"].reserve:
        as_begun = new.policies["deterministic"].model_copy(update={"reserve": old_rule})
        new = new.model_copy(update={"policies": {**new.policies, "deterministic": as_begun}})
    new = new.model_copy(update={"system": with_pipes_as_in(new.system, old.system)})
    return reduce(lambda config, place: kept(old, config, *place), CHANGED_DEFAULTS, new)


def changed_settings(old: Config, new: Config) -> list[str]:
    """Dates, paths and scales are left out: they are judged by the days and the values that they lead to."""
    changes = list(_differences("", _binding(old), _binding(new)))
    if list(old.policies) != list(new.policies) and old.policies.keys() == new.policies.keys():
        changes.append(_change("the order of policies", list(old.policies), list(new.policies)))
    return changes


def _binding(config: Config) -> dict[str, Any]:
    record = {"paths", "capacity_mw", "skip_gaps"}
    free: dict[str, Any] = {
        "currency": True,
        "start": True,
        "end": True,
        "wind": record,
        "records": {"__all__": record},
        "policies": {"__all__": {"file"}},
        "system": {"electricity": {"note"}},
    }
    config = config.model_copy(update={"system": with_pipes_as_in(config.system, config.system)})
    settings = config.model_dump(mode="json", exclude=free)
    return settings | {key: _without_paths(settings[key]) for key in ("system", "records")}


def _without_paths(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: "a file" if key == "file" and item else _without_paths(item) for key, item in value.items()}
    return list(map(_without_paths, value)) if isinstance(value, list) else value


def _differences(key: str, old: Any, new: Any) -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for name in old | new:
            place = f"{key}.{name}" if key else name
            if name in old and name in new:
                yield from _differences(place, old[name], new[name])
            else:
                yield f"{place}: {'removed' if name in old else 'added'}"
    elif isinstance(old, list) and isinstance(new, list):
        if len(old) == len(new):
            for index, pair in enumerate(zip(old, new, strict=True)):
                yield from _differences(f"{key}[{index}]", *pair)
        else:
            yield _change(key, _names(old), _names(new))
    else:
        yield _change(key, old, new)


def _names(items: list[Any]) -> list[Any]:
    return [item.get("name", item) if isinstance(item, dict) else item for item in items]


def _change(key: str, old: Any, new: Any) -> str:
    return f"{key}: was {_shown(old)}, is now {_shown(new)}"


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= SHOWN_CHARACTERS else f"{text[:SHOWN_CHARACTERS]}..."
