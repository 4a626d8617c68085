"""What `morrow data` makes of a record or a series: its quality in words, and a plain CSV file."""

import datetime as dt
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from scenarios.base.atomic import replace_text
from scenarios.reading import Reading
from scenarios.records.quality import FLAT_HOURS, Stretches, accuracy, find_faults, level_warnings
from simulator.cli.lines import without_folder

SHOWN = 5
HEADERS = {"MW": "power_mw", "per MWh": "price_per_mwh", "per MW h": "price_per_mw_per_h", "per t": "price_per_t"}


class Axis(NamedTuple):
    start: dt.datetime
    step_minutes: int


def overview(wind: Reading) -> Iterator[str]:
    yield from without_folder(wind.notes)
    yield _span(wind, len(wind.actual_mw))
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


def series_overview(series: pd.Series) -> Iterator[str]:
    unit = f" {series.attrs['unit']}".rstrip()
    yield from without_folder(series.attrs["notes"])
    yield _span(_axis(series), len(series))
    yield f"Missing values: {series.isna().sum():,}"
    yield f"Values: {series.min():z,.6g} to {series.max():z,.6g}{unit}, mean {series.mean():z,.6g}"
    if series.attrs["unit"] == "MW":
        yield f"Energy: {series.sum() * _axis(series).step_minutes / 60:z,.1f} MWh"


def series_report(series: pd.Series, capacity_mw: float | None) -> Iterator[str]:
    axis = _axis(series)
    faults = find_faults(series.to_numpy(), axis.step_minutes, capacity_mw)
    yield from series_overview(series)
    yield from _stretches(axis, "Gaps", faults.gaps)
    yield from _stretches(axis, f"Flat for {FLAT_HOURS} hours or more", faults.flat)
    yield from _stretches(axis, "Negative", faults.negative)
    if faults.above_capacity is not None:
        yield from _stretches(axis, "Above capacity", faults.above_capacity)
    yield from _stretches(axis, "Spikes", faults.spikes)


def _axis(series: pd.Series) -> Axis:
    return Axis(series.index[0].to_pydatetime(), pd.Timedelta(series.index.freq) // pd.Timedelta(minutes=1))


def _span(axis: Reading | Axis, steps: int) -> str:
    return f"Span: {_time(axis, 0)} to {_time(axis, steps)} UTC, {steps:,} steps of {axis.step_minutes} minutes"


def _stretches(axis: Reading | Axis, title: str, stretches: Stretches) -> Iterator[str]:
    if not stretches:
        yield f"  {title}: none"
        return
    yield f"  {title}: {len(stretches):,}, {_hours(axis, sum(stop - first for first, stop in stretches))} in all"
    longest = sorted(stretches, key=lambda stretch: stretch[0] - stretch[1])[:SHOWN]
    lines = [f"{_time(axis, a)} to {_time(axis, b)} UTC, {_hours(axis, b - a)}" for a, b in sorted(longest)]
    yield from _first_few(lines, len(stretches), "    ")


def _first_few(lines: Sequence[str], total: int, indent: str) -> Iterator[str]:
    yield from (indent + line for line in lines)
    if total > len(lines):
        yield f"{indent}and {total - len(lines):,} more"


def _time(axis: Reading | Axis, index: int) -> str:
    return f"{axis.start + dt.timedelta(minutes=index * axis.step_minutes):%Y-%m-%d %H:%M}"


def _hours(axis: Reading | Axis, steps: int) -> str:
    return f"{round(steps * axis.step_minutes / 60, 2):,g} h"


def write_series(series: pd.Series, out: Path) -> None:
    """A column that was not converted keeps its header, and so its unit."""
    header = HEADERS.get(series.attrs["unit"]) or str(series.name).lstrip("=+-@\t\r ") or "value"
    table = series.rename(header).to_csv(date_format="%Y-%m-%dT%H:%M:%SZ", float_format="%.12g", lineterminator="\n")
    replace_text(out.resolve(), table)


def write_wind(wind: Reading, out: Path) -> None:
    steps = np.arange(len(wind.actual_mw)) * np.timedelta64(wind.step_minutes, "m")
    times = np.datetime_as_string(np.datetime64(int(wind.start.timestamp()), "s") + steps, timezone="UTC")
    table = pd.DataFrame({"time_utc": times, "forecast_mw": wind.forecast_mw, "actual_mw": wind.actual_mw})
    if wind.capacity_mw is not None:
        table["capacity_mw"] = wind.capacity_mw
    replace_text(out.resolve(), table.to_csv(index=False, lineterminator="\n"))
