"""Re-derives a dispatch's balances, limits and costs from the system's description. Shares no code with the model."""

from scheduler.checker.checker import Checker

__all__ = ["Checker"]
