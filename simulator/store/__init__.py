"""`run.sqlite`: all that a run was given and all that it found."""

from simulator.store.database import DayRow, RunStore
from simulator.store.provenance import Provenance, package_versions

__all__ = ["DayRow", "Provenance", "RunStore", "package_versions"]
