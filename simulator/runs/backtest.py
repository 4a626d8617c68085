"""One backtest, from a config to a folder of results."""

import datetime as dt
import itertools
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from threadpoolctl import threadpool_limits

from scenarios.smard import OnChunk
from scheduler.planning.bound import Bound
from simulator.config.study import Config, with_defaults_resolved
from simulator.errors import InputError
from simulator.replay.activity import announce
from simulator.replay.day import PolicyDay
from simulator.replay.loop import bound_of
from simulator.replay.size import require_solvable_size
from simulator.replay.teams import days_due, replays_of
from simulator.runs.files import write_outputs
from simulator.runs.folder import STORE_FILE, begin_store, choose_folder, has_begun, only_run, sole_writer
from simulator.runs.resume.continuation import continuation, require_same_settings, with_stored_days
from simulator.runs.resume.series import series_of
from simulator.runs.resume.settings import with_stored_defaults
from simulator.runs.shell import quoted
from simulator.runs.tables import Run, run_in
from simulator.store import Provenance, RunStore, package_versions
from simulator.world.records import load_records
from simulator.world.world import World


@dataclass(frozen=True)
class Progress:
    """The policy-day that is about to be simulated."""

    run: Provenance
    policy: str
    date: dt.date
    done: int
    total: int
    kept: int = 0
    """How many of `done` a resumed run began with."""


OnProgress = Callable[[Progress], None]


def backtest(
    config: Config,
    out: str | Path | None = None,
    progress: OnProgress = lambda _: None,
    *,
    resume: bool = False,
    overwrite: bool = False,
    jobs: int | None = 1,
    download: OnChunk = lambda *_: None,
    bound: bool = False,
) -> Run:
    """Replay every policy into `out`, by default the next free `outputs/<name>`, in up to `jobs` processes.

    With None for `jobs`, a long run takes every core.

    Whatever stops a run, its finished days are kept, and a note on the exception says where. `resume` goes on there.
    `download` is told how many chunks of a download have come, and of how many.
    `bound` also solves the period with hindsight.
    """
    if resume and overwrite:
        raise InputError("--resume keeps a run and --overwrite replaces it; give one of them")
    require_solvable_size(config)
    folder = None if out is None else Path(out)
    with threadpool_limits(1):  # as in the command line and the workers, whose results these must equal
        if resume:
            folder = folder or only_run(config.name)
        if resume and folder and has_begun(folder):
            with sole_writer(folder), RunStore.open(folder / STORE_FILE) as store:
                config = with_stored_defaults(store.provenance.config, config)
                require_same_settings(store, config)
                config = with_stored_days(store, config)
                return _resume(store, World(config, load_records(config, download)), progress, jobs, bound)
        folder = choose_folder(config.name, folder, overwrite)
        world = World(config, load_records(config, download))
        return run_world(world, folder, progress, overwrite=overwrite, jobs=jobs, bound=bound)


def run_world(
    world: World,
    folder: Path,
    progress: OnProgress = lambda _: None,
    *,
    overwrite: bool = False,
    jobs: int | None = 1,
    bound: bool = False,
) -> Run:
    """Only this process writes the store, and in the same order whatever `jobs` is."""
    provenance = _provenance(world).model_copy(update={"bound": _bound(world) if bound else None})
    with replays_of(world, {}, jobs) as replays:
        days = _in_lockstep(world, {}, replays, provenance, progress)
        first = next(days)  # a run that cannot even start creates and replaces nothing
        with sole_writer(folder), begin_store(folder, provenance, overwrite) as store:
            return _finish(store, itertools.chain([first], days))


def finish_world(world: World, folder: Path, *, bound: bool = False) -> Run:
    """Goes on from the days that `folder` holds, if any. The caller knows that they are of the same settings."""
    if not has_begun(folder):
        return run_world(world, folder, bound=bound)
    with sole_writer(folder), RunStore.open(folder / STORE_FILE) as store:
        return _resume(store, world, lambda _: None, 1, bound)


def _resume(store: RunStore, world: World, progress: OnProgress, jobs: int | None, bound: bool) -> Run:
    """A run that has a bound keeps one, for the days that it now has."""
    plan = continuation(store, world, _provenance(world))
    old = store.provenance
    if bound or old.bound:
        found = old.bound if old.bound and old.days_planned == len(world.days) else _bound(world)
        plan = replace(plan, provenance=plan.provenance.model_copy(update={"bound": found}))

    def days() -> Generator[PolicyDay, None, None]:
        with replays_of(world, plan.after, jobs) as replays:
            due = _in_lockstep(world, plan.after, replays, plan.provenance, progress)
            first = list(itertools.islice(due, 1))  # a run that cannot go on stays as it was
            store.amend(plan.provenance, plan.after)
            yield from itertools.chain(first, due)

    with closing(days()) as remaining:
        return _finish(store, remaining)


def _finish(store: RunStore, days: Iterable[PolicyDay]) -> Run:
    try:
        for day in days:
            store.add(day)
        return run_in(store, write_outputs(store))
    except BaseException as error:
        _keep_finished_days(store, error)
        raise


def _bound(world: World) -> Bound:
    announce("the bound")
    return bound_of(world)


def _provenance(world: World) -> Provenance:
    return Provenance(
        config=with_defaults_resolved(world.config),
        first_date=world.days[0],
        last_date=world.days[-1],
        days_planned=len(world.days),
        wind_source=world.source,
        synthetic=world.synthetic,
        input_hashes=world.input_hashes,
        versions=package_versions(),
        notes=world.notes,
        quality=world.quality,
        extents={name: series.extent() for name, series in series_of(world).items()},
    )


def _in_lockstep(
    world: World,
    after: Mapping[str, PolicyDay],
    replays: Mapping[str, Iterator[PolicyDay]],
    provenance: Provenance,
    progress: OnProgress,
) -> Iterator[PolicyDay]:
    turns = days_due(world, list(world.config.policies), after)
    total = len(world.days) * len(world.config.policies)
    kept = total - len(turns)
    for done, (date, policy) in enumerate(turns, start=kept):
        progress(Progress(provenance, policy, date, done, total, kept))
        announce(f"{date} {policy}")
        yield next(replays[policy])


def _keep_finished_days(store: RunStore, error: BaseException) -> None:
    note = f"The finished days are in {store.path}."
    with suppress(OSError):  # a full disk must not hide what stopped the run
        summary = write_outputs(store)
        note = f"{summary['days']} of {summary['days_planned']} days are finished, and kept in {store.path.parent}."
    error.add_note(note)
    out = f"--out {quoted(store.path.parent)}"
    if isinstance(error, OSError | MemoryError) or not isinstance(error, Exception):
        error.add_note(f"To go on: morrow run --resume {out}")
    else:  # the same inputs would fail alike, and a run cannot go on with others
        error.add_note(f"Mend the cause and start a new run. To replace this one, give it --overwrite {out}")
