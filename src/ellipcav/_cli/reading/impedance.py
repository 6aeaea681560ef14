"""A wall's impedance, from a table of frequency, resistance and reactance."""

from collections.abc import Callable

import numpy as np

from ..._input.arrays import Array, Complexes
from ..._messages.text import format_frequency
from ..units import resistance_unit_in
from .grid import grid_in
from .spreadsheet import naming, read_bytes
from .traces import frequency_column, hertz_per_unit

# A frequency this near an end of the table is on it but for rounding.
_SLACK = 1e-12


def _is_reactance(heading: str) -> bool:
    return heading.lower().startswith(("x", "im", "react"))


def read_impedance(name: str) -> Callable[[Array], Complexes]:
    """Linear between the rows, and refused beyond them."""
    with naming(name):
        grid = grid_in(read_bytes(name), name, None)
        if len(grid.numeric) not in (2, 3):
            raise ValueError("its columns must be frequency, resistance and perhaps reactance")
        frequency = frequency_column(grid)
        others = [column for column in grid.numeric if column != frequency]
        others.sort(key=lambda column: _is_reactance(grid.headings[column]))
        hertz, *parts = map(grid.numbers, (frequency, *others))
        first, *headings = (grid.headings[column] for column in (frequency, *others))
        if _is_reactance(headings[0]):
            raise ValueError(f"it has the reactance {headings[0]!r}, but no resistance")
        hertz *= hertz_per_unit(first, hertz, None, name, "its heading may name another")
        ohms = sum(
            part * resistance_unit_in(heading) * turn
            for part, heading, turn in zip(parts, headings, (1 + 0j, 1j), strict=False)
        )
        if (missing := ~np.isfinite(hertz + ohms)).any():
            raise ValueError(f"line {grid.rows[np.argmax(missing)][0]} lacks a number")
        ascending, order = np.unique(hertz, return_index=True)
        if ascending.size < hertz.size:
            raise ValueError("a frequency comes twice")

    def impedance(frequency: Array) -> Complexes:
        low, high = ascending[[0, -1]]
        if (outside := (frequency < low * (1 - _SLACK)) | (frequency > high * (1 + _SLACK))).any():
            raise ValueError(
                f"{name} runs from {format_frequency(low)} to {format_frequency(high)}, but the "
                f"wall is needed at {format_frequency(frequency[outside][0])}"
            )
        return np.interp(frequency, ascending, np.asarray(ohms)[order])

    return impedance
