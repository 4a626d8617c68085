from datetime import date

import pytest

from scenarios import RecordError
from scenarios.smard import choose_days

TODAY = date(2024, 6, 1)


def days(start, end, history_days=0):
    dates = (text and date.fromisoformat(text) for text in (start, end))
    return tuple(map(str, choose_days(*dates, TODAY, history_days)))


@pytest.mark.parametrize(
    ("start", "end", "history_days", "expected"),
    [
        (None, None, 365, ("2017-04-30", "2019-04-30")),
        ("2018-06-08", None, 0, ("2018-06-08", "2019-04-30")),
        ("2018-06-08", "2018-06-09", 365, ("2017-06-08", "2018-06-09")),
        ("2021-01-01", None, 0, ("2021-01-01", "2023-01-01")),
        ("2024-01-01", None, 0, ("2024-01-01", "2024-06-01")),
        (None, "2018-12-31", 365, ("2017-04-30", "2018-12-31")),
        (None, "2017-05-01", 365, ("2016-05-01", "2017-05-01")),
        (None, "2016-01-01", 0, ("2015-01-01", "2016-01-01")),
        ("2016-01-01", "2016-01-01", 10**12, ("2015-01-01", "2016-01-01")),
    ],
)
def test_open_ends_and_history(start, end, history_days, expected):
    assert days(start, end, history_days) == expected


@pytest.mark.parametrize(("start", "end"), [("2014-12-31", None), (None, "2024-06-02"), ("2019-02-01", "2019-01-01")])
def test_impossible_days_are_refused(start, end):
    with pytest.raises(RecordError, match=start or end):
        days(start, end)
