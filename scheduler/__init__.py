"""The energy system, its day-ahead and real-time problems, and their independent checker."""

from scheduler.errors import SchedulingError
from scheduler.results import Dispatch, Reserve, Risk, Scenarios, Schedule
from scheduler.settings import SolverSettings
from scheduler.system.system import System

__all__ = ["Dispatch", "Reserve", "Risk", "Scenarios", "Schedule", "SchedulingError", "SolverSettings", "System"]
