"""Lines of text for people: safe to print, and folded between words."""

import os
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import typer


def printable(line: str) -> str:
    """Notes quote the headers of files, and a control character there must not reach the terminal."""
    return "".join(character if character.isprintable() else " " for character in line)


def print_lines(lines: Iterable[str], err: bool = False) -> None:
    for line in lines:
        typer.echo(_folded(printable(line)), err=err)


def print_message(text: str, err: bool = False) -> None:
    """Folded on a terminal only, so that a program finds an error or the verdict on one line."""
    if (sys.stderr if err else sys.stdout).isatty():
        text = "\n".join(map(_folded, text.split("\n")))
    typer.echo(text, err=err)


def wind_lines(source: str, notes: Sequence[str]) -> Iterator[str]:
    """The source of the wind, if there is any, and the notes on the inputs."""
    if source:
        yield f"Wind: {', '.join(part.removeprefix(f'{Path.cwd()}{os.sep}') for part in source.split(', '))}"
    yield from (f"  {note}" if source else note for note in without_folder(notes))


def without_folder(notes: Sequence[str]) -> list[str]:
    """Notes on a file begin with its path. The folder that all those paths share is left out."""
    paths = [path for note in notes if (path := Path(note.partition(": ")[0])).is_absolute()]
    shared = [folder for path in paths[:1] for folder in path.parents if all(folder in each.parents for each in paths)]
    folder = f"{shared[0]}{os.sep}" if shared else ""
    return [note.removeprefix(folder) for note in notes]


def _folded(line: str) -> str:
    """Paths and dates stay whole."""
    indent = " " * (len(line) - len(line.lstrip(" ")) + 2)
    width = shutil.get_terminal_size().columns
    return textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
