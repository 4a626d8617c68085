"""Finding the run to resume."""

import re
from pathlib import Path

from simulator.config import Config
from simulator.errors import InputError
from simulator.lock import sole_writer
from simulator.outputs import RUN_FILES, STORE_FILE, choose_folder
from simulator.store import RunStore, is_blank


def only_run(name: str | None) -> Path | None:
    """The run under `outputs` of the study with that name, or of any study. Several are refused."""
    folders = sorted(path.parent for path in Path("outputs").glob(f"*/{STORE_FILE}"))
    if name is not None:
        stem = choose_folder(name, None, overwrite=True).name
        folders = [folder for folder in folders if re.fullmatch(rf"{re.escape(stem)}(-\d+)?", folder.name)]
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
    if any((folder / file).exists() for file in RUN_FILES if not file.startswith(STORE_FILE)):
        raise InputError(f"{folder} has results but no {STORE_FILE} to resume; put it back, or use --overwrite instead")
    return False
