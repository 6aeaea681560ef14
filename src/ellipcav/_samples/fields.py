"""The fields over a sample, which is taken not to disturb them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls, sweeps
from .._calls.calls import Body
from .._input.arrays import Array
from .._input.labels import Mode, mode_indices
from .._physics.dispersion import axial_wavenumber, wavenumber
from .minima import GRID_PHASE, refine_minima
from .sample import Sample, Triple, sample_box

_MAX_NODES = 2_000_000
# An amplitude this far below the greatest is a node, but for rounding.
_NODE = 1e-12


class FieldOverSample(NamedTuple):
    """E or H over a sample. Amplitudes are peak values in V/m or A/m, for 1 J in the cavity.

    Attributes
    ----------
    homogeneity : float
        The least amplitude over the greatest: 1 for a uniform field, and 0 across a node.
    variation : float
        The rms departure of the field from its mean vector, over `rms`: 0 for a uniform field.
    direction : tuple of float
        The unit vector along which the field has most of its energy, its largest part positive.
    filling_factor : float
        The share of the cavity's electric, or magnetic, energy that lies in the sample.
    rms, minimum, maximum : float
        Of the amplitude.

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity, sample = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 1e-3))
    >>> round(cavity.sample_fields("eTE112", sample).magnetic.filling_factor, 6)
    0.000758
    """

    homogeneity: float
    variation: float
    direction: Triple
    filling_factor: float
    rms: float
    minimum: float
    maximum: float


class SampleFields(NamedTuple):
    """Both fields over a sample, from `Cavity.sample_fields`.

    Attributes
    ----------
    electric, magnetic : FieldOverSample

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity, sample = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 1e-3))
    >>> [round(part) for part in cavity.sample_fields("eTE111", sample).electric.direction]
    [0, 1, 0]
    """

    electric: FieldOverSample
    magnetic: FieldOverSample


@lru_cache(maxsize=64)
def _gauss(order: int) -> tuple[Array, Array]:
    return np.polynomial.legendre.leggauss(order)


def _local_minima(values: Array) -> NDArray[np.bool_]:
    """Where no neighbour is lower, along the last two axes."""
    lowest = np.ones(values.shape, bool)
    lowest[..., 1:, :] &= values[..., 1:, :] <= values[..., :-1, :]
    lowest[..., :-1, :] &= values[..., :-1, :] <= values[..., 1:, :]
    lowest[..., 1:] &= values[..., 1:] <= values[..., :-1]
    lowest[..., :-1] &= values[..., :-1] <= values[..., 1:]
    return lowest


def _summarise(
    at_nodes: Array, weights: Array, least: float, greatest: float, energy_scale: float
) -> FieldOverSample:
    """`weights` sum to 1, and `energy_scale` turns the mean square into the filling factor."""
    vectors = at_nodes.reshape(-1, 3)
    moments = vectors.T @ (weights[:, None] * vectors)
    mean_square = float(np.trace(moments))
    departure = float(weights @ np.square(vectors - weights @ vectors).sum(axis=1))
    direction = np.linalg.eigh(moments)[1][:, -1]
    x, y, z = (direction * np.sign(direction[np.argmax(np.abs(direction))]) + 0.0).tolist()
    return FieldOverSample(
        least / greatest if greatest else 0.0,
        math.sqrt(departure / mean_square) if mean_square else 0.0,
        (x, y, z),
        energy_scale * mean_square,
        math.sqrt(mean_square),
        least,
        greatest,
    )


def _extreme_heights(bottom: float, top: float, kz: float) -> Array:
    """Where sin²(kz z) is least and greatest. Each field's squared amplitude is linear in it."""
    if not kz:
        return np.array([bottom, top])
    quarter = math.pi / (2 * kz)
    turns = (math.ceil(bottom / quarter) + np.arange(2)) * quarter
    heights = np.clip([bottom, top, *turns], bottom, top)
    squares = np.sin(kz * heights) ** 2 - np.cos(kz * heights) ** 2
    # Near a turn that difference is flat, so the turn itself must win a tie.
    order = np.array([2, 3, 0, 1])
    return heights[order[[np.argmin(squares[order]), np.argmax(squares[order])]]]


