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
from simulator.config.loading.draft import Draft, LocatedProblem
from simulator.config.loading.matpower_file import BadCase, CaseFile, MatpowerRow
from simulator.config.loading.problems import as_input_error, explain

GRID = ("system", "electricity")
KEY = (*GRID, "matpower")

# MATPOWER's names for the columns, counted from 0, and for their codes.
BUS_I, BUS_TYPE, PD, GS = 0, 1, 2, 4
F_BUS, T_BUS, BR_X, RATE_A, TAP, SHIFT, BR_STATUS, ANGMIN, ANGMAX = 0, 1, 3, 5, 8, 9, 10, 11, 12
GEN_BUS, GEN_STATUS, PMAX, PMIN = 0, 7, 8, 9
MODEL, NCOST, COST = 0, 3, 4
ISOLATED = 4
PW_LINEAR = 1
POLYNOMIAL = 2

ConfigEntry = dict[str, Any]


def expand_case(draft: Draft, label: str) -> None:
    """Add the case's parts after the config's own. A bad case stops here, as every bus would then be unknown."""
    system = draft.data["system"]
    grid = system["electricity"]
    origin = draft.origin_of(KEY)
    if isinstance(grid["matpower"], str):
        grid["matpower"] = {"file": grid["matpower"]}
    try:
        settings = Matpower.model_validate(grid["matpower"])
        case = _Case(CaseFile(settings.file), settings)
        if any(line["phase_shift_deg"] for line in case.lines):
            grid.setdefault("base_mva", case.file.base_mva)
    except ValidationError as error:
        raise as_input_error(label, draft.problems + draft.unread + explain(error, draft, KEY)) from None
    except BadCase as error:
        raise as_input_error(
            label, [*draft.problems, *draft.unread, LocatedProblem(origin, KEY, f"{settings.file} {error}")]
        ) from None

    del grid["matpower"]
    parts: dict[Place, list[ConfigEntry]] = {
        (*GRID, "nodes"): [{"name": name} for name in case.names.values()],
        (*GRID, "lines"): case.lines,
        ("system", "demands"): case.demands,
        ("system", "generators"): case.generators,
        ("system", "grid_connections"): case.intakes,
    }
    for place, imported in parts.items():
        section = grid if place[:-1] == GRID else system
        if isinstance(own := section.setdefault(place[-1], []), list):  # else the schema reports it
            draft.origins |= {(*place, len(own) + index): origin for index in range(len(imported))}
            own += imported
    words = ("buses", "lines", "loads", "generators", "dispatchable loads")
    taken = ", ".join(f"{len(each)} {word}" for word, each in zip(words, parts.values(), strict=True) if each)
    note = f"{Path(settings.file).name}: took {taken}. Ignored: {'; '.join(case.ignored)}."
    grid["note"] = f"{grid['note']} {note}" if grid.get("note") else note


