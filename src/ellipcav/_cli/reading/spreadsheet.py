"""Rows of text cells, from a file as spreadsheets, instruments and people save it."""

import codecs
import csv
import io
import json
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ..units import fold
from ..workbook import read_sheets

MAX_BYTES = 10_000_000
TRACE_ADVICE = "`ellipcav identify` finds and labels its resonances"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# In the order to try them: a comma may be a decimal mark, and a space may stand before a unit.
_DELIMITERS = "\t;|,"
SPACES = " "
# What people write in a cell for which they have nothing.
_NOTHING = re.compile(
    r"[-–—=:? ]*|#?n/?a|n\.[ad]\.?|nan|none|null|unknown|not (found|seen|measured)"
)
_TOUCHSTONE = re.compile(r"(?im)^\s*(#[ \t]*([kmg]?hz\s+)?[syzhg]\s+(ri|ma|db)\b|\[version\])")


class Row(NamedTuple):
    line: int
    cells: list[str]
    """Up to the last that is not empty."""
    width: int
    is_comment: bool = False

    def cell(self, index: int | None) -> str:
        return self.cells[index] if index is not None and index < len(self.cells) else ""


class Table(NamedTuple):
    delimiter: str
    """With SPACES, each row is one cell, for `aligned` to split. Without one, cells are certain."""
    rows: list[Row]


class Sheet(NamedTuple):
    name: str
    """Empty unless there are several."""
    tables: list[Table]
    """Each way to split it."""


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{name}: {error}") from None


def read_bytes(name: str, limit: int = MAX_BYTES) -> bytes:
    """The name "-" is standard input."""
    if name != "-":
        with open(name, "rb") as file:
            data = file.read(limit + 1)
    elif sys.stdin is None:
        raise ValueError("standard input is closed")
    else:
        data = getattr(sys.stdin, "buffer", sys.stdin).read(limit + 1)  # type: ignore[assignment]
    if len(data) > limit:
        raise ValueError(f"the file is larger than the limit of {limit:,} bytes")
    return data.encode() if isinstance(data, str) else data


def decode(data: bytes) -> str:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise ValueError("this is an old or an encrypted workbook; save it as .xlsx or CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) > len(data) // 4:
        encoding = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        # Labels, numbers and units are ASCII in every code page, and ± is the same in most. Other
        # bytes can only spoil a cell that is ignored, or one that is then refused by its line.
        text = data.decode(encoding or "cp1252", errors="replace")
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise ValueError("this is not a text file; save the sheet as .xlsx or CSV")
    return text


def is_touchstone(name: str, text: str) -> bool:
    return bool(re.search(r"(?i)\.s[0-9]+p$", name) or _TOUCHSTONE.search(text))


def is_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(fold(cell)))


def clean(cell: str) -> str:
    """Without the padding, or the marks with which spreadsheets force a cell to be text."""
    return re.sub(r'^="(.*)"$', r"\1", cell.strip()).strip("'").strip()


def _comment_mark(first_cell: str) -> str:
    """A lone # heads a column of row numbers, and #N/A and its like are failed formulas."""
    if re.fullmatch(r"#[A-Z/0]*[!?]?", first_cell):
        return ""
    mark = re.match(r"#+|%+|!+|//", first_cell)
    return mark[0] if mark else ""


def _row(line: int, raw: list[str]) -> Iterator[Row]:
    """The row, unless it is empty. A comment loses its mark, as it may hold the header."""
    cells = [clean(cell) for cell in raw]
    while cells and not cells[-1]:
        cells.pop()
    if cells:
        mark = _comment_mark(cells[0])
        yield Row(line, [cells[0].removeprefix(mark).strip(), *cells[1:]], len(raw), bool(mark))


def _delimited_rows(text: str, delimiter: str) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for raw in reader:
            yield from _row(line, raw)
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"line {line}: {error}") from None


def _whole_lines(text: str) -> Iterator[Row]:
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if line.strip():
            # A tab always parts two cells, even where it reaches its stop in one space.
            line = re.sub(r"[^\S\t]", " ", line).replace("\t", " \t").expandtabs()
            mark = _comment_mark(line.strip() + " ")
            yield Row(number, [line.replace(mark, " " * len(mark), 1)], 1, bool(mark))


def json_rows(text: str) -> list[list[str]] | None:
    """The rows of this package's own JSON, or of a list of objects, under their keys."""
    try:
        found = json.loads(text, parse_float=lambda digits: f"{float(digits):.17e}")
        records = found["rows"] if isinstance(found, dict) else found
        keys = list(dict.fromkeys(key for record in records for key in record.keys()))  # noqa: SIM118
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    rows = [[record.get(key) for key in keys] for record in records]
    return [keys, *(["" if value is None else str(value) for value in row] for row in rows)]


def _table_of(cells: list[list[str]]) -> list[Table]:
    return [Table("", [row for line, raw in enumerate(cells, 1) for row in _row(line, raw)])]


def _text_tables(text: str) -> list[Table]:
    if text.lstrip()[:1] in ("{", "[") and (cells := json_rows(text)):
        return _table_of(cells)
    return [
        *(Table(mark, list(_delimited_rows(text, mark))) for mark in _DELIMITERS if mark in text),
        Table(SPACES, list(_whole_lines(text))),
    ]


def is_workbook(data: bytes, sheet: str | None) -> bool:
    if sheet is not None and not data.startswith(b"PK\x03\x04"):
        raise ValueError(f"--sheet {sheet} is for a workbook, but this is a text file")
    return data.startswith(b"PK\x03\x04")


def sheets_in(data: bytes, name: str, sheet: str | None) -> list[Sheet]:
    """A text file as one sheet, or those of a workbook that `sheet` allows."""
    if is_workbook(data, sheet):
        return [Sheet(title, _table_of(cells)) for title, cells in read_sheets(data, sheet)]
    text = decode(data)
    if is_touchstone(name, text):
        raise ValueError(f"this is a Touchstone trace, not a list of peaks; {TRACE_ADVICE}")
    return [Sheet("", _text_tables(text))]
