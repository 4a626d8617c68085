"""The past as a table of days, each seen from its own gate closure."""

import numpy as np
from numpy.typing import NDArray

from scenarios.base.arrays import Floats, window
from scenarios.records.record import MINUTES_PER_DAY, View

MAX_DAYS = 365
LEAD_IN_DAYS = 12  # the longest look back from a day's start

Places = NDArray[np.intp]


class History:
    """Rows are past days that have measurements, oldest first, and then the day to draw. Columns are steps.

    `forecast_series` and `error_series` hold the same values in one line of time, and `places` indexes them.
    """

    def __init__(self, view: View) -> None:
        self.per_hour = max(60 // view.step_minutes, 1)
        self.per_day = MINUTES_PER_DAY // view.step_minutes
        self.steps = view.day.stop - view.day.start
        known = min(len(view.actual), view.day.start)
        paired = np.flatnonzero(~np.isnan(view.actual[:known] + view.forecast[:known]))
        ages = (view.day.start - 1 - paired) // self.per_day + 1
        self.days_ago = np.append(ages[np.diff(ages, prepend=0) != 0][-MAX_DAYS:], 0)

        steps_since_gate = view.day.start - known
        first = view.day.start - (self.days_ago[0] + LEAD_IN_DAYS) * self.per_day - steps_since_gate
        self.forecast_series = window(view.forecast, first, view.day.stop)
        self.error_series = window(view.actual[:known], first, view.day.stop) - self.forecast_series
        starts = (view.day.start - first - self.per_day * self.days_ago)[:, None]
        self.places = starts + np.arange(self.steps)
        self._ends = starts + self.steps
        self._gates = starts - steps_since_gate
        self.forecast = self.forecast_series[self.places]
        self.error = self.error_series[self.places]
        self.measured = ~np.isnan(self.error)

    def around(self, series: "RunningMeans", hours_before: int, hours_after: int) -> Floats:
        """The mean near each step. Like the forecast, it stops at the end of that step's day."""
        stop = np.minimum(self.places + hours_after * self.per_hour + 1, self._ends)
        return series.mean(self.places - hours_before * self.per_hour, stop)

    def before_gate(self, series: "RunningMeans", hours: int) -> Floats:
        """The mean over the last hours that were measured when each day was scheduled."""
        return series.mean(self._gates - hours * self.per_hour, self._gates)


class RunningMeans:
    """Means over any spans of a series. Missing values are left out, and a span of nothing else gives 0."""

    def __init__(self, values: Floats) -> None:
        present = ~np.isnan(values)
        self._sums = np.concatenate([[0], np.cumsum(np.where(present, values, 0))])
        self._counts = np.concatenate([[0.0], np.cumsum(present)])

    def mean(self, first: Places, stop: Places) -> Floats:
        return (self._sums[stop] - self._sums[first]) / np.maximum(self._counts[stop] - self._counts[first], 1)
