"""Several wind farms with their own records, and uncertain demand."""

import datetime as dt

import numpy as np
import pytest
from pydantic import ValidationError
from pytest import approx

from scheduler.planning.planner import Planner
from simulator.config.loading import load_config
from simulator.policies.morning import morning_of
from simulator.world.records import load_records
from simulator.world.world import World
from tests.simulator.replay.worlds import gas_plant, hourly_record, power_demand, run, series, small_world

HOURS = 24 * 60
LAST = dt.date(2019, 7, 30)
NAMED = {"paths": ["unread.csv"]}


def last_morning(world):
    return morning_of(world, LAST, {}, Planner(world.config.system, 60, world.config.solver))


def two_farms(correlation, **config):
    north, other = 0.05 * np.random.default_rng(0).standard_normal((2, HOURS))
    south = correlation * north + np.sqrt(1 - correlation**2) * other
    records = {name: hourly_record([0.5] * HOURS, 0.5 + error) for name, error in (("wind", north), ("south", south))}
    farms = [{"name": "north", "capacity_mw": 10}, {"name": "south", "capacity_mw": 30, "record": "south"}]
    return small_world({"wind_farms": farms}, records, records={"south": NAMED}, start=LAST, **config)


@pytest.mark.parametrize("generator", ["learnt", "paper"])
@pytest.mark.parametrize("correlation", [-0.5, 0.0, 0.8])
def test_farms_are_correlated_as_their_errors_were(correlation, generator):
    draws = last_morning(two_farms(correlation, scenarios={"generator": generator})).scenarios().series
    north, south = draws["north", "available_mw"], draws["south", "available_mw"]
    assert np.corrcoef(north.ravel(), south.ravel())[0, 1] == approx(correlation, abs=0.07)
    assert (north.mean(), south.mean()) == approx((5, 15), rel=0.03)


def test_the_tails_kept_are_those_of_the_sum_and_the_farms_still_differ():
    morning = last_morning(two_farms(0.0))
    kept = morning.scenarios(10)
    north, south = kept.series.values()
    # The lowest percent of a normal law lies 2.67 deviations down on average.
    assert (north + south)[0].mean() == approx(20 - 2.67 * 0.05 * np.hypot(10, 30), abs=0.5)
    assert kept.probabilities @ (north + south) == approx(20 + morning.errors_mw().mean(axis=0), abs=1e-3)
    assert np.corrcoef(north[3:7].ravel(), south[3:7].ravel())[0, 1] < 0.6


def uncertain_town(actual):
    plant = gas_plant(regulation={"up_reserve_cost_per_mw_h": 8, "down_reserve_cost_per_mw_h": 4})
    system = {"demands": [power_demand({"record": "load", "scale": 100})], **plant}
    settings = {"records": {"load": NAMED}, "policies": {"deterministic": {}, "stochastic": {}}, "start": LAST}
    return small_world(system, {"load": hourly_record([0.5] * HOURS, actual)}, **settings)


def test_demand_is_planned_on_its_forecast_and_replayed_as_measured():
    actual = 0.5 + 0.02 * np.random.default_rng(1).standard_normal(HOURS)
    actual[-24:] = 0.53
    world = uncertain_town(actual)
    (blind,), (hedged,) = run(world), run(world, "stochastic")
    assert blind.schedule.commitments["plant", "scheduled_mw"] == approx([50] * 24)
    assert series([blind], "town", "demand_mw") == approx([53] * 24)
    assert (blind.ledger["shed_mwh"], hedged.ledger["shed_mwh"]) == approx((72, 0))
    draws = last_morning(world).scenarios().series["town", "demand_mw"]
    assert last_morning(world).errors_mw() == approx(50 - draws)

    actual[-12:] = 0.4
    (other,) = run(uncertain_town(actual), "stochastic")
    assert np.array_equal(other.dispatch.values.matrix[:12], hedged.dispatch.values.matrix[:12])


def test_records_with_different_steps_are_read_from_a_config(tmp_path):
    rng, start = np.random.default_rng(2), dt.datetime(2019, 1, 1, tzinfo=dt.UTC)
    for name, minutes in (("coast", 15), ("load", 60)):
        times = [start + index * dt.timedelta(minutes=minutes) for index in range(5 * 1440 // minutes)]
        rows = [f"{time.isoformat()},40,{40 + rng.integers(-5, 6)}" for time in times]
        (tmp_path / f"{name}.csv").write_text("\n".join(["time_utc,forecast_mw,actual_mw", *rows]))
    (tmp_path / "study.yaml").write_text("""
        scenarios: {min_history_days: 2}
        records: {coast: {paths: [coast.csv], capacity_mw: 80}, load: {paths: [load.csv]}}
        system:
          wind_farms: [{name: farm, capacity_mw: 8, record: coast}]
          demands: [{name: town, carrier: electricity, demand_mw: {record: load, scale: 0.5}}]
    """)
    config = load_config(tmp_path / "study.yaml")
    world = World(config, load_records(config))
    assert not world.synthetic
    assert world.forecast(world.days[0]).matrix[0] == approx([4, 20])
    assert run(world, "stochastic")[0].ledger["shed_mwh"] == approx(24 * 16, rel=0.1)


@pytest.mark.parametrize(
    ("system", "message"),
    [
        ({"wind_farms": [{"name": "farm", "capacity_mw": 1, "record": "laod"}]}, 'did you mean "load"'),
        ({"demands": [power_demand({"record": "wind"})]}, "its own record"),
        ({"demands": [power_demand({"record": "load"}) | {"shift": {"max_mw": 1}}]}, "no shift"),
        ({"generators": [{"name": "g", "max_mw": {"record": "load"}, "outages": ["2019-01-05"]}]}, "outages"),
    ],
)
def test_a_record_in_the_wrong_place_is_refused(system, message):
    with pytest.raises(ValidationError, match=message):
        small_world(system, {}, records={"load": NAMED})


@pytest.mark.parametrize(("record", "hint"), [("wind", "--unit (wind.unit)"), ("south", "records.south.unit")])
def test_a_hint_names_the_key_of_its_own_record(tmp_path, record, hint):
    rows = [f"2019-06-01T{hour:02}:00Z,{hour},{hour + 1}" for hour in range(24)]
    (tmp_path / "farm.csv").write_text("\n".join(["time,forecast,actual", *rows]))
    section = "wind: {paths: [farm.csv]}" if record == "wind" else "records: {south: {paths: [farm.csv]}}"
    system = f"system: {{wind_farms: [{{name: farm, capacity_mw: 9, record: {record}}}]}}"
    (tmp_path / "study.yaml").write_text(f"{section}\n{system}")
    assert f"if not, set {hint})" in load_records(load_config(tmp_path / "study.yaml"))[record].notes[0]
