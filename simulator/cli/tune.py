"""`morrow tune`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import RUN_FAILED, exit_on_failure
from simulator.cli.options import ConfigSource, End, Settings, SkipGaps, Start, WindPaths, read_date
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, wind_flags, with_reading_flags
from simulator.cli.sweep import Cluster, Jobs, check_workers, sweep_with_progress


@with_reading_flags
def tune(
    config: ConfigSource,
    policy: Annotated[
        str | None, typer.Option("--policy", metavar="NAME", help="The policy to tune. Default: the baseline.")
    ] = None,
    wind: WindPaths = None,
    start: Start = None,
    end: End = None,
    split: Annotated[
        str | None,
        typer.Option("--split", metavar="DATE", help="First day that the search never sees. Default: half-way."),
    ] = None,
    vary: Annotated[
        list[str] | None,
        typer.Option(
            "--vary",
            metavar="KEY=A,B,...",
            help="Values of a key of the policy or the config, such as up_mw=2,4. Repeat it for a grid. "
            "Default: a search over the reserve rule.",
        ),
    ] = None,
    settings: Settings = None,
    out: Annotated[
        Path | None,
        typer.Option(
            "--out",
            metavar="DIR",
            help="Folder for the results; cases that it holds are skipped. Default: outputs/<name>-tune.",
        ),
    ] = None,
    jobs: Jobs = None,
    cluster: Cluster = None,
    skip_gaps: SkipGaps = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Find a policy's cheapest rule, and test it on later days."""
    with exit_on_failure():
        from simulator.cli.progress import show_download
        from simulator.cli.tune_tables import print_tuning
        from simulator.config.loading import load_config
        from simulator.runs.folder import choose_folder
        from simulator.sweep.tuned_files import write_files
        from simulator.sweep.tuning import tune_policy

        check_workers(jobs, cluster)
        sweep = partial(sweep_with_progress, jobs=jobs, cluster=cluster)
        flags = wind_flags(reading, skip_gaps)
        named = [] if policy is None else [policy]
        study = load_config(
            config, settings or (), wind=wind or (), start=start, end=end, policies=named, wind_flags=flags
        )
        present = load_config(study, policies=list(study.policies)[:1])
        folder = choose_folder(f"{present.name}-tune", out, overwrite=True)
        with show_download() as download:
            tuning = tune_policy(present, vary or (), read_date("--split", split), folder, sweep, download)
        write_files(tuning, folder)
        print_tuning(tuning, folder)
    if any(result.status != "done" for result in tuning.searched):
        raise typer.Exit(RUN_FAILED)
