"""What the loop hands to the run store."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass

from scheduler.schema.results import Dispatch, Schedule


@dataclass(frozen=True)
class PolicyDay:
    """One day under one policy."""

    policy: str
    date: dt.date
    start_utc: dt.datetime
    schedule: Schedule
    """The plan that this day ran under."""
    dispatch: Dispatch
    ledger: Mapping[str, float]
    """The day's row of daily.csv, from `cost` on."""
    residuals: Mapping[str, float]
    """The checker's largest residual of each kind."""
    next_schedule: Schedule | None
    """Made this morning. With `dispatch.closing`, it is all that the next day needs of this one."""
