"""Both generators on three records, April to December, before and after reduction."""

import sys

from benchmarks.common import real_world, timed
from benchmarks.headline import RECORDS
from simulator.analysis.scoring import UNREDUCED, Scorer, Scores, Sets
from simulator.config.policy import PolicySettings


def measure(record: str) -> Scores:
    year = RECORDS[record]
    world = real_world("district", f"start={year}-04-01", f"end={year}-12-31", record=record)
    scorer = Scorer(Sets(world, PolicySettings()))
    for date in world.days:
        scorer.add(date)
    return scorer.scores()


def show(record: str) -> None:
    scores, seconds = timed(lambda: measure(record))
    print(f"{record}, {next(iter(scores.values()))['days']} days, {seconds:.0f} s")
    for case, ours in scores.items():
        paper = scores[case._replace(generator="paper")]
        proper = "  ".join(
            f"{name} {ours[name]:.4f} ({ours[name] / paper[name] - 1:+.1%})"
            for name in ("crps", "energy_score", "variogram_score")
        )
        ramp = ours["ramp_deviation"]
        measured = ours["measured_ramp_deviation"]
        print(
            f"  {case.step_minutes} min {case.generator:7}{'draws' if case.reduction == UNREDUCED else case.reduction}"
            f"  {proper}  in band {ours['inside_90_band']:.1%}  below all {ours['below_all']:.1%}"
            f"  ramps {ramp:.4f} against {measured:.4f} ({ramp / measured - 1:+.1%})",
            flush=True,
        )


if __name__ == "__main__":
    for name in sys.argv[1:] or RECORDS:
        show(name)
