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
    import pandas as pd

    from scenarios.reading import Reading

Paths = Annotated[list[Path], typer.Argument(metavar="PATH", help="The files or folders of one wind record or series.")]
ColumnOption = Annotated[
    str | None, typer.Option("--column", metavar="HEADER", help="Read this column alone, such as a price or a demand.")
]

data = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, help="Download wind; check and convert wind, price and demand files."
)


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
    column: ColumnOption = None,
    capacity_mw: Annotated[
        float | None,
        typer.Option("--capacity-mw", metavar="MW", help="Installed capacity. Default: the capacity column."),
    ] = None,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Show how a record, a price or a demand is read, and its faults."""
    with exit_on_failure():
        from scenarios.reading import Reading
        from simulator.cli.quality import quality_report, series_report

        if capacity_mw is not None and not 0 < capacity_mw < math.inf:
            raise InputError(f"--capacity-mw must be a number above 0, not {capacity_mw:g}")
        read = _read(paths, column, reading)
        print_lines(
            quality_report(read, capacity_mw) if isinstance(read, Reading) else series_report(read, capacity_mw)
        )


@data.command()
@with_reading_flags
def convert(
    paths: Paths,
    out: Annotated[Path, typer.Option("--out", metavar="FILE", help="The CSV file to write.")],
    column: ColumnOption = None,
    overwrite: Overwrite = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Write a wind record as time_utc,forecast_mw,actual_mw, or a price or demand as time_utc and one column."""
    with exit_on_failure():
        from scenarios.reading import Reading
        from simulator.cli.quality import overview, series_overview, write_series, write_wind
        from simulator.cli.targets import check_target

        check_target(out, paths, overwrite)
        read = _read(paths, column, reading)
        if isinstance(read, Reading):
            write_wind(read, out)
            print_lines([*overview(read), f"Wrote {out}"])
        else:
            write_series(read, out)
            print_lines([*series_overview(read), f"Wrote {out}"])


def _read(paths: list[Path], column: str | None, flags: ReadingFlags) -> "Reading | pd.Series":
    from scenarios.reading import read_either
    from simulator.config.loading import load_read_options

    return read_either(paths, column, load_read_options(flags))
