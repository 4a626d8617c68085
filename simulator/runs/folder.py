"""A run's folder: choosing it, finding it again, and having one writer to it."""

import itertools
import os
import re
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from simulator.config.study import Config
from simulator.errors import InputError
from simulator.store.database import RunStore, is_blank
from simulator.store.provenance import Provenance

STORE_FILE = "run.sqlite"
DAILY_FILE = "daily.csv"
SUMMARY_FILE = "summary.json"
REPORT_FILE = "report.html"
DERIVED_FILES = (REPORT_FILE, SUMMARY_FILE, DAILY_FILE)
RUN_FILES = (*DERIVED_FILES, STORE_FILE, f"{STORE_FILE}-journal")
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


def choose_folder(name: str, out: Path | None, overwrite: bool) -> Path:
    """Where the run will go. Nothing is created yet."""
    if out is None:
        stem = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:100] or "study"
        numbered = (Path("outputs", stem if number == 1 else f"{stem}-{number}") for number in itertools.count(1))
        out = next(folder for folder in numbered if overwrite or not folder.exists())
    elif not overwrite and any((out / file).exists() and not _is_stub(out / file) for file in RUN_FILES):
        raise _already_taken(out)
    nearest = next(folder for folder in (out, *out.parents) if folder.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so the run cannot go in {out}; choose another folder with --out")
    if not os.access(nearest, os.W_OK):
        raise InputError(f"{nearest.absolute()} may not be written to; choose another folder with --out")
    return out


def begin_store(folder: Path, provenance: Provenance, overwrite: bool) -> RunStore:
    """Overwriting removes an earlier run's own files and nothing else."""
    folder.mkdir(parents=True, exist_ok=True)
    for file in RUN_FILES:
        if overwrite or _is_stub(folder / file):
            (folder / file).unlink(missing_ok=True)
    try:
        return RunStore.create(folder / STORE_FILE, provenance)
    except FileExistsError:
        raise _already_taken(folder) from None


def default_folders(name: str) -> list[Path]:
    """Those that exist of `outputs/<name>`, `outputs/<name>-2` and so on, in that order."""
    stem = choose_folder(name, None, overwrite=True).name
    folders = [path for path in Path("outputs").glob("*") if re.fullmatch(rf"{re.escape(stem)}(-\d+)?", path.name)]
    return sorted(folders, key=lambda folder: (len(folder.name), folder.name))


def only_run(name: str | None) -> Path | None:
    """The run under `outputs` of the study with that name, or of any study. Several are refused."""
    candidates = sorted(Path("outputs").glob("*")) if name is None else default_folders(name)
    folders = [folder for folder in candidates if (folder / STORE_FILE).exists()]
    if len(folders) > 1:
        raise InputError(f"There are several runs: {', '.join(map(str, folders))}; add --out DIR to say which goes on")
    return folders[0] if folders else None


def stored_config(folder: Path) -> Config | None:
    """None if no run has begun there."""
    path = folder / STORE_FILE
    if not path.exists() or is_blank(path):
        return None
    with RunStore.open(path) as store:
        return store.provenance.config


def has_begun(folder: Path) -> bool:
    """Clears away the blank store of a run that was killed while creating it."""
    path = folder / STORE_FILE
    if path.exists():
        with sole_writer(folder):
            if not is_blank(path):
                return True
            path.unlink()
    if any((folder / file).exists() for file in DERIVED_FILES):
        raise InputError(f"{folder} has results but no {STORE_FILE} to resume; put it back, or use --overwrite instead")
    return False


def _is_stub(path: Path) -> bool:
    """An empty store, from a run that was stopped as it began."""
    return path.name == STORE_FILE and path.is_file() and not path.stat().st_size


def _already_taken(folder: Path) -> InputError:
    return InputError(f"{folder} already holds a run; add --resume or --overwrite, or choose another --out")
