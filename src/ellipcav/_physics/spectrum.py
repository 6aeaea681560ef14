"""Sorted lists of modes. Labels and Q are made when they are first asked for."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._input.arrays import Array, Values, read_only, real_number, whole_number
from .._input.domain import FAMILIES, MAX_MODES, TooManyModes
from .._input.labels import Mode, format_label, trusted_mode
from .._messages.notices import warn
from .._messages.progress import track
from .._messages.text import format_table, frequency_unit, html_table
from .dispersion import wavenumber
from .tube import Tube, body_of, require_single

_QUALITY = (calls.QUALITY,)
_ROWS_IN_REPR = 20
# Q is found for this many modes between reports of progress.
_QUALITY_CHUNK = 1 << 16
# As k times the major semi-axis. No mode lies below 1.84, and a wrong prefix is a factor of 1000.
_FAR_BELOW_ALL_MODES = 0.01
UNITS_HINT = "frequencies are in hertz, as in 10.01e9 for 10.01 GHz, and sizes are in metres"


class ModeTable(NamedTuple):
    family: NDArray[np.int64]
    n: NDArray[np.int64]
    p: NDArray[np.int64]
    m: NDArray[np.int64]
    x: Array

    def select(self, rows: slice | NDArray[np.intp]) -> ModeTable:
        return ModeTable._make(column[rows] for column in self)


class CutoffSpectrum:
    """A waveguide's modes, in order of cut-off, from `Waveguide.spectrum`.

    Iterating gives each `Mode`, and printing gives a table.

    Examples
    --------
    >>> import ellipcav as ec
    >>> print(ec.Waveguide(10.5e-3, 6.5e-3).spectrum(count=2))
    mode   cut-off (GHz)
    -----  -------------
    eTE11    8.484527096
    oTE11   13.170136390
    """

    _INDICES: tuple[str, ...] = ("n", "p")
    _HEADING = "cut-off"

    def __init__(self, tube: Tube, table: ModeTable, frequency: Array) -> None:
        self._tube = tube
        self._table = table
        self._frequency = read_only(frequency)

    @property
    def frequency(self) -> Array:
        """In Hz, ascending."""
        return self._frequency

    @property
    def modes(self) -> list[Mode]:
        """A new list with a `Mode` for each frequency."""
        return list(self._modes)

    @property
    def labels(self) -> list[str]:
        """A new list with a label for each frequency."""
        return list(self._labels)

    def columns(self) -> dict[str, NDArray[Any]]:
        """The list as a dict of arrays, such as `pandas.DataFrame` takes.

        Returns
        -------
        dict
            ``label``, ``family``, ``n``, ``p`` and ``frequency`` in Hz. A cavity's also has ``m``
            and ``quality_factor``. The arrays are copies.

        Examples
        --------
        >>> import ellipcav as ec
        >>> ec.Cavity(10.5e-3, 6.5e-3, 28e-3).spectrum(count=4).columns()["m"]
        array([1, 2, 1, 0])
        """
        return {
            "label": np.array(self._labels, str),
            "family": np.array(FAMILIES)[self._table.family],
            **{name: getattr(self._table, name).copy() for name in self._INDICES},
            "frequency": self._frequency.copy(),
        }

    def _indices(self, rows: slice = slice(None)) -> Iterator[tuple[Any, ...]]:
        families = [FAMILIES[code] for code in self._table.family[rows].tolist()]
        indices = (getattr(self._table, name)[rows].tolist() for name in self._INDICES)
        return zip(families, *indices, strict=True)

    @cached_property
    def _modes(self) -> tuple[Mode, ...]:
        return tuple(trusted_mode(*indices) for indices in self._indices())

    @cached_property
    def _labels(self) -> tuple[str, ...]:
        return tuple(format_label(*indices) for indices in self._indices())

    def __len__(self) -> int:
        return self._frequency.size

    def __iter__(self) -> Iterator[Mode]:
        return iter(self._modes)

    def __getstate__(self) -> dict[str, Any]:
        return {"tube": self._tube, "table": tuple(self._table), "frequency": self._frequency}

    def __setstate__(self, state: dict[str, Any]) -> None:
        CutoffSpectrum.__init__(self, state["tube"], ModeTable(*state["table"]), state["frequency"])

    def _text_columns(self, rows: slice) -> dict[str, list[str]]:
        unit, size = frequency_unit(self._frequency[0] if len(self) else 1e9)
        return {
            "mode": [format_label(*indices) for indices in self._indices(rows)],
            f"{self._HEADING} ({unit})": [f"{value / size:.9f}" for value in self._frequency[rows]],
        }

    def __str__(self) -> str:
        return format_table(self._text_columns(slice(None)).items())

    def __repr__(self) -> str:
        table = format_table(self._text_columns(slice(_ROWS_IN_REPR)).items())
        hidden = len(self) - _ROWS_IN_REPR
        return f"{table}\n... and {hidden:,} more" if hidden > 0 else table

    def _repr_html_(self) -> str:
        shown = f"The first {_ROWS_IN_REPR} of " * (len(self) > _ROWS_IN_REPR)
        columns = self._text_columns(slice(_ROWS_IN_REPR))
        return html_table(columns.items(), f"{shown}{len(self):,} modes")


class Spectrum(CutoffSpectrum):
    """A cavity's modes, in order of frequency, from `Cavity.spectrum`.

    Iterating gives each `Mode`, and printing gives a table.

    Examples
    --------
    >>> import ellipcav as ec
    >>> spectrum = ec.Cavity(10.5e-3, 6.5e-3, 28e-3).spectrum(count=2)
    >>> spectrum.labels, spectrum.quality_factor.round()
    (['eTE111', 'eTE112'], array([ 9217., 11375.]))
    """

    _INDICES = ("n", "p", "m")
    _HEADING = "frequency"
    _quality: Array | None = None

    @property
    def quality_factor(self) -> Array:
        """The unloaded Q of each mode."""
        if self._quality is None:
            self._quality = read_only(self._find_quality(self._table))
        return self._quality

    def columns(self) -> dict[str, NDArray[Any]]:
        return super().columns() | {"quality_factor": self.quality_factor.copy()}

    columns.__doc__ = CutoffSpectrum.columns.__doc__

    def _find_quality(self, table: ModeTable) -> Array:
        body = body_of(self._tube)
        if table.x.size <= _QUALITY_CHUNK:
            return calls.figures_of_table(body, _QUALITY, table)
        # Modes that differ only in m share their wall integrals, if they come together.
        order, quality = np.lexsort((table.p, table.n, table.family)), np.empty(table.x.size)
        with track("Q", order.size) as advance:
            for some in np.array_split(order, 1 + order.size // _QUALITY_CHUNK):
                quality[some] = calls.figures_of_table(body, _QUALITY, table.select(some))
                advance(some.size)
        return quality

    def _text_columns(self, rows: slice) -> dict[str, list[str]]:
        is_whole = rows.stop is None or rows.stop >= len(self)
        known = is_whole or self._quality is not None
        quality = (
            self.quality_factor[rows] if known else self._find_quality(self._table.select(rows))
        )
        return super()._text_columns(rows) | {"Q": [f"{value:.2f}" for value in quality]}


def _check_band(f_min: object, f_max: object, count: object) -> tuple[float, float, int]:
    if f_max is None and count is None:
        raise TypeError("a spectrum needs f_max= in Hz, or count=")
    low = real_number("f_min", f_min, "Hz")
    high = math.inf if f_max is None else real_number("f_max", f_max, "Hz")
    if not 0 <= low <= 1e30:
        raise ValueError(f"f_min = {low!r} must be from 0 to 1e30 Hz")
    if f_max is not None and not 0 < high <= 1e30:
        raise ValueError(f"f_max = {high!r} must be above 0 and at most 1e30 Hz")
    if low > high:
        raise ValueError(f"f_min = {low:g} must not be above f_max = {high:g}")
    return low, high, 0 if count is None else whole_number("count", count, 1, MAX_MODES)


def _refusal(tube: Tube, low: float, high: float, count: int, reason: str) -> ValueError:
    request = f"count = {count:,}" if count else f"f_max = {high:g} Hz"
    advice = "ask for fewer"
    if tube.major >= 0.5 and (low or not count):
        advice = (
            f"sizes are in metres, so a = {tube.a:g} is {tube.a:g} m: if you meant millimetres, "
            f"write {tube.a:g}e-3"
        )
    start = f" from f_min = {low:g} Hz" if low else ""
    return ValueError(f"{request}{start} asks for {reason}; {advice}")


def is_far_below_all_modes(tube: Tube, hertz: Values) -> Values:
    return wavenumber(hertz, tube.wave_speed) * tube.major < _FAR_BELOW_ALL_MODES


def _sorted_modes(
    tube: Tube, is_guide: bool, f_min: object, f_max: object, count: object
) -> tuple[ModeTable, Array]:
    require_single(tube, "a spectrum")
    low, high, wanted = _check_band(f_min, f_max, count)
    try:
        columns, frequency = calls.sorted_modes(body_of(tube), is_guide, low, high, wanted)
    except TooManyModes as error:
        raise _refusal(tube, low, high, wanted, str(error)) from None
    if not frequency.size and is_far_below_all_modes(tube, high):
        warn(f"f_max = {high:g} Hz is far below every mode; {UNITS_HINT}")
    return ModeTable._make(columns), frequency


def cavity_spectrum(cavity: Tube, f_min: object, f_max: object, count: object) -> Spectrum:
    return Spectrum(cavity, *_sorted_modes(cavity, False, f_min, f_max, count))


def guide_spectrum(guide: Tube, f_min: object, f_max: object, count: object) -> CutoffSpectrum:
    return CutoffSpectrum(guide, *_sorted_modes(guide, True, f_min, f_max, count))
