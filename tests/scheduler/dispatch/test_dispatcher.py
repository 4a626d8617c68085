import pytest
from pytest import approx

from tests.scheduler.days import GAS, WIND, branch, demand, replay


@pytest.mark.parametrize("minutes", [60, 15])
def test_gas_cuts_hold_as_the_window_moves_on(minutes, backend):
    # Power to gas at a pushes at most 3 MW to b. The limit binds in every window, with the wind changing.
    spec = {
        "gas": {
            "nodes": ["a", "b"],
            "pipes": [branch("a", "b", resistance_mpa2_per_mw2=1, max_mw=8)],
            "min_pressure_mpa": 4,
            "max_pressure_mpa": 5,
            "flow_law": "exact",
        },
        "demands": [demand("gas", 7, "b")],
        "wind_farms": [WIND],
        "gas_sources": [GAS | {"node": "b"}],
        "power_to_gas": [{"name": "p2g", "gas_node": "a", "max_mw": 10, "efficiency": 0.5}],
    }
    day = replay(spec, 3, {"wind": 20}, measured={"wind": [20, 2, 12]}, minutes=minutes, backend=backend)
    assert day("ab", "flow_mw") == approx([3, 1, 3], rel=1e-3)
