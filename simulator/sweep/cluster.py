"""Running cases on a Dask cluster whose machines share no disk with this one."""

import logging
import pickle
import platform
import shutil
import tempfile
import time
import uuid
import warnings
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path
from typing import Any

from simulator.errors import InputError
from simulator.replay.activity import Activity, announce_oldest
from simulator.replay.worker import Worker
from simulator.sweep.cases import Case
from simulator.sweep.local import Endings, start_case

CONNECT_SECONDS = 10
NO_WORKER_SECONDS = 60
POLL_SECONDS = 0.2
NEWS_SECONDS = 1.0  # between two reports of what a case is solving


def run_on_cluster(cases: Sequence[Case], staging: Path, address: str) -> Endings:
    with _connect(address) as client:
        _check_dask(client, address)
        _check_versions(client, address)
        sweep = uuid.uuid4().hex
        activities = _follow(client, sweep, address)
        futures = _submit(client, cases, sweep)
        staffed_at = time.monotonic()
        while futures:
            time.sleep(POLL_SECONDS)
            announce_oldest({case.label: activities[case.identity] for case in futures if case.identity in activities})
            for case in [case for case, future in futures.items() if future.done()]:
                yield case, _fetch(futures.pop(case), staging / case.identity, address)
            if not futures or _worker_count(client, address):
                staffed_at = time.monotonic()
            elif time.monotonic() - staffed_at > NO_WORKER_SECONDS:
                raise ConnectionError(
                    f"The cluster at {address} has had no worker for {NO_WORKER_SECONDS} s; start one with "
                    f"`dask worker {address}`"
                )


