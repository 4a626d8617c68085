"""A user's own policy."""

import importlib
import inspect
import runpy
import traceback
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from scheduler import Schedule, SchedulingError
from simulator.errors import InputError
from simulator.policies.morning import Morning
from simulator.policies.settings import PolicySettings


def check_custom(policies: Mapping[str, PolicySettings]) -> None:
    """Refuse a policy that cannot be loaded, before any work is done."""
    for name, settings in policies.items():
        if settings.kind_for(name) == "custom":
            load_custom(name, settings)


def load_custom(name: str, settings: PolicySettings) -> Callable[[Morning], Schedule]:
    function = _find(name, settings.function or "", settings.file)
    try:
        inspect.signature(function).bind(None, **settings.options)
    except (TypeError, ValueError) as error:
        remedy = "it must take the morning, and then the keys of `options`"
        raise InputError(f"policies.{name}: {settings.function} cannot be called ({error}); {remedy}") from None

    def plan(morning: Morning) -> Schedule:
        try:
            schedule = function(morning, **settings.options)
        except SchedulingError:
            raise
        except Exception as error:
            raise SchedulingError(_describe(error, settings.file)) from error
        if not isinstance(schedule, Schedule):
            raise SchedulingError(f"{settings.function} must return what morning.plan or morning.plan_for gives")
        return schedule

    return plan


def _find(name: str, function: str, file: str | None) -> Any:
    module, _, attribute = function.rpartition(".")
    if file is None and not module:
        raise InputError(f"policies.{name}: give the file that holds {function}, or its full package.module.function")
    if file is not None and not Path(file).is_file():
        raise InputError(f"policies.{name}.file: there is no {file}; give its path from the config file")
    try:
        names = runpy.run_path(file) if file else vars(importlib.import_module(module))
    except Exception as error:
        raise InputError(f"policies.{name} cannot be loaded: {_describe(error, file)}; mend it") from error
    if not callable(names.get(attribute)):
        raise InputError(f"policies.{name}.function: {file or module} has no function {attribute}; correct the name")
    return names[attribute]


def _describe(error: Exception, file: str | None) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == file] or ([] if file else frames[1:])
    place = f"{own[-1].filename}, line {own[-1].lineno}: " if own else ""
    return f"{place}{type(error).__name__}: {error}"
