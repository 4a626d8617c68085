"""Writing a MATPOWER case out as the config's own buses, lines, demands and generators."""

import math
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import ValidationError

from scheduler.schema.base import Place
from scheduler.schema.networks import Matpower
from scheduler.schema.series import Profile
from simulator.config.loading.draft import Draft, Finding
from simulator.config.loading.matpower_file import BadCase, CaseFile, Row
from simulator.config.loading.problems import explain, report

GRID = ("system", "electricity")
KEY = (*GRID, "matpower")

# MATPOWER's names for the columns, counted from 0, and for their codes.
BUS_I, BUS_TYPE, PD = 0, 1, 2
F_BUS, T_BUS, BR_X, RATE_A, TAP, SHIFT, BR_STATUS = 0, 1, 3, 5, 8, 9, 10
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
MODEL, NCOST, COST = 0, 3, 4
ISOLATED, PW_LINEAR, POLYNOMIAL = 4, 1, 2

Part = dict[str, Any]


def expand_case(draft: Draft, label: str) -> None:
    """Add the case's parts after the config's own. A bad case stops here, as every bus would then be unknown."""
    system = draft.data["system"]
    grid, origin = system["electricity"], draft.origin_of(KEY)
    if isinstance(grid["matpower"], str):
        grid["matpower"] = {"file": grid["matpower"]}
    try:
        settings = Matpower.model_validate(grid["matpower"])
        case = _Case(CaseFile(settings.file))
        parts: dict[Place, list[Part]] = {
            (*GRID, "nodes"): [{"name": name} for name in case.names.values()],
            (*GRID, "lines"): case.lines(),
            ("system", "demands"): case.demands(settings.load_shape),
            ("system", "generators"): case.generators(settings.generators),
        }
    except ValidationError as error:
        raise report(label, draft.findings + explain(error, draft, KEY)) from None
    except BadCase as error:
        raise report(label, [*draft.findings, Finding(origin, KEY, f"{settings.file} {error}")]) from None

    del grid["matpower"]
    for place, imported in parts.items():
        section = grid if place[:-1] == GRID else system
        if isinstance(own := section.setdefault(place[-1], []), list):  # else the schema reports it
            draft.origins |= {(*place, len(own) + index): origin for index in range(len(imported))}
            own += imported
    words = ("buses", "lines", "loads", "generators")
    taken = ", ".join(f"{len(each)} {word}" for word, each in zip(words, parts.values(), strict=True) if each)
    note = f"{Path(settings.file).name}: took {taken}. Ignored: {'; '.join(case.ignored)}."
    grid["note"] = f"{grid['note']} {note}" if grid.get("note") else note


