"""A user's own policy."""

import importlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType
from typing import Any

from scheduler.schema.errors import SchedulingError
from scheduler.schema.results import Schedule
from simulator.config.policy import PolicySettings
from simulator.errors import InputError
from simulator.policies.morning import Morning
from simulator.world.policy_code import Code, read_policy_file

_carried: ContextVar[Code | None] = ContextVar("carried", default=None)


@contextmanager
def carried_code(code: Code) -> Iterator[None]:
    """Inside the block, policies load from `code`, as their files may have changed or be on another machine."""
    token = _carried.set(code)
    try:
        yield
    finally:
        _carried.reset(token)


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
        except (Exception, SystemExit) as error:
            raise SchedulingError(_describe(error, settings.file)) from error
        if not isinstance(schedule, Schedule):
            raise SchedulingError(f"{settings.function} must return what morning.plan or morning.plan_for gives")
        if (steps := len(schedule.expected.matrix)) != len(morning.forecast.matrix):
            remedy = "plan each day afresh, as a clock change alters its length"
            raise SchedulingError(f"the schedule from {settings.function} has {steps} steps, unlike the day; {remedy}")
        return schedule

    return plan


def _find(name: str, function: str, file: str | None) -> Any:
    module, _, attribute = function.rpartition(".")
    if file is None and not module:
        raise InputError(f"policies.{name}: give the file that holds {function}, or its full package.module.function")
    source = b"" if file is None else read_policy_file(name, file, _carried.get() or {})
    try:
        names = _execute(source, file) if file else vars(importlib.import_module(module))
    except (Exception, SystemExit) as error:
        raise InputError(f"policies.{name} cannot be loaded: {_describe(error, file)}; mend it") from error
    if not callable(names.get(attribute)):
        raise InputError(f"policies.{name}.function: {file or module} has no function {attribute}; correct the name")
    return names[attribute]


def _execute(source: bytes, file: str) -> dict[str, Any]:
    module = sys.modules["morrow_policy"] = ModuleType("morrow_policy")  # dataclasses look their module up
    module.__file__ = file
    exec(compile(source, file, "exec"), vars(module))
    return vars(module)


def _describe(error: BaseException, file: str | None) -> str:
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if frame.filename == file] or ([] if file else frames[1:])
    place = f"{own[-1].filename}, line {own[-1].lineno}: " if own else ""
    return f"{place}{type(error).__name__}: {error}"
