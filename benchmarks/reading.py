"""Reading time for 2 and 20 years of synthetic quarter-hours, in local time with decimal commas."""

from pathlib import Path
from tempfile import TemporaryDirectory
from time import process_time

import numpy as np
import pandas as pd

from scenarios.reading import read_wind


def seconds_to_read(years: int, path: Path) -> float:
    times = pd.date_range("2000-01-01", periods=years * 365 * 96, freq="15min", tz="Europe/Berlin")
    values = np.random.default_rng(0).uniform(0, 20_000, (len(times), 2)).round(2)
    table = pd.DataFrame(values, times.tz_localize(None), ["Prognose [MW]", "Ist [MW]"])
    table.to_csv(path, sep=";", decimal=",", index_label="Zeit")
    started = process_time()
    wind = read_wind([path])
    seconds = process_time() - started
    np.testing.assert_array_equal(wind.actual_mw, values[:, 1])
    return seconds


if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        short, long = (seconds_to_read(years, Path(folder) / "wind.csv") for years in (2, 20))
    print(f"processor time: 2 years {short:.2f} s, 20 years {long:.2f} s, ratio {long / short:.1f}")
