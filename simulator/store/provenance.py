"""What a run was given."""

import datetime as dt
import platform
from contextlib import suppress
from importlib import metadata
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationInfo, field_validator

from scheduler.planning.bound import Bound
from simulator.config.study import Config
from simulator.world.synthetic import synthetic_series

_PACKAGES = ("morrow", "highspy", "gurobipy", "numpy", "pandas", "scipy", "simpy", "tzdata")


class Extent(BaseModel):
    """A series up to its last whole step, so that it is known again after it has grown."""

    model_config = ConfigDict(frozen=True)

    start: dt.datetime
    step_minutes: int
    steps: int
    scale_mw: float | None
    """None for a capacity that varies, which `digest` then covers."""
    digest: str

    @property
    def end(self) -> dt.datetime:
        return self.start + dt.timedelta(minutes=self.steps * self.step_minutes)


class Provenance(BaseModel):
    """Enough to repeat a run, and to tell whether its inputs have changed."""

    model_config = ConfigDict(frozen=True)

    config: Config
    first_date: dt.date
    last_date: dt.date
    days_planned: int
    extents: dict[str, Extent] = {}
    """Of the inputs that are series."""
    wind_source: str
    synthetic: bool
    input_hashes: dict[str, str]
    versions: dict[str, str]
    notes: tuple[str, ...] = ()
    """How the inputs were read and mended, and whom to credit for them."""
    quality: dict[str, Any] = {}
    """Counts of filled and clipped values, and the skipped days."""
    bound: Bound | None = None
    """Of all the planned days, if it was asked for."""
    resume_notes: tuple[str, ...] = ()
    """Those of `notes` that came of resuming, and that a further resume keeps."""

    @field_validator("wind_source", "synthetic")
    @classmethod
    def _only_with_wind(cls, value: str | bool, info: ValidationInfo) -> str | bool:
        """The first release gave any record that it had read as the wind, even to a system without wind."""
        config = info.data.get("config")
        read = info.data.get("extents")
        if config and info.field_name == "synthetic" and synthetic_series(config):
            return value
        return type(value)() if config and read and not config.system.wind_farms else value


def package_versions() -> dict[str, str]:
    """Of all that is installed and can change a result."""
    versions = {"python": platform.python_version()}
    for package in _PACKAGES:
        with suppress(metadata.PackageNotFoundError):
            versions[package] = metadata.version(package)
    return versions


def migrated(facts: dict[str, Any]) -> dict[str, Any]:
    """Version 1 has no keys for what came later. It is read with those that give the behaviour it was made with."""
    if facts.get("format_version") == 1 and isinstance(config := facts.get("config"), dict):
        config["planner"] = {"horizon_hours": 24}
        config["dispatcher"] = config.get("dispatcher", {}) | {"hedge": False}
    return facts
