"""`morrow run`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_message
from simulator.cli.options import End, Policies, Settings, SkipGaps, Start, WindPaths
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, wind_flags, with_reading_flags
from simulator.config.locations import DEFAULT_CONFIG
from simulator.errors import InputError

ConfigOrStored = Annotated[
    str | None,
    typer.Argument(
        metavar="CONFIG",
        help="A YAML file, or district, paper, plant or regional. "
        f"Default: {DEFAULT_CONFIG}, or with --resume the run's own.",
    ),
]


@with_reading_flags
def run(
    config: ConfigOrStored = None,
    wind: WindPaths = None,
    start: Start = None,
    end: End = None,
    policies: Policies = None,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="DIR", help="Folder for the results. Default: the next free outputs/<name>."),
    ] = None,
    resume: Annotated[
        bool, typer.Option("--resume", help="Continue the run in that folder, or extend it to a later --end.")
    ] = False,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace a run that is in that folder.")] = False,
    jobs: Annotated[
        int | None,
        typer.Option(
            "--jobs", metavar="N", min=1, help="Processes for the policies, with equal results. Default: all cores."
        ),
    ] = None,
    bound: Annotated[
        bool, typer.Option("--bound", help="Also solve the whole period at once, with hindsight.")
    ] = False,
    skip_gaps: SkipGaps = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Replay history under each policy, and compare the costs."""
    with exit_on_failure():
        from simulator.cli.comparison import print_comparison
        from simulator.cli.progress import show_download, show_progress
        from simulator.config.loading import load_config
        from simulator.policies.custom import check_custom
        from simulator.runs.backtest import backtest
        from simulator.runs.folder import REPORT_FILE, only_run, stored_config

        stored = None
        if resume and config is None:
            out = out or only_run(None)
            stored = stored_config(out) if out else None
            if stored is None:
                remedy = "give the folder of a run with --out, or a CONFIG to start one"
                raise InputError(f"There is no run to resume in {out or 'outputs'}; {remedy}")
        source = stored or (DEFAULT_CONFIG if config is None else config)
        flags = wind_flags(reading, skip_gaps)
        study = load_config(
            source, settings or (), wind=wind or (), start=start, end=end, policies=policies or (), wind_flags=flags
        )
        check_custom(study.policies)
        with show_download() as download, show_progress() as progress:
            outcome = backtest(
                study, out, progress, resume=resume, overwrite=overwrite, jobs=jobs, download=download, bound=bound
            )
        print_comparison(outcome.summary)
        typer.echo(f"\nThe report is {outcome.folder / REPORT_FILE}")
        typer.echo(f"Results are in {outcome.folder}")
        print_message(outcome.summary["verdict"])
