"""`morrow report`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure


def report(folder: Annotated[Path, typer.Argument(metavar="DIR", help="The folder of a run.")]) -> None:
    """Write a run's report.html again, from run.sqlite alone."""
    with exit_on_failure():
        from simulator.outputs import STORE_FILE, write_report
        from simulator.store import RunStore
        from simulator.summary import summarise

        with RunStore.open(folder if folder.is_file() else folder / STORE_FILE) as store:
            typer.echo(f"The report is {write_report(store, summarise(store))}")
