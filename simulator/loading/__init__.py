"""From a YAML file and command-line settings to a checked `Config`."""

import datetime as dt
from collections.abc import Sequence
from pathlib import Path

from pydantic import ValidationError

from simulator.catalogue import DEFAULT_CONFIG, find_config
from simulator.config import Config
from simulator.loading.document import read_document
from simulator.loading.overrides import apply_setting, select_policies
from simulator.loading.problems import explain, report

__all__ = ["load_config"]


def load_config(
    source: str | Path = DEFAULT_CONFIG,
    overrides: Sequence[str] = (),
    *,
    wind: Sequence[str | Path] = (),
    start: str | dt.date | None = None,
    end: str | dt.date | None = None,
    policies: Sequence[str] = (),
) -> Config:
    """Read a config file or a shipped config, or raise `InputError` with all its problems.

    `overrides` are `KEY=VALUE` texts. They and the keywords do what the options of `morrow run` do.
    """
    draft = read_document(find_config(source), str(source))
    for setting in overrides:
        apply_setting(draft, setting)
    if wind:
        draft.put(("wind", "paths"), [str(Path(path).expanduser().resolve()) for path in wind], "--wind")
    for key, date in (("start", start), ("end", end)):
        if date is not None:
            apply_setting(draft, f"{key}={date}", f"--{key}")
    if policies:
        select_policies(draft, policies)
    try:
        config = Config.model_validate(draft.data)
    except ValidationError as error:
        raise report(str(source), draft.findings + explain(error, draft)) from None
    if draft.findings:
        raise report(str(source), draft.findings)
    return config
