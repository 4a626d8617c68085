"""Arguments and options that several commands share."""

import datetime as dt
from typing import Annotated, overload

import typer

from simulator.errors import InputError

ConfigSource = Annotated[
    str, typer.Argument(metavar="CONFIG", help="A YAML file, or district, paper, plant or regional.")
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change one config value, such as solver.gap=0.01. Repeatable."),
]
WindPaths = Annotated[
    list[str] | None,
    typer.Option(
        "--wind",
        metavar="PATH",
        help="A wind record: files or folders (repeatable), or tennet, 50hertz, amprion or transnetbw to download. "
        "Default: the config's, else a synthetic one.",
    ),
]
SkipGaps = Annotated[bool, typer.Option("--skip-gaps", help="Leave out the days with long gaps, for every policy.")]
Start = Annotated[str | None, typer.Option("--start", metavar="DATE", help="First local day, as YYYY-MM-DD.")]
End = Annotated[str | None, typer.Option("--end", metavar="DATE", help="Last local day, which counts too.")]


@overload
def read_date(flag: str, text: str) -> dt.date: ...
@overload
def read_date(flag: str, text: None) -> None: ...
def read_date(flag: str, text: str | None) -> dt.date | None:
    try:
        return None if text is None else dt.date.fromisoformat(text)
    except ValueError:
        raise InputError(f'{flag} "{text}" is no date; write it as YYYY-MM-DD') from None


Policies = Annotated[
    list[str] | None,
    typer.Option(
        "--policy",
        metavar="NAME",
        help="Run only this policy, from the config or built in. Repeatable; the first is the baseline.",
    ),
]

Overwrite = Annotated[bool, typer.Option("--overwrite", help="Replace files of the same names.")]
