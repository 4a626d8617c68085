"""An asset's keys and equations share a class, so the imports alone cannot show that the checker is independent."""

import sys
from pathlib import Path

from scheduler.checker.checker import RULES, Checker
from scheduler.schema.settings import SolverSettings
from scheduler.system.model import opening_state
from scheduler.system.system import System
from tests.scheduler.days import inputs, paper_system, replay


def test_it_calls_no_method_of_an_asset():
    system, day = System.model_validate(paper_system()), replay(paper_system(), 24)
    given, opening, called = inputs(system, 24, {}), opening_state(system), set()
    checker = Checker(system, 60, SolverSettings())
    sys.setprofile(lambda frame, *_: called.add(Path(frame.f_code.co_filename).parent.name))
    try:
        checker.check(given, day.schedule.commitments, opening, day.dispatch)
    finally:
        sys.setprofile(None)
    assert "checker" in called and not called & {"assets", "algebra", "networks"}


def test_every_kind_of_asset_has_a_rule():
    assert RULES.keys() == System.kinds().keys()
