from datetime import UTC, date, datetime, timedelta
from email.utils import format_datetime
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import numpy as np
import pytest

from scenarios import RecordError
from scenarios.smard import DownloadError, cache, cache_folder, client, fetch_wind
from tests.smard_server import ms

DAY = date(2019, 4, 2)
MEASURED_WEEK = f"4067_TenneT_quarterhour_{ms(datetime(2019, 4, 1))}"


def fetch(first=DAY, last=DAY, area="tennet", **options):
    return fetch_wind(area, first, last, **options)


def attempts(smard):
    return sum(MEASURED_WEEK in path for path in smard.requests)


def test_onshore_and_offshore_add_up_in_mw_across_a_clock_change(smard):
    smard.values[4067, ms(datetime(2019, 4, 1))] = 1.25
    wind = fetch(date(2019, 3, 31), date(2019, 4, 1))
    assert (wind.start, wind.step_minutes) == (datetime(2019, 3, 30, 23, tzinfo=UTC), 15)
    assert wind.forecast_mw.tolist() == [480] * (92 + 96)
    assert wind.actual_mw.tolist() == [500] * 92 + [65] + [500] * 95
    assert "Bundesnetzagentur | SMARD.de, CC BY 4.0" in wind.notes[-1]


@pytest.mark.parametrize("area", ["amprion", "TransnetBW"])
def test_an_inland_area_is_onshore_alone(smard, area):
    assert set(fetch(area=area).actual_mw) == {440}


def test_a_null_in_either_part_is_missing_and_a_zero_is_not(smard):
    for number, hour, value in ((4067, 1, None), (1225, 2, None), (3791, 3, None), (1225, 4, 0)):
        smard.values[number, ms(datetime(2019, 4, 2, hour))] = value
    wind = fetch()
    assert np.flatnonzero(np.isnan(wind.actual_mw)).tolist() == [4, 8]
    assert np.flatnonzero(np.isnan(wind.forecast_mw)).tolist() == [12]
    assert wind.actual_mw[16] == 440


def test_a_missing_chunk_is_a_reported_gap_and_is_asked_for_again(smard):
    smard.faults[MEASURED_WEEK] = [404]
    wind = fetch(date(2019, 3, 31))
    assert np.isnan(wind.actual_mw).tolist() == [False] * 92 + [True] * 192
    assert any("left as gaps: 1" in note for note in wind.notes)
    assert set(fetch(date(2019, 3, 31)).actual_mw) == {500}


def test_a_missing_offshore_series_is_not_taken_for_zero(smard):
    smard.faults["1225/TenneT/index"] = [404]
    with pytest.raises(DownloadError, match="no such series"):
        fetch()


def test_days_without_data_are_refused(smard):
    with pytest.raises(RecordError, match="no forecast with a measurement"):
        fetch(date(2016, 1, 1), date(2016, 1, 2))


@pytest.mark.parametrize("fault", [500, 429, "cut", b"<html>", b'{"series": [[1, 2]]}', b'{"series": [[0, NaN]]}'])
def test_a_fault_is_retried_a_bounded_number_of_times(smard, fault):
    smard.faults[MEASURED_WEEK] = [fault] * 7
    with pytest.raises(DownloadError, match="after 4 attempts"):
        fetch()
    assert attempts(smard) == 4
    assert set(fetch().actual_mw) == {500}


def test_the_pauses_grow(smard, monkeypatch):
    pauses = []
    monkeypatch.setattr(client, "PAUSES_SECONDS", (1, 2, 4))
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=pauses.append, monotonic=lambda: 0))
    smard.faults[MEASURED_WEEK] = [503] * 3
    fetch()
    assert [pause for pause in pauses if pause] == [1, 2, 4]


@pytest.mark.parametrize(("fault", "limit"), [("stall", "SILENCE_SECONDS"), ("drip", "REPLY_SECONDS")])
def test_a_stalled_reply_times_out(smard, monkeypatch, fault, limit):
    monkeypatch.setattr(client, limit, 0.1)
    smard.faults["index"] = [fault] * 4
    with pytest.raises(DownloadError, match="timed out"):
        fetch()


