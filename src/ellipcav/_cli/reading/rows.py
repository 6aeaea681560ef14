"""Rows of cells from lines of text, and what kind of thing a cell holds."""

import csv
import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from ..units import fold, is_unit, read_with_error
from ..workbook import Exact
from . import aligned

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " "}
COMMENT_MARKS = "#", "%", "!", "//"
# What people write in a cell for which they have nothing.
_NOTHING = re.compile(
    r"[-–—=:? ]*|#?n/?a|n\.[ad]\.?|nan|none|null|unknown|not (found|seen|measured)"
)
# A quote that is still open after so many lines is a stray one.
_MOST_LINES_IN_A_ROW = 100


class Row(NamedTuple):
    line: int
    cells: list[str]
    is_comment: bool = False
    """A comment loses its mark, as it may hold the header."""
    text: str = ""
    """The whole line, if spaces part the cells."""


def clean(cell: str) -> str:
    """Without the padding, or the marks with which spreadsheets force a cell to be text."""
    return re.sub(r'^="(.*)"$', r"\1", cell.strip()).strip("'").strip()


def is_nothing(cell: str) -> bool:
    return bool(_NOTHING.fullmatch(fold(clean(cell))))


@lru_cache(maxsize=4096)
def is_number(cell: str) -> bool:
    """Perhaps with a unit or an uncertainty."""
    try:
        float(cell)
    except ValueError:
        try:
            unit = read_with_error(clean(cell))[0].unit
        except ValueError:
            return False
        return not unit or is_unit(unit)
    return True


def numeric_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if is_number(cell))


def row_of(line: int, cells: list[str], marks: tuple[str, ...]) -> Row:
    first = cells[0].lstrip()
    # A lone # heads a column of row numbers, and #N/A and its like are failed formulas.
    if not first.startswith(marks) or (cells[1:] and re.fullmatch(r"#([A-Z/0]+[!?]?)?", first)):
        return Row(line, cells)
    return Row(line, [first.lstrip("".join(marks)).strip(), *cells[1:]], True)


def _spaced_row(line: int, text: str, marks: tuple[str, ...]) -> Row:
    if re.fullmatch(r"[-+0-9.eE\s]*", text):
        return Row(line, text.split(), text=text.rstrip())
    # A tab always parts two cells, even where it reaches its stop in one space.
    text = re.sub(r"[^\S\t]", " ", text).replace("\t", " \t").expandtabs()
    if is_comment := text.lstrip().startswith(marks):
        text = text.lstrip("".join(marks) + " ").rjust(len(text))
    return Row(line, aligned.words_in(text), is_comment, text)


def _quoted(lines: list[str], separator: str) -> tuple[list[str], int]:
    """The first row's cells, and how many lines they take."""
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        return next(reader), reader.line_num
    except csv.Error:
        parts = re.findall(
            rf'( *"[^"]*" *|[^{separator}]*)[{separator}]', lines[0].rstrip("\r\n") + separator
        )
        return [re.sub(r'^ *"([^"]*)" *$', r"\1", part) for part in parts], 1


def split_lines(data: bytes) -> list[str]:
    """With their endings. Only CR and LF end a line, so a note may hold other controls."""
    return [line.decode(errors="replace") for line in data.splitlines(keepends=True)]


def rows_in(lines: list[str], separator: str, marks: tuple[str, ...]) -> Iterator[Row]:
    """All but the empty ones."""
    index = 0
    while index < len(lines):
        text, taken = lines[index].rstrip("\r\n"), 1
        if separator == " ":
            row = _spaced_row(index + 1, text, marks)
        elif '"' in text:
            most = 1 if text.lstrip().startswith(marks) else _MOST_LINES_IN_A_ROW
            cells, taken = _quoted(lines[index : index + most], separator)
            row = row_of(index + 1, cells, marks)
        else:
            row = row_of(index + 1, [cell.strip(" ") for cell in text.split(separator)], marks)
        if "".join(row.cells).strip():
            yield row
        index += taken


def json_cells(data: bytes) -> list[list[str]] | None:
    """The rows of this package's own JSON, or of a list of objects, under their keys."""
    try:
        found = json.loads(data, parse_float=Exact, parse_int=Exact)
        records = found["rows"] if isinstance(found, dict) else found
        keys = list(dict.fromkeys(key for record in records for key in record.keys()))  # noqa: SIM118
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        return None
    rows = (["" if (value := each.get(key)) is None else value for key in keys] for each in records)
    return [keys, *([v if isinstance(v, str) else str(v) for v in row] for row in rows)]
