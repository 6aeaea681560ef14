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


def read_impedance(name: str) -> Callable[[Array], Complexes]:
    """Linear between the rows, and refused beyond them."""
    with naming(name):
        grid = grid_in(read_bytes(name), name, None)
        if len(grid.numeric) not in (2, 3) or frequency_column(grid) != grid.numeric[0]:
            raise ValueError("its columns must be frequency, resistance and perhaps reactance")
        hertz, *parts = map(grid.numbers, grid.numeric)
        first, *headings = (grid.headings[column] for column in grid.numeric)
        if headings[0].lower().startswith(("x", "im", "react")):
            raise ValueError(f"the resistance must come before {headings[0]!r}")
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
