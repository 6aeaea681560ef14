"""The least and the greatest amplitudes of E and H in a region, and where they are."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Array, Values
from .._input.labels import Mode, mode_indices
from .._messages.text import brief_fields
from .._physics.dispersion import axial_wavenumber, wavenumber
from .minima import GRID_PHASE, refine_minima
from .regions import MAX_NODES, Region
from .sample import Triple

# An amplitude this far below the greatest is a node, but for rounding.
_NODE = 1e-12


class Peak(NamedTuple):
    """The greatest E or H in a cavity that stores 1 J.

    Attributes
    ----------
    amplitude : float
        The peak value, in V/m or A/m.
    position : tuple of float
        x, y and z in metres. Of its mirror images, it is the one with x >= 0 and y >= 0.
    mode_volume : float
        The integral of the squared amplitude over its greatest value, in m³.

    Examples
    --------
    >>> import ellipcav as ec
    >>> peak = ec.Cavity(10.5e-3, 6.5e-3, 28e-3).peak_fields("eTE111").electric
    >>> [round(1e3 * each, 2) for each in peak.position]
    [0.0, 0.0, 14.0]
    """

    amplitude: float
    position: Triple
    mode_volume: float

    def __repr__(self) -> str:
        return brief_fields(self)


class PeakFields(NamedTuple):
    """The greatest of both fields, from `Cavity.peak_fields`.

    Attributes
    ----------
    electric, magnetic : Peak

    Examples
    --------
    >>> import ellipcav as ec
    >>> peaks = ec.Cavity(10.5e-3, 6.5e-3, 28e-3).peak_fields("eTM010")
    >>> round(peaks.electric.amplitude / peaks.magnetic.amplitude)  # ohms
    511
    """

    electric: Peak
    magnetic: Peak


NO_PEAKS = PeakFields(*[Peak(0.0, (0.0, 0.0, 0.0), 0.0)] * 2)


class Extremes(NamedTuple):
    """Of one field."""

    least: float
    greatest: float
    place_of_greatest: Triple


def wavenumbers(body: Body, mode: str | Mode) -> tuple[Values, Values]:
    """kc and kz."""
    kz = axial_wavenumber(mode_indices(mode, body.is_round).m, body.length)
    return wavenumber(calls.figures(body, (calls.CUTOFF,), mode), body.speed), kz


def _local_minima(values: Array) -> NDArray[np.bool_]:
    """Where no neighbour is lower, along the last two axes."""
    lowest = np.ones(values.shape, bool)
    lowest[..., 1:, :] &= values[..., 1:, :] <= values[..., :-1, :]
    lowest[..., :-1, :] &= values[..., :-1, :] <= values[..., 1:, :]
    lowest[..., 1:] &= values[..., 1:] <= values[..., :-1]
    lowest[..., :-1] &= values[..., :-1] <= values[..., 1:]
    return lowest


def _height(middle: float, half: Values, kz: float, level: Values) -> Values:
    """Where sin²(kz z) is least (`level` 0) or greatest (1). A field's square is linear in it."""
    if not kz:
        return middle + 0 * level
    period = math.pi / kz
    nearest = (np.ceil(middle / period - level / 2 - 0.5) + level / 2) * period
    return np.minimum(np.maximum(nearest, middle - half), middle + half)


def find_extremes(
    body: Body, mode: str | Mode, region: Region, with_least: bool = True
) -> list[Extremes]:
    """Of E and then of H."""
    kc, kz = wavenumbers(body, mode)

    def points(s: Array, t: Array, level: Values) -> tuple[Values, Values, Values]:
        x, y, half = region.column_at(s, t)
        return x, y, _height(region.centre[2], half, kz, level)

    def squares(s: Array, t: Array, level: Values) -> Array:
        electric, magnetic = calls.fields(body, mode, *points(s, t, level))
        return np.square([electric.real, magnetic.imag]) @ np.ones(3)

    phases = kc * region.half[:2]
    if region.shape != "box":
        # Bending the square mixes the two axes, and an ellipsoid's height changes across it.
        phases = phases + 0.5 * phases[::-1]
        phases = 1.6 * (phases + kz * region.half[2]) if region.shape == "ellipsoid" else phases
    counts = [4 + int(phase / GRID_PHASE) for phase in phases]
    if 4 * math.prod(counts) > MAX_NODES:
        raise ValueError(
            f"{mode} has too many wavelengths across the region to search: it needs "
            f"{4 * math.prod(counts):,} points, and the limit is {MAX_NODES:,}"
        )
    s, t = (np.arange(-count, count + 1) / count for count in counts)
    for grid, middle, size in zip((s, t), region.centre, region.half, strict=False):
        # A plane of symmetry joins the grid, since a zero of high order lies only there.
        if abs(middle) < size and region.shape == "box":
            grid[1 + np.argmin(np.abs(grid[1:-1] + middle / size))] = -middle / size
    on_grid = squares(s[:, None], t, np.arange(2.0)[:, None, None])
    lowest, highest = on_grid.min(axis=(1, 2, 3)), on_grid.max(axis=(1, 2, 3))
    # By sign, field, level and place. A basin is worth refining if the grid may have missed its
    # bottom by enough to make it the extreme, and the extreme is not known to be zero.
    signed, bounds = np.array([on_grid, -on_grid]), np.array([lowest, -highest])
    limits = bounds + GRID_PHASE * (highest - lowest)
    limits[0, (lowest <= _NODE**2 * highest) | (not with_least)] = -np.inf
    worthwhile = _local_minima(signed) & (signed <= limits[..., None, None, None])
    worthwhile[:, :, 1] &= bool(kz)
    sign, field, level, i, j = np.nonzero(worthwhile)
    signs = 1.0 - 2 * sign[:, None]

    def objective(chosen: NDArray[np.intp], s: Array, t: Array) -> Array:
        both = squares(s, t, level[chosen, None])
        return both[field[chosen], np.arange(chosen.size)] * signs[chosen]

    starts = np.array([s[i], t[j]]).T.copy()
    refined, places = refine_minima(objective, starts, 1 / counts[0], 1 / counts[1])
    np.minimum.at(bounds, (sign, field), refined)
    positions, found = (
        np.array(np.broadcast_arrays(*points(places[:, 0], places[:, 1], level))).T,
        [],
    )
    for index, (least, greatest) in enumerate(np.sqrt(np.abs(bounds)).T.tolist()):
        best = np.argmin(np.where((sign == 1) & (field == index), refined, np.inf))
        x, y, z = positions[best].tolist()
        found.append(Extremes(least if least > _NODE * greatest else 0.0, greatest, (x, y, z)))
    return found


def peak_fields(body: Body, mode: str | Mode) -> PeakFields:
    half = np.array([body.a, body.b, body.length / 2])
    whole = Region("cylinder", half * [0, 0, 1], half)
    extremes = find_extremes(body, mode, whole, with_least=False)
    # Each field stores half a joule, which is a quarter of its constant times the integral.
    return PeakFields._make(
        Peak(amplitude, (abs(x), abs(y), z), 2 / (constant * amplitude**2))
        for (_, amplitude, (x, y, z)), constant in zip(
            extremes, (body.permittivity, body.permeability), strict=True
        )
    )
