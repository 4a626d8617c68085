"""The studies by name, and the files that each may write."""

import csv
import io
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from scenarios.base.atomic import replace_text
from scheduler.schema.base import suggestion
from simulator.errors import InputError
from simulator.report.figures import page_html
from simulator.runs.csv_cells import as_flag, currency_column
from simulator.runs.folder import choose_folder, default_folders
from simulator.studies.bench import Bench
from simulator.studies.findings import Findings, Sheet
from simulator.studies.fit import fit
from simulator.studies.sampling import sampling
from simulator.studies.scaling import scaling
from simulator.studies.systems import flexibility, synergy
from simulator.studies.vss import vss
from simulator.world.synthetic import synthetic_label
from simulator.world.world import World


class Study(NamedTuple):
    run: Callable[[Bench], Findings]
    further_sheets: Sequence[str] = ()


_BACKTEST = ("backtest", "differences", "daily")
STUDIES = {
    "vss": Study(vss, ["out-of-sample"]),
    "synergy": Study(synergy, _BACKTEST),
    "flexibility": Study(flexibility, _BACKTEST),
    "sampling": Study(sampling, ["errors"]),
    "scaling": Study(scaling),
    "fit": Study(fit, ["epsilon", "epsilon-curve"]),
}
"""The paper's experiments, which `all` runs."""
VALUE = "value"
VALUE_RUNS = "value-runs"
"""The sweep of its steps, in the study's folder."""
_FURTHER_SHEETS = {VALUE: ["daily"], **{name: study.further_sheets for name, study in STUDIES.items()}}


def studies_named(name: str) -> list[str]:
    if name != "all" and name not in _FURTHER_SHEETS:
        raise InputError(f'no study "{name}"; {suggestion(name, [*_FURTHER_SHEETS, "all"])}')
    return list(STUDIES) if name == "all" else [name]


def has_backtest(name: str) -> bool:
    return "backtest" in _FURTHER_SHEETS[name]


def choose_study_folder(config_name: str, names: Sequence[str], out: Path | None, overwrite: bool) -> Path:
    """Other studies, or a run, may share the folder. Nothing is created yet."""
    stem = f"{config_name}-studies"
    if VALUE in names and not overwrite:
        out = out or _unfinished_value(stem)
    folder = choose_folder(stem, out, overwrite or out is not None)
    taken = [path for name in names for path in _files(folder, name) if path.exists()]
    if taken and not overwrite:
        raise InputError(f"{taken[0]} exists already; choose another folder with --out, or add --overwrite")
    return folder


def _unfinished_value(stem: str) -> Path | None:
    """The default folder of a study of value that was stopped, so that the same command goes on there."""
    begun = (folder for folder in default_folders(stem) if (folder / VALUE_RUNS).is_dir())
    return next((folder for folder in reversed(list(begun)) if not any(map(Path.exists, _files(folder, VALUE)))), None)


def stamp_of(world: World) -> str:
    return synthetic_label(world.synthetic_series) if world.synthetic else ""


def write_findings(folder: Path, name: str, findings: Findings, world: World, lead: Sequence[str]) -> None:
    """Sheets that an earlier study of this name left go too, so that no two files disagree."""
    synthetic = world.synthetic
    stamp = stamp_of(world)
    title = findings.title + (f", on {stamp}" if stamp else "")
    notes = [*findings.notes, *world.notes]
    texts = {folder / f"{sheet.name}.csv": _csv(sheet, synthetic) for sheet in findings.sheets}
    texts[folder / f"{name}.html"] = page_html(
        title, [*lead, *filter(None, [findings.verdict])], findings.charts, notes, stamp
    )
    folder.mkdir(parents=True, exist_ok=True)
    for path, text in texts.items():
        replace_text(path, text)
    for path in set(_files(folder, name)) - set(texts):
        path.unlink(missing_ok=True)


def _files(folder: Path, name: str) -> list[Path]:
    further = (f"{name}-{sheet}.csv" for sheet in _FURTHER_SHEETS[name])
    return [folder / file for file in (f"{name}.csv", f"{name}.html", *further)]


def _csv(sheet: Sheet, synthetic: bool) -> str:
    """Only the currency begins with a user's text, so no other cell can be a formula."""
    marks = {"synthetic": as_flag(synthetic), **currency_column(sheet.currency)}
    text = io.StringIO()
    writer = csv.DictWriter(text, [*sheet.rows[0], *marks], lineterminator="\n")
    writer.writeheader()
    writer.writerows({**row, **marks} for row in sheet.rows)
    return text.getvalue()
