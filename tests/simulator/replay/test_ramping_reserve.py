"""Real time keeps a slow unit high enough for the wind drops that the past has shown."""

import numpy as np
from pytest import approx

from tests.simulator.replay.worlds import FARM, hourly_record, power_demand, run, small_world


def last_day(hedge, ramp_mw_per_h):
    """Of 10 MW of wind, 6 have failed in one hour of every ten. On the last day none does."""
    actual = np.where((np.arange(24 * 30) % 10 == 0) & (np.arange(24 * 30) < 24 * 29), 0.2, 0.5)
    steam = {"name": "steam", "max_mw": 20, "cost_per_mwh": 20, "ramp_up_mw_per_h": ramp_mw_per_h}
    system = {"demands": [power_demand(10)], "wind_farms": [FARM], "generators": [steam]}
    dispatcher = {"hedge": hedge, "error_half_life_hours": 0.01}
    return run(small_world(system, hourly_record([0.5] * 24 * 30, actual), start="2019-06-30", dispatcher=dispatcher))[
        0
    ]


def test_it_idles_where_one_step_s_ramp_reaches_the_wind_drop():
    # The worst 3 % of hours lack 6 MW. Holding a MW costs 20, and losing it is penalised at 0.03 x 1,200 = 36.
    assert last_day(True, 2).dispatch.values["steam", "output_mw"][:23] == approx(4)
    assert last_day(False, 2).ledger["cost"] == 0


def test_it_costs_nothing_where_the_ramp_is_quick_enough():
    assert last_day(True, 6).ledger["cost"] == approx(0, abs=1e-6)
