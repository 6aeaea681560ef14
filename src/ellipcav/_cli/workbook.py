"""Workbooks in the .xlsx format, through openpyxl."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterable
from decimal import Decimal
from itertools import islice
from typing import Any, BinaryIO

from .units import is_unit

MAX_SHEET_ROWS = 1_048_576  # the format's own limit
_MAX_UNPACKED_BYTES = 200_000_000
_MAX_COLUMNS = 256
# XML cannot hold most control characters, so a workbook has _x0001_ and its like for them.
_UNSTORABLE, _ESCAPE = re.compile("[\0-\b\v-\x1f\ufffe\uffff]"), re.compile("_x(00[01][0-9A-F])_")
# A formula whose result is empty text has the type "str".
_UNCOMPUTED = re.compile(
    rb'<c (?![^>]*t="str")[^>]*><f(?:[^<]*</f>|[^<>]*/>)(?:<v ?/>|<v></v>)?</c>'
)


class Exact(str):
    """A number that the file stores as one, so that its point is a decimal point."""


def _text_of(cell: Any) -> str:
    """The cell as a text file would hold it, with any unit that its format shows."""
    value = cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _ESCAPE.sub(lambda code: chr(int(code[1], 16)), str(value))
    shown = re.sub(r"\[[^]]*\]|_.|\\", "", (cell.number_format or "").split(";")[0])
    unit = re.sub(r'(?i).*([0#?]|general)|[",]', "", shown).strip()
    if not (is_unit(unit) or re.search("(?i)ohm|ω|hz", unit)):
        return Exact(repr(value))
    # A format shows a percentage times 100, and takes off three digits for each comma at its end.
    power = 2 * bool(re.search("[0#?] ?%", shown)) - 3 * len(
        "".join(re.findall(r"[0#](,+)(?![0#,])", shown))
    )
    return Exact(f"{Decimal(repr(value)).scaleb(power):f} {unit}")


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
        parts = (archive.read(name) for name in archive.namelist() if "worksheets/" in name)
        lacks_values = any(map(_UNCOMPUTED.search, parts))
    with warnings.catch_warnings():
        # It warns about styles and extensions that it drops, which hold no values.
        warnings.filterwarnings("ignore", module="openpyxl")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {s.title: (s.sheet_state == "visible", _cells_of(s)) for s in book.worksheets}
        # A formula with no stored value stands for itself, so that its row is not lost.
        for sheet in (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True) if lacks_values else ()
        ):
            for row, formulas in zip(sheets[sheet.title][1], _cells_of(sheet), strict=False):
                row[:] = [cell or formula for cell, formula in zip(row, formulas, strict=False)]
    return sheets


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
            sheet.append([_storable(sheet, value) for value in row])
    finally:
        book.save(out)  # which also removes the library's own scratch file


def _storable(sheet: Any, value: Any) -> Any:
    if isinstance(value, str):
        from openpyxl.cell import WriteOnlyCell

        cell = WriteOnlyCell(sheet, _UNSTORABLE.sub(lambda c: f"_x{ord(c[0]):04X}_", value))
        cell.data_type = "s"  # never a formula
        return cell
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value
