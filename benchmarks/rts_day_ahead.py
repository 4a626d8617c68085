"""RTS-GMLC on its day-ahead series alone, so that everything is known in advance."""

import os
import shutil
from pathlib import Path
from typing import Any

import pandas as pd
import yaml

from benchmarks.common import data_folder
from simulator.config.rts_gmlc.study import import_study
from simulator.config.rts_gmlc.tables import located

POLICY = "deterministic"


def published_folder() -> Path:
    return data_folder().resolve() / "systems" / "rts_gmlc"


def copy_source(folder: Path) -> Path:
    """A copy of `SourceData` without the real-time pointers. The others get their files' true paths."""
    published = published_folder() / "SourceData"
    source = folder.resolve() / "SourceData"
    source.mkdir()
    for path in published.glob("*.csv"):
        shutil.copyfile(path, source / path.name)
    pointers = pd.read_csv(source / "timeseries_pointers.csv").query("Simulation == 'DAY_AHEAD'").copy()
    pointers["Data File"] = [os.path.relpath(located(published, path), source) for path in pointers["Data File"]]
    pointers.to_csv(source / "timeseries_pointers.csv", index=False)
    return source


def imported_study(source: Path) -> dict[str, Any]:
    """As `morrow init --from` makes it, with one policy that holds no reserve. Its series are put beside `source`."""
    imported = import_study(source, "series")
    (source.parent / "series").mkdir()
    for name, text in imported.files.items():
        (source.parent / name).write_text(text, encoding="utf-8")
    return yaml.safe_load(imported.text) | {"policies": {POLICY: {}}}


def write_study(study: dict[str, Any], folder: Path) -> Path:
    path = folder / "study.yaml"
    path.write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")
    return path
