"""`morrow study`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_lines, without_folder
from simulator.cli.options import ConfigSource, End, Settings, SkipGaps, Start, WindPaths, read_date
from simulator.cli.reading_flags import NO_FLAGS, ReadingFlags, wind_flags, with_reading_flags
from simulator.cli.sweep import Cluster, check_workers, sweep_with_progress
from simulator.errors import InputError

if TYPE_CHECKING:
    from collections.abc import Mapping

    from scenarios.records.record import Record
    from simulator.config.study import Config
    from simulator.studies.findings import Findings
    from simulator.sweep.sweep import Sweep
    from simulator.world.world import World

_NAMES = "value, or the paper's vss, synergy, flexibility, sampling, scaling, fit or all."
_JOBS = "Run the steps of value in N processes, with the same results. Default: one for each core."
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
    jobs: Annotated[int | None, typer.Option("--jobs", metavar="N", min=1, help=_JOBS)] = None,
    cluster: Cluster = None,
    skip_gaps: SkipGaps = False,
    reading: ReadingFlags = NO_FLAGS,
) -> None:
    """Find the value of each planning step, or repeat the paper's experiments.

    value backtests every step from a bare forecast to a perfect one. After a
    break, the same command goes on where it stopped.

    The others take a windy and a calm day. With --start or --end these are picked
    from that period, and synergy and flexibility are backtested over it too.
    """
    with exit_on_failure():
        from simulator.cli.progress import show_download
        from simulator.config.loading import load_config
        from simulator.studies import catalogue
        from simulator.studies.bench import Bench
        from simulator.world.records import load_records
        from simulator.world.synthetic import synthetic_note

        names = catalogue.studies_named(name)
        if name == catalogue.VALUE and (high or low or counts):
            raise InputError("--high, --low and --counts do not apply to value; choose its days with --start and --end")
        if name != catalogue.VALUE and (jobs or 1) > 1:
            raise InputError("--jobs applies only to value; leave it out")
        if name != catalogue.VALUE and cluster is not None:
            raise InputError("--cluster applies only to value; leave it out")
        check_workers(jobs, cluster)
        high_day = read_date("--high", high)
        low_day = read_date("--low", low)
        numbers = _counts(counts)
        flags = wind_flags(reading, skip_gaps)
        loaded = load_config(config, settings or (), wind=wind or (), start=start, end=end, wind_flags=flags)
        folder = catalogue.choose_study_folder(loaded.name, names, out, overwrite)
        with show_download() as download:
            records = load_records(loaded, download)
        if name == catalogue.VALUE:
            sweep = partial(sweep_with_progress, jobs=jobs, cluster=cluster)
            world, verdict = _value(loaded, records, sweep, folder)
        else:
            backtest = bool(start or end) and any(map(catalogue.has_backtest, names))
            bench = Bench(
                loaded, records, high=high_day, low=low_day, counts=numbers, backtest=backtest, progress=_report
            )
            world = bench.world
            verdict = ""
            _introduce(world, bench.describe())
            for each in names:
                _present(folder, each, catalogue.STUDIES[each].run(bench), world, bench.describe())
        if world.synthetic:
            typer.echo()
            print_lines([synthetic_note(world.synthetic_series)])
        typer.echo(f"\nTables and figures are in {folder}")
        if verdict:
            print_lines([verdict])


def _value(config: "Config", records: "Mapping[str, Record]", sweep: "Sweep", folder: Path) -> tuple["World", str]:
    from simulator.replay.size import require_solvable_size
    from simulator.studies.catalogue import VALUE, VALUE_RUNS
    from simulator.studies.value import value
    from simulator.studies.value_steps import steps_as_policies
    from simulator.world.world import World

    stepped, notes = steps_as_policies(config)
    require_solvable_size(stepped)
    world = World(stepped, records)
    lead = [f"System: {config.name}, from {world.days[0]} to {world.days[-1]}."]
    lead += [f"Wind: {world.source}."] if world.source else []
    _introduce(world, lead)
    findings = value(world, notes, folder / VALUE_RUNS, sweep)
    _present(folder, VALUE, findings, world, lead)
    return world, findings.verdict


def _introduce(world: "World", lead: list[str]) -> None:
    print_lines(without_folder(world.notes), err=True)
    print_lines(lead)


def _present(folder: Path, name: str, findings: "Findings", world: "World", lead: list[str]) -> None:
    from simulator.cli.comparison import plain_console
    from simulator.studies.catalogue import stamp_of, write_findings
    from simulator.studies.terminal import lay_out

    write_findings(folder, name, findings, world, lead)
    plain_console().print(*lay_out(findings, stamp_of(world)), sep="\n")


def _report(line: str) -> None:
    print_lines([line], err=True)


def _counts(text: str | None) -> list[int]:
    parts = [] if text is None else [part.strip() for part in text.split(",")]
    if not all(part.isdecimal() and len(part) < 10 and int(part) for part in parts):
        raise InputError(f'--counts: "{text}" is no list of numbers above 0; write it like 5,10,20')
    return [int(part) for part in parts]
