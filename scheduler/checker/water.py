"""Follows the water through a pipe, parcel by parcel."""

from collections import deque
from math import exp
from typing import NamedTuple

import numpy as np

from scheduler.checker.day import Day
from scheduler.schema.networks import HeatNetwork, HeatPipe
from scheduler.schema.results import Array


class _Parcel(NamedTuple):
    kg: float
    hours: float
    """That it took to go in."""
    supply_c: float
    return_c: float


def follow_water(day: Day, network: HeatNetwork, pipe: HeatPipe) -> tuple[dict[str, Array], Array]:
    """The outlet temperatures by side, and the MWh inside after each step. It also works out the closing state."""
    name = pipe.name
    parcels = list[_Parcel]()
    while (name, f"parcel {len(parcels)} kg") in day.opening:
        parcels.append(_Parcel(*(day.opening[name, f"parcel {len(parcels)} {part}"] for part in _Parcel._fields)))
    full_kg = pipe.water_kg_per_m * max(pipe.lengths_m)
    first = _Parcel(full_kg, 0.0, day.opening[name, "supply_c"], day.opening[name, "return_c"])
    sent = day.column(name, "flow_kg_s") * 3600 * day.step_hours, day.zero + day.step_hours
    inlets = day.column(pipe.from_node, "supply_c"), day.column(pipe.to_node, "return_c")
    today = [_Parcel(*row) for row in np.column_stack([*sent, *inlets]).tolist()]

    outlets = {}
    kg_k = day.zero
    cooling_per_h = 3600 * pipe.loss_w_per_m_k / (network.water_heat_capacity_j_per_kg_k * pipe.water_kg_per_m)
    for side, length_m in zip(("supply", "return"), pipe.lengths_m, strict=True):
        earlier, now = (
            [(each.kg, each.hours, getattr(each, f"{side}_c") - network.ground_c) for each in some]
            for some in ([*parcels, first], today)
        )
        warmth, inside = _push(earlier, now, pipe.water_kg_per_m * length_m, cooling_per_h)
        outlets[side] = network.ground_c + warmth
        kg_k = kg_k + inside

    day.counters |= {(name, "supply_c"): first.supply_c, (name, "return_c"): first.return_c}
    room_kg = full_kg * (1 + 1e-6)
    for number, parcel in enumerate([*reversed(today), *parcels]):
        if room_kg <= 0:
            break
        day.counters |= {(name, f"parcel {number} {part}"): value for part, value in parcel._asdict().items()}
        room_kg -= parcel.kg
    return outlets, kg_k * network.water_heat_capacity_j_per_kg_k / 3.6e9


def _push(
    earlier: list[tuple[float, float, float]],
    now: list[tuple[float, float, float]],
    held_kg: float,
    cooling_per_h: float,
) -> Array:
    """Takes (kg, hours, kelvin), the earlier from the newest. Gives each step's outflow in K, and the kg K inside."""
    queue: deque[list[float]] = deque()  # kg, when its front and its rear went in, and K; the outlet is on the left
    clock_h = 0.0
    room_kg = held_kg
    for kg, hours, warmth in earlier:
        if (inside := min(kg, room_kg)) > 0:
            queue.appendleft([inside, clock_h - hours * inside / kg, clock_h, warmth])
        clock_h = clock_h - hours
        room_kg = room_kg - inside
    clock_h = 0.0
    found = []
    for kg, hours, warmth in now:
        queue.append([kg, clock_h, clock_h + hours, warmth])
        gone_kg = outflow = 0.0
        while queue and gone_kg < kg * (1 - 1e-12):
            size, front_h, rear_h, own = queue.popleft()
            part = min(size, kg - gone_kg)
            cut_h = front_h + (rear_h - front_h) * part / size
            leaves_h = clock_h + hours * (gone_kg + part / 2) / kg
            outflow += part * own * exp(-cooling_per_h * (leaves_h - (front_h + cut_h) / 2))
            gone_kg += part
            if part < size:
                queue.appendleft([size - part, cut_h, rear_h, own])
        clock_h += hours
        rest = sum(
            size * own * exp(-cooling_per_h * (clock_h - (front + rear) / 2)) for size, front, rear, own in queue
        )
        found.append((outflow / kg, rest))
    return np.transpose(found)
