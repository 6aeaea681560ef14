"""A long table of numbers under an optional header, such as a trace or a temperature run."""

import csv
import math
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._input.arrays import Array
from ..._messages.notices import warn
from ..units import read_quantity
from ..workbook import read_sheets
from . import aligned
from .spreadsheet import clean, decode, is_nothing, is_workbook, json_rows

MAX_GRID_BYTES = 200_000_000
# None stands for any run of spaces. A comma comes late, since it may be a decimal mark.
_DELIMITERS = "\t", ";", "|", ",", None
_COMMENT = re.compile(r"\s*\"?(#+(?!N/A|[A-Z/0]+[!?])|%+|!+|//)")
_TRACE_UNITS = "[kmgt]?hz|dbm?|deg|rad"
_UNIT = re.compile(rf"(?i)[(\[].*[)\]]|{_TRACE_UNITS}|ppm|s/m|°?c|m?[kts]|[-%1°]|")
_ALMOST_NUMBERS = (
    (
        re.compile(rf"(?i)-?\b[0-9][0-9.e+-]* ?(({_TRACE_UNITS})\b|°(?!c))"),
        "a unit belongs in the heading",
    ),
    (
        re.compile(r"(?i)(?<![\w.])(\([0-9][0-9.,e+-]*\)|[0-9][0-9.e+-]*-(?![\w.]))"),
        "a negative number needs a minus sign in front",
    ),
)
_LONGEST_SEARCH = 500
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}([.,])[0-9]{3}(\1[0-9]{3})*")
_SAMPLED_ROWS = 200

Line = tuple[int, list[str]]


def number_in(cell: str) -> float | None:
    try:
        return float(cell)
    except ValueError:
        try:
            value, unit, _ = read_quantity(clean(cell).strip('"'))
        except ValueError:
            return None
        return None if unit else float(value)


