"""Morrow's records of forecast and measurement, and the scenarios drawn from them."""

from scenarios.base.errors import RecordError
from scenarios.records.record import View

__all__ = ["RecordError", "View"]
