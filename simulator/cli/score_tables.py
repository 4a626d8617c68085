"""The tables of `morrow scenarios`."""

import math
from collections.abc import Iterator, Mapping

from rich.table import Table
from rich.text import Text

from scenarios.drawing.scores import RAMP_PERCENTILES, RANK_BINS
from scheduler.schema.base import MAIN_RECORD
from simulator.analysis.amounts import day_count
from simulator.analysis.scoring import UNREDUCED, ScoreKey, Scores
from simulator.cli.comparison import plain_console, plain_table
from simulator.cli.lines import printable
from simulator.world.synthetic import synthetic_label, synthetic_note
from simulator.world.world import World

_SCORES = {"crps": ".4f", "energy_score": ".4f", "variogram_score": ".2f", "inside_90_band": ".1%", "below_all": ".1%"}
_RAMPS = ["deviation", *(f"p{percent}" for percent in RAMP_PERCENTILES)]
_RANKS = {f"rank_{number}": ".0%" for number in range(1, RANK_BINS + 1)}


def print_scores(scores: Scores, world: World) -> None:
    console = plain_console()
    days = f"{day_count(len(world.days))}, {world.days[0]} to {world.days[-1]}"
    records = world.uncertain.records  # only they are scored
    synthetic = any(record.synthetic for record in records.values())
    named = [name for name, record in records.items() if record.synthetic and name != MAIN_RECORD]
    console.print(
        Text(f"{world.config.name}: {days}{f', {synthetic_label(named)}' if synthetic else ''}", style="bold")
    )
    for name, step_minutes in dict.fromkeys((case.record, case.step_minutes) for case in scores):
        own = step_minutes == records[name].step_minutes
        unit = "in its own unit" if records[name].limits else "per unit"
        title = f"{name}, {unit}, at the {'record' if own else 'schedule'}'s step of {step_minutes} minutes"
        console.print(Text(f"\n{printable(title)}", style="bold"))
        here = {_label(case): figures for case, figures in scores.items() if case[:2] == (name, step_minutes)}
        error = _cells(next(iter(here.values())), {"forecast_mae": ".4g"})[0]
        console.print(f"The forecast's mean absolute error is {error}.")
        for table in _tables(here, own_unit=bool(records[name].limits)):
            console.print()
            console.print(table)
    console.print("\nLower scores are better. Ideally the band holds 90 %, and each tenth 10 %.")
    if any(case.reduction == "tails" for case in scores):
        console.print("The tails reduction works at the schedule's step, and has no finer score.")
    if synthetic:
        console.print(Text(printable(synthetic_note(named))))


def _tables(rows: Mapping[str, Mapping[str, float]], own_unit: bool) -> Iterator[Table]:
    spec = ",.2f" if own_unit else ".4f"
    formats = _SCORES | {"crps": spec, "energy_score": spec}
    headings = ["CRPS", "Energy", "Variogram", "In 90 % band", "Below all"]
    yield plain_table(headings, {label: _cells(figures, formats) for label, figures in rows.items()}, "Scores")

    ramps = {label: _cells(figures, {f"ramp_{key}": spec for key in _RAMPS}) for label, figures in rows.items()}
    ramps["measured"] = _cells(next(iter(rows.values())), {f"measured_ramp_{key}": spec for key in _RAMPS})
    yield plain_table(["Deviation", *(f"{percent} % under" for percent in RAMP_PERCENTILES)], ramps, "Ramps")

    tenths = ["low", *map(str, range(2, RANK_BINS)), "high"]
    yield plain_table(tenths, {label: _cells(figures, _RANKS) for label, figures in rows.items()}, "Ranks, by tenth")


def _label(case: ScoreKey) -> str:
    return f"{case.generator}, {case.scenarios} {'draws' if case.reduction == UNREDUCED else case.reduction}"


def _cells(figures: Mapping[str, float], formats: Mapping[str, str]) -> list[str]:
    return ["n/a" if math.isnan(figures[key]) else format(figures[key], f"z{spec}") for key, spec in formats.items()]