class _Case:
    """The parts that the settings ask for, and what was `ignored`."""

    def __init__(self, file: CaseFile, settings: Matpower) -> None:
        self.file = file
        self._buses = file.table("bus", PD + 1)
        self._numbers = Counter(row[BUS_I] for row in self._buses)
        for number, count in self._numbers.items():
            if count > 1 or not isinstance(number, int):
                raise BadCase(f"has bus {number} in mpc.bus; give each bus a whole number of its own")
        self.names = {row[BUS_I]: str(row[BUS_I]) for row in self._buses if row[BUS_TYPE] != ISOLATED}
        if not self.names:
            raise BadCase("has no bus in service; fill in mpc.bus")
        self.ignored = ["resistance, reactive power and voltage limits"]
        self._ignore("isolated buses", len(self._buses) - len(self.names))
        if file.has("dcline"):
            self.ignored.append("DC lines")
        self.lines: list[ConfigEntry] = []
        self.demands: list[ConfigEntry] = []
        self.generators: list[ConfigEntry] = []
        self.intakes: list[ConfigEntry] = []
        self._take_lines()
        if settings.load_shape is None:
            self.ignored.append("loads")
        else:
            self._take_loads(settings.load_shape)
        if settings.generators:
            self._take_generators(settings.least_output)
        else:
            self.ignored.append("generators")

    def _take_lines(self) -> None:
        rows = self.file.table("branch", BR_STATUS + 1)
        circuits: Counter[str] = Counter()
        lopsided = 0
        for number, row in enumerate(rows, start=1):
            place = f"mpc.branch row {number}"
            start, end = self._bus(row[F_BUS], place), self._bus(row[T_BUS], place)
            if not (start and end and row[BR_STATUS] > 0):
                continue
            reactance = row[BR_X] * (row[TAP] or 1)
            if not math.isfinite(reactance + row[SHIFT]) or (row[SHIFT] and not reactance):
                raise BadCase(
                    f"has a reactance of {reactance:g} and a phase shift of {row[SHIFT]:g} in {place}; "
                    "give finite numbers, and a reactance wherever there is a shift"
                )
            if row[RATE_A] < 0 or start == end:
                raise BadCase(f"needs two different buses and a rateA of 0 or more in {place}; correct it")
            name = f"line-{start}-{end}"
            circuits[name] += 1
            tighter_mw, looser_mw = sorted(self._angle_limits_mw(row, reactance))
            max_mw = min(row[RATE_A] or math.inf, looser_mw or math.inf)  # a line has one limit for both ways
            lopsided += tighter_mw < max_mw
            self.lines.append(
                {
                    "name": name if circuits[name] == 1 else f"{name}-{circuits[name]}",
                    "from_node": start,
                    "to_node": end,
                    "reactance_pu": reactance,
                    "max_mw": max_mw if max_mw < math.inf else None,
                    "phase_shift_deg": row[SHIFT],
                }
            )
        self._ignore("branches out of service", len(rows) - len(self.lines))
        self._ignore("the tighter side of uneven angle limits", lopsided)

    def _angle_limits_mw(self, row: MatpowerRow, reactance: float) -> list[float]:
        """The size of the flow at which a branch reaches each of its two. 0 and 360 degrees stand for no limit."""
        angles = row[ANGMIN : ANGMAX + 1] if len(row) > ANGMAX and reactance else [0, 0]
        return [
            abs(math.radians(angle - row[SHIFT]) * self.file.base_mva / reactance) if 0 < abs(angle) < 360 else math.inf
            for angle in angles
        ]

    def _take_loads(self, shape: Profile) -> None:
        written = shape.model_dump(mode="json", exclude_none=True)
        for row in self._buses:
            bus = self.names.get(row[BUS_I])
            if bus and row[PD]:
                self._add_demand(f"load-{bus}", bus, written | {"scale": shape.scale * row[PD]})
            if bus and len(row) > GS and row[GS]:
                self._add_demand(f"shunt-{bus}", bus, row[GS])

    def _take_generators(self, least_output: bool) -> None:
        rows = self.file.table("gen", PMIN + 1)
        costs = self.file.table("gencost", COST + 1)
        if len(costs) < len(rows):
            raise BadCase(f"has {len(rows)} rows in mpc.gen and {len(costs)} in mpc.gencost; give each its cost")
        idle = freed = 0
        for number, (row, cost) in enumerate(zip(rows, costs, strict=False), start=1):
            bus = self._bus(row[GEN_BUS], f"mpc.gen row {number}")
            name = f"gen-{number}"
            low_mw, high_mw = min(row[PMIN], row[PMAX]), row[PMAX]
            if not (bus and row[GEN_STATUS] > 0 and (low_mw or high_mw)):
                idle += 1
                continue
            if not math.isfinite(high_mw - low_mw):
                raise BadCase(f"has no finite Pmin and Pmax in mpc.gen row {number}; give both")
            if high_mw > 0:
                slope = _cost_per_mwh(cost, low_mw if 0 < low_mw < high_mw else 0, high_mw, number)
                limits = {"min_mw": max(low_mw, 0) if least_output else 0, "max_mw": high_mw}
                self.generators.append({"name": name, "electricity_node": bus, "cost_per_mwh": slope, **limits})
                freed += low_mw > 0 and not least_output
            elif high_mw < 0:
                self._add_demand(f"{name}-load", bus, -high_mw)
            if low_mw < (top_mw := min(high_mw, 0)):  # power that it may take, and pays for: an export
                slope = _cost_per_mwh(cost, low_mw, top_mw, number)
                limits = {"import_mw": 0, "export_mw": top_mw - low_mw}
                self.intakes.append({"name": f"{name}-intake", "node": bus, "price_per_mwh": slope, **limits})
        self._ignore("generators out of service or without output", idle)
        self._ignore("generators' minimum output, which least_output: true takes", freed)
        self.ignored.append("generators' ramps, start and no-load costs, and the curve of their costs")

    def _add_demand(self, name: str, bus: str, demand_mw: ConfigEntry | float) -> None:
        self.demands.append({"name": name, "carrier": "electricity", "node": bus, "demand_mw": demand_mw})

    def _bus(self, number: float, place: str) -> str | None:
        """None for an isolated bus."""
        if number not in self._numbers:
            raise BadCase(f"names bus {number} in {place}; add it to mpc.bus, or correct the number")
        return self.names.get(number)

    def _ignore(self, what: str, count: int) -> None:
        if count:
            self.ignored.append(f"{what} ({count})")


def _cost_per_mwh(cost: MatpowerRow, low_mw: float, high_mw: float, number: int) -> float:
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
