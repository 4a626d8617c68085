"""The plain CSV file that `data convert` and `data fetch` write."""

import os
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.atomic import replace_text
from scenarios.reading import Reading
from simulator.errors import InputError


def check_target(out: Path, inputs: Sequence[Path], overwrite: bool) -> None:
    folder = out.resolve().parent
    if out.exists():
        if not out.is_file():
            raise InputError(f"{out} is not a plain file; give --out a file name, such as wind.csv")
        files = (file for path in inputs for file in (path.rglob("*") if path.is_dir() else [path]))
        if any(file.exists() and file.samefile(out) for file in files):
            raise InputError(f"{out} is one of the inputs, which are never overwritten; give --out another name")
        if not overwrite:
            raise InputError(f"{out} already exists; give --out another name, or add --overwrite")
    if not (folder.is_dir() and os.access(folder, os.W_OK)):
        raise InputError(f"{out} cannot be written; choose an existing folder that may be written to")


def write_wind(wind: Reading, out: Path) -> None:
    steps = np.arange(len(wind.actual_mw)) * np.timedelta64(wind.step_minutes, "m")
    times = np.datetime_as_string(np.datetime64(int(wind.start.timestamp()), "s") + steps, timezone="UTC")
    table = pd.DataFrame({"time_utc": times, "forecast_mw": wind.forecast_mw, "actual_mw": wind.actual_mw})
    if wind.capacity_mw is not None:
        table["capacity_mw"] = wind.capacity_mw
    replace_text(out.resolve(), table.to_csv(index=False, lineterminator="\n"))
