"""From a config to its wind record: synthetic, read from files, or downloaded."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path
from zoneinfo import ZoneInfo

import numpy as np

from scenarios import Reading, Record, read_wind, synthetic_record
from scenarios.quality import level_warnings
from scenarios.smard import AREAS, OnChunk, choose_days, fetch_wind
from simulator.config import Config
from simulator.errors import InputError

HISTORY_DAYS = 365
SPARE_DAYS = 14  # so that a gap does not leave a long `min_history_days` short


def locate(name: str | Path, folder: Path) -> str:
    """An absolute path, or the name of a control area where `folder` holds nothing of that name."""
    path = folder / Path(name).expanduser()
    return str(name).lower() if str(name).lower() in AREAS and not path.exists() else str(path.resolve())


def area_in(paths: Sequence[str]) -> str | None:
    """The control area to download, if located `paths` name one."""
    area = next((path for path in paths if path in AREAS), None)
    if area and len(paths) > 1:
        raise InputError(f'"{area}" is a download, and cannot be joined with other records; give it alone')
    return area


def load_wind(config: Config, progress: OnChunk = lambda *_: None) -> Record:
    wind = config.wind
    if not wind.paths:
        return synthetic_record(config.seed)
    if area := area_in(wind.paths):
        history_days = max(HISTORY_DAYS, config.scenarios.min_history_days + SPARE_DAYS)
        days = choose_days(config.start, config.end, dt.date.today(), history_days)
        reading, source = fetch_wind(area, *days, progress, ZoneInfo(config.timezone)), f"{area} (SMARD.de)"
    else:
        reading, source = read_wind([Path(path) for path in wind.paths], wind), ", ".join(wind.paths)
    return _record(reading, source, wind.capacity_mw)


def _record(reading: Reading, source: str, capacity_mw: float | None) -> Record:
    capacity = capacity_mw or reading.capacity_mw
    if capacity is None:
        capacity = float(np.nanmax([reading.forecast_mw, reading.actual_mw]))
    notes = (*reading.notes, *level_warnings(reading))
    return Record(
        reading.start, reading.step_minutes, reading.forecast_mw, reading.actual_mw, capacity, source, notes=notes
    )
