"""The files of one day's schedule."""

import csv
from math import inf
from typing import TextIO

from scheduler.algebra.export import write_model
from scheduler.markets.clearing import curves_of, distinct_steps, period_steps
from simulator.live.day import LiveDay
from simulator.runs.csv_cells import UTC_STAMP, as_flag, as_text, currency_column
from simulator.world.synthetic import synthetic_label

HEADER = ("date", "time_local", "time_utc", "kind", "name", "quantity", "value", "policy", "synthetic")
BID_HEADER = (
    *("connection", "start_local", "start_utc", "end_utc"),
    *("price_above_per_mwh", "price_up_to_per_mwh", "net_purchase_mw", "synthetic"),
)


def write_schedule(file: TextIO, day: LiveDay) -> None:
    """A row for each value. Those of the whole day have no time."""
    schedule = day.schedule
    clock = day.world.clock
    writer = csv.writer(file, lineterminator="\r\n")  # so that a name with either character is quoted
    currency = currency_column(day.world.config.currency)
    writer.writerow([*HEADER, *currency])
    marks = as_text(day.policy), as_flag(day.world.synthetic), *currency.values()
    by_step = {
        "commitment": schedule.commitments,
        "price": schedule.prices,
        "forecast": day.world.forecast(day.date),
        "expected": {key: values for key, values in schedule.expected.items() if key not in schedule.commitments},
        "outlook": schedule.later or {},
    }
    for kind, table in by_step.items():
        starts = day.later_times if kind == "outlook" else clock.times(day.date)
        times = [(time.astimezone(clock.zone).isoformat(), time.strftime(UTC_STAMP)) for time in starts]
        for key, values in table.items():
            steps = zip(times, values.tolist(), strict=True)
            writer.writerows([day.date, *time, kind, *map(as_text, key), value, *marks] for time, value in steps)
    for kind, figures in (("cost", schedule.expected_costs), ("opening", day.opening.state)):
        writer.writerows([day.date, "", "", kind, *map(as_text, key), figures[key], *marks] for key in figures)


def write_bids(file: TextIO, day: LiveDay) -> None:
    """A row for each step of each period's curve. The first and the last are open-ended."""
    config = day.world.config
    clock = day.world.clock
    writer = csv.writer(file, lineterminator="\r\n")
    currency = currency_column(config.currency)
    writer.writerow([*BID_HEADER, *currency])
    for link in (each for each in config.system.grid_connections if each.nominates):
        curves = curves_of(day.schedule, link.name)
        count = period_steps(link, clock.step_minutes)
        for step, start in list(enumerate(clock.times(day.date)))[::count]:
            in_utc = [time.strftime(UTC_STAMP) for time in (start, start + count * clock.step)]
            period = [as_text(link.name), start.astimezone(clock.zone).isoformat(), *in_utc]
            above = ""
            for highest, net_mw in distinct_steps(curves, step):
                up_to = f"{highest:z.2f}" if highest < inf else ""
                writer.writerow([*period, above, up_to, net_mw, as_flag(day.world.synthetic), *currency.values()])
                above = up_to


def write_programme(file: TextIO, day: LiveDay, suffix: str) -> None:
    assert day.solved is not None
    comments = [
        f"Morrow: {day.date}{f', {synthetic_label(day.world.synthetic_series)}' if day.world.synthetic else ''}",
        f"Study {day.world.config.name}, policy {day.policy}",
        f"Objective of the schedule: {day.schedule.objective!r}",
    ]
    write_model(*day.solved.model(), file, suffix, comments)
