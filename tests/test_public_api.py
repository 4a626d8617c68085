"""The names that must keep working. Adding one is a promise, and removing one breaks users' code."""

from dataclasses import fields, is_dataclass
from importlib import import_module

import pytest

EXPORTS = {
    "scenarios": {"RecordError": "", "View": "start step_minutes actual forecast day"},
    "scheduler": {
        "Reserve": "up_mw down_mw up_shortfall_cost_per_mw_h down_shortfall_cost_per_mw_h",
        "Risk": "weight level",
        "Scenarios": "series probabilities",
        "Schedule": "commitments expected prices committed_costs expected_costs expected_cost objective stats outlook",
        "SchedulingError": "",
        "Table": "of",
    },
    "simulator": {
        "Config": "",  # its keys are in docs/config.md
        "InputError": "",
        "Morning": "date opening forecast history wind_mw scenarios errors_mw plan plan_for",
        "Run": "folder config summary daily schedule dispatch prices export",
        "backtest": "",
        "load_config": "",
        "open_run": "",
    },
}


@pytest.mark.parametrize("package", EXPORTS)
def test_a_package_exports_these_names_with_these_members(package):
    module = import_module(package)
    assert sorted(module.__all__) == sorted(EXPORTS[package])
    for name, members in EXPORTS[package].items():
        export = getattr(module, name)
        own = [*vars(export), *(field.name for field in (fields(export) if is_dataclass(export) else ()))]
        assert {each for each in own if not each.startswith(("_", "model_"))} == set(members.split()), name
