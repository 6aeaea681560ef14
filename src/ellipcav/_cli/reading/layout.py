"""Find the columns of labels, frequencies and uncertainties in a table of unknown shape."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ..._input.labels import looks_like_label
from ..units import FREQUENCY, read_with_error
from . import aligned
from . import headings as about
from .spreadsheet import SPACES, Row, Table

# A header is sought this far down, which leaves room for an instrument's preamble.
_SEARCHED_ROWS = 1000


class ColumnNames(NamedTuple):
    """What the user has named, each by its heading or number."""

    mode: str | None = None
    frequency: str | None = None
    uncertainty: str | None = None


class Layout(NamedTuple):
    delimiter: str
    headings: list[str]
    """Empty if there is no header."""
    rows: list[Row]
    label: int | None
    frequency: int
    uncertainty: int | None = None
    unit_column: int | None = None


class NoTable(ValueError):
    """Nothing in the sheet looks like measurements."""


class _Disagreement(ValueError):
    """A header does not match its rows, though split in another way it may."""


def is_frequency(cell: str) -> bool:
    try:
        return read_with_error(cell)[0].unit in ("", *FREQUENCY.units)
    except ValueError:
        return False


def _holds_data(cells: list[str]) -> bool:
    return any(looks_like_label(cell) or is_frequency(cell) for cell in cells)


def _is_rule(row: Row) -> bool:
    return not "".join(row.cells).strip("-–—=:+|_ ")


def _disagreement(header: Row, row: Row, how: str) -> _Disagreement:
    return _Disagreement(
        f"line {row.line} disagrees with the header on line {header.line}: {how}; give every "
        "column one heading, and part the columns by commas, tabs or two spaces"
    )


def _split_like(header: Row, headings: list[aligned.Cell], body: list[Row]) -> Iterator[Row]:
    label = about.label_column([heading.text for heading in headings])
    words = [[cell.text for cell in aligned.splits(row.cells[0])[-1]] for row in body]
    for row, own in zip(body, words, strict=True):
        cells = aligned.cells_under(row.cells[0], headings)
        if cells is None and label is not None:
            # The label's place shows that only a row number, or the last columns, lack their match.
            is_numbered = len(own) == len(headings) + 1 and own[0].isdecimal()
            if is_numbered and looks_like_label(own[label + 1]):
                cells = own[1:]
            elif label == 0 and max(map(len, words[:_SEARCHED_ROWS])) == 2:
                cells = own
        if cells is not None:
            yield Row(row.line, cells, len(cells))
        elif any(map(looks_like_label, own)) or is_frequency(own[0]):
            how = f"it has {len(own)} cells for {len(headings)} headings"
            raise _disagreement(header, row, how)


def _rejoined(row: Row, width: int) -> Row:
    """Mend a label such as eTE1,1,12 that the separating commas have split."""
    for at in range(len(row.cells) - 2 if row.width >= width + 2 else 0):
        label = ",".join(row.cells[at : at + 3])
        if looks_like_label(label):
            return Row(row.line, [*row.cells[:at], label, *row.cells[at + 3 :]], row.width - 2)
    return row


def _check_widths(header: Row, layout: Layout, is_named: bool) -> None:
    """Refuse where a cell may have slipped under the wrong heading."""
    count = len(layout.headings)
    for row in layout.rows:
        number = ",".join(row.cells[layout.frequency : layout.frequency + 2])
        is_split = re.fullmatch(r"[0-9]+,[0-9][0-9.]* ?[a-zA-Z]*", number)
        if layout.delimiter == "," and row.width > header.width and is_split:
            raise _Disagreement(
                f"line {row.line}: {number} is split in two, because commas separate the columns; "
                "use a decimal point, or semicolons between the columns"
            )
        if not is_named and row.width > header.width and _holds_data(row.cells[count:]):
            raise _disagreement(header, row, f"it has {len(row.cells)} cells for {count} headings")
    widest = max(layout.rows, key=lambda row: row.width, default=header)
    could_slip = layout.frequency > (layout.label is not None) and layout.delimiter
    is_note = re.search("note|comment|remark", layout.headings[-1].lower())
    if widest.width < count - bool(is_note) and could_slip and not is_named:
        raise _disagreement(header, widest, f"it has {widest.width} cells for {count} headings")
    if layout.delimiter == "\t" and "" in layout.headings[1 : layout.frequency]:
        for row in layout.rows:
            if not row.cell(layout.frequency) and _holds_data(row.cells[1 : layout.frequency]):
                raise _disagreement(header, row, "its tabs align the cells, but do not count them")


def _column(headings: list[str], name: str | None, option: str, default: int | None) -> int | None:
    if name is None:
        return default
    if name.lower() == "none" and option != "frequency":
        return None
    column = about.named_column(headings, name)
    if column is None:
        listed = ", ".join(map(repr, headings)) if any(headings) else f"1 to {len(headings)}"
        raise ValueError(f"--{option}-column {name} names no single column; they are {listed}")
    return column


def _labelled_column(rows: list[Row], default: int | None) -> int | None:
    """The cells know better than the headings where the labels are."""
    if any(looks_like_label(row.cell(default)) for row in rows[:_SEARCHED_ROWS]):
        return default
    cells = (pair for row in rows[:_SEARCHED_ROWS] for pair in enumerate(row.cells))
    return next((index for index, cell in cells if looks_like_label(cell)), default)


def _with_units_row(headings: list[str], rows: list[Row]) -> tuple[list[str], list[Row]]:
    """Move a row of units that stands under the header into it."""
    if not rows or _holds_data(rows[0].cells):
        return headings, rows
    if not any(about.frequency_unit_in(cell) and len(cell) < 8 for cell in rows[0].cells):
        return headings, rows
    return [f"{text} {rows[0].cell(i)}".strip() for i, text in enumerate(headings)], rows[1:]


def _may_be_header(headings: list[str], names: ColumnNames) -> bool:
    if _holds_data(headings):
        return False
    if names.frequency is None:
        return bool(about.frequency_columns(headings))
    return about.named_column(headings, names.frequency) is not None


def _under_header(
    header: Row, rows: list[Row], delimiter: str, names: ColumnNames
) -> Layout | None:
    """A title may use the same words as a header, but has no data under them."""
    rows = [_rejoined(row, header.width) if delimiter == "," else row for row in rows]
    headings, rows = _with_units_row(header.cells, rows)
    rows = [row for row in rows if row.cells != header.cells]
    named = _column(headings, names.frequency, "frequency", None)
    columns = about.frequency_columns(headings) if named is None else [named]
    if not columns:
        return None
    frequency, label = columns[0], about.label_column(headings)
    if label in (None, frequency):
        if not rows or not is_frequency(rows[0].cell(frequency)):
            return None
        label = None
    if len(columns) > 1:
        listed = " and ".join(repr(headings[index]) for index in columns)
        raise ValueError(
            f"line {header.line}: {listed} could each be the frequency; "
            "name one with --frequency-column"
        )
    uncertainty = about.uncertainty_column(headings, frequency)
    layout = Layout(
        delimiter,
        headings,
        rows,
        _column(headings, names.mode, "mode", _labelled_column(rows, label)),
        frequency,
        _column(headings, names.uncertainty, "uncertainty", uncertainty),
        about.unit_column(headings),
    )
    _check_widths(header, layout, is_named=(names.frequency or "").isdecimal())
    return layout


def _splits_a_heading(spans: list[aligned.Cell]) -> bool:
    """Whether the word just before the frequency's heading may be a part of it."""
    return any(
        spans[column].start - spans[column - 1].stop == 1
        and not about.stands_alone(spans[column - 1].text)
        for column in about.frequency_columns([span.text for span in spans])
        if column
    )


