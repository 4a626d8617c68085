"""`run.sqlite`: all that a run was given and all that it found."""

from simulator.store.database import DayRow, RunStore, is_blank
from simulator.store.provenance import Extent, Provenance, package_versions

__all__ = ["DayRow", "Extent", "Provenance", "RunStore", "is_blank", "package_versions"]
