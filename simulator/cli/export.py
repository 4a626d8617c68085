"""`morrow export`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.options import Overwrite


def export(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")],
    policies: Annotated[
        list[str] | None, typer.Option("--policy", metavar="NAME", help="Export only this policy. Repeatable.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FOLDER", help="Folder for the files. Default: DIR.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Write a run's schedules, dispatch and prices as CSV."""
    with exit_on_failure():
        from simulator.runs.tables import open_run
        from simulator.world.synthetic import synthetic_note

        run = open_run(folder)
        for path in run.export(out or folder, policies=policies or (), overwrite=overwrite):
            typer.echo(f"Wrote {path}")
        if run.summary["synthetic"]:
            typer.echo(synthetic_note(run.summary["synthetic_series"], for_wind=""))
        if not run.summary["complete"]:
            typer.echo(f"The run is incomplete: {run.summary['days']} of {run.summary['days_planned']} days.")
