"""What `morrow data` makes of a record: its quality in words, and a plain CSV file."""

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.atomic import replace_text
from scenarios.quality import FLAT_HOURS, Stretches, accuracy, find_faults, level_warnings
from scenarios.reading import Reading
from simulator.cli.lines import without_folder

SHOWN = 5


def overview(wind: Reading) -> Iterator[str]:
    steps = len(wind.actual_mw)
    yield from without_folder(wind.notes)
    yield f"Span: {_time(wind, 0)} to {_time(wind, steps)} UTC, {steps:,} steps of {wind.step_minutes} minutes"
    missing = [int(np.isnan(values).sum()) for values in (wind.forecast_mw, wind.actual_mw)]
    yield "Missing values: {:,} of the forecast, {:,} of the measurement".format(*missing)
    yield f"Conflicting duplicates: {len(wind.conflicts) or 'none'}"
    yield from _first_few(wind.conflicts[:SHOWN], len(wind.conflicts), "  ")
    yield from level_warnings(wind)


def quality_report(wind: Reading, capacity_mw: float | None) -> Iterator[str]:
    yield from overview(wind)
    for name, values in (("Forecast", wind.forecast_mw), ("Measurement", wind.actual_mw)):
        faults = find_faults(values, wind.step_minutes, capacity_mw or wind.capacity_mw)
        yield ""
        yield f"{name}: {np.nanmin(values):z,.1f} to {np.nanmax(values):z,.1f} MW"
        yield from _stretches(wind, "Gaps", faults.gaps)
        yield from _stretches(wind, f"Flat for {FLAT_HOURS} hours or more", faults.flat)
        yield from _stretches(wind, "Negative", faults.negative)
        if faults.above_capacity is None:
            yield "  Above capacity: not checked; give --capacity-mw or --capacity-column"
        else:
            yield from _stretches(wind, "Above capacity", faults.above_capacity)
        yield from _stretches(wind, "Spikes", faults.spikes)
    scores = accuracy(wind)
    yield ""
    yield f"Forecast minus measurement, against a mean measurement of {scores.mean_actual_mw:z,.1f} MW"
    for name, value in (
        ("Bias", scores.bias_mw),
        ("Mean absolute error", scores.mean_absolute_error_mw),
        ("Root mean square error", scores.root_mean_square_error_mw),
    ):
        share = f" ({100 * value / scores.mean_actual_mw:z.1f} %)" if scores.mean_actual_mw > 0 else ""
        yield f"  {name}: {value:z,.1f} MW{share}"


def _stretches(wind: Reading, title: str, stretches: Stretches) -> Iterator[str]:
    if not stretches:
        yield f"  {title}: none"
        return
    yield f"  {title}: {len(stretches):,}, {_hours(wind, sum(stop - first for first, stop in stretches))} in all"
    longest = sorted(stretches, key=lambda stretch: stretch[0] - stretch[1])[:SHOWN]
    lines = [f"{_time(wind, a)} to {_time(wind, b)} UTC, {_hours(wind, b - a)}" for a, b in sorted(longest)]
    yield from _first_few(lines, len(stretches), "    ")


def _first_few(lines: Sequence[str], total: int, indent: str) -> Iterator[str]:
    yield from (indent + line for line in lines)
    if total > len(lines):
        yield f"{indent}and {total - len(lines):,} more"


def _time(wind: Reading, index: int) -> str:
    return f"{wind.start + dt.timedelta(minutes=index * wind.step_minutes):%Y-%m-%d %H:%M}"


def _hours(wind: Reading, steps: int) -> str:
    return f"{round(steps * wind.step_minutes / 60, 2):,g} h"


def write_wind(wind: Reading, out: Path) -> None:
    steps = np.arange(len(wind.actual_mw)) * np.timedelta64(wind.step_minutes, "m")
    times = np.datetime_as_string(np.datetime64(int(wind.start.timestamp()), "s") + steps, timezone="UTC")
    table = pd.DataFrame({"time_utc": times, "forecast_mw": wind.forecast_mw, "actual_mw": wind.actual_mw})
    if wind.capacity_mw is not None:
        table["capacity_mw"] = wind.capacity_mw
    replace_text(out.resolve(), table.to_csv(index=False, lineterminator="\n"))
