"""Which rows of a file are the header, and which are the data."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from ..._input.labels import looks_like_label
from ..._messages.text import some_of
from ..units import is_unit
from . import aligned
from . import headings as about
from .rows import Row, clean, is_nothing, is_number, numeric_columns
from .source import Source

# So many of the last rows show what a row of data looks like.
SAMPLED_ROWS = 60
_SILENT = re.compile(r"(?i)[-–—=:+|_\s]*|(begin|end)\b.*")


def lines_of(numbers: list[int]) -> str:
    return f"line{'s' * (len(numbers) > 1)} {some_of(numbers)}"


def _count_values(cells: list[str]) -> int:
    return sum(is_number(cell) or looks_like_label(cell) for cell in cells)


def _count_units(cells: list[str]) -> int:
    return sum(is_unit(cell.strip("()[] ")) for cell in cells)


class Layout(NamedTuple):
    separator: str
    """Empty if the file has cells of its own."""
    numeric: tuple[int, ...]
    """The columns in which the commonest kind of row has numbers."""
    width: int
    start: int = 0
    """The first line after the header."""
    header: Row | None = None
    headings: tuple[str, ...] = ()
    spans: tuple[aligned.Cell, ...] = ()
    fault: str = ""
    """Why a header could not be used."""

    def is_typical(self, cells: list[str]) -> bool:
        there = self.numeric[-1] < len(cells)
        return there and 2 * sum(is_number(cells[i]) for i in self.numeric) >= len(self.numeric)

    def count_known(self, cells: list[str]) -> int:
        """Headings that some command reads, over the numbers or for the labels, less any data."""
        if all(map(is_number, cells)):
            return -len(cells)
        known = sum(about.is_known(cells[i]) for i in self.numeric if i < len(cells))
        return known + (about.label_column(cells) is not None) - _count_values(cells)

    def cells_of(self, row: Row) -> list[str] | None:
        """One for each heading, or None if spaces leave that unclear."""
        cells, count = row.cells, len(self.headings) or self.width
        if self.spans:
            return aligned.cells_under(row.text, cells, self.spans)
        for at in range(len(cells) - 2 if self.separator == "," and len(cells) > count + 1 else 0):
            # The commas of a label such as eTE1,1,12 are no separators.
            if looks_like_label(label := ",".join(cells[at : at + 3])):
                return [*cells[:at], label, *cells[at + 3 :]]
        return cells

    def under(self, header: Row, sample: list[Row]) -> "Layout":
        """With this header if the typical rows fit it, and otherwise with the fault."""
        found = self._replace(header=header, start=header.line + 1)
        for spans in aligned.header_splits(header.text) if header.text else [[]]:
            headings = tuple(span.text for span in spans) or tuple(map(clean, header.cells))
            trial = found._replace(headings=headings, spans=tuple(spans))
            placed = [trial.cells_of(row) for row in sample]
            fitting = [each for each in placed if each and not _count_values(each[len(headings) :])]
            if 2 * len(fitting) > len(sample):
                commonest = Counter(map(numeric_columns, fitting)).most_common(1)[0][0]
                return trial._replace(numeric=commonest or self.numeric)
        return found._replace(fault=found.disagreement(sample[0], len(header.cells)))

    def disagreement(self, row: Row, count: int) -> str:
        where = f"the header on line {self.header.line}" if self.header else "the other rows"
        pairs = zip(row.cells, row.cells[1:], strict=False) if len(row.cells) > count else ()
        for number in map(",".join, pairs if self.separator == "," else ()):
            if re.fullmatch(r"-?[0-9]{1,6},[0-9]+ ?[a-zA-Z]*", number):
                return (
                    f"line {row.line}: {number} is split in two, because commas separate the "
                    "columns; use a decimal point, or semicolons between the columns"
                )
        return (
            f"line {row.line} disagrees with {where}: it has {len(row.cells)} cells for {count} "
            "columns; give each one heading, and part them by commas, tabs or two spaces"
        )


def _with_units(found: Layout, rows: list[Row]) -> Layout:
    """Move a row of units that stands under the header into it."""
    below = next((row for row in rows if row.line >= found.start), None)
    cells = found.cells_of(below) if below and found.headings else None
    if not (below and cells and _count_units(cells)) or _count_values(
        [c for c in cells if c != "1"]
    ):
        return found
    units = [*map(clean, cells), *[""] * len(found.headings)]
    headings = (f"{name} {unit}".strip() for name, unit in zip(found.headings, units, strict=False))
    return found._replace(headings=tuple(headings), start=below.line + 1)


def _likeliest_header(bare: Layout, above: list[Row], sample: list[Row]) -> Layout | None:
    """One that fits the rows comes first, then one with known headings, no comment, the nearest."""
    ranked = []
    for index, row in enumerate(above):
        filled = [cell for cell in row.cells if not is_nothing(cell)]
        is_known = bare.count_known(row.cells) > 0
        is_near = index >= len(above) - 4 and not (
            _count_values(filled) or any(row.cells[bare.width :])
        )
        if filled and (is_known or is_near) and not _SILENT.fullmatch("".join(filled)):
            found = bare.under(row, sample)
            is_units = all(
                _count_units([cell]) or len(cell) < 2 or cell[0] in "([" for cell in filled
            )
            is_units &= bool(_count_units(filled))
            if not found.fault or (is_known and len(filled) > 1 and not row.is_comment):
                ranked.append(
                    ((not found.fault, not is_units, is_known, not row.is_comment, index), found)
                )
    return max(ranked, key=lambda pair: pair[0])[1] if ranked else None


def find_layout(rows: list[Row], separator: str, header_line: int | None) -> Layout | None:
    """From the rows at a file's start. None if they hold no numbers."""
    plain = [row for row in rows if not row.is_comment and row.line > (header_line or 0)]
    kinds = Counter(numeric_columns(row.cells) for row in reversed(plain[-SAMPLED_ROWS:]))
    if not (numeric := max(kinds, key=lambda kind: kinds[kind] * len(kind), default=())):
        return None
    sample = [row for row in plain[-SAMPLED_ROWS:] if numeric_columns(row.cells) == numeric]
    bare = Layout(
        separator, numeric, Counter(len(row.cells) for row in sample).most_common(1)[0][0]
    )
    if header_line:
        if not (named := [row for row in rows if row.line == header_line]):
            raise ValueError(f"line {header_line} is named as the header, but is empty")
        return _with_units(bare.under(named[0], sample), rows)

    known = [bare.count_known(row.cells) for row in plain]
    is_data = [bare.is_typical(row.cells) and n <= 0 for row, n in zip(plain, known, strict=True)]
    first = is_data.index(True) if True in is_data else plain.index(sample[0])
    # A line or two of settings above the header can look like data.
    later = next((i for i in range(first, len(plain)) if known[i] > 1), 0)
    has_labels = any(looks_like_label(cell) for row in plain[:later] for cell in row.cells)
    if later and True in is_data[later:] and sum(is_data[:later]) <= 2 and not has_labels:
        first = is_data.index(True, later) if header_line is None else first
    above = [row for row in rows if row.line < plain[first].line]
    if header_line is None and (found := _likeliest_header(bare, above, sample)):
        return _with_units(found, rows)
    while (
        first
        and len(plain[first - 1].cells) == bare.width
        and _count_values(plain[first - 1].cells)
    ):
        first -= 1
    return bare._replace(start=plain[first].line)


