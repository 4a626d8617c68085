"""`morrow schedule`."""

from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_lines, wind_lines
from simulator.cli.options import ConfigSource, Overwrite, Settings, WindPaths, read_date
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, with_reading_flags
from simulator.config.locations import DEFAULT_CONFIG
from simulator.errors import InputError

Date = Annotated[str, typer.Option("--date", metavar="DATE", help="The local day to schedule, as YYYY-MM-DD.")]
Policy = Annotated[
    str | None,
    typer.Option("--policy", metavar="NAME", help="Default: stochastic, else the config's first that is not perfect."),
]
OpeningPath = Annotated[
    Path | None,
    typer.Option(
        "--opening",
        metavar="PATH",
        help="The state at midnight: a YAML or JSON file, or the folder of a run. Default: the config's.",
    ),
]
States = Annotated[
    list[str] | None,
    typer.Option("--state", metavar="KEY=VALUE", help="One opening value, such as chp.output_mw=5. Repeatable."),
]
ModelPath = Annotated[
    Path | None, typer.Option("--write-model", metavar="FILE", help="Write the programme as FILE.lp or FILE.mps.")
]


@with_reading_flags
def schedule(
    config: ConfigSource = DEFAULT_CONFIG,
    *,
    date: Date,
    wind: WindPaths = None,
    policy: Policy = None,
    opening: OpeningPath = None,
    states: States = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Write every value as CSV.")] = None,
    bids: Annotated[Path | None, typer.Option("--bids", metavar="FILE", help="Write the bids as CSV.")] = None,
    model: ModelPath = None,
    overwrite: Overwrite = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Schedule one day, from its forecast and an opening state."""
    with exit_on_failure():
        from scenarios.base.atomic import whole_or_nothing
        from scheduler.algebra.export import COMMENT_MARK
        from simulator.cli.progress import show_download, show_solve, warn_if_long
        from simulator.cli.schedule_tables import print_schedule
        from simulator.cli.targets import check_targets, input_files
        from simulator.config.loading import load_config
        from simulator.live.day import default_policy, schedule_day, world_ahead
        from simulator.live.files import write_bids, write_programme, write_schedule
        from simulator.live.opening import read_opening
        from simulator.replay.effort import seconds_per_day
        from simulator.replay.size import require_solvable_size
        from simulator.world.records import load_records

        day = read_date("--date", date)
        if model and model.suffix.lower() not in COMMENT_MARK:
            raise InputError(f"--write-model {model}: the ending chooses the format; end the name in .lp or .mps")
        chosen = [policy] if policy else []
        study = load_config(
            config, settings or (), wind=wind or (), start=day, end=day, policies=chosen, wind_flags=reading
        )
        if bids and not any(link.nominates for link in study.system.grid_connections):
            raise InputError(f"--bids {bids}: {config} makes no bids; give a grid connection an imbalance_cost_per_mwh")
        targets = {flag: path for flag, path in (("--out", out), ("--bids", bids), ("--write-model", model)) if path}
        inputs = input_files(config, study) + ([opening] if opening else [])
        check_targets(targets, inputs, overwrite)

        policy = policy or default_policy(study)
        study = study.model_copy(update={"policies": {policy: study.policies[policy]}})
        require_solvable_size(study)
        with show_download() as download:
            world = world_ahead(study, load_records(study, download), policy, day)
        state = read_opening(world.config.system, day, policy, opening, states or ())
        print_lines(wind_lines(world.source, world.notes), err=True)
        warn_if_long(seconds_per_day(study))
        with show_solve(f"{day} {policy}"):
            live = schedule_day(world, policy, state, keep_model=bool(model))

        with ExitStack() as files:
            if out:
                write_schedule(files.enter_context(whole_or_nothing(out)), live)
            if bids:
                write_bids(files.enter_context(whole_or_nothing(bids)), live)
            if model:
                write_programme(files.enter_context(whole_or_nothing(model)), live, model.suffix.lower())
            check_targets(targets, inputs, overwrite)  # a file may have appeared meanwhile
        print_schedule(live)
        for what, path in (("schedule is", out), ("bids are", bids), ("model is", model)):
            if path:
                typer.echo(f"The {what} in {path}")
