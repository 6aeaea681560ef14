"""A run of measurements or of materials, one in each row."""

import re
from contextlib import suppress
from typing import Any, NamedTuple

from ..._input.arrays import Array
from ..._messages.notices import warn
from ..units import RATIOS
from . import headings as about
from .grid import MAX_GRID_BYTES, Grid, grid_in
from .spreadsheet import clean, naming, read_bytes
from .traces import hertz_per_unit

_MATERIALS = {"eps_r": "(eps(ilon)?|ε|permittivity) ?r?", "mu_r": "(mu|μ|permeability) ?r?"}
_MATERIALS["conductivity"] = "(conductivity|sigma|σ)( s m)?"
_F = "(f|f ?0|f ?r|f ?res|freq|(resonan(t|ce) |measured )?frequency|measured)( in)?( [kmgt]?hz)?"
_Q = "(unloaded )?(q( ?[0u]| factor)?|quality( factor)?)"
_RATIO = f"( ({'|'.join(RATIOS)}))?"
# Each pattern is for a heading's words, in lower case with a space between them.
_HEADINGS = {
    "shift": f"((relative )?(frequency )?shift|(d|δ|delta ?)f f ?0?){_RATIO}",
    "inverse_q_change": f"(inverse q change|(d|δ|delta|change in) 1 q|1 q change){_RATIO}",
    "empty_frequency": f"empty {_F}",
    "empty_q": f"empty {_Q}",
    "frequency": _F,
    "q": _Q,
    "loss tangent": "loss tangent|tan ?(d|δ|delta)",
    **{f"sample_{name}": f"(re(al)? )?{words}" for name, words in _MATERIALS.items()},
    **{f"im {name}": f"im(ag)? {words}" for name, words in _MATERIALS.items()},
}


class Run(NamedTuple):
    values: dict[str, Array]
    """By the names of the options that they stand for."""
    others: dict[str, Any]
    """The remaining columns, by their headings."""


def _meanings(grid: Grid) -> dict[str, int]:
    found: dict[str, int] = {}
    for column, heading in enumerate(grid.headings):
        words = " ".join(about.words_of(heading))
        for name in (name for name, pattern in _HEADINGS.items() if re.fullmatch(pattern, words)):
            if found.setdefault(name, column) != column:
                raise ValueError(
                    f"{grid.describe(found[name])} and {grid.describe(column)} mean the same; "
                    "rename one"
                )
    if not found:
        raise ValueError(
            "it needs a header with 'frequency (GHz)' and 'Q', with 'relative shift' and "
            "'inverse Q change', or with 'eps_r', 'mu_r' or 'conductivity'"
        )
    return found


def _column(grid: Grid, name: str, column: int, source: str, unit: str | None) -> Array:
    values, heading = grid.numbers(column), grid.headings[column]
    if name.endswith("frequency"):
        return values * hertz_per_unit(heading, values, unit, source)
    return values * float(RATIOS.get(about.words_of(heading)[-1], 1))


def _copied(grid: Grid, column: int) -> Array | list[str]:
    with suppress(ValueError):
        if column in grid.numeric:
            return grid.numbers(column)
    return [clean(cells[column]) for _, cells in grid.rows]


def read_run(name: str, sheet: str | None, unit: str | None) -> Run:
    with naming(name):
        grid = grid_in(read_bytes(name, MAX_GRID_BYTES), name, sheet)
        found = _meanings(grid)
        if found.keys() & {"shift", "frequency"}:
            # Beside a measurement, a material is an earlier result and no input.
            found = {
                key: column
                for key, column in found.items()
                if not key.startswith(("sample", "im", "loss"))
            }
        values = {key: _column(grid, key, column, name, unit) for key, column in found.items()}
        for material in _MATERIALS:
            if (key := f"sample_{material}") in values and f"im {material}" in values:
                values[key] = values[key] + 1j * values.pop(f"im {material}")
            elif key == "sample_eps_r" and {key, "loss tangent"} <= values.keys():
                values[key] = values[key] * (1 - 1j * values.pop("loss tangent"))
        others = {
            heading or f"column {column + 1}": _copied(grid, column)
            for column, heading in enumerate(grid.headings)
            if column not in found.values() and (heading or column in grid.numeric)
        }
    if others:
        warn(f"{name}: read {', '.join(map(grid.describe, found.values()))}, and copied the rest")
    return Run(values, others)
