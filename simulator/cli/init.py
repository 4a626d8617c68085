"""`morrow init`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.config.locations import shipped_configs
from simulator.errors import InputError
from simulator.runs.shell import quoted

STARTER = Path(__file__).with_name("starter.yaml")


def init(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="The file to write.")] = Path("study.yaml"),
    source: Annotated[
        str | None,
        typer.Option("--from", metavar="NAME", help="Copy a shipped study: district, paper, plant or regional."),
    ] = None,
) -> None:
    """Write a commented starter config. For a heat plant, add --from plant."""
    with exit_on_failure():
        if path.is_dir():
            path /= "study.yaml"
        shipped = shipped_configs()
        if source is not None and source not in shipped:
            raise InputError(f'--from: no shipped study "{source}"; choose from {", ".join(shipped)}')
        starter = (shipped[source] if source else STARTER).read_bytes()
        try:
            file = path.open("xb")
        except FileExistsError:
            raise InputError(f"{path} already exists; give another name, as in `morrow init other.yaml`") from None
        except OSError as error:
            raise InputError(f"{path} cannot be written ({error.strerror}); choose an existing folder") from None
        with file:
            file.write(starter)
        typer.echo(f"Wrote {path}. Edit it, then: morrow run {quoted(path)}")
