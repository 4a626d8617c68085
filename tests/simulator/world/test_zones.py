"""Time zones whose days begin off the hour, or whose clocks change at midnight or by an odd amount."""

import datetime as dt

import numpy as np
import pytest

from scenarios.records.record import Record
from simulator.errors import InputError
from tests.simulator.replay.worlds import FARM, gas_plant, power_demand, run, small_world

SYSTEM = {"demands": [power_demand(30)], "wind_farms": [FARM], **gas_plant()}


def around(date, zone, **config):
    """Three days at half wind, so that each hour costs 20 MW x 20."""
    date, day = dt.date.fromisoformat(date), dt.timedelta(days=1)
    start, wind = dt.datetime.combine(date - 3 * day, dt.time(), dt.UTC), np.full(7 * 96, 0.5)
    record = Record(start, 15, wind, wind, 1.0, "synthetic wind", True)
    return small_world(SYSTEM, record, timezone=zone, start=date - day, end=date + day, **config)


@pytest.mark.parametrize("gate", [0, 23])
@pytest.mark.parametrize(
    ("zone", "date", "hours", "step_minutes"),
    [
        ("Asia/Kathmandu", "2019-06-01", 24, 60),
        ("America/Havana", "2019-03-10", 23, 60),  # midnight is skipped
        ("America/Havana", "2019-11-03", 25, 60),  # midnight comes twice
        ("America/Santiago", "2019-04-06", 25, 60),  # 23:00 comes twice
        ("America/Nuuk", "2024-03-30", 23, 60),  # 23:00 is skipped
        ("Australia/Lord_Howe", "2019-10-06", 23.5, 15),
    ],
)
def test_every_hour_is_paid_for_once(zone, date, hours, step_minutes, gate):
    days = run(around(date, zone, gate_closure_hour=gate, step_minutes=step_minutes))
    assert [day.ledger["cost"] for day in days] == pytest.approx([400 * 24, 400 * hours, 400 * 24])


@pytest.mark.parametrize(
    ("zone", "date", "hours"), [("Australia/Lord_Howe", "2019-10-06", 23.5), ("Antarctica/Troll", "2019-10-27", 26)]
)
def test_a_day_that_the_steps_do_not_fit_is_a_gap(zone, date, hours):
    with pytest.raises(InputError, match=f"{date} has {hours} hours in {zone}"):
        around(date, zone)
    assert len(run(around(date, zone, wind={"skip_gaps": True}))) == 2
