"""The other modes around a working one: the nearest, and where they cross it."""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, Values, real_array
from .._input.domain import FAMILIES, check_aspect, is_tm
from .._input.labels import Mode, format_label, lowest_m, mode_indices
from .._physics.dispersion import axial_wavenumber, squared_remainder, total_wavenumber
from .._physics.neighbours import BAND_RATIO, MAX_RIVALS, Neighbour, nearest_to, rivals
from .._physics.tube import body_of
from .._section.roots import cutoff
from .grid_zeros import find_zeros

_POINTS_PER_BAND = 41


class Crossing(NamedTuple):
    """A shape at which another mode has the working mode's frequency, from `crossings`.

    Attributes
    ----------
    aspect : float
    label : str
        The other mode's.
    frequency : float
        That of both, in Hz.

    Examples
    --------
    >>> import ellipcav as ec
    >>> [crossing] = ec.crossings(ec.Cavity(10.5e-3, 6.5e-3, 28e-3), "eTE111", (0.5, 1.0))
    >>> crossing.aspect, crossing.label
    (1.0, 'oTE111')
    """

    aspect: float
    label: str
    frequency: float


def _root(family: int, n: int, p: int, aspect: Values) -> Values:
    return cutoff(FAMILIES[family], n, p, aspect)


def _half_waves_in_reach(mode: str | Mode, family: int, room: Array, step: float) -> range:
    """Every m for which (m step)² may equal `room`, at a point of the grid or between two."""
    margin = np.abs(np.diff(room)).max() + 1e-12 * np.abs(room).max()
    if room.max() + margin < 0:
        return range(0)
    low, high = np.sqrt(np.maximum([room.min() - margin, room.max() + margin], 0)) / step
    if high - low > MAX_RIVALS:
        raise ValueError(
            f"mode {mode} is crossed more than the limit of {MAX_RIVALS:,} times; "
            "narrow the range of aspects, or shorten the cavity"
        )
    return range(max(math.ceil(low), lowest_m(family)), math.floor(high) + 1)


def _crossings_in_band(mode: str | Mode, step: float, grid: Array) -> Iterator[tuple[float, str]]:
    """Wavenumbers are times the major semi-axis, and `step` is the axial one for m = 1."""
    own_family, own_n, own_p, own_m = mode_indices(mode)

    def own_k(aspect: Values) -> Values:
        return total_wavenumber(_root(own_family, own_n, own_p, aspect), own_m * step)

    def excess(family: int, n: int, p: int, m: int, aspect: float) -> float:
        return squared_remainder(own_k(aspect), _root(family, n, p, aspect)) - (m * step) ** 2

    k = own_k(grid)
    found = rivals(mode, float(grid[-1]), 0.0, k[0] * (1 + 1e-12))
    for family, n, p in zip(found.family.tolist(), found.n.tolist(), found.p.tolist(), strict=True):
        if (family, n, p) == (own_family, own_n, own_p):
            continue
        # An even mode and its odd twin meet on the circle alone, though for high n they agree to
        # rounding well before it.
        is_twin = (is_tm(family), n, p) == (is_tm(own_family), own_n, own_p)
        if is_twin and grid[-1] == 1:
            yield 1.0, format_label(FAMILIES[family], n, p, own_m)
        room = squared_remainder(k, _root(family, n, p, grid))
        for m in _half_waves_in_reach(mode, family, room, step):
            if not (is_twin and m == own_m):
                values, function = room - (m * step) ** 2, partial(excess, family, n, p, m)
                for aspect in find_zeros(function, grid, values, 1e-14 * k**2):
                    yield aspect, format_label(FAMILIES[family], n, p, m)


def crossings(cavity: Cavity, mode: str | Mode, aspects: tuple[float, float]) -> list[Crossing]:
    """Every aspect in a range at which another mode has the frequency of a working mode.

    Parameters
    ----------
    cavity : Cavity
        A single one. It keeps its major semi-axis and its length while its minor one changes.
    mode : str or Mode
        It may have up to 20,000 modes of the cross-section below it.
    aspects : two floats
        The ends of the range, from 1e-4 to 1.

    Returns
    -------
    list of Crossing
        In ascending order.

    Examples
    --------
    >>> import ellipcav as ec
    >>> found = ec.crossings(ec.Cavity(10.5e-3, 6.5e-3, 28e-3), "eTE112", (0.5, 0.9))
    >>> [(round(each.aspect, 4), each.label) for each in found]
    [(0.6511, 'oTE111'), (0.6848, 'eTM010'), (0.7817, 'eTM011')]
    """
    require_cavity("cavity", cavity, single_for="a search for crossings")
    ends = real_array("aspects", aspects)
    if ends.shape != (2,) or np.isnan(ends).any() or ends[0] == ends[1]:
        raise ValueError(f"aspects = {aspects!r} must be two different numbers, as in (0.3, 1.0)")
    low, high = check_aspect(ends)
    step = axial_wavenumber(1, cavity.length / cavity.major)
    edges = np.geomspace(low, high, 1 + math.ceil(math.log(high / low) / math.log(BAND_RATIO)))
    # A crossing on the edge between two bands is found in both.
    found = {
        crossing
        for left, right in pairwise(edges)
        for crossing in _crossings_in_band(mode, step, np.linspace(left, right, _POINTS_PER_BAND))
    }
    return [
        Crossing(aspect, label, cavity.replace(aspect=aspect).frequency(mode))
        for aspect, label in sorted(found)
    ]


def nearest_mode(cavity: Cavity, mode: str | Mode) -> Neighbour:
    """The gap from a working mode to the nearest other one, at each point of a sweep.

    The gap has a kink wherever the neighbour changes.

    Parameters
    ----------
    cavity : Cavity
    mode : str or Mode
        It may have up to 20,000 modes of the cross-section below it.

    Returns
    -------
    Neighbour

    Examples
    --------
    >>> import ellipcav as ec
    >>> nearest = ec.nearest_mode(ec.Cavity(10.5e-3, [4e-3, 6.5e-3], 28e-3), "eTE112")
    >>> nearest.label.tolist(), (nearest.gap / 1e9).round(3)
    (['eTE211', 'oTE111'], array([2.864, 0.556]))
    """
    require_cavity("cavity", cavity)
    return nearest_to(body_of(cavity), mode)
