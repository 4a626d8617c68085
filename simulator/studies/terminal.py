"""A study's findings, laid out for 80 columns. The command line prints them."""

from collections.abc import Iterator

from rich import box
from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from simulator.studies.findings import Cell, Findings, Sheet


def lay_out(findings: Findings, stamp: str) -> Iterator[RenderableType]:
    yield Text(f"\n{findings.title}", style="bold")
    for sheet in findings.sheets:
        if sheet.headings:
            money = f"; money in {sheet.currency}" if sheet.currency else ""
            yield Text(f"\n{sheet.title}{money}{f' ({stamp})' if stamp else ''}")
            yield _table(sheet)
    yield Text("\n".join(["", *findings.notes]))


def _table(sheet: Sheet) -> Table:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    for key, heading in sheet.headings.items():
        words = isinstance(sheet.rows[0].get(key), str)
        table.add_column(heading, justify="left" if words else "right", no_wrap=not words, overflow="fold")
    for row in sheet.worded or sheet.rows:
        table.add_row(*(Text(_shown(row[key])) for key in sheet.headings))
    return table


def _shown(cell: Cell) -> str:
    if isinstance(cell, float):
        decimals = 3 - sum(abs(cell) >= limit for limit in (1, 1000, 10_000))
        return f"{cell:z,.{decimals}f}" if abs(cell) > 1e-7 else "0"
    return "n/a" if cell is None else str(cell)
