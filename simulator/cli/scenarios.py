"""`morrow scenarios`."""

import datetime as dt
from collections.abc import Callable
from contextlib import ExitStack, closing
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import wind_lines
from simulator.cli.options import ConfigSource, End, Overwrite, Settings, SkipGaps, Start, WindPaths
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, wind_flags, with_reading_flags
from simulator.config.locations import DEFAULT_CONFIG
from simulator.errors import InputError

if TYPE_CHECKING:
    from simulator.analysis.scoring import Scores, Sets


class GeneratorChoice(StrEnum):
    learnt = "learnt"
    paper = "paper"


class ReductionChoice(StrEnum):
    tails = "tails"
    backward = "backward"
    forward = "forward"


@with_reading_flags
def scenarios(
    config: ConfigSource = DEFAULT_CONFIG,
    wind: WindPaths = None,
    start: Start = None,
    end: End = None,
    policy: Annotated[
        str | None,
        typer.Option("--policy", metavar="NAME", help="Whose sets. Default: the config's first stochastic policy."),
    ] = None,
    generator: Annotated[
        GeneratorChoice | None, typer.Option("--generator", help="Write this generator's sets. Both are always scored.")
    ] = None,
    reduction: Annotated[ReductionChoice | None, typer.Option("--reduction", help="In place of the policy's.")] = None,
    count: Annotated[
        int | None, typer.Option("--count", min=1, max=10_000, metavar="N", help="Scenarios left after reduction.")
    ] = None,
    unreduced: Annotated[bool, typer.Option("--unreduced", help="Write and score the draws only.")] = False,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write the sets as CSV.")] = None,
    scores: Annotated[Path | None, typer.Option("--scores", metavar="FILE", help="Write the scores as CSV.")] = None,
    overwrite: Overwrite = False,
    skip_gaps: SkipGaps = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Score the scenario generators, and write their sets."""
    with exit_on_failure():
        from scenarios.base.atomic import whole_or_nothing
        from simulator.analysis.scoring import Sets, choose_policy
        from simulator.cli.progress import show_download
        from simulator.cli.score_tables import print_scores
        from simulator.cli.targets import check_targets, input_files
        from simulator.config.loading import load_config
        from simulator.studies.scenario_files import SetWriter, write_scores
        from simulator.world.records import load_records
        from simulator.world.world import World

        if unreduced and (reduction or count):
            raise InputError("--unreduced keeps every draw; leave it out, or leave out --reduction and --count")
        flags = wind_flags(reading, skip_gaps)
        study = load_config(config, settings or (), wind=wind or (), start=start, end=end, wind_flags=flags)
        if not study.system.uncertain_series():
            raise InputError(
                f"{config}: nothing in this system is uncertain, so there are no scenarios to draw; "
                "let a series follow a record, as in demand_mw: {record: NAME}"
            )
        changes = {"generator": generator and generator.value, "reduction": reduction and reduction.value}
        changes_given = {key: value for key, value in {**changes, "scenarios": count}.items() if value}
        chosen = choose_policy(study, policy, changes_given)
        study = study.model_copy(update={"policies": {"stochastic": chosen}})  # so that every day has its history

        targets = {flag: path for flag, path in (("--out", out), ("--scores", scores)) if path}
        inputs = input_files(config, study)
        check_targets(targets, inputs, overwrite)
        with show_download() as download:
            sets = Sets(World(study, load_records(study, download)), chosen, reduced=not unreduced)
        with ExitStack() as stack:
            files = {flag: stack.enter_context(whole_or_nothing(path)) for flag, path in targets.items()}
            figures = _score(sets, SetWriter(files["--out"], sets).add if out else lambda _: None)
            if scores:
                write_scores(files["--scores"], figures, sets.world)
            check_targets(targets, inputs, overwrite)  # a file may have appeared meanwhile

        print_scores(figures, sets.world)
        if out:
            what = "draws" if unreduced else f"sets ({chosen.reduction})"
            binned = not all(record.limits for record in sets.world.uncertain.records.values())
            typer.echo(f"The {chosen.generator if binned else 'learnt'} generator's {what} are in {out}")
        if scores:
            typer.echo(f"The scores are in {scores}")


def _score(sets: "Sets", write_day: Callable[[dt.date], None]) -> "Scores":
    from simulator.analysis.scoring import Scorer
    from simulator.cli.progress import Meter

    world = sets.world
    scorer = Scorer(sets)
    with closing(Meter()) as meter:
        opening = f"Drawing scenarios from {world.days[0]} to {world.days[-1]}"
        meter.start([opening, *wind_lines(world.source, world.notes)])
        for done, date in enumerate(world.days):
            meter.update(str(date), done, len(world.days))
            write_day(date)
            scorer.add(date)
    return scorer.scores()
