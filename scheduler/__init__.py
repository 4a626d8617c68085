"""Morrow's energy system, its day-ahead and real-time problems, and their independent checker."""

from scheduler.schema.errors import SchedulingError
from scheduler.schema.results import Curves, Reserve, Risk, Scenarios, Schedule, Table

__all__ = ["Curves", "Reserve", "Risk", "Scenarios", "Schedule", "SchedulingError", "Table"]
