"""Files of which nobody has said whether they hold a record or one series."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from scenarios.base.errors import RecordError
from scenarios.reading import words as w
from scenarios.reading.options import ReadOptions, SeriesFlags, TableOptions
from scenarios.reading.selection import find_tables
from scenarios.reading.series import series_of
from scenarios.reading.table import FileTable
from scenarios.reading.units import price_in
from scenarios.reading.wind import Reading, wind_of


def read_either(paths: Sequence[Path], column: str | None, options: ReadOptions) -> Reading | pd.Series:
    """A record if the options or the headers speak of one, and no `column` is named."""
    named = options.forecast_column or options.actual_column or options.capacity_column
    if named and column:
        raise RecordError("--column reads one series, and the other column flags a record; give one or the other")
    tables, notes = find_tables(paths, options)
    if named or (not column and _hold_a_record(tables)):
        return wind_of(tables, notes, ", ".join(map(str, paths)), options)
    flags = SeriesFlags(**options.model_dump(include=set(TableOptions.model_fields)))
    return series_of(tables, notes, column, flags, None)


def _hold_a_record(tables: Sequence[FileTable]) -> bool:
    texts = []
    for table in tables:
        names = [name for name in table.header if not w.says(w.OTHER_KIND, name) and not price_in(name).money]
        texts += names
        if any(w.says(w.OUTPUT, name) for name in names):
            texts += [table.title, table.label]
    roles = [any(w.says(role, text) for text in texts) for role in (w.FORECAST, w.ACTUAL)]
    other = any(w.says(f"{w.HEAT}|{w.PRICE}", text) for text in texts)
    return all(roles) or any(w.says(w.WIND, text) for text in texts) or (any(roles) and not other)
