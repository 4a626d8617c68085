"""A run's folder, and the files that are derived from its store."""

import csv
import io
import itertools
import json
import math
import os
import re
import shlex
from contextlib import suppress
from pathlib import Path
from typing import Any

from scenarios.atomic import replace_text
from simulator.cells import as_flag, as_text
from simulator.errors import InputError
from simulator.report import report_html
from simulator.store import Provenance, RunStore
from simulator.summary import Summary, summarise

STORE_FILE, DAILY_FILE, SUMMARY_FILE = "run.sqlite", "daily.csv", "summary.json"
REPORT_FILE = "report.html"
RUN_FILES = (REPORT_FILE, SUMMARY_FILE, DAILY_FILE, STORE_FILE, f"{STORE_FILE}-journal")


def choose_folder(name: str, out: Path | None, overwrite: bool) -> Path:
    """Where the run will go. Nothing is created yet."""
    if out is None:
        stem = re.sub(r"[^\w.-]+", "-", name).strip(".-")[:100] or "study"
        numbered = (Path("outputs", stem if number == 1 else f"{stem}-{number}") for number in itertools.count(1))
        out = next(folder for folder in numbered if overwrite or not folder.exists())
    elif not overwrite and any((out / file).exists() for file in RUN_FILES):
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
    if overwrite:
        for file in RUN_FILES:
            (folder / file).unlink(missing_ok=True)
    try:
        return RunStore.create(folder / STORE_FILE, provenance)
    except FileExistsError:
        raise _already_taken(folder) from None


def write_outputs(store: RunStore) -> Summary:
    """Write `daily.csv`, `summary.json` and, last, the report beside the store, for the days that it holds."""
    summary = summarise(store)
    replace_text(store.path.with_name(DAILY_FILE), _daily_csv(store, summary["complete"]))
    replace_text(store.path.with_name(SUMMARY_FILE), json.dumps(_finite(summary), indent=2, ensure_ascii=False) + "\n")
    with suppress(OSError):  # if the new report cannot be written, no older one may contradict the summary
        store.path.with_name(REPORT_FILE).unlink()
    write_report(store, summary)
    return summary


def write_report(store: RunStore, summary: Summary) -> Path:
    path, page = store.path.with_name(REPORT_FILE), report_html(store, summary)
    try:
        replace_text(path, page)
    except OSError as error:
        remedy = f"the results are safe, so mend that and run: morrow report {shlex.quote(str(path.parent))}"
        raise OSError(f"{path} could not be written ({error.strerror}); {remedy}") from error
    return path


def _already_taken(folder: Path) -> InputError:
    return InputError(f"{folder} already holds a run; add --resume or --overwrite, or choose another --out")


def _daily_csv(store: RunStore, complete: bool) -> str:
    run = store.provenance
    rows = [(policy, row) for policy in run.config.policies for row in store.rows(policy)]
    items = list(dict.fromkeys(item for _, row in rows for item in row.ledger))
    marks = [as_flag(run.synthetic), as_flag(complete)]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["policy", "date", *map(as_text, items), "synthetic", "run_complete"])
    writer.writerows([as_text(policy), row.date, *map(row.ledger.get, items), *marks] for policy, row in rows)
    return text.getvalue()


def _finite(value: Any) -> Any:
    """JSON has no infinity, which is the gap of a solve without a bound."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