def data_rows(rows: Iterable[Row], layout: Layout, source: Source) -> list[Row]:
    """Any other row that may be data is named in a warning."""
    kept, count = [], len(layout.headings) or layout.width
    skipped: dict[tuple[str, str], list[int]] = {}

    def skip(row: Row, why: str, flag: str = "") -> None:
        skipped.setdefault((why, flag), []).append(row.line)

    for row in rows:
        if row.is_comment or row.line < layout.start:
            if layout.is_typical(row.cells) and layout.width <= len(row.cells) <= count + 1:
                if row.is_comment:
                    skip(row, "with what looks like data after a comment mark", "comment none")
                elif row != layout.header:
                    skip(row, "with what looks like data above the header", "header")
            continue
        cells = layout.cells_of(row)
        if (cells and layout.is_typical(cells)) or _count_values(cells or row.cells[:2]):
            if cells is None or (len(cells) > count and _count_values(cells[count:])):
                raise ValueError(layout.disagreement(row, count))
            kept.append(Row(row.line, cells))
            if any(layout.is_typical(_swallowed(cell, layout)) for cell in cells if "\n" in cell):
                source.tell(f"a quote on line {row.line} takes in lines that look like data")
        elif _SILENT.fullmatch("".join(row.cells)) or row.cells == getattr(
            layout.header, "cells", None
        ):
            continue
        elif kept and layout.count_known(row.cells) > 1:
            source.tell(f"stopped at line {row.line}, where another table starts", "header")
            break
        elif (
            cells
            and cells[1:]
            and all(map(is_nothing, [cells[i] for i in layout.numeric if i < len(cells)]))
        ):
            kept.append(Row(row.line, cells))
        else:
            skip(row, "with no number")
    for (why, flag), lines in skipped.items():
        source.tell(f"skipped {lines_of(lines)}, {why}", flag)
    return kept


def _swallowed(cell: str, layout: Layout) -> list[str]:
    return cell.split("\n")[1].split(layout.separator or None)
