"""Which days a run covers."""

import datetime as dt
from collections.abc import Callable, Collection
from typing import NamedTuple

from scenarios.errors import TooLittleHistory
from scenarios.generator import require_history
from scenarios.record import Record
from simulator.config.study import Config, draws_scenarios
from simulator.errors import InputError
from simulator.world.clock import ONE_DAY, Clock
from simulator.world.gaps import spans

SYNTHETIC_DAYS = 56


class Period(NamedTuple):
    days: list[dt.date]
    skipped: list[dt.date]
    left_out: list[dt.date]
    """Days with gaps at an end that the user left open."""


def choose_period(
    config: Config, records: Collection[Record], clock: Clock, gap: Callable[[dt.date], str | None]
) -> Period:
    limits = [_limits(config, record, clock) for record in records]
    start = config.start or max(first for first, _ in limits)
    end = config.end or min(last for _, last in limits)
    if start > end:
        sources = " and ".join(record.source for record in records)
        raise InputError(f"{sources} have no day in common after their history; give records of one period")
    if not config.end and any(record.synthetic for record in records):
        end = min(end, start + (SYNTHETIC_DAYS - 1) * ONE_DAY)

    span = [start + offset * ONE_DAY for offset in range((end - start).days + 1)]
    gaps = {date: reason for date in span if (reason := gap(date))}
    if not (days := [date for date in span if date not in gaps]):
        raise InputError(f"{gaps[start]}, and no day from {start} to {end} is whole; choose other dates")
    skipped = [date for date in gaps if (config.start or days[0]) <= date <= (config.end or days[-1])]
    if skipped and not config.wind.skip_gaps:
        raise InputError(
            f"{gaps[skipped[0]]}. Days with such gaps: {spans(skipped)}. Add --skip-gaps to leave them out for "
            "every policy, or choose other dates"
        )
    return Period(days, skipped, sorted(set(gaps) - set(skipped)))


def _limits(config: Config, record: Record, clock: Clock) -> tuple[dt.date, dt.date]:
    """The first and last day that one record allows. Dates outside them are refused."""
    first_whole = clock.date_of(record.start - dt.timedelta(seconds=1)) + ONE_DAY
    last_whole = clock.date_of(record.end) - ONE_DAY
    covers = f"{record.source} covers {first_whole} to {last_whole}"
    earliest = _first_with_history(config, record, clock, first_whole)
    if earliest > last_whole:
        remedy = "give a longer record, or lower scenarios.min_history_days"
        raise InputError(f"{covers}, which leaves no day after the history; {remedy}")
    for name, date in (("start", config.start), ("end", config.end)):
        if date and not first_whole <= date <= last_whole:
            raise InputError(
                f"the {name}, {date}, is outside the record: {covers}; choose from {earliest} to {last_whole}"
            )
        if date and date < earliest:
            raise InputError(
                f"{record.source}: too little history before {date}, as scenarios need "
                f"{config.scenarios.min_history_days} days of it; the first date that works is {earliest}"
            )
    return earliest, last_whole


def _first_with_history(config: Config, record: Record, clock: Clock, date: dt.date) -> dt.date:
    if not any(draws_scenarios(config, name) for name in config.policies):
        return date
    while True:
        try:
            require_history(record, clock.gate_closure(date), config.scenarios)
        except TooLittleHistory as error:
            if error.enough_at is None:
                raise
            date = max(date + ONE_DAY, clock.date_of(error.enough_at))
        else:
            return date
