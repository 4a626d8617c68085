"""A sweep's folder: a run for each finished case, there whole or not at all, and the unfinished ones apart."""

import json
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from simulator.analysis.summary import Summary
from simulator.runs.folder import DAILY_FILE, LOCK_FILE, STORE_FILE, SUMMARY_FILE, sole_writer
from simulator.sweep.cases import Case


@contextmanager
def claim(out: Path) -> Iterator[Path]:
    """Keeps other writers out, and gives a staging folder on the same disk. Unfinished cases outlast a break there."""
    with sole_writer(out):
        staging = out / ".partial"
        staging.mkdir(exist_ok=True)
        try:
            yield staging
        finally:
            with suppress(OSError):
                staging.rmdir()  # only if it is empty


def folders_of(cases: list[Case], out: Path) -> dict[Case, Path]:
    """A folder is known by the identity that ends its name, however its case was spelt then."""
    present = {path.name.rpartition("-")[2]: path for path in sorted(out.iterdir()) if path.is_dir()}
    return {case: present.get(case.identity) or out / f"{_stem(case)}-{case.identity}" for case in cases}


def finished_summary(folder: Path) -> Summary | None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        summary = json.loads((folder / SUMMARY_FILE).read_text(encoding="utf-8"))
        if summary["complete"] and all((folder / file).stat().st_size for file in (STORE_FILE, DAILY_FILE)):
            return summary
    return None


def publish(staged: Path, folder: Path) -> None:
    (staged / LOCK_FILE).unlink(missing_ok=True)
    files = sorted(staged.iterdir(), key=lambda file: file.name == SUMMARY_FILE)
    for file in files:
        with file.open("r+b") as stream:
            os.fsync(stream.fileno())
    if not folder.exists():
        staged.rename(folder)
        return
    for file in files:  # a damaged run is mended, and the user's own files there stay
        file.replace(folder / file.name)


def _stem(case: Case) -> str:
    words = "-".join(f"{key.rpartition('.')[2]}-{value}" for key, value in case.point.items())
    return re.sub(r"[^\w.]+", "-", words, flags=re.ASCII)[:80].strip(".-") or "case"
