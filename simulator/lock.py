"""One writer to a folder."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from simulator.errors import InputError

LOCK_FILE = ".lock"
PATIENCE_SECONDS = 0.2  # so that of two that start together, one wins


@contextmanager
def sole_writer(folder: Path) -> Iterator[None]:
    """Creates the folder. SQLite's lock works on every platform, and ends with its process."""
    folder.mkdir(parents=True, exist_ok=True)
    with ExitStack() as held:
        try:
            lock = held.enter_context(closing(sqlite3.connect(folder / LOCK_FILE, timeout=PATIENCE_SECONDS)))
            lock.execute("PRAGMA journal_mode = OFF")
            lock.execute("BEGIN EXCLUSIVE")
        except sqlite3.DatabaseError as error:
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY:
                raise OSError(f"{folder / LOCK_FILE}: {error}; check the free space and the folder's rights") from None
            remedy = "wait for it, or choose another --out"
            raise InputError(f"another sweep or run is writing to {folder}; {remedy}") from None
        yield
