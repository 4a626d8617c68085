"""Backtests day-ahead scheduling of a coupled electricity, gas and district-heating system."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from scenarios import RecordError, View
    from scheduler import Curves, Reserve, Risk, Scenarios, Schedule, SchedulingError, Table
    from simulator import Config, InputError, Morning, Run, backtest, load_config, open_run

__all__ = [
    "Config",
    "Curves",
    "InputError",
    "Morning",
    "RecordError",
    "Reserve",
    "Risk",
    "Run",
    "Scenarios",
    "Schedule",
    "SchedulingError",
    "Table",
    "View",
    "backtest",
    "load_config",
    "open_run",
]

# `simulator` checks the other two packages. It is looked at before it is imported, as that would run a user's file.
if (_spec := find_spec("simulator")) and _spec.origin and b'"""Morrow\'s ' not in Path(_spec.origin).read_bytes()[:20]:
    raise ImportError(f"{_spec.origin} hides Morrow's own package simulator; rename or uninstall it")
import_module("simulator")


def __getattr__(name: str) -> Any:
    """Imported on first use, so that `morrow --help` does not wait for numpy."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    packages = map(import_module, ("simulator", "scheduler", "scenarios"))
    return next(getattr(package, name) for package in packages if name in package.__all__)
