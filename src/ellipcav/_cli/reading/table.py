"""A table's columns, as numbers in SI units or as text. A command only says which it wants."""

import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

import numpy as np

from ..._input.arrays import Array
from ..units import FREQUENCY, read_quantity, unit_size
from ..workbook import Exact
from . import headings as about
from .header import SAMPLED_ROWS, Layout, data_rows
from .rows import (
    Row,
    clean,
    is_nothing,
    is_number,
)
from .source import Contents, Source

# One mark before exactly three digits may be a decimal mark or a thousands separator.
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}(?![0-9.,eE(]| ?[x×])")
# A value this far below the usual one has lost its thousands. It takes ten times that to overrule
# the decimal mark of the other columns.
_TOO_SMALL = 30.0
_OTHER_MARK = {".": ",", ",": "."}


def _decimal_marks(cells: list[str]) -> set[str]:
    """Those that the numbers among these cells show for certain."""
    found = set()
    for cell in cells:
        if is_number(cell) and not (isinstance(cell, Exact) or _EITHER_WAY.match(clean(cell))):
            marks = re.findall("[.,]", clean(cell).split("±")[0].split("+/")[0])
            found |= {_OTHER_MARK[mark] if marks.count(mark) > 1 else mark for mark in marks[-1:]}
    return found


class Table:
    """`head` is the first rows, `read_all` gives them all, and `data` is a long file's text."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        head: list[Row],
        read_all: Callable[[], list[Row]],
        data: bytes = b"",
    ) -> None:
        self.source, self.layout, self._read_all, self._data = source, layout, read_all, data
        self.is_long = bool(data)
        self.preamble = " ".join(" ".join(row.cells) for row in head if row.line < layout.start)
        below = (row for row in head if row.line >= layout.start and not row.is_comment)
        self._sample = [cells for row in below if (cells := layout.cells_of(row))]
        self.headings = list(layout.headings) or [""] * layout.width
        filled = (
            [c for c in self.sample(i) if is_number(c) or not is_nothing(c)]
            for i in range(len(self.headings))
        )
        self.numeric = [
            index
            for index, cells in enumerate(filled)
            if index in layout.numeric or 2 * sum(map(is_number, cells)) > len(cells)
        ]
        self._marks = _decimal_marks([cell for i in self.numeric for cell in self.sample(i)])

    @cached_property
    def rows(self) -> list[Row]:
        return data_rows(self._read_all(), self.layout, self.source)

    def sample(self, column: int) -> list[str]:
        return [cells[column] for cells in self._sample[:SAMPLED_ROWS] if column < len(cells)]

    def cells(self, column: int | None) -> list[str]:
        """As they stand in the file."""
        if column is None:
            return [""] * len(self.rows)
        return [row.cells[column] if column < len(row.cells) else "" for row in self.rows]

    def describe(self, column: int) -> str:
        heading = "".join(self.headings[column : column + 1])[:60]
        return f"column {column + 1}" + (f" ({heading!r})" if heading else "")

    def require_header(self) -> None:
        if self.layout.fault:
            raise ValueError(self.layout.fault)

    def column_named(self, name: str, option: str) -> int:
        if not name.isdecimal():
            self.require_header()
        if (column := about.named_column(self.headings, name)) is None:
            listed = ", ".join(map(self.describe, range(min(len(self.headings), 12))))
            raise ValueError(f"{option} {name} names no single column; there are {listed}")
        return column

    def columns_named(self, names: str, option: str) -> list[int]:
        columns = [self.column_named(name.strip(), option) for name in names.split(",")]
        if len(set(columns)) != len(columns) or len(columns) not in (2, 3):
            raise ValueError(f"{option} {names} must name two or three different columns")
        return columns

    def count_known(self) -> float:
        return self.layout.count_known(self.headings)

    def count_numbers(self) -> float:
        return len(self._sample) * len(self.numeric)

    def copied(self, columns: list[int], contents: Contents) -> list[tuple[str, list[str | float]]]:
        """Headings and cells. A column is numbers only if each would be written as it stands."""
        found: list[tuple[str, list[str | float]]] = []
        for column in columns:
            heading, cells = "".join(self.headings[column : column + 1]), self.cells(column)
            has_comma = "," in (self.source.decimal or self._marks)
            numbers = [_same_number(cell, has_comma) for cell in cells]
            texts = [re.sub(r"^'(?=\s*[-=+@])", "", cell) for cell in cells]
            if heading or any(cells):
                is_text = any(isinstance(each, str) and each for each in numbers)
                found.append((heading or f"column {column + 1}", [*texts] if is_text else numbers))
            if contents.code_page and not "".join([heading, *cells]).isascii():
                self.source.tell(
                    f"took its text to be in the code page {contents.code_page}", "encoding"
                )
        return found

    def frequency_column(self) -> int:
        """The one that is headed so, or else the first that is no count, and keeps changing."""
        for column in about.frequency_columns(self.headings):
            if column in self.numeric:
                return column
        for column in self.numeric[:-1]:
            cells = [cell for cell in self.sample(column) if is_number(cell)]
            counts = ([str(start + i) for i in range(len(cells))] for start in (0, 1))
            if cells not in counts and len(set(cells)) > min(len(cells) / 12 + 1, len(cells) - 1):
                return column
        return self.numeric[0]

    def cell_unit(self, column: int) -> str:
        """That of the first number."""
        return _unit_of(next(filter(is_number, self.sample(column)), ""))

    def ungrouped(self, column: int, usual: float = 0.0, size: float = 1.0) -> list[str]:
        """The cells, less any mark that parts thousands.

        `usual` is the size to be expected, in SI, and `size` is the unit of a cell that has none.
        """
        cells, flag = self.cells(column), self.source.decimal
        doubts = [None if isinstance(c, Exact) else _EITHER_WAY.match(clean(c)) for c in cells]
        own = _decimal_marks(cells) if flag or any(doubts) else set()
        if flag and own - {flag}:
            wrong = next(i for i, cell in enumerate(cells) if _decimal_marks([cell]) - {flag})
            raise self._fault(wrong, column, f"does not have {flag!r} as its decimal mark")
        for mark, doubt in {each[1]: each for each in doubts[::-1] if each}.items():
            first, unit = doubt[0], FREQUENCY.units.get(_unit_of(doubt.string).lower(), size)
            shown = {flag} if flag else own or self._marks
            groups = shown == {_OTHER_MARK[mark]}
            if usual and not (flag or mark in own):
                limit = usual / _TOO_SMALL / (10 if mark in shown else 1)
                groups = abs(float(first.replace(",", "."))) * float(unit) < limit
            is_plain = mark == "." and not (groups or shown or self.layout.separator == ";")
            if not (is_plain or (_OTHER_MARK[mark] if groups else mark) in shown):
                read = first.replace(mark, "" if groups else ".")
                self.source.tell(f"read {first} in {self.describe(column)} as {read}", "decimal")
            if groups:
                cells = [
                    clean(cell).replace(mark, "", 1) if each and each[1] == mark else cell
                    for cell, each in zip(cells, doubts, strict=True)
                ]
        return cells

    def _fault(self, index: int, column: int, what: str) -> ValueError:
        row = self.rows[index]
        if column >= len(row.cells):
            return ValueError(self.layout.disagreement(row, len(self.headings)))
        cell = row.cells[column][:60]
        return ValueError(
            f"line {row.line}: {cell!r} in {self.describe(column)} {what}{_hint(cell)}"
        )

    @cached_property
    def _matrix(self) -> dict[int, Array]:
        """The columns of a long table of plain numbers, at NumPy's speed. Empty for any other."""
        separator, width, data = self.layout.separator, self.layout.width, self._data
        marks = {self.source.decimal} if self.source.decimal else self._marks
        is_whole = len(self.numeric) == width
        if not data or (marks == {","} and (separator == "," or b"." in data[-2000:])):
            return {}
        if (not marks and separator == ";") or (separator == " " and not is_whole):
            return {}
        if footer := re.search(rb"(?i)[\r\n]\s*end\b.*\s*$", data[-200:]):
            data = data[: len(data) - len(footer[0])]
        try:
            with warnings.catch_warnings(action="ignore"):
                values = np.loadtxt(
                    io.BytesIO(data.replace(b",", b".") if marks == {","} else data),
                    comments=None,
                    delimiter=separator.strip(" ") or None,
                    skiprows=self.layout.start - 1,
                    usecols=None if is_whole else self.numeric,
                    quotechar='"',
                    encoding="utf-8",
                    ndmin=2,
                )
        except ValueError:
            return {}
        if not is_whole:
            body = data.split(b"\n", self.layout.start - 1)[-1]
            has_comment = re.search(rb"(?m)^ *[#%!/]", body)
            if has_comment or body.count(separator.encode()) != (width - 1) * len(values):
                return {}
        is_sound = len(values) and values.shape[1] == len(self.numeric)
        return dict(zip(self.numeric, values.T, strict=True)) if is_sound else {}

    def numbers(
        self,
        column: int,
        size: float = 1.0,
        units: Mapping[str, Decimal] | None = None,
        usual: float = 0.0,
    ) -> Array:
        """In SI, with NaN for an empty cell. `size` is the unit of a cell with none of `units`."""
        plain = self._matrix.get(column)
        if plain is not None and not np.any(np.abs(plain) < usual / size / _TOO_SMALL):
            with np.errstate(over="ignore"):
                return plain * size
        values = np.empty(len(self.rows))
        for index, cell in enumerate(self.ungrouped(column, usual, size)):
            try:
                values[index] = float(cell) * size
            except ValueError:
                values[index] = self._quantity(index, column, cell, size, units or {})
        return values

    def _quantity(
        self, index: int, column: int, cell: str, size: float, units: Mapping[str, Decimal]
    ) -> float:
        # A workbook leaves out empty cells at a row's end, but in text they may have slipped.
        is_there = column < len(self.rows[index].cells) or not self.layout.separator
        if is_there and is_nothing(cell):
            return np.nan
        try:
            value, unit, _ = read_quantity(clean(cell))
        except ValueError:
            raise self._fault(index, column, "is no number") from None
        if unit and unit not in units:
            raise self._fault(index, column, "is no number, or has the wrong unit")
        return float(value * units[unit]) if unit else float(value) * size

    def frequency_unit(self, column: int) -> str:
        """From the heading or the flag, if either has one."""
        if unit := about.frequency_unit_in(self.headings[column]):
            return unit
        if not (self.source.unit or self.cell_unit(column)):
            about.unit_in(self.headings[column], FREQUENCY)
        return self.source.unit or ""

    def hertz(self, column: int, usual: float = 0.0) -> Array:
        if unit := self.frequency_unit(column) or self.cell_unit(column):
            size = float(unit_size(unit, FREQUENCY, unit))
            return self.numbers(column, size, FREQUENCY.units, usual)
        values = self.numbers(column)
        highest = np.nanmax(values, initial=0)
        unit = "Hz" if highest >= 1e6 else "MHz" if highest >= 1e3 else "GHz"
        self.source.tell(f"took the frequencies to be in {unit}", "unit")
        return values * float(FREQUENCY.units[unit.lower()])


def _unit_of(cell: str) -> str:
    plain = unicodedata.normalize("NFKC", clean(cell))
    return re.sub(r"(?is).*[0-9][.,)]?\s*|nan|inf(inity)?", "", plain)


def _same_number(cell: str, has_comma: bool) -> str | float:
    text = cell.replace(",", ".") if has_comma and not _EITHER_WAY.match(cell) else cell
    with suppress(ValueError):
        number = int(text) if re.fullmatch("-?[0-9]{1,15}", text) else float(text)
        if np.isfinite(number) and (repr(number) == text or isinstance(cell, Exact)):
            return number
    return cell


def _hint(cell: str) -> str:
    if cell.startswith("="):
        return "; if it is a formula with no stored value, save it from a spreadsheet"
    is_negative = re.fullmatch(r"\([0-9][0-9.,eE+-]*\)|[0-9][0-9.,eE+-]*-", cell.strip())
    return "; a negative number needs a minus sign in front" if is_negative else ""
