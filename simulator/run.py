"""One backtest, from a config to a folder of results."""

import datetime as dt
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from scenarios.smard import OnChunk
from simulator.config import Config
from simulator.loop import simulate
from simulator.outputs import begin_store, choose_folder, write_outputs
from simulator.results import PolicyDay
from simulator.store import Provenance, RunStore, package_versions
from simulator.summary import Summary
from simulator.wind import load_records
from simulator.world import World


@dataclass(frozen=True)
class Progress:
    """The policy-day that is about to be simulated."""

    run: Provenance
    policy: str
    date: dt.date
    done: int
    total: int


@dataclass(frozen=True)
class Outcome:
    folder: Path
    summary: Summary


def run(
    config: Config,
    out: str | Path | None = None,
    progress: Callable[[Progress], None] = lambda _: None,
    *,
    overwrite: bool = False,
    download: OnChunk = lambda *_: None,
) -> Outcome:
    """Replay every policy into `out`, by default the next free `outputs/<name>`.

    Whatever stops a run, its finished days are kept, and a note on the exception says where.
    """
    folder = choose_folder(config.name, None if out is None else Path(out), overwrite)
    world = World(config, load_records(config, download))
    provenance = _provenance(world)
    days = _in_lockstep(world, provenance, progress)
    first = next(days)  # a run that cannot even start creates and replaces nothing
    with begin_store(folder, provenance, overwrite) as store:
        try:
            store.add(first)
            for day in days:
                store.add(day)
        except BaseException as error:
            _keep_finished_days(store, error)
            raise
        return Outcome(folder, write_outputs(store))


def _provenance(world: World) -> Provenance:
    return Provenance(
        config=world.config,
        first_date=world.days[0],
        last_date=world.days[-1],
        days_planned=len(world.days),
        wind_source=world.source,
        synthetic=world.synthetic,
        input_hashes=world.input_hashes,
        versions=package_versions(),
        notes=world.notes,
        quality=world.quality,
    )


def _in_lockstep(world: World, provenance: Provenance, progress: Callable[[Progress], None]) -> Iterator[PolicyDay]:
    """Day by day, so that the policies share each day's scenario draw."""
    replays = {policy: simulate(world, policy) for policy in world.config.policies}
    turns = [(date, policy) for date in world.days for policy in replays]
    for done, (date, policy) in enumerate(turns):
        progress(Progress(provenance, policy, date, done, len(turns)))
        yield next(replays[policy])


def _keep_finished_days(store: RunStore, error: BaseException) -> None:
    note = f"The finished days are in {store.path}."
    with suppress(OSError):  # a full disk must not hide what stopped the run
        summary = write_outputs(store)
        note = f"{summary['days']} of {summary['days_planned']} days are finished, and kept in {store.path.parent}."
    error.add_note(note)
