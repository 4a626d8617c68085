"""The files that are derived from a run's store."""

import csv
import io
import json
import math
from contextlib import suppress
from pathlib import Path
from typing import Any

from scenarios.base.atomic import replace_text
from simulator.analysis.summary import Summary, summarise
from simulator.report import report_html
from simulator.runs.csv_cells import as_flag, as_text, currency_column
from simulator.runs.folder import DAILY_FILE, REPORT_FILE, SUMMARY_FILE
from simulator.runs.shell import quoted
from simulator.store import RunStore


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
    path = store.path.with_name(REPORT_FILE)
    page = report_html(store, summary)
    try:
        replace_text(path, page)
    except OSError as error:
        remedy = f"the results are safe, so mend that and run: morrow report {quoted(path.parent)}"
        raise OSError(f"{path} could not be written ({error.strerror}); {remedy}") from error
    return path


def _daily_csv(store: RunStore, complete: bool) -> str:
    run = store.provenance
    rows = [(policy, row) for policy in run.config.policies for row in store.rows(policy)]
    items = list(dict.fromkeys(item for _, row in rows for item in row.ledger))
    marks = {"synthetic": as_flag(run.synthetic), "run_complete": as_flag(complete)}
    marks |= currency_column(run.config.currency)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["policy", "date", *map(as_text, items), *marks])
    writer.writerows([as_text(policy), row.date, *map(row.ledger.get, items), *marks.values()] for policy, row in rows)
    return text.getvalue()


def _finite(value: Any) -> Any:
    """JSON has no infinity, which is the gap of a solve without a bound."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
