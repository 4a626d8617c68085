import pytest
from pydantic import ValidationError
from pytest import approx

from scheduler.checker import Checker
from scheduler.schema.errors import CheckFailed
from scheduler.schema.settings import SolverSettings
from scheduler.system.system import System
from tests.scheduler.days import branch, demand, generator, inputs, replay


def islands(lines=(), **link):
    return {
        "electricity": {
            "nodes": ["a", "b"],
            "lines": lines,
            "dc_lines": [branch("a", "b", name="link", max_mw=5) | link],
        },
        "demands": [demand("electricity", 10, node, f"load {node}") for node in "ab"],
        "generators": [generator(node, [10] * 24, 50, electricity_node=node) for node in "ab"],
    }


PRICES = {"a": [10, 50], "b": [50, 10]}


@pytest.mark.parametrize(
    ("link", "flow_mw", "cost"),
    [
        ({}, [5, -5], 2 * (150 + 250)),
        ({"reverse_max_mw": 2}, [5, -2], 150 + 250 + 120 + 400),
        ({"reverse_max_mw": 0}, [5, 0], 150 + 250 + 100 + 500),
        ({"loss_share": 0.2}, [5, -5], 2 * (150 + 300)),
    ],
)
def test_it_carries_cheap_power_within_its_limit_each_way(link, flow_mw, cost):
    day = replay(islands(**link), 2, PRICES)
    assert (day("link", "flow_mw"), day.cost) == (approx(flow_mw), approx(cost))


def test_it_takes_no_part_in_a_loop():
    day = replay(islands([branch("a", "b", max_mw=1)]), 1, PRICES)
    assert day("ab", "flow_mw") + day("link", "flow_mw") == approx([1, 5])


def test_it_flows_one_way_although_losses_pay():
    day = replay(islands(loss_share=0.2), 1, {"a": -10, "b": -10})
    assert (day("link", "loss_mw"), day.cost) == (approx([1]), approx(-210))


@pytest.mark.parametrize(
    ("link", "message"), [({"reverse_max_mw": 4}, "should be at least -4"), ({"loss_share": 0.1}, "loss_mw for its")]
)
def test_the_checker_holds_it_to_its_keys(link, message):
    day = replay(islands(loss_share=0.2), 2, PRICES)
    system = System.model_validate(islands(**{"loss_share": 0.2} | link))
    with pytest.raises(CheckFailed, match=message):
        Checker(system, 60, SolverSettings()).check(
            inputs(system, 2, PRICES), day.schedule.commitments, day.dispatch.opening, day.dispatch
        )


def test_an_unknown_bus_is_refused():
    with pytest.raises(ValidationError, match='no electricity node "c"'):
        System.model_validate(islands(to_node="c"))
