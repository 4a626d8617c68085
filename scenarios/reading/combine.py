"""Adding onshore to offshore, and checking that forecast and measurement belong together."""

import numpy as np
import pandas as pd

from scenarios.base.arrays import Floats
from scenarios.base.errors import RecordError
from scenarios.reading.columns import ROLES
from scenarios.reading.grid import Grid, place
from scenarios.reading.pieces import Piece

SHORES = {"onshore", "offshore"}


def combine(role: str, parts: dict[str, list[Piece]], grid: Grid) -> tuple[Floats, set[str], list[str], list[str]]:
    """One role's values, the parts that they are made of, notes and conflicts."""
    what = ROLES[role]
    placed = {}
    notes = []
    conflicts = []
    for part, pieces in parts.items():
        values, clashes = place(pieces, grid, what if part == "total" else f"{part} {what}")
        conflicts += clashes
        if np.isnan(values).all() and not clashes:
            notes.append(f"The {part} {what} is empty and is left out")
        else:
            placed[part] = values
    used = set(placed)
    total = placed.pop("total", np.full(grid.size, np.nan))
    if not placed:
        return total, used, notes, conflicts
    if len(placed) > 1:
        notes.append(f"The {what} is {' plus '.join(sorted(placed, reverse=True))}, and missing where a part is")
        if role == "capacity":
            placed = {part: pd.Series(values).ffill().to_numpy() for part, values in placed.items()}
    added = np.sum(list(placed.values()), axis=0)
    if "total" in used:
        if len(placed) == 1:
            (part,) = placed
            raise RecordError(
                f"{parts[part][0].name} has the {part} {what} and {parts['total'][0].name} does not say what it "
                "covers; if they are to be added, put 'onshore' and 'offshore' in their headers or names"
            )
        notes.append(f"Where a file gives the total {what}, that is used")
    return np.where(np.isnan(total), added, total), used, notes, conflicts


def check_pair(source: str, grid: Grid, values: dict[str, Floats], parts: dict[str, set[str]]) -> list[str]:
    """Refuse a forecast and a measurement that cannot be compared; return notes on what is doubtful."""
    forecast, actual = (np.flatnonzero(~np.isnan(values[role])) for role in ("forecast", "actual"))
    if not (~np.isnan(values["forecast"] + values["actual"])).any():
        spans = [
            f"{grid.time(known[0])} to {grid.time(known[-1])}" if len(known) else "no time"
            for known in (forecast, actual)
        ]
        raise RecordError(
            f"{source}: forecasts and measurements cover different times and do not overlap: forecasts {spans[0]}, "
            f"measurements {spans[1]}; give both for one period"
        )
    shores = [parts[role] if parts[role] < SHORES else SHORES for role in ("forecast", "actual")]
    if shores[0] == shores[1]:
        return []
    covers = [" plus ".join(sorted(parts[role], reverse=True)) for role in ("forecast", "actual")]
    mismatch = f"the forecast is {covers[0]} wind but the measurement is {covers[1]} wind"
    if parts["forecast"] | parts["actual"] <= SHORES:
        raise RecordError(f"{source}: {mismatch}; add the missing file, or name matching columns")
    return [f"Check that both cover the same turbines: {mismatch}"]
