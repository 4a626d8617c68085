"""`morrow study`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_lines, without_folder
from simulator.cli.options import ConfigSource, End, Settings, SkipGaps, Start, WindPaths, read_date
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, wind_flags, with_reading_flags
from simulator.errors import InputError

_NAMES = "vss, synergy, flexibility, sampling, scaling, fit or all."
_DAY = "The {}-wind day. Default: the one at the {} % quantile of the days' mean forecasts."
_COUNTS = "Numbers of scenarios for vss, sampling and scaling. Default: 5,10,20,30."
_OUT = "Folder for the tables and figures. Default: the next free outputs/<config>-studies."


@with_reading_flags
def study(
    name: Annotated[str, typer.Argument(metavar="NAME", help=_NAMES)],
    config: ConfigSource = "paper",
    wind: WindPaths = None,
    high: Annotated[str | None, typer.Option("--high", metavar="DATE", help=_DAY.format("high", 90))] = None,
    low: Annotated[str | None, typer.Option("--low", metavar="DATE", help=_DAY.format("low", 10))] = None,
    counts: Annotated[str | None, typer.Option("--counts", metavar="N,N,...", help=_COUNTS)] = None,
    start: Start = None,
    end: End = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option("--out", metavar="DIR", help=_OUT)] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace this study's files in that folder.")] = False,
    skip_gaps: SkipGaps = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Repeat the paper's experiments on a windy and a calm day.

    With --start or --end the days are picked from that period, and synergy and
    flexibility are backtested over it too.
    """
    with exit_on_failure():
        from simulator.cli.comparison import plain_console
        from simulator.cli.progress import show_download
        from simulator.config.loading import load_config
        from simulator.studies import catalogue
        from simulator.studies.bench import Bench
        from simulator.studies.terminal import lay_out
        from simulator.world.records import load_records
        from simulator.world.synthetic import synthetic_note

        names = catalogue.studies_named(name)
        high_day, low_day, numbers = read_date("--high", high), read_date("--low", low), _counts(counts)
        flags = wind_flags(reading, skip_gaps)
        loaded = load_config(config, settings or (), wind=wind or (), start=start, end=end, wind_flags=flags)
        folder = catalogue.choose_study_folder(loaded.name, names, out, overwrite)
        with show_download() as download:
            records = load_records(loaded, download)
        backtest = bool(start or end) and any(map(catalogue.has_backtest, names))
        bench = Bench(loaded, records, high=high_day, low=low_day, counts=numbers, backtest=backtest, progress=_report)
        print_lines(without_folder(bench.world.notes), err=True)
        console = plain_console()
        print_lines(bench.describe())
        for each in names:
            findings = catalogue.STUDIES[each].run(bench)
            catalogue.write_findings(folder, each, findings, bench)
            console.print(*lay_out(findings, catalogue.stamp_of(bench)), sep="\n")
        if bench.world.synthetic:
            typer.echo(f"\n{synthetic_note(bench.world.synthetic_series)}")
        typer.echo(f"\nTables and figures are in {folder}")


def _report(line: str) -> None:
    print_lines([line], err=True)


def _counts(text: str | None) -> list[int]:
    parts = [] if text is None else [part.strip() for part in text.split(",")]
    if not all(part.isdecimal() and len(part) < 10 and int(part) for part in parts):
        raise InputError(f'--counts: "{text}" is no list of numbers above 0; write it like 5,10,20')
    return [int(part) for part in parts]
