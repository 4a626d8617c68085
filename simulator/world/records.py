"""From a config to its records: synthetic, read from files, or downloaded."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from scenarios.quality import level_warnings
from scenarios.reading import ReadOptions, read_record
from scenarios.reading.options import NamedRecordOptions
from scenarios.record import Record
from scenarios.smard import AREAS, OnChunk, choose_days, fetch_wind
from scenarios.synthetic import synthetic_record
from scheduler.schema.base import MAIN_RECORD
from simulator.config.study import Config, record_settings, records_in_use
from simulator.errors import InputError

HISTORY_DAYS = 365
SPARE_DAYS = 14  # so that a gap does not leave a long `min_history_days` short


def area_in(paths: Sequence[str]) -> str | None:
    """The control area to download, if located `paths` name one."""
    area = next((path for path in paths if path in AREAS), None)
    if area and len(paths) > 1:
        raise InputError(f'"{area}" is a download, and cannot be joined with other records; give it alone')
    return area


def load_records(config: Config, progress: OnChunk = lambda *_: None) -> dict[str, Record]:
    """Those that the system uses, by name."""
    names = records_in_use(config)
    if config.wind.paths and MAIN_RECORD not in names:
        users = "wind farm" if config.system.wind_farms else "uncertain series"
        raise InputError(f"every {users} has its own record, so --wind or wind.paths would have no effect; remove it")
    return {name: load_record(config, name, progress) for name in names}


def load_record(config: Config, name: str = MAIN_RECORD, progress: OnChunk = lambda *_: None) -> Record:
    wind = record_settings(config, name)
    if not wind.paths:
        return synthetic_record(config.seed)
    if area := area_in(wind.paths):
        record = _download(area, config, wind.capacity_mw, progress)
    else:
        given = wind.model_dump(include=set(ReadOptions.model_fields))
        options = wind if name == MAIN_RECORD else NamedRecordOptions(record=name, **given)
        record = read_record([Path(path) for path in wind.paths], wind.capacity_mw, options, config.timezone)
    return replace(record, notes=(*record.notes, *level_warnings(record)))


def _download(area: str, config: Config, capacity_mw: float | None, progress: OnChunk) -> Record:
    """The days follow from the config alone, and every choice of policies gets the same ones."""
    history_days = max(HISTORY_DAYS, config.scenarios.min_history_days + SPARE_DAYS)
    days = choose_days(config.start, config.end, dt.date.today(), history_days)
    wind = fetch_wind(area, *days, progress, ZoneInfo(config.timezone))
    capacity_mw = capacity_mw or float(np.nanmax([wind.forecast_mw, wind.actual_mw]))
    source = f"{area} (SMARD.de)"
    return Record(
        wind.start, wind.step_minutes, wind.forecast_mw, wind.actual_mw, capacity_mw, source, notes=wind.notes
    )
