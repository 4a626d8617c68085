"""Finding a config by path or by shipped name."""

from pathlib import Path

from simulator.errors import InputError

DEFAULT_CONFIG = "district"


def shipped_configs() -> dict[str, Path]:
    package = Path(__file__).parents[1]
    in_wheel = package / "shipped"
    in_checkout = package.parent / "configs"
    folder = in_wheel if in_wheel.is_dir() else in_checkout
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def find_config(source: str | Path) -> Path:
    """A file of that name comes before a shipped config."""
    path = Path(source)
    shipped = shipped_configs()
    if path.suffix.lower() == ".csv":
        raise InputError(f"{source} is a table, not a config; put --wind before each wind file")
    if str(source) in shipped and not path.is_file():
        return shipped[str(source)]
    if not path.exists():
        raise InputError(
            f'no config "{source}"; give the path of a YAML file, or a shipped name: {", ".join(shipped)}. '
            "`morrow init` writes a starter file"
        )
    return path
