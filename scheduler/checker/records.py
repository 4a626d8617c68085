"""The dispatch is complete, repeats what it was given, and hands on the state it ended in."""

import numpy as np

from scheduler.checker.day import Day
from scheduler.schema.results import State, Table


def check_given(day: Day, reported_opening: State) -> None:
    if day.steps == 0:
        day.fail("dispatch", "has no steps")
    _check_numbers(day, day.values, "dispatch")
    for name, table in (("inputs", day.inputs), ("commitments", day.commitments)):
        _check_numbers(day, table, name)
        for (owner, quantity), given in table.items():
            day.equal(owner, f"{quantity}, copied from the {name},", day.column(owner, quantity), given, "copy")
    for owner, quantity in sorted(day.opening.keys() ^ reported_opening.keys()):
        day.fail(owner, f"{quantity} is in only one of the given and the reported opening state")
    for (owner, quantity), value in day.opening.items():
        day.equal(owner, f"opening {quantity}", reported_opening[owner, quantity], value, "copy")


def check_closing(day: Day, closing: State) -> None:
    for owner, quantity in (*day.carried, *day.counters):
        if (owner, quantity) not in closing:
            day.fail(owner, f"{quantity} is missing from the closing state")
    for (owner, quantity), value in closing.items():
        counted = day.counters.get((owner, quantity))
        last = day.column(owner, quantity)[-1] if counted is None else np.float64(counted)
        day.equal(owner, f"closing {quantity}", value, last, "copy")


def _check_numbers(day: Day, table: Table, name: str) -> None:
    if table.columns and len(table.matrix) != day.steps:
        day.fail(name, f"have {len(table.matrix)} steps, but the dispatch has {day.steps}")
    finite = np.isfinite(table.matrix)
    if not finite.all():
        step, column = map(int, np.argwhere(~finite)[0])
        owner, quantity = table.columns[column]
        day.fail(owner, f"{quantity} in the {name} is {table.matrix[step, column]}, but should be a number", step)
