"""Tables in HTML or in Excel's old XML, which portals hand out under the name .xls."""

import re
from html.parser import HTMLParser

from scenarios.base.errors import RecordError
from scenarios.reading import limits

Numbered = list[tuple[int, list[str]]]
WIDEST = 1000


def is_markup(content: bytes) -> bool:
    return content.lstrip()[:1] == b"<" and re.search(rb"<(ss:)?table\b", content, re.IGNORECASE) is not None


def markup_tables(name: str, text: str) -> list[Numbered]:
    """The rows of each table, with their lines."""
    parser = _Tables(name)
    parser.feed(text)
    parser.close()
    return [
        [(line, [" ".join(cell.split()) for cell in row]) for line, row in table] for table in parser.tables if table
    ]


class _Tables(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.name = name
        self.tables: list[Numbered] = [[]]
        self.row: list[str] = []
        self.open: int | None = None
        self.cells = 0
        self.merged: dict[int, tuple[int, list[str]]] = {}
        """By column: the last row that a merged cell covers, and the row that has its text."""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.removeprefix("ss:")
        rows = self.tables[-1]
        counts = {key.removeprefix("ss:"): int(text) for key, text in attrs if text and re.fullmatch(r"\d{1,6}", text)}
        if tag == "table":
            self.tables.append([])
            self.merged = {}
            self.open = None
        elif tag in ("tr", "row"):
            self.row = []
            self.open = None
            # Rows can share a line, and each needs a number of its own.
            rows.append((max(self.getpos()[0], rows[-1][0] + 1 if rows else 1), self.row))
        elif tag in ("td", "th", "cell"):
            while (above := self.merged.get(len(self.row))) and above[0] >= len(rows):
                self.row.append(above[1][len(self.row)])
            self.row += [""] * (min(counts.get("index", 0), WIDEST) - 1 - len(self.row))
            self.open = len(self.row)
            self.row += [""] * min(counts.get("colspan") or counts.get("mergeacross", 0) + 1, WIDEST)
            if (height := counts.get("rowspan", 1)) > 1:
                self.merged |= dict.fromkeys(range(self.open, len(self.row)), (len(rows) + height - 1, self.row))
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag.removeprefix("ss:") in ("td", "th", "cell", "tr", "row", "table"):
            self.cells += len(self.row) - (len(self.row) if self.open is None else self.open)
            self.open = None
            if self.cells > limits.SHEET_CELLS:
                raise RecordError(f"{self.name}: more than the limit of {limits.SHEET_CELLS:,} cells; export less")

    def handle_data(self, data: str) -> None:
        if self.open is not None:
            self.row[self.open] += data