@contextmanager
def _connect(address: str) -> Iterator[Any]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--cluster needs Dask; install it with: pip install "morrow[cluster]"') from None

    class OwnClient(Client):  # type: ignore[misc]
        def __del__(self) -> None:
            """It is closed below. Closing one that never finished connecting would hang, and print a traceback."""

    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks of what is reported here
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Mismatched versions")  # those that matter are checked next
            client = OwnClient(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except ValueError as error:
        raise InputError(f"--cluster {address}: {error}; give the scheduler's address, as tcp://HOST:8786") from None
    except OSError:
        remedy = "check the address, and that `dask scheduler` runs there"
        raise ConnectionError(f"No Dask scheduler answers at {address}; {remedy}") from None
    except Exception as error:
        raise _not_understood(address, error) from None
    try:
        yield client
    finally:
        client.close()


def _check_dask(client: Any, address: str) -> None:
    """Sends no code, which another Python or Dask might fail to load."""
    try:
        found = client.get_versions()
        hosts = {"the scheduler": found["scheduler"]} | {f"worker {at}": each for at, each in found["workers"].items()}
        stacks = {name: _stack(each["packages"]) for name, each in hosts.items()}
    except OSError:
        raise _lost(address) from None
    except Exception as error:
        raise _not_understood(address, error) from None
    own = _own_stack()
    if wrong := [f"  {name} has {stack}" for name, stack in stacks.items() if stack != own]:
        raise InputError("\n".join([f"The cluster at {address} needs {own} throughout; install those:", *wrong]))


def _stack(packages: Mapping[str, str]) -> str:
    python = ".".join(packages["python"].split(".")[:2])
    return f"Python {python}, dask {packages['dask']} and distributed {packages['distributed']}"


def _own_stack() -> str:
    return _stack({"python": platform.python_version()} | {name: version(name) for name in ("dask", "distributed")})


def _not_understood(address: str, error: Exception) -> InputError:
    problem = f"The cluster at {address} gave an answer that Dask cannot read ({type(error).__name__}: {error})"
    return InputError(f"{problem}; check that it has {_own_stack()} throughout")


def _check_versions(client: Any, address: str) -> None:
    """Asks through the standard library, which is there even where Morrow is not."""
    found = {f"worker {name}": each for name, each in client.run(version, "morrow", on_error="return").items()}
    try:
        found["the scheduler"] = client.run_on_scheduler(version, "morrow")
    except ImportError as error:
        found["the scheduler"] = error
    own = version("morrow")
    wrong = [
        f"  {name} has {f'Morrow {each}' if isinstance(each, str) else 'no Morrow'}"
        for name, each in found.items()
        if each != own and not isinstance(each, OSError)  # a worker that has just gone does no harm
    ]
    if wrong:
        raise InputError("\n".join([f"The cluster at {address} needs Morrow {own} throughout; install it:", *wrong]))


def _follow(client: Any, sweep: str, address: str) -> Mapping[str, Activity]:
    """What each case that has started is solving, by its identity. Dask keeps it up to date."""
    activities: dict[str, Activity] = {}

    def note(event: tuple[float, Sequence[str]]) -> None:
        identity, text = event[1]
        activities[identity] = Activity(time.monotonic(), text)

    if client.status != "running":
        raise _lost(address)
    client.subscribe_topic(sweep, note)
    return activities


def _submit(client: Any, cases: Sequence[Case], sweep: str) -> dict[Case, Any]:
    """Payloads go as tasks, which the scheduler keeps: scattered data would be lost with its worker."""
    own = version("morrow")
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        payloads = dict.fromkeys(payload for case in cases for payload in case.payloads)
        sent = {each: client.submit(bytes, each, key=f"input-{sweep}-{at}") for at, each in enumerate(payloads)}
        return {
            case: client.submit(
                _run_remotely,
                own,
                sweep,
                case.identity,
                pickle.dumps(case.config),
                case.bound,
                *(sent[payload] for payload in case.payloads),
                key=f"case-{sweep}-{case.identity}",
                retries=1,
            )
            for case in cases
        }


def _run_remotely(
    expected: str, sweep: str, identity: str, config: bytes, bound: bool, *payloads: bytes
) -> dict[str, bytes] | str:
    """The run's files, or why there are none. The case has its own process, so its crash spares the Dask worker."""
    from distributed import get_worker

    host = get_worker()
    if (found := version("morrow")) != expected:  # it joined after the sweep began
        return f"worker {host.address} has Morrow {found}; install {expected} there"
    with tempfile.TemporaryDirectory(dir=host.local_directory) as scratch:
        folder = Path(scratch, "run")
        with start_case(pickle.loads(config), bound, payloads, folder) as worker:
            for text in _news(worker):
                host.log_event(sweep, [identity, text])
            failure = next(worker)
        return {file.name: file.read_bytes() for file in folder.iterdir()} if failure is None else failure


def _news(worker: Worker[str | None]) -> Iterator[str]:
    """What the worker is solving, now and then, until it has an answer."""
    told = None
    told_at = -NEWS_SECONDS
    while not worker.ready():
        if worker.activity != told and time.monotonic() - told_at >= NEWS_SECONDS:
            told = worker.activity
            told_at = time.monotonic()
            yield told.text
        time.sleep(POLL_SECONDS)


def _fetch(future: Any, folder: Path, address: str) -> str | None:
    try:
        files = future.result()
    except CancelledError:
        raise _lost(address) from None
    except Exception as error:
        return str(error) or type(error).__name__
    finally:
        future.release()
    if isinstance(files, str):
        return files
    shutil.rmtree(folder, ignore_errors=True)  # the days of an earlier try on this machine
    folder.mkdir()
    for name, content in files.items():
        (folder / Path(name).name).write_bytes(content)
    return None


def _worker_count(client: Any, address: str) -> int:
    if client.status != "running":
        raise _lost(address)
    try:
        return len(client.nthreads())
    except (OSError, RuntimeError, AttributeError):  # the last two from a client that has just lost its scheduler
        raise _lost(address) from None


def _lost(address: str) -> ConnectionError:
    return ConnectionError(f"The Dask scheduler at {address} has gone, or dropped the cases; check that it runs")
