import io
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from scenarios.base.atomic import whole_or_nothing
from scenarios.records.from_files import read_record
from scenarios.records.synthetic import synthetic_record
from simulator.analysis.scoring import ScoreKey, Scorer, Sets
from simulator.config.loading import load_config
from simulator.config.policy import PolicySettings
from simulator.studies.scenario_files import SetWriter
from simulator.world.world import World
from tests.simulator.replay.worlds import shipped_world
from tests.simulator.world.test_records import LAST, last_morning, two_farms


def written(sets):
    file = io.StringIO()
    SetWriter(file, sets).add(sets.world.days[0])
    return pd.read_csv(io.StringIO(file.getvalue()))


def scored(sets, days):
    scorer = Scorer(sets)
    for date in days:
        scorer.add(date)
    return scorer.scores()


@pytest.mark.parametrize("reduction", ["tails", "backward", "forward"])
def test_several_records_are_written_and_scored_by_name(reduction):
    world = two_farms(0.5, scenarios={"draws": 40})
    sets = Sets(world, PolicySettings(scenarios=4, reduction=reduction))
    table, planned = written(sets), last_morning(world).scenarios(4, reduction)
    assert list(table.columns[5:]) == ["record", "synthetic"]
    for record, farm, size_mw in (("wind", "north", 10), ("south", "south", 30)):
        assert size_mw * table.wind_mw[table.record == record].to_numpy() == approx(
            planned.series[farm, "available_mw"].ravel()
        )
    assert [case.record for case in scored(sets, [LAST])] == ["wind"] * 4 + ["south"] * 4


def test_megawatts_follow_a_capacity_that_changes():
    record = synthetic_record()
    capacity_mw = np.full(len(record.actual_mw), 30_000.0)
    capacity_mw[96 * 59 + 48 :] = 40_000  # noon on 1 March
    world = shipped_world("district", "2019-03-01", "2019-03-01", record=replace(record, capacity_mw=capacity_mw))
    per_unit = world.scenarios(world.days[0]).values.reshape(40, 24, 4).mean(axis=2)
    table = written(Sets(world, PolicySettings(), reduced=False))
    assert table.wind_mw.to_numpy() == approx((per_unit * np.repeat([30_000, 40_000], 12)).ravel())


def test_a_filled_measurement_is_not_scored():
    record = synthetic_record()
    actual_mw = record.actual_mw.copy()
    actual_mw[96 * 59 + 5] = np.nan
    record = replace(record, actual_mw=actual_mw)
    world = shipped_world("district", "2019-03-01", "2019-03-01", "scenarios.draws=1", record=record)
    errors = world.scenarios(world.days[0]).values[0, 0] - actual_mw[96 * 59 : 96 * 60] / record.capacity_mw
    scores = scored(Sets(world, PolicySettings(), reduced=False), world.days)
    assert scores[ScoreKey("wind", 15, "learnt", "none", 1)]["crps"] == approx(np.nanmean(abs(errors)))


def test_an_interrupted_file_leaves_the_old_one(tmp_path):
    path = tmp_path / "sets.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), whole_or_nothing(path) as file:
        file.write("new")
        raise KeyboardInterrupt
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_the_default_generator_beats_the_papers(real_data):
    record = read_record([real_data / "wind" / "tennet-2019.csv"])
    world = World(load_config("district", start="2019-04-01", end="2019-12-31"), record)
    scores = scored(Sets(world, PolicySettings(), reduced=False), world.days[::7])
    learnt, paper = (scores[ScoreKey("wind", 15, generator, "none", 500)] for generator in ("learnt", "paper"))
    for name in ("crps", "energy_score", "variogram_score"):
        assert learnt[name] < paper[name]
    assert abs(learnt["ramp_deviation"] - learnt["measured_ramp_deviation"]) < abs(
        paper["ramp_deviation"] - paper["measured_ramp_deviation"]
    )
