"""The `morrow` command. Each command imports what it needs only when it runs, so that `--help` is instant."""

import io
import os
import sys
from typing import Annotated

import typer

from simulator.cli.data import data
from simulator.cli.export import export
from simulator.cli.init import init
from simulator.cli.report import report
from simulator.cli.run import run
from simulator.cli.scenarios import scenarios
from simulator.cli.schedule import schedule
from simulator.cli.study import study
from simulator.cli.sweep import sweep
from simulator.cli.tune import tune
from simulator.cli.validate import validate
from simulator.replay.threads import ONE_THREAD_ENVIRONMENT

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (run, report, schedule, export, sweep, tune, scenarios, study, validate, init):
    app.command()(command)
app.add_typer(data, name="data")


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"morrow {version('morrow')}")
        raise typer.Exit


@app.callback()
def _morrow(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version and exit.")
    ] = False,
) -> None:
    """Backtest day-ahead scheduling of an electricity, gas and district-heating system.

    Try `morrow run`, which needs no data, and then `morrow run --wind YOUR.csv`.
    """


def main() -> None:
    os.environ.update(ONE_THREAD_ENVIRONMENT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show must not end a run
    app(prog_name="morrow")
