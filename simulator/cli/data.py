"""`morrow data`."""

import datetime as dt
import math
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_lines
from simulator.cli.options import End, Overwrite, Start, read_date
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, with_reading_flags
from simulator.errors import InputError

if TYPE_CHECKING:
    from scenarios.reading import Reading

Paths = Annotated[list[Path], typer.Argument(metavar="PATH", help="The files or folders of one wind record.")]

data = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Download, check and convert wind records.")


@data.command()
def fetch(
    area: Annotated[
        str, typer.Option("--area", metavar="AREA", help="tennet, 50hertz, amprion or transnetbw.")
    ] = "tennet",
    start: Start = None,
    end: End = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="FILE", help="Also write a CSV file.")] = None,
    overwrite: Overwrite = False,
) -> None:
    """Download a German control area's wind from SMARD.

    Without dates, it gets the paper's two years.
    """
    with exit_on_failure():
        from scenarios.smard import cache_folder, choose_days, fetch_wind
        from simulator.cli.progress import show_download
        from simulator.cli.quality import overview, write_wind
        from simulator.cli.targets import check_target

        days = choose_days(read_date("--start", start), read_date("--end", end), dt.date.today())
        if out:
            check_target(out, [], overwrite)
        with show_download() as progress:
            wind = fetch_wind(area, *days, progress)
        print_lines([*overview(wind), f"Cached in {cache_folder()}, for `morrow run --wind {area.lower()}`"])
        if out:
            write_wind(wind, out)
            print_lines([f"Wrote {out}"])


@data.command()
@with_reading_flags
def check(
    paths: Paths,
    capacity_mw: Annotated[
        float | None,
        typer.Option("--capacity-mw", metavar="MW", help="Installed capacity. Default: the capacity column."),
    ] = None,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Show how a record is read, its faults and its forecast's error."""
    with exit_on_failure():
        from simulator.cli.quality import quality_report

        if capacity_mw is not None and not 0 < capacity_mw < math.inf:
            raise InputError(f"--capacity-mw must be a number above 0, not {capacity_mw:g}")
        print_lines(quality_report(_read(paths, reading), capacity_mw))


@data.command()
@with_reading_flags
def convert(
    paths: Paths,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The CSV file to write.")],
    overwrite: Overwrite = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Write a wind record as time_utc,forecast_mw,actual_mw."""
    with exit_on_failure():
        from simulator.cli.quality import overview, write_wind
        from simulator.cli.targets import check_target

        check_target(out, paths, overwrite)
        wind = _read(paths, reading)
        write_wind(wind, out)
        print_lines([*overview(wind), f"Wrote {out}"])


def _read(paths: list[Path], flags: ReadingFlags) -> "Reading":
    from scenarios.reading import read_wind
    from simulator.config.loading import load_read_options

    return read_wind(paths, load_read_options(flags))
