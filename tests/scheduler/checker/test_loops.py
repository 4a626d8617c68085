"""Kirchhoff's voltage law, on grids with any reactances and phase shifts."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from scheduler.checker import Checker
from scheduler.schema.errors import CheckFailed
from scheduler.schema.results import Table
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System
from tests.scheduler.days import branch, demand, generator, inputs, replay


@pytest.mark.parametrize("seed", range(10))
def test_flows_have_angles_and_a_circulation_is_caught(seed):
    rng = np.random.default_rng(seed)
    ends = list(combinations("abcde", 2))
    reactances = rng.uniform(0.05, 0.5, 10) * rng.choice([1, 1, 1, -0.2], 10)
    reactances[-3:] = 0  # the loop c, d, e
    shifts = rng.uniform(-3, 3, 10) * (reactances != 0)
    lines = [
        branch(*pair, reactance_pu=x, phase_shift_deg=shift)
        for pair, x, shift in zip(ends, reactances.tolist(), shifts.tolist(), strict=True)
    ]
    spec = {
        "electricity": {"nodes": list("abcde"), "lines": lines},
        "demands": [demand("electricity", 30, "e"), demand("electricity", -5, "b", "roofs")],
        "generators": [generator("plant", 10, 50, electricity_node="a")],
    }
    day = replay(spec)
    assert day.cost == pytest.approx(250)
    drops = reactances * [day(line["name"], "flow_mw")[0] for line in lines] / 100 + np.radians(shifts)
    angle = dict(zip("abcde", [0, *-drops[:4]], strict=True))
    assert drops == pytest.approx([angle[start] - angle[end] for start, end in ends], abs=1e-8)

    system, values = System.model_validate(spec), day.dispatch.values
    extra = {("ac", "flow_mw"): 0.01, ("cd", "flow_mw"): 0.01, ("ad", "flow_mw"): -0.01}
    wrong = replace(day.dispatch, values=Table.of({key: values[key] + extra.get(key, 0) for key in values}))
    with pytest.raises(CheckFailed, match="voltage law"):
        Checker(system, 60, SolverSettings()).check(
            inputs(system, 1, {}), day.schedule.commitments, opening_state(system), wrong
        )
