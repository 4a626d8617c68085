"""Backtests: the loop over days, its policies, the run store and the command line."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from simulator.config import Config
    from simulator.errors import InputError
    from simulator.loading import load_config
    from simulator.policies.morning import Morning
    from simulator.run import backtest
    from simulator.stored import Run, open_run

__all__ = ["Config", "InputError", "Morning", "Run", "backtest", "load_config", "open_run"]

# Imported on first use, so that `morrow --help` does not wait for numpy.
_MODULE_OF = {
    "Config": "config",
    "InputError": "errors",
    "Morning": "policies.morning",
    "Run": "stored",
    "backtest": "run",
    "load_config": "loading",
    "open_run": "stored",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULE_OF[name]}"), name)
