import json

import pytest

from scheduler.networks.graph import spanning_forest
from simulator.cli.comparison import print_comparison
from simulator.config.loading import load_config
from simulator.runs.backtest import backtest
from tests.scheduler.days import plan

CALM, MODERATE, STRONG = 0.02, 0.35, 0.9
NIGHT, MORNING = slice(1, 4), slice(7, 10)


def short_plan(hours, wind_per_unit, lifted=None):
    system = load_config("regional").system
    spec = system.model_dump()
    if lifted == "lines":
        spec["electricity"]["lines"] = [line | {"max_mw": None} for line in spec["electricity"]["lines"]]
    elif lifted == "pressure":
        spec["gas"]["min_pressure_mpa"] = 0.0
    elif lifted == "temperature":
        spec["heat"]["supply_max_c"] = 150.0
    given = {each.name: [each.demand_mw.scale * at for at in each.demand_mw.daily[hours]] for each in system.demands}
    given |= {farm.name: wind_per_unit * farm.capacity_mw for farm in system.wind_farms}
    return plan(spec, 3, given)


def test_it_is_of_real_size_and_meshed():
    system = load_config("regional").system
    for carrier, branches, minimum in (("electricity", system.electricity.lines, 24), ("gas", system.gas.pipes, 20)):
        assert len(system.node_names(carrier)) >= minimum
        assert len(spanning_forest(system.node_names(carrier), branches).loops) >= 3
    assert len(system.heat.nodes) >= 30
    assert len(system.wind_farms) >= 3
    assert sum(unit.commitment is not None for unit in system.units) >= 3


@pytest.mark.parametrize(
    ("limit", "hours", "wind"),
    [("lines", MORNING, STRONG), ("pressure", MORNING, CALM), ("temperature", NIGHT, STRONG)],
)
def test_each_limit_costs_money_in_some_winds_only(limit, hours, wind):
    limited = short_plan(hours, wind)
    assert limited.objective > short_plan(hours, wind, limit).objective + 10
    assert sum(cost for (_, kind), cost in limited.expected_costs.items() if kind in ("unserved", "dumped")) < 1e-3
    assert short_plan(hours, MODERATE).objective == pytest.approx(short_plan(hours, MODERATE, limit).objective)


def test_a_calm_day_passes_the_checker_and_reports_its_cut_gap(tmp_path, capsys):
    calm = [f"system.wind_farms[{farm}].capacity_mw=1" for farm in range(5)]
    quick = "dispatcher.lookahead_hours=2"
    config = load_config("regional", [*calm, quick], start="2019-04-01", end="2019-04-01", policies=["perfect"])
    print_comparison(backtest(config, tmp_path).summary)
    result = json.loads((tmp_path / "summary.json").read_text())["policies"]["perfect"]
    assert result["largest_cut_gap"] > 1e-4
    assert result["totals"]["shed_mwh"] < 1e-6
    assert f"up to {result['largest_cut_gap']:.2%} above its relaxed bound" in " ".join(capsys.readouterr().out.split())
