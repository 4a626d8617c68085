"""Morrow's records of forecast and measurement, and the scenarios drawn from them."""

from scenarios.errors import RecordError
from scenarios.record import View

__all__ = ["RecordError", "View"]
