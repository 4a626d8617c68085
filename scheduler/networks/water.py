"""The node method: which of the water that went into a pipe comes out in a step, and which is still inside."""

from collections.abc import Sequence
from itertools import count, takewhile
from typing import NamedTuple

import numpy as np

from scheduler.schema.base import Key
from scheduler.schema.networks import HeatPipe
from scheduler.schema.results import Array, State

PARCEL = ("kg", "hours", "supply_c", "return_c")
"""What a step put into a pipe pair. The state numbers the parcels from the newest."""
SURPLUS = 1 + 1e-6  # so that rounding never decides whether a parcel is kept


class Span(NamedTuple):
    """Water by its place in all that has gone in, and by when its two ends went in."""

    first_kg: Array
    last_kg: Array
    first_h: Array
    last_h: Array


def parcels_of(pipe: HeatPipe, state: State) -> Array:
    """A row for each, from the newest. The last fills the pipe with the water that it opened with."""
    numbers = takewhile(lambda number: (pipe.name, f"parcel {number} kg") in state, count())
    rows = [[state[pipe.name, f"parcel {number} {part}"] for part in PARCEL] for number in numbers]
    full_kg = pipe.water_kg_per_m * max(pipe.lengths_m)
    return np.array([*rows, [full_kg, 0.0, state[pipe.name, "supply_c"], state[pipe.name, "return_c"]]])


def with_parcels(pipe: HeatPipe, state: State, newest_first: Array) -> dict[Key, float]:
    """The pipe's state once these have gone in. Those that have come out are forgotten."""
    parcels = np.vstack([newest_first, parcels_of(pipe, state)])
    inside = np.cumsum(parcels[:-1, 0]) - parcels[:-1, 0] < SURPLUS * parcels[-1, 0]
    rows = enumerate(parcels[:-1][inside].tolist())
    kept = {f"parcel {number} {part}": value for number, row in rows for part, value in zip(PARCEL, row, strict=True)}
    kept |= {part: state[pipe.name, part] for part in PARCEL[2:]}
    return {(pipe.name, part): value for part, value in kept.items()}


def before_opening(parcels: Sequence[Array]) -> tuple[Span, Array]:
    """For several pipes, by pipe and parcel: where the parcels lie, and their two temperatures."""
    table = np.zeros((len(parcels), max(map(len, parcels)), len(PARCEL)))
    for rows, own in zip(table, parcels, strict=True):
        rows[: len(own)] = own
    first_kg, first_h = (-np.cumsum(table[..., part], axis=1) for part in (0, 1))
    return Span(first_kg, first_kg + table[..., 0], first_h, first_h + table[..., 1]), table[..., 2:]


def shares(water: Span, step: Span, held_kg: Array, cooling_per_h: Array) -> tuple[Array, Array]:
    """How much of the water's warmth is in the step's outflow, as a share, and in the pipe after it, in kg."""
    first, last = np.maximum(water.first_kg, step.first_kg - held_kg), np.minimum(water.last_kg, step.last_kg - held_kg)
    middle = (first + last) / 2
    hours_inside = _hour_of(step, middle + held_kg) - _hour_of(water, middle)
    leaving = np.maximum(last - first, 0.0) * np.exp(-cooling_per_h * np.maximum(hours_inside, 0.0))
    first = np.clip(step.last_kg - held_kg, water.first_kg, water.last_kg)
    hours_inside = step.last_h - _hour_of(water, (first + water.last_kg) / 2)
    return leaving / (step.last_kg - step.first_kg), (water.last_kg - first) * np.exp(-cooling_per_h * hours_inside)


def _hour_of(span: Span, place_kg: Array) -> Array:
    hours_per_kg = (span.last_h - span.first_h) / np.maximum(span.last_kg - span.first_kg, 1e-9)
    return span.first_h + (place_kg - span.first_kg) * hours_per_kg
