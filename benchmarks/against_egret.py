"""One plan for RTS-GMLC, on one forecast and to a gap of 1 %, against Egret's tight formulation in HiGHS.

Both sides read the source files themselves, outside the clock. Both are timed from cold, while they build and solve.
Neither has reserve, or the store, which Egret's parser leaves out.

Over 48 hours the problems differ in one point: Morrow lets most units be partly on during the second day. So there are
two checks. Egret costs Morrow's statuses for a plan of 24 hours, and the objectives must be equal. And Egret completes
the first day of Morrow's 48 hours with a second day of whole units, for comparison with its own plan and bound.
"""

import argparse
import datetime as dt
import tempfile
from math import isclose
from pathlib import Path

from benchmarks import egret_model
from benchmarks.common import timed
from benchmarks.rts_day_ahead import POLICY, copy_source, imported_study, write_study
from scheduler.planning.planner import Planner
from scheduler.schema.results import Array, Schedule
from scheduler.system.model import opening_state
from simulator.config.loading import load_config
from simulator.policies.morning import morning_of
from simulator.world.records import load_records
from simulator.world.world import World

GAP = 0.01
COMPLETION_GAP = 0.002
SAME_OBJECTIVE = 1e-4  # Egret rounds the points of a fuel curve to 0.1 MW and 0.01 MMBTU


def write_without_store(source: Path) -> Path:
    study = imported_study(source)
    del study["system"]["stores"]
    return write_study(study, source.parent)


def morrow_plan(study: Path, date: dt.date, hours: int) -> tuple[Schedule, float]:
    config = load_config(study, [f"planner.horizon_hours={hours}", f"solver.gap={GAP}"], start=date, end=date)
    world = World(config, load_records(config))
    planner = Planner(config.system, config.step_minutes, config.solver)
    return timed(morning_of(world, date, opening_state(config.system), planner, POLICY).plan)


def statuses(schedule: Schedule) -> dict[str, Array]:
    return {name: values for (name, quantity), values in schedule.commitments.items() if quantity == "on"}


def one_day_objectives(source: Path, study: Path, date: dt.date) -> tuple[float, float]:
    """Morrow's for 24 hours, and Egret's with the same units on."""
    schedule, _ = morrow_plan(study, date, 24)
    model = egret_model.build(egret_model.read(source, date, 24))
    egret_model.fix_statuses(model, statuses(schedule))
    return schedule.objective, egret_model.solve(model, 0.0).objective


def compare_two_days(source: Path, study: Path, date: dt.date) -> None:
    ours, our_s = morrow_plan(study, date, 48)
    data = egret_model.read(source, date, 48)
    model, build_s = timed(lambda: egret_model.build(data))
    theirs, solve_s = timed(lambda: egret_model.solve(model, GAP))
    their_s = build_s + solve_s
    print(f"{'48 hours':10}{'objective':>12}{'gap':>8}{'CPU s':>8}")
    print(f"{'Morrow':10}{ours.objective:12,.0f}{ours.stats.gap:8.2%}{our_s:8.2f}  second day partly relaxed")
    print(f"{'Egret':10}{theirs.objective:12,.0f}{theirs.gap:8.2%}{their_s:8.2f}  {theirs.solver_s:.1f} s in HiGHS")
    print(f"Morrow is {their_s / our_s:.1f} times as fast", flush=True)

    egret_model.fix_statuses(model, statuses(ours))
    completed = egret_model.solve(model, COMPLETION_GAP).objective
    print(
        f"Morrow's first day, with a second day of whole units from Egret: {completed:,.0f}, "
        f"{completed / theirs.objective - 1:+.2%} against Egret's plan, "
        f"with a gap of {1 - theirs.bound / completed:.2%} to Egret's bound"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--date", type=dt.date.fromisoformat, default=dt.date(2020, 7, 5))
    date = parser.parse_args().date
    with tempfile.TemporaryDirectory() as folder:
        source = copy_source(Path(folder))
        study = write_without_store(source)
        ours, theirs = one_day_objectives(source, study, date)
        print(f"24 hours from {date}: Morrow {ours:,.0f}, Egret with the same units on {theirs:,.0f}", flush=True)
        assert isclose(ours, theirs, rel_tol=SAME_OBJECTIVE), "the two problems are not the same"
        compare_two_days(source, study, date)


if __name__ == "__main__":
    main()
