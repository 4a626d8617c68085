"""Choosing a policy's settings on earlier days, and judging the choice on later ones."""

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scenarios.smard import OnChunk
from simulator.analysis.comparison import compare
from simulator.analysis.intervals import MIN_DAYS
from simulator.config.loading import load_config
from simulator.config.loading.overrides import Varied
from simulator.config.study import Config
from simulator.errors import InputError
from simulator.sweep.candidates import rounds_for
from simulator.sweep.cases import Case, prepare
from simulator.sweep.grid import Point, label_of, settings_of
from simulator.sweep.results import Result, daily_of, policy_rows, require_done
from simulator.sweep.sweep import Sweep

Days = Sequence[dt.date]

SEARCH = "search"
HELD_OUT = "held-out"
MIN_SEARCH_DAYS = 7
TIE = 1e-6  # relative; rules that act alike still differ by the solver's tolerance


@dataclass(frozen=True)
class Tuning:
    present: Config
    """It has only the tuned policy."""
    chosen: Config
    search_days: Days
    held_out_days: Days
    searched: list[Result]
    """The first is the present rule."""
    winner: Result
    held_out: list[Result]
    """The present rule and the winner, or nothing if they are the same."""
    comparison: dict[str, Any] | None


def tune_policy(
    present: Config,
    varied: Sequence[str],
    split: dt.date | None,
    out: Path,
    sweep: Sweep,
    download: OnChunk = lambda *_: None,
) -> Tuning:
    """`present` has only the policy to tune. `split` is the first held-out day."""
    rounds = rounds_for(present, varied)
    candidates = _Candidates(present, download)
    first = candidates.distinct([{}, *rounds[0](present)])
    if len(first) == 1:
        raise InputError("--vary gives only what the config has already, so there is nothing to tune; add a value")
    # Quantiles need history, so some candidates can start later than others.
    shared = set.intersection(*(set(case.days) for case in candidates.cases(first)))
    search_days, held_out_days = split_days(sorted(shared), split)

    results: dict[str, Result] = {}
    points: list[Point] = [{}]
    best: Point = {}
    for propose in rounds:
        tried = points
        points = candidates.distinct([*points, *propose(candidates.config(best))])
        if len(points) == len(tried):
            continue
        failed = {label for label, result in results.items() if not result.summary}
        due = [point for point in points if label_of(point) not in failed]  # the sweep skips those that are done
        results |= {label_of(each.point): each for each in sweep(candidates.cases(due, search_days), out / SEARCH)}
        _require_done(results[""], SEARCH)
        best = _cheapest(list(results.values())).point

    held_out = []
    comparison = None
    if best:
        held_out = sweep(candidates.cases([{}, best], held_out_days), out / HELD_OUT)
        before, after = (daily_of(each.folder, _require_done(each, HELD_OUT)) for each in held_out)
        comparison = compare(after, before, None, held_out_days, present.seed)
    searched = list(results.values())
    winner = results[label_of(best)]
    return Tuning(present, candidates.config(best), search_days, held_out_days, searched, winner, held_out, comparison)


def split_days(days: Days, split: dt.date | None) -> tuple[Days, Days]:
    if len(days) < 2:
        raise InputError("tuning needs days to search and later days to report on; widen --start and --end")
    if split is None:
        count = len(days) // 2
        if len(days) - MIN_DAYS >= MIN_SEARCH_DAYS:
            count = min(count, len(days) - MIN_DAYS)
    else:
        count = sum(day < split for day in days)
        if not 0 < count < len(days):
            raise InputError(f"--split {split} leaves no day on one side; choose from {days[1]} to {days[-1]}")
    return days[:count], days[count:]


def cost_per_day(result: Result) -> float:
    """Infinite for a case that failed."""
    return next(policy_rows(result.summary))["adjusted_cost_per_day"] if result.summary else math.inf


class _Candidates:
    """Points, as changes of the present config."""

    def __init__(self, present: Config, download: OnChunk) -> None:
        self._present = present
        self._download = download

    def config(self, point: Point) -> Config:
        return self._load(settings_of(point))

    def distinct(self, points: Sequence[Point]) -> list[Point]:
        firsts: dict[str, Point] = {}
        for point in points:
            firsts.setdefault(self.config(point).model_dump_json(), point)
        return list(firsts.values())

    def cases(self, points: Sequence[Point], days: Days = ()) -> list[Case]:
        cases = prepare(points, lambda settings: self._load(settings, days), self._download)
        for case in cases:
            if days and list(case.days) != list(days):
                raise InputError(f"{case.label} has other gaps than the rest; choose other dates")
        return cases

    def _load(self, settings: Sequence[str], days: Days = ()) -> Config:
        start, end = (days[0], days[-1]) if days else (None, None)
        return load_config(self._present, list(map(Varied, settings)), start=start, end=end)


def _cheapest(results: Sequence[Result]) -> Result:
    lowest = min(map(cost_per_day, results))
    return next(result for result in results if cost_per_day(result) <= lowest + TIE * max(1.0, abs(lowest)))


def _require_done(result: Result, period: str) -> dict[str, Any]:
    return require_done(result, f"{label_of(result.point) or 'The present rule'} failed on the {period} days")