def _extreme_amplitudes(
    body: Body, mode: str | Mode, centre: Array, half: Array, k: float, kz: float
) -> Array:
    """The least and the greatest amplitude in the box, of E and then of H."""
    heights = _extreme_heights(centre[2] - half[2], centre[2] + half[2], kz)

    def squares(s: Array, t: Array, z: Array) -> Array:
        fields = calls.fields(body, mode, centre[0] + half[0] * s, centre[1] + half[1] * t, z)
        return np.square([fields[0].real, fields[1].imag]).sum(axis=-1)

    counts = [4 + int(k * size / GRID_PHASE) for size in half[:2]]
    # The cavity's planes of symmetry join the grid, since a zero of high order lies only there.
    s, t = (
        np.union1d(np.linspace(-1, 1, 2 * count + 1), -middle / size if abs(middle) < size else 0)
        for count, middle, size in zip(counts, centre, half, strict=False)
    )
    on_grid = squares(s[:, None], t, heights[:, None, None])
    lowest, highest = on_grid.min(axis=(1, 2, 3)), on_grid.max(axis=(1, 2, 3))
    # By sign, field, height and place. A basin is worth refining if the grid may have missed its
    # bottom by enough to make it the extreme, and the extreme is not known to be zero.
    signed, bounds = np.stack([on_grid, -on_grid]), np.stack([lowest, -highest])
    limits = bounds + GRID_PHASE * (highest - lowest)
    limits[0, lowest <= _NODE**2 * highest] = -np.inf
    worthwhile = _local_minima(signed) & (signed <= limits[..., None, None, None])
    sign, field, height, i, j = np.nonzero(worthwhile)

    def objective(chosen: NDArray[np.intp], s: Array, t: Array) -> Array:
        both = squares(s, t, heights[height[chosen], None])
        return both[field[chosen], np.arange(chosen.size)] * (1 - 2 * sign[chosen, None])

    refined = refine_minima(objective, np.column_stack([s[i], t[j]]), 1 / counts[0], 1 / counts[1])[
        0
    ]
    np.minimum.at(bounds, (sign, field), refined)
    least, greatest = np.sqrt(np.abs(bounds))
    return np.column_stack([np.where(least <= _NODE * greatest, 0, least), greatest])


def sample_fields(body: Body, mode: str | Mode, sample: Sample) -> SampleFields:
    centre, half = sample_box(body, sample)
    kz = axial_wavenumber(mode_indices(mode, body.is_round).m, body.length)
    k = wavenumber(calls.figures(body, (calls.FREQUENCY,), mode, "auto", 1, sweeps), body.speed)
    # Gauss's rule is exact to rounding with a node for each radian of half-size, and a few more.
    orders = [12 + int(1.2 * phase) for phase in half * [k, k, kz]]
    points = math.prod(2 * order + 9 for order in orders)
    if points > _MAX_NODES or max(orders) > 1000:
        raise ValueError(
            f"a sample of size {sample.size} spans too many wavelengths of {mode}: it needs "
            f"{points:,} points, and the limit is {_MAX_NODES:,}, or 2,000 along an edge"
        )

    nodes, weights = zip(*map(_gauss, orders), strict=True)
    axes = (centre[i] + half[i] * offset for i, offset in enumerate(nodes))
    electric, magnetic = calls.fields(body, mode, *np.ix_(*axes))
    weight = np.einsum("i,j,k->ijk", *weights).ravel() / 8
    volume = math.prod(sample.size)
    return SampleFields._make(
        _summarise(at_nodes, weight, least, greatest, constant * volume / 2)
        for at_nodes, (least, greatest), constant in zip(
            (electric.real, magnetic.imag),
            _extreme_amplitudes(body, mode, centre, half, k, kz).tolist(),
            (body.permittivity, body.permeability),
            strict=True,
        )
    )