def why_unread(rows: list[Line], numeric: Sequence[int] = ()) -> str:
    """Of a cell outside these columns that only a unit or its sign keeps from being a number."""
    for line, cells in rows[len(rows) // 2 :][:_SAMPLED_ROWS]:
        others = "|".join(cell for column, cell in enumerate(cells) if column not in numeric)
        for pattern, cause in _ALMOST_NUMBERS:
            if match := pattern.search(others[:_LONGEST_SEARCH]):
                return f"{match[0][:60]!r} on line {line} is not read, since {cause}"
    return ""


class Grid(NamedTuple):
    headings: list[str]
    """One for each column, and all empty if there is no header."""
    rows: list[Line]
    numeric: list[int]
    """The columns that hold numbers."""
    grouping_mark: str

    def describe(self, column: int) -> str:
        heading = self.headings[column][:60]
        return f"column {column + 1}" + (f" ({heading!r})" if heading else "")

    def numbers(self, column: int) -> Array:
        """With NaN where a cell is empty."""
        values = np.empty(len(self.rows))
        for index, (line, cells) in enumerate(self.rows):
            cell = cells[column]
            if self.grouping_mark in cell and _GROUPED.fullmatch(clean(cell)):
                cell = cell.replace(self.grouping_mark, "")
            value = number_in(cell)
            if value is None and not is_nothing(clean(cells[column])):
                raise ValueError(
                    f"line {line}: {cells[column][:60]!r} in {self.describe(column)} is no number"
                )
            values[index] = math.nan if value is None else value
        return values


def _split(lines: list[str], delimiter: str | None) -> list[list[str]]:
    if delimiter is None:
        return [line.split() for line in lines]
    try:
        # Each line is split alone, so that a stray quote cannot swallow those after it.
        return [
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if '"' in line
            else line.split(delimiter)
            for line in lines
        ]
    except csv.Error as error:
        raise ValueError(f"this is no table: {error}") from None


def _numeric_columns(cells: list[str]) -> tuple[int, ...]:
    return tuple(index for index, cell in enumerate(cells) if number_in(cell) is not None)


def _best_delimiter(lines: list[str]) -> str | None:
    """The one that leaves most numbers, and the fewest cells that are pieces of numbers."""

    def score(delimiter: str | None) -> int:
        cells = [cell for row in _split(lines, delimiter) for cell in row]
        pieces = [cell for cell in cells if not re.search(r"[a-df-zA-DF-Z]", cell)]
        is_broken = (number_in(cell) is None and any(map(str.isdigit, cell)) for cell in pieces)
        return len(_numeric_columns(cells)) - 2 * sum(is_broken)

    present = [each for each in _DELIMITERS if each is None or any(each in line for line in lines)]
    for sure in "\t;|":
        if sum(sure in line.strip() for line in lines) > len(lines) / 2 and score(sure) > 0:
            return sure
    return max(present, key=score)


def _header(above: list[list[str]], width: int, is_spaced: bool) -> list[str] | None:
    """The last line above the numbers that has a heading for each column, with any row of units."""
    found: list[list[str]] = []
    for cells in reversed(above[-4:]):
        ways = [cells]
        if is_spaced:
            ways = [[cell.text for cell in way] for way in aligned.splits(cells[0])]
        way = next((way for way in ways if len(way) >= width and not "".join(way[width:])), None)
        if way and re.search(r"[^\W\d_]", "".join(way)):
            found.insert(0, [clean(cell) for cell in way[:width]])
        if len(found) > 1 or (found and not all(map(_UNIT.fullmatch, found[0]))):
            break
    return [" ".join(parts).strip() for parts in zip(*found, strict=True)] or None


def _grouping_mark(sample: list[list[str]]) -> str:
    """The mark that parts thousands, if other numbers show which one is the decimal mark."""
    cells = (clean(cell) for row in sample for cell in row if number_in(cell) is not None)
    sure = {re.sub("[^.,]", "", cell)[-1:] for cell in cells if not _GROUPED.fullmatch(cell)} - {""}
    return {".": ",", ",": "."}[sure.pop()] if len(sure) == 1 else ""


def _grid(rows: list[Line], heads: dict[int, list[str]], is_spaced: bool = False) -> Grid:
    """`heads` has each line, comments too, as it would be read if it were the header."""
    sample = [cells for _, cells in rows[:: len(rows) // _SAMPLED_ROWS + 1]]
    patterns = Counter(filter(None, map(_numeric_columns, reversed(sample))))
    if not patterns:
        raise ValueError(why_unread(rows) or "it holds no table of numbers")
    numeric = patterns.most_common(1)[0][0]
    widths = Counter(len(cells) for cells in sample if _numeric_columns(cells) == numeric)
    width = widths.most_common(1)[0][0]

    def is_data(cells: list[str]) -> bool:
        own = _numeric_columns(cells)
        is_sound = (index in own or is_nothing(cells[index]) for index in numeric)
        is_mostly_numbers = len(cells) == width and len(own) > width / 2
        return is_mostly_numbers or (bool(own) and len(cells) > numeric[-1] and all(is_sound))

    start = next(i for i, (_, cells) in enumerate(rows) if _numeric_columns(cells) == numeric)
    while start and is_data(rows[start - 1][1]):
        start -= 1
    above = [cells for line, cells in heads.items() if line < rows[start][0]]
    body = []
    for line, cells in rows[start:]:
        if all(number_in(cell) is None for cell in cells):
            continue  # a note, such as END
        is_long = len(cells) > width and _numeric_columns(cells[width:])
        if is_long or len(cells) <= numeric[-1]:
            raise ValueError(f"line {line} has {len(cells)} cells, where the others have {width}")
        body.append((line, cells + [""] * (width - len(cells))))
    # A delimiter at the end of each row makes a column that the header may lack.
    widths_to_try = range(width, numeric[-1], -1)
    headers = filter(None, (_header(above, each, is_spaced) for each in widths_to_try))
    return Grid(next(headers, [""] * width), body, list(numeric), _grouping_mark(sample))


def _grid_of_cells(cells: list[list[str]]) -> Grid:
    rows = [(line, row) for line, row in enumerate(cells, 1) if "".join(row).strip()]
    return _grid(rows, dict(rows))


def _grid_of_text(text: str) -> Grid:
    lines = {n: line for n, line in enumerate(re.split(r"\r\n?|\n", text), 1) if line.strip()}
    plain = {n: line for n, line in lines.items() if not _COMMENT.match(line)}
    texts = list(plain.values())
    delimiter = _best_delimiter(texts[:: len(texts) // _SAMPLED_ROWS + 1])
    top = {
        n: line if n in plain else _COMMENT.sub('"' * line.lstrip().startswith('"'), line, count=1)
        for n, line in list(lines.items())[: 5 * _SAMPLED_ROWS]
    }
    heads = (
        _split(list(top.values()), delimiter) if delimiter else [[each] for each in top.values()]
    )
    rows = list(zip(plain, _split(texts, delimiter), strict=True))
    return _grid(rows, dict(zip(top, heads, strict=True)), delimiter is None)


def grid_in(data: bytes, name: str, sheet: str | None) -> Grid:
    """Of a workbook, the longest among the sheets that `sheet` allows."""
    if not is_workbook(data, sheet):
        text = decode(data)
        cells = json_rows(text) if text.lstrip()[:1] in ("{", "[") else None
        return _grid_of_cells(cells) if cells else _grid_of_text(text)
    title, cells = max(
        read_sheets(data, sheet),
        key=lambda found: sum(bool(_numeric_columns(row)) for row in found[1]),
        default=("", []),
    )
    if title:
        warn(f"{name}: took the sheet {title!r}; --sheet picks another")
    return _grid_of_cells(cells)
