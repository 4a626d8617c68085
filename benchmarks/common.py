"""What the benchmarks share."""

import os
import sys
from collections.abc import Callable
from pathlib import Path
from time import process_time
from typing import TypeVar

from scenarios.records.from_files import read_record
from simulator.config.loading import load_config
from simulator.world.world import World

Returned = TypeVar("Returned")


def data_folder() -> Path:
    if not (folder := os.environ.get("MORROW_TEST_DATA")):
        sys.exit("skipped: set MORROW_TEST_DATA to the folder that holds wind/tennet-2019.csv")
    return Path(folder)


def real_world(config: str, *overrides: str, record: str = "tennet-2019") -> World:
    return World(load_config(config, overrides), read_record([data_folder() / "wind" / f"{record}.csv"]))


def timed(work: Callable[[], Returned]) -> tuple[Returned, float]:
    """The result, and the CPU seconds that it took in this process."""
    started = process_time()
    result = work()
    return result, process_time() - started


def peak_memory_mb() -> float:
    """Of this process alone, on Linux. `getrusage` would count its parent's."""
    status = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(status["VmHWM"].split()[0]) / 1024
