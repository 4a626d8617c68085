"""How outputs say that an input is synthetic."""

from collections.abc import Sequence

from simulator.config.study import Config


def synthetic_series(config: Config) -> list[str]:
    """Those that the config asks for by name. Synthetic wind comes of giving no record instead."""
    records = {name for name, each in config.records.items() if each.synthetic}
    series = config.system.series().items()
    return [".".join(key) for key, each in series if each.profile.synthetic or each.profile.record in records]


def synthetic_label(series: Sequence[str]) -> str:
    """For a run that is synthetic, and has these `synthetic_series`."""
    return "synthetic inputs" if series else "synthetic wind"


def synthetic_note(series: Sequence[str], for_wind: str = "Give a measured record with --wind.") -> str:
    if series:
        return f"These inputs are synthetic: {', '.join(series)}. Give each a measured file."
    return f"The wind is synthetic. {for_wind}".strip()
