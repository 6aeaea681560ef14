"""Workbooks in the .xlsx format, through openpyxl."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable
from itertools import islice
from typing import Any, BinaryIO

MAX_SHEET_ROWS = 1_048_576  # the format's own limit
_MAX_UNPACKED_BYTES = 200_000_000
_MAX_COLUMNS = 256


def _text_of(cell: Any) -> str:
    """The cell as a text file would hold it, with any unit that its format shows."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else str(value)
    shown = cell.number_format or ""
    unit = re.search(r"(?i)[kmgt]?hz", shown.replace("\\", ""))
    suffix = f" {unit[0]}" if unit else "%" if "%" in shown else ""
    digits = repr(value * 100 if suffix == "%" else value)
    # The exponent says that the point is a decimal one.
    return digits + ("e0" if re.fullmatch(r"[0-9]+\.[0-9]{3}", digits) else "") + suffix


def _cells_of(sheet: Any) -> list[list[str]]:
    sheet.reset_dimensions()  # some writers state a wrong size
    rows = islice(sheet.iter_rows(), MAX_SHEET_ROWS)
    return [[_text_of(cell) for cell in row[:_MAX_COLUMNS]] for row in rows]


def _read_all(data: bytes) -> dict[str, tuple[bool, list[list[str]]]]:
    """By title, whether each sheet is visible, and its cells."""
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > _MAX_UNPACKED_BYTES:
            raise ValueError(f"it unpacks to more than the limit of {_MAX_UNPACKED_BYTES:,} bytes")
    with warnings.catch_warnings():
        # It warns about styles and extensions that it drops, which hold no values.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return {
            sheet.title: (sheet.sheet_state == "visible", _cells_of(sheet))
            for sheet in book.worksheets
        }


def read_sheets(data: bytes, wanted: str | None) -> list[tuple[str, list[list[str]]]]:
    """The title and the cells of the `wanted` sheet, or of each visible one that holds anything."""
    try:
        sheets = _read_all(data)
    except ModuleNotFoundError:
        raise
    except Exception as error:
        # A damaged file fails in the zip, XML or workbook layer, each with errors of its own.
        raise ValueError(
            f"this is no readable .xlsx workbook ({error}); save the sheet as CSV or .xlsx"
        ) from None
    if wanted is None:
        filled = [
            (title, cells) for title, (shown, cells) in sheets.items() if shown and any(cells)
        ]
        return filled if len(filled) > 1 else [("", filled[0][1] if filled else [])]
    numbered = {str(number): title for number, title in enumerate(sheets, 1)}
    title = (numbered | {title.casefold(): title for title in sheets}).get(wanted.casefold())
    if title is None:
        raise ValueError(f"--sheet {wanted} is not one of {', '.join(map(repr, sheets))}")
    return [("", sheets[title][1])]


def write_sheet(rows: Iterable[Iterable[Any]], out: BinaryIO) -> None:
    """A workbook has no inf or NaN, so inf becomes text and NaN an empty cell."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    sheet = book.create_sheet("ellipcav")
    try:
        for row in rows:
            sheet.append([_storable(value) for value in row])
    finally:
        book.save(out)  # which also removes the library's own scratch file


def _storable(value: Any) -> Any:
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
