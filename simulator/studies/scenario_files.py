"""The CSV files of `morrow scenarios`."""

import csv
import datetime as dt
import math
from typing import TextIO

import numpy as np

from scenarios.base.arrays import Floats, span
from scenarios.records.record import MINUTE, Record
from simulator.analysis.scoring import Scores, Sets
from simulator.runs.csv_cells import UTC_STAMP, as_flag, as_text
from simulator.world.clock import Clock
from simulator.world.world import World


class SetWriter:
    """Writes a day at a time, so memory does not grow with the range."""

    def __init__(self, file: TextIO, sets: Sets) -> None:
        self._sets = sets
        self._csv = csv.writer(file, lineterminator="\n")
        records = sets.world.uncertain.records
        self._marks = {
            name: ({"record": as_text(name)} if len(records) > 1 else {}) | _synthetic_mark(sets.world, name)
            for name in records
        }
        heading = "value" if any(each.limits for each in records.values()) else "wind_mw"
        self._csv.writerow(["date", "scenario", "probability", "time_utc", heading, *next(iter(self._marks.values()))])

    def add(self, date: dt.date) -> None:
        world = self._sets.world
        planned = self._sets.planned_on(date)
        times = [time.strftime(UTC_STAMP) for time in world.clock.times(date)]
        values_mw = planned.values * [
            _capacity_mw(each, world.clock, date) for each in world.uncertain.records.values()
        ]
        for number, (probability, trajectories) in enumerate(
            zip(planned.probabilities.tolist(), values_mw, strict=True), 1
        ):
            opening = (date.isoformat(), number, repr(probability))
            for marks, trajectory in zip(self._marks.values(), trajectories.tolist(), strict=True):
                self._csv.writerows(
                    (*opening, time, f"{value:z.10g}", *marks.values())
                    for time, value in zip(times, trajectory, strict=True)
                )


def write_scores(file: TextIO, scores: Scores, world: World) -> None:
    rows = [
        case._replace(record=as_text(case.record))._asdict()
        | {name: "" if math.isnan(value) else f"{value:.8g}" for name, value in figures.items()}
        | _synthetic_mark(world, case.record)
        for case, figures in scores.items()
    ]
    writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)


def _synthetic_mark(world: World, record: str) -> dict[str, str]:
    return {"synthetic": as_flag(world.uncertain.records[record].synthetic)} if world.synthetic else {}


def _capacity_mw(record: Record, clock: Clock, date: dt.date) -> Floats:
    first, stop = ((time - record.start) // MINUTE for time in clock.span(date))
    capacity_mw = np.broadcast_to(record.capacity_mw, record.actual_mw.shape)
    return span(capacity_mw, record.step_minutes, first, stop, clock.step_minutes)
