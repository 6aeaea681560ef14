"""A command's result, and its forms: a table, CSV, TSV, JSON or a workbook."""

import codecs
import csv
import itertools
import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TextIO, cast

import numpy as np

from ..._messages.progress import track
from ..._messages.text import format_table, frequency_unit, length_unit
from ..workbook import MAX_SHEET_ROWS, write_sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHUNK_ROWS = 20_000
_FORMULA = re.compile(r"(?![-+][0-9.,]*([eE][-+]?[0-9]+)?\Z)\s*[-=+@]")


class Column(NamedTuple):
    name: str
    unit: str = ""  # SI
    style: str = ".9g"  # for the table; the other forms keep every digit
    place: int = 0  # tells apart copied columns that share a heading

    @property
    def heading(self) -> str:
        return f"{self.name} ({self.unit})" if self.unit else self.name


@dataclass
class Report:
    columns: Sequence[Column]
    row_count: int
    rows: Callable[[slice], Sequence[Any]]
    """The values of each column in a range of rows. Long reports are never held whole."""
    summary: dict[Column, Any] = field(default_factory=dict)
    draw: Callable[["Figure"], object] | None = None
    write_vtk: Callable[[BinaryIO], None] | None = None
    nothing: str = "no modes"

    def chunks(self, show_progress: bool) -> Iterator[list[list[Any]]]:
        with ExitStack() as stack:
            advance = stack.enter_context(track("rows", self.row_count)) if show_progress else None
            for start in range(0, self.row_count, CHUNK_ROWS):
                span = slice(start, min(start + CHUNK_ROWS, self.row_count))
                yield [_plain(values) for values in self.rows(span)]
                if advance:
                    advance(span.stop - start)


def _plain(values: Any) -> list[Any]:
    """A list may mix text with numbers, which an array would make alike."""
    if isinstance(values, np.ndarray):
        return values.tolist()
    return [each.item() if isinstance(each, np.generic) else each for each in values]


def copied_columns(copied: Iterable[tuple[str, Any]], own: Iterable[Column]) -> dict[Column, Any]:
    """Those of an input. One that has a result's heading is marked as given."""
    taken = {column.heading for column in own}
    return {
        Column(heading + " (given)" * (heading in taken), "", "", place): cells
        for place, (heading, cells) in enumerate(copied, 1)
    }


def report_of(table: dict[Column, Any], **extras: Any) -> Report:
    """A report on columns that are already computed."""
    values = list(table.values())
    return Report(
        list(table), len(values[0]), lambda span: [each[span] for each in values], **extras
    )


def _readable(column: Column, values: list[Any]) -> tuple[Column, float]:
    """The column in a unit that suits these values, and that unit's size."""
    choose = {"Hz": frequency_unit, "m": length_unit}.get(column.unit)
    if choose is None:
        return column, 1
    sizes = [abs(value) for value in values if math.isfinite(value) and value]
    unit, size = choose(max(sizes, default=1e9 if column.unit == "Hz" else 1e-3))
    return column._replace(unit=unit.replace("µ", "u")), size


def _cell(value: Any, column: Column, size: float) -> str:
    if isinstance(value, float):
        return format(value / size + 0.0, column.style)
    return _visible(str(value))


def _visible(text: str) -> str:
    """A control character would break the table, or command the terminal."""
    return re.sub("[\0-\x1f\x7f-\x9f]", lambda control: repr(control[0])[1:-1], text)


def _write_table(report: Report, chunks: Iterable[list[list[Any]]], out: TextIO) -> None:
    width = max((len(column.name) for column in report.summary), default=0)
    for column, value in report.summary.items():
        alike = [each for other, each in report.summary.items() if other.unit == column.unit]
        shown, size = _readable(column, alike)
        print(f"{column.name:{width}}  {_cell(value, shown, size)} {shown.unit}".rstrip(), file=out)
    if report.summary:
        print(file=out)
    if not report.row_count:
        print(report.nothing, file=out)
    units: list[tuple[Column, float]] = []
    for chunk in chunks:
        if units:
            print(file=out)
        units = units or [_readable(*pair) for pair in zip(report.columns, chunk, strict=True)]
        cells = [
            (_visible(column.heading), [_cell(value, column, size) for value in values])
            for (column, size), values in zip(units, chunk, strict=True)
        ]
        print(format_table(cells), file=out)


def _inert(text: str) -> str:
    """Keep a spreadsheet from running text as a formula. A signed number is none."""
    return "'" + text if _FORMULA.match(text) else text


def _rectangle(
    report: Report, chunks: Iterable[list[list[Any]]], guard: Callable[[str], str] = str
) -> Iterator[Iterable[Any]]:
    """The headings and then each row, with the summary as constant columns."""
    yield [guard(column.heading) for column in (*report.columns, *report.summary)]
    for chunk in chunks:
        chunk += [[value] * len(chunk[0]) for value in report.summary.values()]
        guarded = (
            map(guard, values) if all(isinstance(each, str) for each in values) else values
            for values in chunk
        )
        yield from zip(*guarded, strict=True)


def _write_csv(
    report: Report, chunks: Iterable[list[list[Any]]], out: TextIO, delimiter: str = ","
) -> None:
    # The writer quotes a carriage return only if its own lines end in one.
    lines = SimpleNamespace(write=lambda line: out.write(line[:-2] + "\n"))
    csv.writer(lines, delimiter=delimiter).writerows(_rectangle(report, chunks, _inert))


def _json_keys(columns: Iterable[Column]) -> list[str]:
    """An object can have a key only once, so a repeated heading gets a number."""
    keys: list[str] = []
    for column in columns:
        numbered = (f"{column.heading} ({number})" for number in itertools.count(2))
        keys.append(next(k for k in itertools.chain([column.heading], numbered) if k not in keys))
    return keys


def _json_object(keys: list[str], values: Iterable[Any]) -> str:
    """JSON has no inf or NaN, so both become null."""
    return json.dumps(
        {
            key: None if isinstance(value, float) and not math.isfinite(value) else value
            for key, value in zip(keys, values, strict=True)
        }
    )


def _write_json(report: Report, chunks: Iterable[list[list[Any]]], out: TextIO) -> None:
    summary = _json_object(_json_keys(report.summary), report.summary.values())
    out.write(f'{{"summary": {summary}, "rows": [')
    separator, keys = "\n", _json_keys(report.columns)
    for chunk in chunks:
        out.write(
            separator + ",\n".join(_json_object(keys, row) for row in zip(*chunk, strict=True))
        )
        separator = ",\n"
    out.write("\n]}\n")


_WRITERS: dict[str, Callable[[Report, Iterable[list[list[Any]]], TextIO], None]] = {
    "table": _write_table,
    "csv": _write_csv,
    "tsv": partial(_write_csv, delimiter="\t"),
    "json": _write_json,
}


def write_report(report: Report, form: str, stream: BinaryIO) -> None:
    # Rows on a terminal show their own progress, and a bar would break into them.
    chunks = report.chunks(show_progress=not stream.isatty())
    if form == "vtk" and report.write_vtk:
        report.write_vtk(stream)
    elif form == "xlsx":
        if report.row_count >= MAX_SHEET_ROWS:
            raise ValueError(
                f"{report.row_count:,} rows are past a workbook's limit of {MAX_SHEET_ROWS - 1:,}; "
                "write CSV instead"
            )
        write_sheet(_rectangle(report, chunks), stream)
    else:
        # Unlike a TextIOWrapper, this neither buffers nor closes the stream.
        _WRITERS[form](report, chunks, cast(TextIO, codecs.getwriter("utf-8")(stream)))
