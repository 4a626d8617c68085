"""Running cases on this machine, each in a process of its own."""

import operator
import pickle
import shutil
import time
import traceback
from collections import deque
from collections.abc import Generator, Iterator, Sequence
from functools import reduce
from pathlib import Path

from scenarios.base.errors import RecordError
from scheduler.schema.errors import SchedulingError
from simulator.config.study import Config, records_in_use
from simulator.errors import InputError
from simulator.replay.worker import Worker
from simulator.runs.backtest import run_world
from simulator.sweep.cases import Case
from simulator.world.records import load_record
from simulator.world.world import InputFiles, World

Endings = Generator[tuple[Case, str | None], None, None]
"""Each case as it ends, with why it failed. Without a reason, its run is in `<staging>/<identity>`."""

POLL_SECONDS = 0.05


def run_locally(cases: Sequence[Case], staging: Path, jobs: int) -> Endings:
    """A case whose process dies gets a second try."""
    waiting = deque(cases)
    retried = set[Case]()
    running: dict[Case, Worker[str | None]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < jobs:
                case = waiting.popleft()
                running[case] = start_case(case.config, case.payloads, staging / case.identity)
            time.sleep(POLL_SECONDS)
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


def start_case(config: Config, payloads: Sequence[bytes], folder: Path) -> Worker[str | None]:
    """The worker's one item is why the case failed, if it did."""
    shutil.rmtree(folder, ignore_errors=True)
    return Worker("this case", _run_case, config, payloads, folder)


def _run_case(config: Config, payloads: Sequence[bytes], folder: Path) -> Iterator[str | None]:
    try:
        inputs = reduce(operator.or_, map(pickle.loads, payloads), InputFiles())
        synthetic = {name: load_record(config, name) for name in records_in_use(config) if name not in inputs.records}
        run_world(World(config, inputs | InputFiles(synthetic)), folder)
    except (InputError, RecordError, SchedulingError, OSError) as error:
        yield str(error)
    except Exception:  # a bug in Morrow keeps its traceback, but spares the other cases
        yield traceback.format_exc()
    else:
        yield None
