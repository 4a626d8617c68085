"""A two-stage plan of `district` and its 24 re-dispatches, against a model written apart in Pyomo."""

import numpy as np
from pytest import approx

from benchmarks.against_pyomo import WIND, Ours, PreparedDay, Theirs, copper_plate, objectives
from scheduler.schema.results import Scenarios, Table
from scheduler.system.model import opening_state
from simulator.config.loading import load_config
from simulator.world.records import load_records
from simulator.world.world import World


def test_the_plan_and_every_re_dispatch_have_pyomos_objective():
    config = load_config("district", copper_plate())
    world = World(config, load_records(config))
    # Synthetic: a day from calm to storm, so that reserve, ramps, stores and spill all come into play.
    forecast_mw = 30 - 28 * np.cos(np.arange(24) * np.pi / 14)
    *winds_mw, measured_mw = (forecast_mw + np.random.default_rng(0).normal(0, 3, (11, 24)).cumsum(axis=1)).clip(0, 60)
    forecast = Table.of({**world.typical(), WIND: forecast_mw})
    day = PreparedDay(forecast, Scenarios({WIND: np.array(winds_mw)}, np.arange(1, 11) / 55), measured_mw.tolist())
    opening = {**opening_state(config.system), ("chp", "output_mw"): 3.0, ("heat-store", "level_mwh"): 20.0}

    pairs, _ = objectives(Ours(world), Theirs(world, day), day, opening)

    ours, theirs = zip(*pairs, strict=True)
    assert len(ours) == 25
    assert ours == approx(theirs, rel=1e-7)