def _headed_at(table: Table, index: int, names: ColumnNames) -> Layout | None:
    """The layout if this row is the header."""
    header = table.rows[index]
    ways = aligned.splits(header.cells[0]) if table.delimiter == SPACES else [[]]
    problem = None
    for spans in ways:
        cells = [span.text for span in spans] or header.cells
        if not _may_be_header(cells, names) or (len(ways[0]) > 1 and _splits_a_heading(spans)):
            continue
        body = [row for row in table.rows[index + 1 :] if not (row.is_comment or _is_rule(row))]
        try:
            if spans:
                body = list(_split_like(header, spans, body))
            split = Row(header.line, cells, len(spans) or header.width)
            if layout := _under_header(split, body, table.delimiter, names):
                return layout
        except _Disagreement as error:
            # One cell of several words is a title as likely as a header.
            if about.label_column(cells) is not None or (len(cells) > 1 and spans is ways[0]):
                problem = problem or error
    if problem:
        raise problem
    return None


def _plain_rows(table: Table, start: int, stop: int | None = None) -> list[Row]:
    rows = [row for row in table.rows[start:stop] if not row.is_comment]
    if table.delimiter != SPACES:
        return rows
    split = ((row.line, aligned.splits(row.cells[0])[-1]) for row in rows)
    return [Row(line, [cell.text for cell in cells], len(cells)) for line, cells in split]


