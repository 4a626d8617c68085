"""The plain CSV file that `data convert` and `data fetch` write."""

from pathlib import Path

import numpy as np
import pandas as pd

from scenarios.atomic import replace_text
from scenarios.reading import Reading


def write_wind(wind: Reading, out: Path) -> None:
    steps = np.arange(len(wind.actual_mw)) * np.timedelta64(wind.step_minutes, "m")
    times = np.datetime_as_string(np.datetime64(int(wind.start.timestamp()), "s") + steps, timezone="UTC")
    table = pd.DataFrame({"time_utc": times, "forecast_mw": wind.forecast_mw, "actual_mw": wind.actual_mw})
    if wind.capacity_mw is not None:
        table["capacity_mw"] = wind.capacity_mw
    replace_text(out.resolve(), table.to_csv(index=False, lineterminator="\n"))
