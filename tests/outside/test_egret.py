"""A day's plan for the imported RTS-GMLC, against Egret, which reads the source files with its own parser."""

import datetime as dt

import egret  # noqa: F401 (conftest.py skips this file without it)
import pytest
from pytest import approx

from benchmarks.against_egret import SAME_OBJECTIVE, one_day_objectives, write_without_store
from benchmarks.rts_day_ahead import copy_source


@pytest.mark.usefixtures("real_data")
def test_egret_finds_the_same_cost_with_the_same_units_on(tmp_path):
    source = copy_source(tmp_path)

    ours, theirs = one_day_objectives(source, write_without_store(source), dt.date(2020, 7, 5))

    print("objectives:", ours, theirs)
    assert ours == approx(theirs, rel=SAME_OBJECTIVE)
