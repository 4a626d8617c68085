"""Checks of a system against the rest of its config."""

from collections.abc import Mapping, Sequence

from scheduler.assets.conversion import output_range_mw
from scheduler.system.base import Place, Problem, suggestion
from scheduler.system.system import System
from scheduler.system.units import Unit

ROUNDING_MW = 1e-9


def record_problems(system: System, main: str, paths: Mapping[str, Sequence[str]]) -> list[Problem]:
    """`main` names the main record, and `paths` has those of each further one."""
    known = [main, *paths]
    winds = {main, *(farm.record for farm in system.wind_farms)}
    problems: list[Problem] = []
    for name in paths:
        if name == main or not paths[name]:
            problems.append((("records", name), f'needs paths, and a name other than "{main}"'))
    users: list[tuple[Place, str | None]] = [
        *((("wind_farms", at), each.record) for at, each in enumerate(system.wind_farms)),
        *((("demands", at, "demand_mw"), each.demand_mw.record) for at, each in enumerate(system.demands)),
    ]
    for place, used in users:
        if used and used not in known:
            problems.append((("system", *place, "record"), f'no record "{used}"; {suggestion(used, known)}'))
        elif used and place[0] == "demands" and used in winds:
            problems.append((("system", *place, "record"), f'"{used}" is wind; give the demand its own record'))
    for (owner, key), profile in system.profiles().items():
        if profile.record and key != "demand_mw":
            problems.append((("system",), f"{owner}.{key} cannot follow a record; use a file instead"))
    return problems


def ramp_problems(system: System, step_minutes: int) -> list[Problem]:
    """A unit that may not stop and has no schedule must be able to reach its least output in the first step."""
    problems: list[Problem] = []
    for kind, parts in system:
        for index, unit in enumerate(parts if isinstance(parts, tuple) else ()):
            if not isinstance(unit, Unit) or unit.commitment or unit.regulation:
                continue
            if unit.opening_mw is None or unit.ramp_up_mw_per_h is None:
                continue
            least_mw = output_range_mw(unit)[0]
            needed_mw = least_mw - unit.ramp_up_mw_per_h * step_minutes / 60
            if unit.opening_mw < needed_mw - ROUNDING_MW:
                text = (
                    f"{unit.opening_mw:g} is more than one step's ramp below the least output, {least_mw:g}; "
                    f"give {needed_mw:g} or more, leave it out, or add commitment"
                )
                problems.append((("system", kind, index, "opening_mw"), text))
    return problems
