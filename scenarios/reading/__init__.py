"""Reading wind records, demands and prices from files."""

from scenarios.reading.either import read_either
from scenarios.reading.options import ReadOptions, TableOptions
from scenarios.reading.series import read_series
from scenarios.reading.wind import Reading, read_wind

__all__ = ["ReadOptions", "Reading", "TableOptions", "read_either", "read_series", "read_wind"]
