"""Sorted lists of modes. Labels and Q are made when they are first asked for."""

import math
from collections.abc import Iterator
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from .._calls.solver import UNUSED, Solver
from .._calls.threads import Poll, run_chunks
from .._input.arrays import Array, Values, read_only, real_number, whole_number
from .._input.domain import FAMILIES, MAX_RANK
from .._input.labels import Mode, format_label, trusted_mode
from .._kernels import scalar, vector
from .._messages.notices import warn
from .._messages.progress import track
from .._messages.text import format_table, frequency_unit
from .enumeration import MAX_MODES, Enumeration, ModeTable, TooManyModes
from .tube import Tube, require_single

if TYPE_CHECKING:
    from .._devices.cavity import Cavity

# Two ways to one frequency differ by less than this, so a mode at the band's very edge is kept.
_EDGE = 4e-15
_ROWS_IN_REPR = 60
# As k times the major semi-axis. No mode lies below 1.84, and a wrong prefix is a factor of 1000.
_FAR_BELOW_ALL_MODES = 0.01
UNITS_HINT = "frequencies are in hertz, as in 10.01e9 for 10.01 GHz, and sizes are in metres"


class CutoffSpectrum:
    """A waveguide's modes, in order of cut-off. Iterating gives each `Mode`."""

    _HAS_M = False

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
        """A `Mode` for each frequency."""
        return list(self._modes)

    @property
    def labels(self) -> list[str]:
        """A label for each frequency."""
        return list(self._labels)

    def _indices(self, rows: slice = slice(None)) -> Iterator[tuple[Any, ...]]:
        family, *indices = (column[rows].tolist() for column in self._table[: 3 + self._HAS_M])
        return zip([FAMILIES[code] for code in family], *indices, strict=True)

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
        name = "frequency" if self._HAS_M else "cut-off"
        return {
            "mode": [format_label(*indices) for indices in self._indices(rows)],
            f"{name} ({unit})": [f"{value / size:.9f}" for value in self._frequency[rows]],
        }

    def __str__(self) -> str:
        return format_table(self._text_columns(slice(None)))

    def __repr__(self) -> str:
        table = format_table(self._text_columns(slice(_ROWS_IN_REPR)))
        hidden = len(self) - _ROWS_IN_REPR
        return f"{table}\n... and {hidden:,} more" if hidden > 0 else table


class Spectrum(CutoffSpectrum):
    """A cavity's modes, in order of frequency. Iterating gives each `Mode`."""

    _HAS_M = True

    @property
    def quality_factor(self) -> Array:
        """The unloaded Q of each mode."""
        self._tube._warn_about_wall()
        return self._quality_factor

    @cached_property
    def _quality_factor(self) -> Array:
        return read_only(_figure_of_modes(self._tube, self._table, scalar.QUALITY))

    def _text_columns(self, rows: slice) -> dict[str, list[str]]:
        self._tube._warn_about_wall()
        shown = self._table.select(rows)
        quality = _figure_of_modes(self._tube, shown, scalar.QUALITY)
        return super()._text_columns(rows) | {"Q": [f"{value:.2f}" for value in quality]}


def _resonate(
    figure: int, family: int, columns: list[Array], outputs: list[Array], poll: Poll
) -> None:
    vector.resonate_points(figure, family, columns[:7], columns[7:], outputs)


def _section_of_modes(tube: Tube, figure: int, family: int, modes: ModeTable) -> Array:
    """A row for each quantity that the figure needs."""
    _, n, p, _, x = modes
    if figure == scalar.FREQUENCY:
        return x[None]
    # Modes that differ only in m share their wall integrals.
    first, inverse = np.unique(n * (MAX_RANK + 1) + p, return_index=True, return_inverse=True)[1:]
    solver = Solver(family, vector.section_quantities(figure, family))
    section = np.empty((len(solver.quantities), first.size))
    with track(f"Q of {FAMILIES[family]}", first.size) as advance:

        def work(columns: list[Array], outputs: list[Array], poll: Poll) -> None:
            solver.fill(columns, outputs, poll)
            advance(outputs[0].size)

        run_chunks(work, [n[first], p[first], tube.aspect, UNUSED, x[first]], list(section))
    return section[:, inverse]


def _figure_of_modes(tube: Tube, table: ModeTable, figure: int) -> Array:
    result = np.empty(table.x.size)
    for family in range(len(FAMILIES)):
        rows = np.flatnonzero(table.family == family)
        modes = table.select(rows)
        section = _section_of_modes(tube, figure, family, modes)
        values = np.empty(rows.size)
        run_chunks(
            partial(_resonate, figure, family), [*tube._resonator(modes.m), *section], [values]
        )
        result[rows] = values
    return result


def _check_band(f_min: object, f_max: object, count: object) -> tuple[float, float, int | None]:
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
    return low, high, None if count is None else whole_number("count", count, 1, MAX_MODES)


def _refusal(tube: Tube, low: float, high: float, count: int | None, reason: str) -> ValueError:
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
    return 2 * math.pi * tube.major / tube.wave_speed * hertz < _FAR_BELOW_ALL_MODES


def _sorted_modes(
    tube: Tube, length: float, f_min: object, f_max: object, count: object
) -> tuple[ModeTable, Array]:
    low, high, wanted = _check_band(f_min, f_max, count)
    per_hertz = 2 * math.pi * tube.major / tube.wave_speed
    band = low * per_hertz * (1 - _EDGE), high * per_hertz * (1 + _EDGE)
    enumeration = Enumeration(tube.aspect, math.pi * tube.major / length)
    try:
        table = enumeration.in_band(*band) if wanted is None else enumeration.first(wanted, *band)
    except TooManyModes as error:
        raise _refusal(tube, low, high, wanted, str(error)) from None
    if is_far_below_all_modes(tube, high):
        warn(f"f_max = {high:g} Hz is far below every mode; {UNITS_HINT}")
    frequency = np.clip(_figure_of_modes(tube, table, scalar.FREQUENCY), low, high)
    order = np.argsort(frequency, kind="stable")[:wanted]
    return table.select(order), frequency[order]


def cavity_spectrum(cavity: "Cavity", f_min: object, f_max: object, count: object) -> Spectrum:
    require_single(cavity, "a spectrum")
    return Spectrum(cavity, *_sorted_modes(cavity, cavity.length, f_min, f_max, count))


def guide_spectrum(guide: Tube, f_min: object, f_max: object, count: object) -> CutoffSpectrum:
    require_single(guide, "a spectrum")
    return CutoffSpectrum(guide, *_sorted_modes(guide, math.inf, f_min, f_max, count))
