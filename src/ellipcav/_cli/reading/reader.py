"""The one reader of tables: from a file's contents to its separator, header and rows."""

import re
from collections.abc import Callable

from ..._input.labels import looks_like_label
from ..workbook import read_sheets
from .header import SAMPLED_ROWS, Layout, find_layout
from .rows import (
    COMMENT_MARKS,
    SEPARATORS,
    Row,
    is_number,
    json_cells,
    row_of,
    rows_in,
    split_lines,
)
from .source import Contents, Source
from .table import Table

# The header is sought in this many lines and bytes, which leaves room for any preamble.
_HEAD_LINES, _HEAD_BYTES = 1000, 100_000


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
            if 1 < layout.width == len(layout.numeric) == len(layout.headings) and tried[-1][0][0]:
                break  # every cell is a number, under a known header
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
