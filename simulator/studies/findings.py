"""What a study hands back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from simulator.report.figures import Chart, Trace, Waterfall

Cell = str | int | float | None
SheetRow = Mapping[str, Cell]


@dataclass(frozen=True)
class Sheet:
    """One table. Its CSV file has every key of the rows, and the terminal those with a heading."""

    name: str
    title: str
    headings: Mapping[str, str]
    rows: Sequence[SheetRow]
    currency: str | None = None
    """The study's label, if the table holds money."""
    worded: Sequence[Mapping[str, str]] = ()
    """The rows as the terminal shows them, where the study rounds them itself."""


@dataclass(frozen=True)
class Findings:
    title: str
    sheets: Sequence[Sheet]
    charts: Sequence[Chart | Waterfall]
    notes: Sequence[str]
    verdict: str = ""


def where(rows: Sequence[SheetRow], **wanted: Cell) -> list[SheetRow]:
    return [row for row in rows if all(row[key] == value for key, value in wanted.items())]


def numbers(rows: Sequence[SheetRow], key: str) -> list[float]:
    return [float(row[key] or 0) for row in rows]


def by_count(name: str, rows: Sequence[SheetRow], key: str) -> Trace:
    return Trace(name, numbers(rows, "scenarios"), numbers(rows, key), "points")
