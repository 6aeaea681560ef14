"""A command's result, and its forms: a table, CSV, TSV, JSON or a workbook."""

import codecs
import csv
import json
import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO, NamedTuple, TextIO, cast

import numpy as np

from ..._messages.progress import track
from ..._messages.text import format_table, frequency_unit, length_unit
from ..workbook import MAX_SHEET_ROWS, write_sheet

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CHUNK_ROWS = 20_000


class Column(NamedTuple):
    name: str
    unit: str = ""  # SI
    style: str = ".9g"  # for the table; the other forms keep every digit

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
                yield [np.asarray(values).tolist() for values in self.rows(span)]
                if advance:
                    advance(span.stop - start)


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
    return format(value / size + 0.0, column.style) if isinstance(value, float) else str(value)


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
        cells = {
            column.heading: [_cell(value, column, size) for value in values]
            for (column, size), values in zip(units, chunk, strict=True)
        }
        print(format_table(cells), file=out)


def _inert(value: Any) -> Any:
    """Keep a spreadsheet from running text as a formula."""
    return "'" + value if isinstance(value, str) and value.startswith(tuple("=+-@\t\r")) else value


def _rectangle(report: Report, chunks: Iterable[list[list[Any]]]) -> Iterator[Iterable[Any]]:
    """The headings and then each row, with the summary as constant columns."""
    yield [column.heading for column in (*report.columns, *report.summary)]
    for chunk in chunks:
        chunk += [[value] * len(chunk[0]) for value in report.summary.values()]
        guarded = (
            map(_inert, values) if isinstance(values[0], str) else values for values in chunk
        )
        yield from zip(*guarded, strict=True)


def _write_csv(
    report: Report, chunks: Iterable[list[list[Any]]], out: TextIO, delimiter: str = ","
) -> None:
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(_rectangle(report, chunks))


def _json_object(columns: Iterable[Column], values: Iterable[Any]) -> str:
    """JSON has no inf or NaN, so both become null."""
    return json.dumps(
        {
            column.heading: None if isinstance(value, float) and not math.isfinite(value) else value
            for column, value in zip(columns, values, strict=True)
        }
    )


def _write_json(report: Report, chunks: Iterable[list[list[Any]]], out: TextIO) -> None:
    out.write(f'{{"summary": {_json_object(report.summary, report.summary.values())}, "rows": [')
    separator = "\n"
    for chunk in chunks:
        out.write(
            separator
            + ",\n".join(_json_object(report.columns, row) for row in zip(*chunk, strict=True))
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