def _starts_data(table: Table, index: int) -> bool:
    return any(
        any(map(looks_like_label, row.cells[:2])) and any(map(is_frequency, row.cells[1:]))
        for row in _plain_rows(table, index, index + 1)
    )


def _headless_at(table: Table, index: int, names: ColumnNames) -> Layout | None:
    """The layout if the data start at this row: a frequency, labelled or alone."""
    for row in _plain_rows(table, index, index + 1):
        labels = [i for i, cell in enumerate(row.cells) if looks_like_label(cell)]
        numbers = [i for i, cell in enumerate(row.cells) if is_frequency(cell)]
        is_named = (names.frequency or "").isdecimal() and int(names.frequency or 0) - 1 in numbers
        if not (is_named or (labels and len(row.cells) > 1) or (numbers and len(row.cells) == 1)):
            return None
        blank = [""] * len(row.cells)
        numbers = [i for i in numbers if read_with_error(row.cells[i])[0].unit] or numbers
        only = numbers[0] if len(numbers) == 1 else None
        frequency = _column(blank, names.frequency, "frequency", only)
        if frequency is None:
            raise ValueError(
                f"line {row.line}: it is not clear which cell is the frequency; add a header such "
                "as 'mode,frequency (GHz)', or give its number with --frequency-column"
            )
        layout = Layout(
            table.delimiter,
            [],
            [_rejoined(each, row.width) for each in _plain_rows(table, index)],
            _column(blank, names.mode, "mode", labels[0] if labels else None),
            frequency,
            _column(blank, names.uncertainty, "uncertainty", None),
        )
        _check_widths(row, layout._replace(headings=blank), is_named=True)
        return layout
    return None


def _find_header(starts: list[tuple[Table, int]], names: ColumnNames) -> Layout | None:
    problem = None
    for table, index in starts:
        if problem and table.rows[index].line > problem[0]:
            break
        try:
            if layout := _headed_at(table, index, names):
                return layout
        except _Disagreement as error:
            problem = problem or (table.rows[index].line, error)
    if problem:
        raise problem[1]
    return None


def find_layout(tables: list[Table], names: ColumnNames) -> Layout:
    """Try every way to split a line before the next line, so that no data are passed over."""
    starts = sorted(
        ((table, index) for table in tables for index in range(len(table.rows[:_SEARCHED_ROWS]))),
        key=lambda start: start[0].rows[start[1]].line,
    )
    # No header further down may hide data that have begun.
    begun = next((table.rows[i].line for table, i in starts if _starts_data(table, i)), None)
    above = [(table, i) for table, i in starts if begun is None or table.rows[i].line < begun]
    plain = [(table, i) for table, i in above if not table.rows[i].is_comment]
    # A header may also be the last comment before the first row of data.
    commented = [
        (table, i)
        for table, i in above
        if table.rows[i].is_comment and any(map(_holds_data, _cells_after(table, i)))
    ]
    for group in (plain, commented):
        if layout := _find_header(group, names):
            return layout
    for table, index in starts:
        if layout := _headless_at(table, index, names):
            return layout
    if names.frequency is not None:
        raise NoTable(f"--frequency-column {names.frequency} names no single column of numbers")
    raise NoTable(
        "line 1 onward holds no column of frequencies; start with a header such as "
        "'mode,frequency (GHz)', or name the column with --frequency-column"
    )


def _cells_after(table: Table, index: int) -> list[list[str]]:
    following = next(
        (i for i in range(index + 1, len(table.rows)) if not _is_rule(table.rows[i])), 0
    )
    return [row.cells for row in _plain_rows(table, following, following + 1)] if following else []
