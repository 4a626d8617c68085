import numpy as np
import pytest

from scheduler.algebra.inputs import new_inputs, share_out
from scheduler.algebra.stage import Role
from scheduler.assets.grid_connection import AuctionInput
from scheduler.system.model import stage_of_assets
from scheduler.system.system import System
from tests.scheduler.days import demand


@pytest.fixture
def stage():
    return stage_of_assets(System.model_validate({"demands": [demand("heat", 5)]}), Role.PLAN)


def test_a_series_lands_in_its_column(stage):
    inputs = new_inputs(stage, 2, 3, {("load", "demand_mw"): np.array([1.0, 2.0, 3.0])})
    assert inputs[:, stage.inputs["load", "demand_mw"]].tolist() == [1, 2, 3, 1, 2, 3]


@pytest.mark.parametrize("key", [("load", "demand_mwh"), ("load", AuctionInput.CLEARED_MW)])
def test_an_input_that_no_stage_takes_is_an_error(stage, key):
    given = {("load", "demand_mw"): np.ones(1), key: np.ones(1)}
    with pytest.raises(LookupError, match="no stage takes"):
        new_inputs(stage, 1, 1, given)
    with pytest.raises(LookupError, match="no stage takes"):
        share_out([stage], given)


def test_a_series_that_is_not_given_is_an_error(stage):
    with pytest.raises(LookupError, match="demand_mw"):
        new_inputs(stage, 1, 1, {})
