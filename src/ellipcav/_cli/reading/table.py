"""The one reader of tables. A command only says which columns it wants."""

import io
import re
import warnings
from collections.abc import Callable, Mapping
from contextlib import suppress
from decimal import Decimal
from functools import cached_property

import numpy as np

from ..._input.arrays import Array
from ..._input.labels import looks_like_label
from ..units import FREQUENCY, read_quantity, unit_size
from ..workbook import Exact, read_sheets
from . import headings as about
from .header import SAMPLED_ROWS, Layout, data_rows, find_layout
from .rows import (
    COMMENT_MARKS,
    SEPARATORS,
    Row,
    clean,
    is_nothing,
    is_number,
    json_cells,
    row_of,
    rows_in,
    split_lines,
)
from .source import Contents, Source

# The header is sought in this many lines and bytes, which leaves room for any preamble.
_HEAD_LINES, _HEAD_BYTES = 1000, 300_000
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
    """`head` is the first rows, `read_all` gives them all, and `data` is the text of a long file."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        head: list[Row],
        read_all: Callable[[], list[Row]],
        data: bytes = b"",
    ) -> None:
        self.source, self.layout, self._read_all, self._data = source, layout, read_all, data
        self.is_long = len(data) > _HEAD_BYTES
        self.preamble = " ".join(" ".join(row.cells) for row in head if row.line < layout.start)
        below = (row for row in head if row.line >= layout.start and not row.is_comment)
        self._sample = [cells for row in below if (cells := layout.cells_of(row))]
        self.headings = list(layout.headings) or [""] * layout.width
        filled = (
            [c for c in self.sample(i) if not is_nothing(c)] for i in range(len(self.headings))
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
        """Headings and cells. A column becomes numbers only if each would be written as it stands."""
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
        """The one that is headed so, or else the first that is neither a count nor constant."""
        for column in about.frequency_columns(self.headings):
            if column in self.numeric:
                return column
        for column in self.numeric[:-1]:
            cells = [cell for cell in self.sample(column) if is_number(cell)]
            counts = ([str(start + i) for i in range(len(cells))] for start in (0, 1))
            if cells not in counts and len(set(cells[:5])) >= min(len(cells), 2):
                return column
        return self.numeric[0]

    def cell_unit(self, column: int) -> str:
        """That of the first number."""
        cells = (clean(cell) for cell in self.sample(column) if is_number(cell))
        return re.sub(r"(?is).*[0-9][.,)]?\s*|nan|inf(inity)?", "", next(cells, ""))

    def ungrouped(self, column: int, usual: float = 0.0) -> list[str]:
        """The cells, less any mark that parts thousands. `usual` is the size to be expected."""
        cells, flag = self.cells(column), self.source.decimal
        doubts = [None if isinstance(c, Exact) else _EITHER_WAY.match(clean(c)) for c in cells]
        own = _decimal_marks(cells) if flag or any(doubts) else set()
        if flag and own - {flag}:
            wrong = next(i for i, cell in enumerate(cells) if _decimal_marks([cell]) - {flag})
            raise self._fault(wrong, column, f"does not have {flag!r} as its decimal mark")
        for mark, first in {doubt[1]: doubt[0] for doubt in doubts[::-1] if doubt}.items():
            shown = {flag} if flag else own or self._marks
            groups = shown == {_OTHER_MARK[mark]}
            if usual and not (flag or mark in own):
                limit = usual / _TOO_SMALL / (10 if mark in shown else 1)
                groups = abs(float(first.replace(",", "."))) < limit
            is_plain = mark == "." and not (groups or shown or self.layout.separator == ";")
            if not (is_plain or (_OTHER_MARK[mark] if groups else mark) in shown):
                read = first.replace(mark, "" if groups else ".")
                self.source.tell(f"read {first} in {self.describe(column)} as {read}", "decimal")
            if groups:
                cells = [
                    clean(cell).replace(mark, "", 1) if doubt and doubt[1] == mark else cell
                    for cell, doubt in zip(cells, doubts, strict=True)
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
        for index, cell in enumerate(self.ungrouped(column, usual / size)):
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


def _same_number(cell: str, has_comma: bool) -> str | float:
    text = cell.replace(",", ".") if has_comma and not _EITHER_WAY.match(cell) else cell
    with suppress(ValueError):
        number = int(text) if re.fullmatch("-?[0-9]{1,15}", text) else float(text)
        if np.isfinite(number) and (repr(number) == text or isinstance(cell, Exact)):
            return number
    return cell


def _hint(cell: str) -> str:
    if re.fullmatch(r"\([0-9][0-9.,eE+-]*\)|[0-9][0-9.,eE+-]*-", cell.strip()):
        return "; a negative number needs a minus sign in front"
    return (
        "; if it is a formula with no stored value, save it from a spreadsheet"
        * cell.startswith("=")
    )


def _head(data: bytes) -> tuple[list[str], bool]:
    """The lines that show the layout, and whether they are all."""
    lines = split_lines(data[:_HEAD_BYTES])
    if len(data) <= _HEAD_BYTES and len(lines) <= _HEAD_LINES:
        return lines, True
    # The data have begun once enough lines have as many numbers as a late one.
    lines = lines[:-1] or lines
    count_in = re.compile(r"(?<![\w.])[0-9][0-9.]*(?:[eE][-+]?[0-9]+)?").findall
    usual, alike = len(count_in(lines[len(lines) * 3 // 4])), 0
    for index, line in enumerate(lines[:_HEAD_LINES]):
        alike += len(count_in(line)) == usual
        if alike > SAMPLED_ROWS:
            return lines[: index + 1], False
    return lines[:_HEAD_LINES], False


def _merit(layout: Layout, rows: list[Row]) -> tuple[bool, int]:
    """Of a separator: a known header that fits, and many numbers with few pieces of numbers."""
    cells = [cell for row in rows[-SAMPLED_ROWS:] if not row.is_comment for cell in row.cells]
    pieces = [
        cell for cell in cells if re.fullmatch(r"[-+.,;|\s0-9eE]*[0-9][-+.,;|\s0-9eE]*", cell)
    ]
    values = sum(is_number(cell) or looks_like_label(cell) for cell in cells)
    is_headed = layout.count_known(list(layout.headings)) > 0
    if layout.separator == "\t" and "" in layout.headings[1:-1]:
        is_headed &= len(layout.headings) <= layout.width  # or else tabs only align the cells
    return is_headed, values - 2 * sum(not is_number(cell) for cell in pieces)


def _text_table(data: bytes, source: Source, marks: tuple[str, ...]) -> Table | None:
    lines, is_all = _head(data)
    text, tried = "".join(lines), []
    stated = re.match(r'(?i)"?sep=([\t;|,])', text)
    given = source.separator or (stated and stated[1])
    for separator in [given] if given else [e for e in SEPARATORS.values() if e in text + " "]:
        rows = list(rows_in(lines, separator, marks))
        if layout := find_layout(rows, separator, source.header):
            tried.append((_merit(layout, rows), layout, rows))
    if not tried:
        return None
    _, layout, rows = max(tried, key=lambda each: each[0])
    if not (given or layout.headings) and layout.separator == "," and layout.width == 2:
        cells = (
            ",".join(row.cells) for row in rows if row.line >= layout.start and not row.is_comment
        )
        if all(re.fullmatch(r"[0-9]{1,6}(,[0-9]+)? ?[a-zA-Z]*", cell) for cell in cells):
            source.tell("took the commas to be decimal marks", "separator")
            return _text_table(data, source._replace(separator=" "), marks)

    def read_all() -> list[Row]:
        return rows if is_all else list(rows_in(split_lines(data), layout.separator, marks))

    return Table(source, layout, rows, read_all, b"" if is_all else data)


def table_of_cells(cells: list[list[str]], source: Source, marks: tuple[str, ...]) -> Table | None:
    rows = [row_of(line, row, marks) for line, row in enumerate(cells, 1) if "".join(row).strip()]
    head, width = rows[:_HEAD_LINES], max(map(len, cells[:_HEAD_LINES]), default=0)
    for row in head:
        row.cells.extend([""] * (width - len(row.cells)))
    layout = find_layout(head, "", source.header)
    return layout and Table(source, layout, head, lambda: rows)


def _sheet_table(
    data: bytes, source: Source, marks: tuple[str, ...], wants: Callable[[Table], float]
) -> Table | None:
    sheets = read_sheets(data, source.sheet)
    tables = {
        title: table for title, cells in sheets if (table := table_of_cells(cells, source, marks))
    }
    title = max(tables, key=lambda title: wants(tables[title]), default="")
    if title:
        source.tell(f"took the sheet {title!r}", "sheet")
    return tables.get(title)


def read_table(contents: Contents, source: Source, wants: Callable[[Table], float]) -> Table:
    """Of a workbook, the first of the sheets to which `wants` gives the highest score."""
    marks = COMMENT_MARKS if source.comment is None else tuple(source.comment.split())
    if contents.is_workbook:
        table = _sheet_table(contents.data, source, marks, wants)
    elif re.match(rb"\s*[\[{]", contents.data) and (cells := json_cells(contents.data)):
        table = table_of_cells(cells, source, marks)
    else:
        table = _text_table(contents.data, source, marks)
    if table is None:
        raise ValueError(
            "it holds no table of numbers; a formula needs a stored value, and rows that start "
            f"with {', '.join(COMMENT_MARKS)} need {source.prefix}comment none"
        )
    return table
