"""Running cases on this machine, each in a process of its own unless all are short."""

import operator
import pickle
import time
import traceback
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from functools import reduce
from pathlib import Path

from threadpoolctl import threadpool_limits

from scenarios.base.errors import RecordError
from scheduler.schema.errors import SchedulingError
from simulator.config.study import Config, kind_of, records_in_use
from simulator.errors import InputError
from simulator.replay.activity import announce_oldest, announcing_for
from simulator.replay.teams import MIN_SECONDS_FOR_WORKERS, core_count
from simulator.replay.worker import Worker
from simulator.runs.backtest import finish_world
from simulator.sweep.cases import Case
from simulator.world.records import load_record
from simulator.world.world import InputFiles, World

Endings = Generator[tuple[Case, str | None], None, None]
"""Each case as it ends, with why it failed. Without a reason, its run is in `<staging>/<identity>`."""

POLL_SECONDS = 0.05


def run_locally(cases: Sequence[Case], staging: Path, jobs: int | None) -> Endings:
    """With None for `jobs`, on every core. A case goes on from the days that `staging` holds of it."""
    is_short = sum(case.seconds for case in cases) < MIN_SECONDS_FOR_WORKERS
    # A user's code may take any time, print, or end its process.
    is_custom = any(kind_of(case.config, policy) == "custom" for case in cases for policy in case.config.policies)
    if jobs in (None, 1) and is_short and not is_custom:
        return _in_this_process(cases, staging)
    return _in_workers(cases, staging, jobs or core_count())


def _in_this_process(cases: Sequence[Case], staging: Path) -> Endings:
    for case in cases:
        try:
            with threadpool_limits(1), announcing_for(case.label):
                failure = next(_run_case(case.config, case.bound, case.payloads, staging / case.identity))
        except KeyboardInterrupt:
            raise KeyboardInterrupt from None  # without the run's notes, as the sweep tells how to go on
        yield case, failure


def _in_workers(cases: Sequence[Case], staging: Path, jobs: int) -> Endings:
    """A case whose process dies gets a second try."""
    waiting = deque(cases)
    retried = set[Case]()
    running: dict[Case, Worker[str | None]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                case = waiting.popleft()
                running[case] = start_case(case.config, case.bound, case.payloads, staging / case.identity)
            time.sleep(POLL_SECONDS)
            announce_oldest({case.label: worker.activity for case, worker in running.items()})
            for case in [case for case, worker in running.items() if worker.ready()]:
                try:
                    with running.pop(case) as worker:
                        failure = next(worker)
                except ChildProcessError as error:
                    failure = str(error)
                    if case not in retried:
                        retried.add(case)
                        waiting.append(case)
                        continue
                yield case, failure
    finally:
        for worker in running.values():
            worker.close()


def start_case(config: Config, bound: bool, payloads: Sequence[bytes], folder: Path) -> Worker[str | None]:
    """The worker's one item is why the case failed, if it did."""
    return Worker("this case", _run_case, config, bound, payloads, folder)


def _run_case(config: Config, bound: bool, payloads: Sequence[bytes], folder: Path) -> Iterator[str | None]:
    try:
        inputs = reduce(operator.or_, map(pickle.loads, payloads), InputFiles())
        synthetic = {name: load_record(config, name) for name in records_in_use(config) if name not in inputs.records}
        finish_world(World(config, inputs | InputFiles(synthetic)), folder, bound=bound)
    except (InputError, RecordError, SchedulingError, OSError) as error:
        yield str(error)
    except Exception:  # a bug in Morrow keeps its traceback, but spares the other cases
        yield traceback.format_exc()
    else:
        yield None