@pytest.mark.parametrize(("fault", "message"), [(403, "status 403"), (b" " * 2_000_001, "over 2 MB")], ids=[403, "big"])
def test_a_refusal_or_a_huge_reply_is_not_retried(smard, fault, message):
    smard.faults[MEASURED_WEEK] = [fault]
    with pytest.raises(DownloadError, match=message):
        fetch()
    assert attempts(smard) == 1


def test_an_interrupted_download_resumes_and_asks_for_nothing_twice(smard):
    def interrupt(done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        fetch(progress=interrupt)
    assert len(smard.requests) == 4 + 2
    assert set(fetch().actual_mw) == {500}
    assert len(smard.requests) == 4 + 4


def test_a_damaged_cache_file_is_fetched_again(smard):
    fetch()
    (file,) = cache_folder().rglob(f"{MEASURED_WEEK}.json")
    file.write_bytes(file.read_bytes()[:100])
    assert set(fetch().actual_mw) == {500}
    assert attempts(smard) == 2


def test_a_week_that_may_still_grow_is_fetched_again_until_it_has_settled(smard, monkeypatch):
    def last_value_at(now):
        monkeypatch.setattr(cache, "datetime", SimpleNamespace(now=lambda zone: now))
        return fetch().actual_mw[-1]

    noon = datetime(2019, 4, 2, 12, tzinfo=UTC)
    smard.values[4067, ms(datetime(2019, 4, 2, 23, 45))] = None
    assert np.isnan(last_value_at(noon))
    smard.values.clear()
    assert np.isnan(last_value_at(noon + timedelta(minutes=59)))
    assert last_value_at(noon + timedelta(days=60)) == 500
    smard.requests.clear()
    assert last_value_at(noon + timedelta(days=900)) == 500
    assert smard.requests == []


def test_a_cache_that_cannot_be_written_names_the_remedy(smard, monkeypatch):
    monkeypatch.setenv("MORROW_CACHE", str(Path(__file__)))
    with pytest.raises(OSError, match="set MORROW_CACHE"):
        fetch()


@pytest.mark.parametrize("steps", [1, 672])
def test_an_old_week_with_nulls_is_asked_for_until_it_is_whole(smard, monkeypatch, steps):
    smard.values = {(4067, ms(datetime(2019, 4, 1) + timedelta(minutes=15 * step))): None for step in range(steps)}
    assert np.isnan(fetch(date(2019, 3, 31)).actual_mw).sum() == min(steps, 192)
    with monkeypatch.context() as patch:
        patch.setattr(client, "urlopen", unreachable := Mock(side_effect=ConnectionRefusedError))
        assert np.isnan(fetch(date(2019, 3, 31)).actual_mw).sum() == min(steps, 192)
    assert unreachable.call_count == 1
    smard.values.clear()
    for _ in range(2):
        assert set(fetch(date(2019, 3, 31)).actual_mw) == {500}
    assert attempts(smard) == 2


def test_an_empty_week_or_a_short_index_is_not_kept_for_good(smard):
    smard.publish(datetime(2019, 2, 18), weeks=6)
    assert np.isnan(fetch(date(2019, 3, 31)).actual_mw[-1])
    smard.publish(datetime(2019, 2, 18), weeks=11)
    smard.faults[MEASURED_WEEK] = [b'{"series": []}']
    assert np.isnan(fetch(date(2019, 3, 31)).actual_mw[-1])
    assert set(fetch(date(2019, 3, 31)).actual_mw) == {500}


@pytest.mark.parametrize(
    ("header", "seconds"),
    [("30", 30), (format_datetime(datetime(2019, 1, 1, 0, 1, tzinfo=UTC), True), 60), ("soon", 0)],
)
def test_retry_after_sets_the_pause(smard, monkeypatch, header, seconds):
    pauses, now = [], datetime(2019, 1, 1, tzinfo=UTC).timestamp()
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=pauses.append, time=lambda: now, monotonic=lambda: 0))
    smard.faults[MEASURED_WEEK], smard.retry_after = [429], header
    assert set(fetch().actual_mw) == {500}
    assert sum(pauses) == seconds


def test_a_long_retry_after_is_passed_on_to_the_user(smard):
    smard.faults[MEASURED_WEEK], smard.retry_after = [503], "3600"
    with pytest.raises(DownloadError, match="wait 60 minutes"):
        fetch()
    assert attempts(smard) == 1
