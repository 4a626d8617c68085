"""Reading wind records, demands and prices from files."""

from scenarios.reading.plain import read_record, read_series

__all__ = ["read_record", "read_series"]
