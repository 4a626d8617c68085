"""The tables of a MATPOWER case file, checked."""

import codecs
import math
import re
from functools import cached_property
from pathlib import Path

from matpowercaseframes.reader import parse_file

MAX_BYTES = 50_000_000

MatpowerRow = list[float]

_BLOCK_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$.*?^[ \t]*%\}[ \t]*$", re.MULTILINE | re.DOTALL)
_COMPUTED = re.compile(r"\bmpc\.(bus|branch|gen|gencost) *\([^=\n]*\) *=(?!=)")
_DECIMAL_COMMA = re.compile(r"[0-9],[0-9]+[ \t]+[-0-9]|[0-9][ \t]+-?[0-9]+,[0-9]")


class BadCase(Exception):
    """What is wrong with a case, and the remedy. The file's name is put before it."""


class CaseFile:
    def __init__(self, path: str) -> None:
        lines = "\n".join(_read(path).splitlines())
        # The parser would find a table inside a comment.
        self._code = re.sub(r"\.\.\..*\n", " ", re.sub(r"[%#].*", "", _BLOCK_COMMENT.sub("", lines)))
        if computed := _COMPUTED.search(self._code):
            raise BadCase(f"changes mpc.{computed[1]} with code, which is not run; write it out with savecase")

    def has(self, name: str) -> bool:
        return re.search(rf"\bmpc\.{name}\s*=", self._code) is not None

    @cached_property
    def base_mva(self) -> float:
        """100 if the case names none."""
        found = re.search(r"\bmpc\.baseMVA\s*=([^;\n]*)", self._code)
        try:
            base = float(found[1]) if found else 100.0
        except ValueError:
            base = math.nan
        if not 0 < base < math.inf:
            raise BadCase("has no plain number above 0 for mpc.baseMVA; write one, such as 100")
        return base

    def table(self, name: str, columns: int) -> list[MatpowerRow]:
        """The rows of `mpc.<name>`, each with at least `columns` numbers."""
        if not self.has(name):
            raise BadCase(f"has no mpc.{name}; give a version 2 case as a .m file, such as savecase writes")
        bodies = re.findall(rf"\bmpc\.{name}\s*=\s*\[([^\[\]=]*)\]", self._code)
        if len(bodies) != 1:
            raise BadCase(f"must give mpc.{name} once, as numbers between [ and ]; check that it is not cut short")
        if _DECIMAL_COMMA.search(bodies[0]):
            raise BadCase(f"has a comma inside a number of mpc.{name}; write decimal points")
        # The parser knows one row to a line, and takes a comma for a decimal point.
        body = bodies[0].replace(";", "\n").replace(",", " ")
        rows = parse_file(name, f"mpc.{name} = [{body}];")
        for number, row in enumerate(rows, start=1):
            place = f"mpc.{name} row {number}"
            if wrong := [str(value) for value in row if isinstance(value, str) or math.isnan(value)]:
                raise BadCase(f'has "{wrong[0][:40]}" in {place}; write a plain number')
            if len(row) < columns:
                raise BadCase(f"has {len(row)} values in {place}; it needs at least {columns}")
            if len(row) != len(rows[0]) and name != "gencost":
                raise BadCase(f"has {len(row)} values in {place}, but {len(rows[0])} in row 1; make them equal")
        return rows


def _read(path: str) -> str:
    try:
        with Path(path).open("rb") as file:
            content = file.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        raise BadCase(f"cannot be read ({getattr(error, 'strerror', error)}); give the path of a .m file") from None
    if len(content) > MAX_BYTES:
        raise BadCase(f"is over {MAX_BYTES / 1e6:g} MB; use a smaller case")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    return content.decode("utf-16" if wide else "utf-8-sig", errors="replace")  # only comments and names hold letters
