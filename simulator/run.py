"""One backtest, from a config to a folder of results."""

import datetime as dt
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from scenarios.smard import OnChunk
from simulator.config import Config
from simulator.loop import simulate
from simulator.outputs import begin_store, choose_folder, write_outputs
from simulator.parallel import Worker
from simulator.policies.custom import carried_code
from simulator.results import PolicyDay
from simulator.store import Provenance, RunStore, package_versions
from simulator.summary import Summary
from simulator.wind import load_records
from simulator.world import Inputs, World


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
    jobs: int = 1,
) -> Outcome:
    """Replay every policy into `out`, by default the next free `outputs/<name>`, in up to `jobs` processes.

    Whatever stops a run, its finished days are kept, and a note on the exception says where.
    """
    folder = choose_folder(config.name, None if out is None else Path(out), overwrite)
    return run_world(World(config, load_records(config, download)), folder, progress, overwrite=overwrite, jobs=jobs)


def run_world(
    world: World,
    folder: Path,
    progress: Callable[[Progress], None] = lambda _: None,
    *,
    overwrite: bool = False,
    jobs: int = 1,
) -> Outcome:
    """Only this process writes the store, and in the same order whatever `jobs` is."""
    provenance = _provenance(world)
    with _replays(world, jobs) as replays:
        days = _in_lockstep(world, replays, provenance, progress)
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


@contextmanager
def _replays(world: World, jobs: int) -> Iterator[Mapping[str, Iterator[PolicyDay]]]:
    """Where each policy's next day comes from. The policies of one worker take turns on its stream."""
    config, teams = world.config, _teams(world.config, jobs)
    if len(teams) == 1:
        with carried_code(world.inputs.code):
            yield {policy: simulate(world, policy) for policy in config.policies}
        return
    with ExitStack() as workers:
        replays: dict[str, Iterator[PolicyDay]] = {}
        for team in teams:
            worker = Worker(" and ".join(team), _replay_team, config, world.inputs, team)
            replays |= dict.fromkeys(team, workers.enter_context(worker))
        yield replays


def _teams(config: Config, jobs: int) -> list[list[str]]:
    """Stochastic policies take longest, so they are dealt out first. A team keeps the config's order."""
    dealt = sorted(config.policies, key=lambda policy: config.kind_of(policy) != "stochastic")
    count = max(1, min(jobs, len(dealt)))
    return [[policy for policy in config.policies if policy in dealt[team::count]] for team in range(count)]


def _replay_team(config: Config, inputs: Inputs, team: Sequence[str]) -> Iterator[PolicyDay]:
    world = World(config, inputs)
    replays = [simulate(world, policy) for policy in team]
    with carried_code(inputs.code):
        for _ in world.days:
            yield from map(next, replays)


def _in_lockstep(
    world: World,
    replays: Mapping[str, Iterator[PolicyDay]],
    provenance: Provenance,
    progress: Callable[[Progress], None],
) -> Iterator[PolicyDay]:
    """Day by day, so that the policies share each day's scenario draw."""
    turns = [(date, policy) for date in world.days for policy in world.config.policies]
    for done, (date, policy) in enumerate(turns):
        progress(Progress(provenance, policy, date, done, len(turns)))
        yield next(replays[policy])


def _keep_finished_days(store: RunStore, error: BaseException) -> None:
    note = f"The finished days are in {store.path}."
    with suppress(OSError):  # a full disk must not hide what stopped the run
        summary = write_outputs(store)
        note = f"{summary['days']} of {summary['days_planned']} days are finished, and kept in {store.path.parent}."
    error.add_note(note)
