import pytest

from simulator import InputError
from simulator.sweep.grid import grid, settings_of


def test_commas_inside_yaml_values_do_not_split_them():
    points = grid(["a=[1, 2],{x: 1, y: [2,3]}, 'p,q',-4"])
    assert [point["a"] for point in points] == ["[1, 2]", "{x: 1, y: [2,3]}", "'p,q'", "-4"]


def test_the_last_key_changes_fastest_and_a_period_sets_both_ends():
    points = grid(["period=2019-04-01..2019-04-30,2019-05-01..2019-05-31", "seed=1,2"])
    assert len(points) == 4
    assert settings_of(points[1]) == ["start=2019-04-01", "end=2019-04-30", "seed=2"]


@pytest.mark.parametrize(
    ("varied", "message"),
    [
        (["seed"], "KEY=A,B"),
        (["seed=1,,2"], "between commas"),
        (["seed=[1,2"], "brackets"),
        (["seed=1", "seed=2"], "also gives seed"),
        (["period=2019-04-01"], "FIRST..LAST"),
        (["period=2019-04-01..2019-04-02", "end=2019-04-03"], "also gives end"),
        ([f"{key}=0,1,2,3,4,5,6,7,8,9" for key in "abcde"], "100,000 cases"),
    ],
)
def test_a_bad_grid_is_refused(varied, message):
    with pytest.raises(InputError, match=message):
        grid(varied)
