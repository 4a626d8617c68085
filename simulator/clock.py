"""Local days, which have 23, 24 or 25 hours."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

ONE_DAY = dt.timedelta(days=1)


@dataclass(frozen=True)
class Clock:
    zone: ZoneInfo
    step_minutes: int
    gate_closure_hour: int

    @property
    def step(self) -> dt.timedelta:
        return dt.timedelta(minutes=self.step_minutes)

    def midnight(self, date: dt.date) -> dt.datetime:
        """When the day begins, in UTC."""
        return dt.datetime.combine(date, dt.time(), self.zone).astimezone(dt.UTC)

    def span(self, date: dt.date) -> tuple[dt.datetime, dt.datetime]:
        return self.midnight(date), self.midnight(date + ONE_DAY)

    def gate_closure(self, date: dt.date) -> dt.datetime:
        """When `date` is scheduled, on the day before it, in UTC."""
        return dt.datetime.combine(date - ONE_DAY, dt.time(self.gate_closure_hour), self.zone).astimezone(dt.UTC)

    def times(self, date: dt.date) -> list[dt.datetime]:
        """When each step of the day begins, in UTC."""
        start, end = self.span(date)
        return [start + index * self.step for index in range((end - start) // self.step)]

    def date_of(self, time: dt.datetime) -> dt.date:
        return time.astimezone(self.zone).date()
