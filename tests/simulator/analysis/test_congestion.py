import pytest

from simulator.analysis.congestion import MAX_PER_NETWORK, Congestion
from tests.simulator.replay.worlds import run
from tests.simulator.report.networks import branch, compressed, supplied, triangle
from tests.simulator.report.runs import LINK


def binding(world):
    congestion = Congestion(world.config)
    for day in run(world):
        congestion.add(day)
    return congestion.most_binding()


def figures(world):
    return {each.place: (each.hours, each.value_per_mw, each.rent) for each in binding(world)}


@pytest.mark.parametrize("step_minutes", [60, 30])
def test_one_more_mw_in_a_mesh_is_worth_more_than_the_price_difference(step_minutes):
    """It lets 1.5 MW through, each of which saves 30, for 18 hours of each of two days."""
    assert figures(triangle(step_minutes=step_minutes)) == {LINK: pytest.approx((36, 45 * 18, 45 * 18 * 40))}


def test_parallel_lines_share_the_rent():
    grid = {"nodes": ["a", "b"], "lines": [branch("one", "a", "b", max_mw=10), branch("two", "b", "a", max_mw=10)]}
    each = pytest.approx((48, 30 * 24, 30 * 24 * 10))
    assert figures(supplied("electricity", grid, "a", "b", 50)) == {"one": each, "two": each}


def test_a_dc_line_pays_for_its_loss_at_its_reverse_limit():
    grid = {"nodes": ["a", "b"], "dc_lines": [branch("dc", "b", "a", max_mw=99, reverse_max_mw=20, loss_share=0.1)]}
    value = 24 * (0.9 * 40 - 10)
    assert figures(supplied("electricity", grid, "a", "b", 50)) == {"dc": pytest.approx((48, value, 20 * value))}


def test_a_compressor_pays_for_its_fuel_and_pressures_with_room_to_fall_do_not_bind():
    value = 24 * (40 - 1.02 * 10)
    assert figures(compressed(fuel_share=0.02)) == {"station": pytest.approx((48, value, 30 * value))}


def test_pressures_have_hours_and_no_price():
    """From 4 x 1.25 MPa down to 3 MPa, the pipe carries 40 MW."""
    found = {each.limit.title: (each.place, each.hours, each.rent) for each in binding(compressed(max_mw=100))}
    assert found == {
        "Minimum gas pressure": ("city", 48, None),
        "Maximum gas pressure": ("well", 48, None),
        "Maximum pressure ratio of station": ("outlet", 48, None),
    }


@pytest.mark.parametrize(("count", "value"), [(1, 30 * 24), (2, None)])
def test_a_gas_pipe_has_a_price_only_outside_a_loop(count, value):
    pipes = [branch(f"p{each}", "a", "b", resistance_mpa2_per_mw2=1e-4, max_mw=10) for each in range(count)]
    found = figures(supplied("gas", {"nodes": ["a", "b"], "pipes": pipes}, "a", "b", 50))
    assert found["p0"][:2] == pytest.approx((48, value))


def test_the_list_is_short_and_starts_with_the_largest_rent():
    links = [branch(f"dc{size}", "a", "b", max_mw=size) for size in range(1, 10)]
    found = figures(supplied("electricity", {"nodes": ["a", "b"], "dc_lines": links}, "a", "b", 50))
    assert list(found) == [f"dc{9 - rank}" for rank in range(MAX_PER_NETWORK)]
