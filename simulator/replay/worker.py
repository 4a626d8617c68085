"""A generator that runs in a process of its own.

`multiprocessing` will not do: it imports the user's script again, and cannot start from a Dask worker.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any, Generic, Self, TypeVar

from simulator.replay.activity import Activity, listening
from simulator.replay.threads import ONE_THREAD_ENVIRONMENT

Item = TypeVar("Item")

ITEMS_AHEAD = 8
_LENGTH_BYTES = 8
_ANNOUNCEMENT = b"!"  # no pickle begins with it


class Worker(Generic[Item]):
    """Iterates over `generate(*arguments)`, raising what that raises, or `ChildProcessError` if the process dies.

    The process stays a few items ahead at most. It ends with the `with` block, or with its parent.
    """

    def __init__(self, name: str, generate: Callable[..., Iterator[Item]], *arguments: object) -> None:
        self._name = name
        self.activity = Activity(time.monotonic(), "starting")
        """What the process last announced."""
        self._messages: queue.Queue[bytes] = queue.Queue(ITEMS_AHEAD)
        task = pickle.dumps((generate, arguments), pickle.HIGHEST_PROTOCOL)
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, **ONE_THREAD_ENVIRONMENT, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
            start_new_session=True,  # Ctrl-C is for the parent, which decides what to keep
        )
        self._courier = threading.Thread(target=self._exchange, args=(task,), daemon=True)
        self._courier.start()

    def ready(self) -> bool:
        """Whether `next` would answer at once."""
        return not self._messages.empty()

    def __iter__(self) -> Self:
        return self

    def __next__(self) -> Item:
        if not (message := self._messages.get()):
            self._messages.put(message)
            status = self._process.wait()
            how = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
            raise ChildProcessError(f"The process for {self._name} {how}; if memory ran out, run fewer at once")
        item, error, trace = pickle.loads(message)
        if error is not None:
            raise error from RuntimeError(f"in the process for {self._name}:\n{trace}")
        return item

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._process.kill()
        self._process.wait()
        with suppress(queue.Empty):  # make room, so that the courier gets to the end of the pipe
            while self._courier.is_alive() and self._messages.get(timeout=1):
                pass
        assert self._process.stdin
        with suppress(OSError):
            self._process.stdin.close()

    def _exchange(self, task: bytes) -> None:
        assert self._process.stdin and self._process.stdout
        with suppress(OSError, ValueError), self._process.stdout as results:
            _send(self._process.stdin, task)
            while message := _receive(results):
                if message.startswith(_ANNOUNCEMENT):
                    self.activity = Activity(time.monotonic(), pickle.loads(message.removeprefix(_ANNOUNCEMENT)))
                else:
                    self._messages.put(message)
        self._messages.put(b"")


def _send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    pipe.flush()


def _receive(pipe: IO[bytes]) -> bytes:
    """Empty once the other side has gone, even in the middle of a message."""
    length = int.from_bytes(pipe.read(_LENGTH_BYTES))
    message = pipe.read(length)
    return message if len(message) == length else b""


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # On Windows, importing numpy or scipy hangs while a thread waits on standard input, so the pipe moves elsewhere.
    parent = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    results = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what a policy or a solver prints must not get among the results
    sys.stdout = sys.stderr

    def tell_parent(text: str) -> None:
        _send(results, _ANNOUNCEMENT + pickle.dumps(text))

    if task := _receive(os.fdopen(parent, "rb", closefd=False)):
        threading.Thread(target=_end_with_parent, args=(parent,), daemon=True).start()
        with suppress(BrokenPipeError), results, listening(tell_parent):
            for message in _messages_of(task):
                _send(results, message)


def _messages_of(task: bytes) -> Iterator[bytes]:
    try:
        generate, arguments = pickle.loads(task)
        for item in generate(*arguments):
            yield pickle.dumps((item, None, ""), pickle.HIGHEST_PROTOCOL)
        yield pickle.dumps((None, StopIteration(), ""))
    except Exception as error:
        yield pickle.dumps((None, _portable(error), traceback.format_exc()))


def _portable(error: Exception) -> Any:
    with suppress(Exception):
        return pickle.loads(pickle.dumps(error))
    return RuntimeError(f"{type(error).__name__}: {error}")


def _end_with_parent(pipe: int) -> None:
    os.read(pipe, 1)  # the parent sends nothing more, so this returns when its end of the pipe closes
    os._exit(1)


if __name__ == "__main__":
    _serve()
