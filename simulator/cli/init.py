"""`morrow init`."""

from pathlib import Path
from typing import Annotated

import typer

from simulator.cli.exits import exit_on_failure
from simulator.cli.lines import print_message
from simulator.config.locations import shipped_configs
from simulator.errors import InputError
from simulator.runs.shell import quoted

STARTER = Path(__file__).with_name("starter.yaml")


def init(
    path: Annotated[Path, typer.Argument(metavar="PATH", help="The file to write.")] = Path("study.yaml"),
    source: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="NAME",
            help="Copy a shipped study: district, paper, plant or regional. Or convert an RTS-GMLC folder.",
        ),
    ] = None,
) -> None:
    """Write a commented starter config. For a heat plant, add --from plant."""
    with exit_on_failure():
        if path.is_dir():
            path /= "study.yaml"
        shipped = shipped_configs()
        if source is None or source in shipped:
            _write_new(path, (shipped[source] if source else STARTER).read_bytes())
        elif source and Path(source).is_dir():
            _convert(Path(source), path)
        else:
            raise InputError(
                f'--from: no shipped study or folder "{source}"; choose from {", ".join(shipped)}, '
                "or give a folder in the RTS-GMLC format"
            )
        typer.echo(f"Wrote {path}. Edit it, then: morrow run {quoted(path)}")


def _convert(folder: Path, path: Path) -> None:
    from simulator.config.rts_gmlc.study import import_study

    series_folder = path.with_name(f"{path.stem}-series")
    for each in (path, series_folder):
        if each.exists():
            raise _taken(each)
    study = import_study(folder, series_folder.name)
    _write_new(path, study.text.encode())
    series_folder.mkdir()
    for name, text in study.files.items():
        _write_new(path.parent / name, text.encode())
    for note in study.notes:
        print_message(note)
    print_message(f"Wrote its series to {series_folder}.")


def _write_new(path: Path, content: bytes) -> None:
    try:
        file = path.open("xb")
    except FileExistsError:
        raise _taken(path) from None
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}); choose an existing folder") from None
    with file:
        file.write(content)


def _taken(path: Path) -> InputError:
    return InputError(f"{path} already exists; give another name, as in `morrow init other.yaml`")
