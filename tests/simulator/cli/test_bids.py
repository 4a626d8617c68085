import pandas as pd
import pytest

from tests.simulator.replay.markets import prices, write_market

OWN = "policies.own={function: tests.simulator.replay.test_market.break_even}"


def test_tomorrows_bids_need_neither_its_prices_nor_its_imbalance_prices(morrow, tmp_path):
    data = prices()
    data.loc["2025-03-12":, ["paid", "short"]] = None
    write_market(tmp_path, data)
    settled = "system.grid_connections.market.imbalance_price_per_mwh={file: market.csv, column: short}"
    command = "schedule", "study.yaml", "--date", "2025-03-12", "--set", OWN, "--set", settled
    result = morrow(*command, "--policy", "own", "--bids", "bids.csv")
    assert result.exit_code == 0, result.output
    lines = (tmp_path / "bids.csv").read_text().splitlines()
    assert len(lines) == 1 + 2 * 24
    period = "market,2025-03-12T00:00:00+00:00,2025-03-12T00:00:00Z,2025-03-12T01:00:00Z"
    assert lines[1:3] == [f"{period},,50.00,10.0,false", f"{period},50.00,,0.0,false"]

    assert morrow(*command, "--bids", "two-stage.csv").exit_code == 0
    curves = pd.read_csv(tmp_path / "two-stage.csv").groupby("start_utc").net_purchase_mw
    assert (curves.first().tolist(), curves.last().tolist()) == ([10] * 24, [0] * 24)


def test_a_system_without_a_market_has_no_bids(morrow):
    result = morrow("schedule", "district", "--date", "2019-06-12", "--bids", "bids.csv")
    assert result.exit_code == 2
    assert "makes no bids" in result.output


def test_the_study_of_value_steps_from_a_quantity_to_curves(morrow, tmp_path):
    write_market(tmp_path, data := prices())
    assert morrow("study", "value", "study.yaml", "--out", "value").exit_code == 0
    savings = pd.read_csv(tmp_path / "value" / "value.csv").set_index("step").saving
    hindsight = 10 * (50 - data.paid["2025-03-10":"2025-03-12"]).clip(lower=0).sum() / 3
    assert savings["Bid curves"] == pytest.approx(hindsight, rel=0.05)
