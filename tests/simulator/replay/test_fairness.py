"""No peeking, and the same world for every policy."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from scenarios.records.synthetic import synthetic_record
from simulator.replay.loop import simulate
from tests.simulator.replay.worlds import BERLIN, run, series, shipped_world


def with_calm_from(time):
    record = synthetic_record()
    actual = record.actual_mw.copy()
    actual[(time - record.start) // dt.timedelta(minutes=15) :] *= 0.2
    return replace(record, actual_mw=actual)


def decisions(days):
    return np.vstack([day.dispatch.values.matrix for day in days])


@pytest.mark.parametrize("policy", ["deterministic", "stochastic"])
@pytest.mark.parametrize("hour", [10, 17])
def test_later_measurements_change_no_earlier_decision(policy, hour):
    changed = with_calm_from(dt.datetime(2019, 3, 2, hour, tzinfo=BERLIN))
    plain, other = (
        run(shipped_world("paper", "2019-03-01", "2019-03-03", record=record), policy) for record in (None, changed)
    )
    assert np.array_equal(decisions(plain)[: 24 + hour], decisions(other)[: 24 + hour])
    assert not np.array_equal(decisions(plain)[24 + hour], decisions(other)[24 + hour])
    # The third day was planned at 10:00 on the second, before that hour was measured.
    assert plain[2].schedule.commitments == other[2].schedule.commitments
    assert plain[2].schedule.expected == other[2].schedule.expected


def test_a_measurement_before_gate_closure_does_reach_the_plan():
    changed = with_calm_from(dt.datetime(2019, 3, 1, 0, tzinfo=BERLIN))
    plain, other = (
        run(shipped_world("paper", "2019-03-01", "2019-03-02", record=each), "stochastic") for each in (None, changed)
    )
    assert plain[1].schedule.expected != other[1].schedule.expected


def test_policies_face_the_same_wind_prices_and_opening_state():
    world = shipped_world("paper", "2019-03-01", "2019-03-02")
    runs = [run(world, policy) for policy in world.config.policies]
    _, measured = synthetic_record().per_unit(
        world.clock.midnight(world.days[0]), world.clock.span(world.days[1])[1], 60
    )
    for days in runs:
        assert np.array_equal(series(days, "wind", "available_mw"), 0.6 * measured)
        assert set(series(days, "gas-supply", "price_per_mwh")) == {8}
        assert days[0].dispatch.opening == {("heat-store", "level_mwh"): 0.5, ("gas-store", "level_mwh"): 0.5}


def test_draws_depend_on_the_seed_and_the_date_alone():
    date = dt.date(2019, 3, 3)
    long, short = shipped_world("paper", "2019-03-01", date), shipped_world("paper", date, date)
    long.scenarios(dt.date(2019, 3, 2))
    assert np.array_equal(long.scenarios(date).values, short.scenarios(date).values)
    reseeded = shipped_world("paper", date, date, "seed=1")
    assert not np.array_equal(reseeded.scenarios(date).values, short.scenarios(date).values)


def test_going_on_from_a_finished_day_equals_an_unbroken_run():
    world = shipped_world("paper", "2019-03-01", "2019-03-04")
    first_part = run(shipped_world("paper", "2019-03-01", "2019-03-02"), "stochastic")
    rest = list(simulate(world, "stochastic", after=first_part[-1]))
    assert np.array_equal(decisions(first_part + rest), decisions(run(world, "stochastic")))
