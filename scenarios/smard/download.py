"""From SMARD's weekly chunks to one area's forecast and measured wind."""

from collections.abc import Callable
from datetime import UTC, date, datetime, time, timedelta
from typing import Annotated, NamedTuple
from zoneinfo import ZoneInfo

import numpy as np
from pydantic import BaseModel, Field, FiniteFloat

from scenarios.base.errors import RecordError
from scenarios.reading import Reading
from scenarios.smard.cache import cached_request
from scenarios.smard.client import DownloadError, base_url

ATTRIBUTION = "Source: Bundesnetzagentur | SMARD.de, CC BY 4.0 (https://creativecommons.org/licenses/by/4.0/)"
STEP_MINUTES = 15
GERMANY = ZoneInfo("Europe/Berlin")

OnChunk = Callable[[int, int], None]
"""Is told how many chunks are done, and of how many."""

_STEP_MS = STEP_MINUTES * 60_000
_WEEK = timedelta(days=7)
_SHORTEST_WEEK_STEPS = (7 * 24 - 1) * 60 // STEP_MINUTES
_Stamp = Annotated[int, Field(ge=0, lt=10**13, multiple_of=_STEP_MS)]


class Filters(NamedTuple):
    """SMARD's numbers for two series."""

    forecast: int
    actual: int


class Area(NamedTuple):
    region: str
    parts: tuple[str, ...]


FILTERS = {"onshore": Filters(123, 4067), "offshore": Filters(3791, 1225)}
AREAS = {
    "tennet": Area("TenneT", ("onshore", "offshore")),
    "50hertz": Area("50Hertz", ("onshore", "offshore")),
    "amprion": Area("Amprion", ("onshore",)),
    "transnetbw": Area("TransnetBW", ("onshore",)),
}


class _Index(BaseModel):
    timestamps: Annotated[list[_Stamp], Field(min_length=1)]


class _Chunk(BaseModel):
    series: list[tuple[_Stamp, FiniteFloat | None]]

    def is_complete(self) -> bool:
        return len(self.series) >= _SHORTEST_WEEK_STEPS and all(value is not None for _, value in self.series)


def fetch_wind(
    area: str, first: date, last: date, progress: OnChunk = lambda *_: None, zone: ZoneInfo = GERMANY
) -> Reading:
    """Exactly these days of `zone`, whatever else is cached. A sum is missing wherever one of its parts is."""
    if area.lower() not in AREAS:
        raise RecordError(f'no control area "{area}"; choose one of {", ".join(AREAS)}')
    region, parts = AREAS[area.lower()]
    start, end = (datetime.combine(day, time(), zone).astimezone(UTC) for day in (first, last + timedelta(days=1)))
    numbers = [number for part in parts for number in FILTERS[part]]
    chunks = [(number, stamp) for number in numbers for stamp in _chunk_stamps(number, region, start, end)]
    steps = (_ms(end) - _ms(start)) // _STEP_MS
    mwh = {number: np.full(steps, np.nan) for number in numbers}
    absent = 0
    for done, (number, stamp) in enumerate(chunks):
        progress(done, len(chunks))
        name = f"{number}/{region}/{number}_{region}_quarterhour_{stamp}.json"
        chunk = cached_request(name, _Chunk, datetime.fromtimestamp(stamp / 1000, UTC) + _WEEK, _Chunk.is_complete)
        absent += chunk is None
        for moment, value in chunk.series if chunk else ():
            place = (moment - _ms(start)) // _STEP_MS
            if value is not None and 0 <= place < steps:
                mwh[number][place] = value
    progress(len(chunks), len(chunks))
    by_part = [[mwh[number] for number in FILTERS[part]] for part in parts]
    forecast_mw, actual_mw = np.sum(by_part, axis=0) * (60 / STEP_MINUTES)
    if np.isnan(forecast_mw + actual_mw).all():
        raise RecordError(
            f"SMARD has no forecast with a measurement for {region} from {first} to {last}; try other days"
        )
    notes = [
        f"{region}, {first} to {last}: {' plus '.join(parts)} wind, turned from MWh per quarter-hour into MW",
        *([f"Weekly chunks that SMARD lists but does not have, left as gaps: {absent}"] if absent else []),
        ATTRIBUTION,
    ]
    return Reading(
        start=start,
        step_minutes=STEP_MINUTES,
        forecast_mw=forecast_mw,
        actual_mw=actual_mw,
        notes=tuple(notes),
    )


def _chunk_stamps(number: int, region: str, start: datetime, end: datetime) -> list[int]:
    """A chunk runs from its own stamp to the next one's."""
    name = f"{number}/{region}/index_quarterhour.json"
    index = cached_request(name, _Index, end, lambda index: max(index.timestamps) >= _ms(end - _WEEK))
    if index is None:
        raise DownloadError(f"{base_url()}/{name}", "the server has no such series")
    stamps = sorted({stamp for stamp in index.timestamps if stamp < _ms(end)})
    opening = max((stamp for stamp in stamps if stamp <= _ms(start)), default=0)
    return [stamp for stamp in stamps if stamp >= opening]


def _ms(moment: datetime) -> int:
    return int(moment.timestamp()) * 1000