class _Case:
    """Reading a part also adds to `ignored`."""

    def __init__(self, file: CaseFile) -> None:
        self._file, self._buses = file, file.table("bus", PD + 1)
        self._numbers = Counter(row[BUS_I] for row in self._buses)
        for number, count in self._numbers.items():
            if count > 1 or not isinstance(number, int):
                raise BadCase(f"has bus {number} in mpc.bus; give each bus a whole number of its own")
        self.names = {row[BUS_I]: str(row[BUS_I]) for row in self._buses if row[BUS_TYPE] != ISOLATED}
        if not self.names:
            raise BadCase("has no bus in service; fill in mpc.bus")
        self.ignored = ["resistance, shunts, reactive power, voltage and angle limits"]
        self._ignore("isolated buses", len(self._buses) - len(self.names))
        if file.has("dcline"):
            self.ignored.append("DC lines")

    def lines(self) -> list[Part]:
        rows, lines = self._file.table("branch", BR_STATUS + 1), []
        circuits: Counter[str] = Counter()
        shifted = 0
        for number, row in enumerate(rows, start=1):
            place = f"mpc.branch row {number}"
            start, end = self._bus(row[F_BUS], place), self._bus(row[T_BUS], place)
            if not (start and end and row[BR_STATUS] > 0):
                continue
            reactance = row[BR_X] * (row[TAP] or 1)
            if not 0 < reactance < math.inf:
                raise BadCase(f"has a reactance of {reactance:g} in {place}; make it above 0, or merge its buses")
            if row[RATE_A] < 0 or start == end:
                raise BadCase(f"needs two different buses and a rateA of 0 or more in {place}; correct it")
            name = f"line-{start}-{end}"
            circuits[name] += 1
            shifted += row[SHIFT] != 0
            lines.append(
                {
                    "name": name if circuits[name] == 1 else f"{name}-{circuits[name]}",
                    "from_node": start,
                    "to_node": end,
                    "reactance_pu": reactance,
                    "max_mw": row[RATE_A] if 0 < row[RATE_A] < math.inf else None,
                }
            )
        self._ignore("branches out of service", len(rows) - len(lines))
        self._ignore("phase shifts", shifted)
        return lines

    def demands(self, shape: Profile | None) -> list[Part]:
        if shape is None:
            self.ignored.append("loads")
            return []
        loads = {self.names[row[BUS_I]]: row[PD] for row in self._buses if row[BUS_I] in self.names}
        self._ignore("negative loads", sum(load_mw < 0 for load_mw in loads.values()))
        return [
            {
                "name": f"load-{bus}",
                "carrier": "electricity",
                "node": bus,
                "demand_mw": shape.model_dump(mode="json", exclude_none=True) | {"scale": shape.scale * load_mw},
            }
            for bus, load_mw in loads.items()
            if load_mw > 0
        ]

    def generators(self, wanted: bool) -> list[Part]:
        if not wanted:
            self.ignored.append("generators")
            return []
        rows, costs = self._file.table("gen", PMIN + 1), self._file.table("gencost", COST + 1)
        if len(costs) < len(rows):
            raise BadCase(f"has {len(rows)} rows in mpc.gen and {len(costs)} in mpc.gencost; give each its cost")
        generators = []
        for number, (row, cost) in enumerate(zip(rows, costs, strict=False), start=1):
            bus = self._bus(row[GEN_BUS], f"mpc.gen row {number}")
            if not (bus and row[GEN_STATUS] > 0 and row[PMAX] > 0):
                continue
            if math.isinf(row[PMAX]):
                raise BadCase(f"has no finite Pmax in mpc.gen row {number}; give one")
            slope = _cost_per_mwh(cost, row[PMIN] if 0 < row[PMIN] < row[PMAX] else 0, row[PMAX], number)
            generators.append(
                {"name": f"gen-{number}", "electricity_node": bus, "max_mw": row[PMAX], "cost_per_mwh": slope}
            )
        self._ignore("generators out of service or without output", len(rows) - len(generators))
        self.ignored.append("generators' least output, ramps, start and no-load costs, and the curve of their costs")
        return generators

    def _bus(self, number: float, place: str) -> str | None:
        """None for an isolated bus."""
        if number not in self._numbers:
            raise BadCase(f"names bus {number} in {place}; add it to mpc.bus, or correct the number")
        return self.names.get(number)

    def _ignore(self, what: str, count: int) -> None:
        if count:
            self.ignored.append(f"{what} ({count})")


def _cost_per_mwh(cost: Row, low_mw: float, high_mw: float, number: int) -> float:
    """The slope of the chord between two outputs."""
    count = cost[NCOST] * (2 if cost[MODEL] == PW_LINEAR else 1)
    values = cost[COST : COST + count] if isinstance(count, int) and count > 0 else []
    if values and len(values) == count and np.isfinite(values).all():
        if cost[MODEL] == POLYNOMIAL:
            return float(np.diff(np.polyval(values, [float(low_mw), high_mw]))[0] / (high_mw - low_mw))
        if cost[MODEL] == PW_LINEAR and count >= 4 and (np.diff(values[::2]) > 0).all():
            ends = np.clip([low_mw, high_mw], values[0], values[-2])
            ends = ends if ends[0] < ends[1] else np.array([values[0], values[-2]])
            return float(np.diff(np.interp(ends, values[::2], values[1::2]))[0] / np.diff(ends)[0])
    raise BadCase(f"has no cost in mpc.gencost row {number}; give model 1 and n rising points, or 2 and n coefficients")
