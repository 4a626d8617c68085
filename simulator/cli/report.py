"""`morrow report`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")]) -> None:
    """Write a run's report.html again, from run.sqlite alone."""
    with exit_on_failure():
        from simulator.analysis.summary import summarise
        from simulator.runs.files import write_report
        from simulator.runs.folder import STORE_FILE
        from simulator.store import RunStore

        with RunStore.open(folder if folder.is_file() else folder / STORE_FILE) as store:
            typer.echo(f"The report is {write_report(store, summarise(store))}")
