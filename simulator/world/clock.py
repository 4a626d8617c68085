"""Local days, which have 23, 24 or 25 hours."""

import datetime as dt
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from scheduler.algebra.stage import LONGEST_DAY_HOURS
from simulator.config.study import Config

ONE_DAY = dt.timedelta(days=1)
ONE_HOUR = dt.timedelta(hours=1)
SHORTEST_DAY_HOURS = 23
AUCTION_HOUR = 13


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
        closure = dt.datetime.combine(date - ONE_DAY, dt.time(self.gate_closure_hour), self.zone).astimezone(dt.UTC)
        return min(closure, self.midnight(date) - ONE_HOUR)  # some zones skip the day's last hour

    def auction(self, date: dt.date) -> dt.datetime:
        """When the prices of `date` are published. Bids come first, however late they close."""
        published = dt.datetime.combine(date - ONE_DAY, dt.time(AUCTION_HOUR), self.zone).astimezone(dt.UTC)
        return max(published, self.gate_closure(date))

    def misfit(self, date: dt.date) -> str | None:
        """Why the day cannot be laid out in steps, if it cannot."""
        start, end = self.span(date)
        hours = (end - start) / ONE_HOUR
        if SHORTEST_DAY_HOURS <= hours <= LONGEST_DAY_HOURS and not (end - start) % self.step:
            return None
        needed = f"{SHORTEST_DAY_HOURS} to {LONGEST_DAY_HOURS} hours in whole steps of {self.step_minutes} minutes"
        return f"{date} has {hours:g} hours in {self.zone.key}, but a day needs {needed}"

    def times(self, date: dt.date) -> list[dt.datetime]:
        """When each step of the day begins, in UTC."""
        start, end = self.span(date)
        return [start + index * self.step for index in range((end - start) // self.step)]

    def date_of(self, time: dt.datetime) -> dt.date:
        return time.astimezone(self.zone).date()


def clock_of(config: Config) -> Clock:
    return Clock(ZoneInfo(config.timezone), config.step_minutes, config.gate_closure_hour)
