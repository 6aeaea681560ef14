"""Numbers and tables for people to read."""

import html
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

FREQUENCY_UNITS = {"THz": 1e12, "GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1.0}
_LENGTH_UNITS = {"m": 1.0, "mm": 1e-3, "µm": 1e-6, "nm": 1e-9}


def _unit_for(value: float, units: Mapping[str, float]) -> tuple[str, float]:
    *larger, smallest = units.items()
    return next((unit for unit in larger if abs(value) >= unit[1]), smallest)


def frequency_unit(typical: float) -> tuple[str, float]:
    """The name and size of the unit in which `typical` reads best."""
    return _unit_for(typical, FREQUENCY_UNITS)


def length_unit(typical: float) -> tuple[str, float]:
    return _unit_for(typical, _LENGTH_UNITS)


def format_frequency(hertz: float) -> str:
    unit, size = frequency_unit(hertz)
    return f"{hertz / size:.7g} {unit}"


def format_table(columns: Iterable[tuple[str, Sequence[str]]]) -> str:
    """Columns under their headings: the first flush left, the rest flush right."""
    padded = []
    for index, (heading, cells) in enumerate(columns):
        width = max(map(len, [heading, *cells]))
        justify = str.rjust if index else str.ljust
        padded.append([justify(cell, width) for cell in (heading, "-" * width, *cells)])
    return "\n".join("  ".join(row).rstrip() for row in zip(*padded, strict=True))


def html_table(columns: Iterable[tuple[str, Sequence[str]]], caption: str = "") -> str:
    """For a notebook."""
    headings, cells = zip(*columns, strict=True)
    rows = [("th", headings), *(("td", row) for row in zip(*cells, strict=True))]
    body = "".join(
        "<tr>" + "".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row) + "</tr>"
        for tag, row in rows
    )
    return f"<table><caption>{html.escape(caption)}</caption>{body}</table>"


def brief(value: object) -> str:
    """A repr to six digits, with only the ends of a long array."""
    if isinstance(value, float):
        return repr(float(f"{value:.6g}"))
    if type(value) is tuple:
        return f"({some_of([brief(each) for each in value])}{',' * (len(value) == 1)})"
    with np.printoptions(precision=6, threshold=8, edgeitems=2):
        return " ".join(repr(value).split())


def brief_fields(result: Any) -> str:
    """The repr of a named tuple."""
    fields = (f"{name}={brief(value)}" for name, value in zip(result._fields, result, strict=True))
    return f"{type(result).__name__}({', '.join(fields)})"


def some_of(items: Sequence[object], most: int = 8) -> str:
    """A list that stays short enough for a message."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(map(str, items[:most])) + more
