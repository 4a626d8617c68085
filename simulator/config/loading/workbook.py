"""Cells of an xlsx sheet that are read as empty though they are not, and so must not take a default."""

import re
from io import BytesIO
from xml.etree import ElementTree
from zipfile import ZipFile

from scenarios.base.errors import RecordError
from scenarios.reading.sources import DAMAGED, Source

_ADDRESS = re.compile(r"([A-Z]{1,3})([0-9]{1,7})")


def false_blanks(source: Source, sheet: str) -> dict[tuple[int, int], str]:
    """What is wrong with each, by row from 1 and column from 0."""
    if not source.content.startswith(b"PK"):
        return {}
    try:
        root = _sheet_xml(source, sheet)
    except (KeyError, ElementTree.ParseError, *DAMAGED) as error:
        raise RecordError(f"{source.name}: the workbook cannot be opened ({error}); save it again as xlsx") from error
    cells = {address: cell for cell in root.iterfind(".//{*}c") for address in _addresses(cell.get("r", ""))}
    found = {}
    for address, cell in cells.items():
        value = cell.findtext("{*}v")
        if cell.get("t") == "e":
            found[address] = f"shows the error {value}; correct its formula, or empty the cell"
        elif cell.find("{*}f") is not None and not value and cell.get("t") != "str":
            found[address] = "has a formula that was never calculated; open the workbook in Excel and save it"
    last_row = max((row for row, _ in cells), default=0)
    last_column = max((column for _, column in cells), default=0)
    for merged in root.iterfind(".//{*}mergeCell"):
        if len(corners := _addresses(merged.get("ref", ""))) == 2:
            (top, left), (bottom, right) = corners
            rows = range(top, min(bottom, last_row) + 1)
            columns = range(left, min(right, last_column) + 1)
            covered = [(row, column) for row in rows for column in columns][1:]
            found |= dict.fromkeys(covered, "is merged with another cell; unmerge them, and fill in each")
    return found


def _sheet_xml(source: Source, sheet: str) -> ElementTree.Element:
    with ZipFile(BytesIO(source.content)) as archive:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        entries = {entry.get("name"): entry for entry in book.iterfind(".//{*}sheet")}
        attributes = {key.rpartition("}")[2]: value for key, value in entries[sheet].items()}
        target = targets[attributes["id"]]
        return ElementTree.fromstring(archive.read(target[1:] if target.startswith("/") else f"xl/{target}"))


def _addresses(reference: str) -> list[tuple[int, int]]:
    """Of a cell such as B3, or of the corners of B3:C4."""
    return [
        (int(digits), sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1)
        for letters, digits in _ADDRESS.findall(reference)
    ]
