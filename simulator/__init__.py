"""Morrow's backtests: the loop over days, its policies, the run store and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from simulator.errors import require_own_packages

if TYPE_CHECKING:
    from simulator.config.loading import load_config
    from simulator.config.study import Config
    from simulator.errors import InputError
    from simulator.policies.morning import Morning
    from simulator.runs.backtest import backtest
    from simulator.runs.tables import Run, open_run

__all__ = ["Config", "InputError", "Morning", "Run", "backtest", "load_config", "open_run"]

require_own_packages()

# Imported on first use, so that `morrow --help` does not wait for numpy.
_MODULE_OF = {
    "Config": "config.study",
    "InputError": "errors",
    "Morning": "policies.morning",
    "Run": "runs.tables",
    "backtest": "runs.backtest",
    "load_config": "config.loading",
    "open_run": "runs.tables",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
