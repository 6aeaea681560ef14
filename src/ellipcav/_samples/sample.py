"""The fields over a small box-shaped sample, which is taken not to disturb them."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array, real_array
from .._input.labels import Mode
from .._physics.fields import PLATE_SLACK
from .._physics.tube import require_single
from .minima import GRID_PHASE, local_minima, refine_minima

if TYPE_CHECKING:
    from .._devices.cavity import Cavity

Triple = tuple[float, float, float]

_MAX_NODES = 2_000_000
# An amplitude this far below the greatest is a node, but for rounding.
_NODE = 1e-12


def _triple(name: str, value: object) -> Triple:
    array = real_array(name, value, "m")
    if array.shape != (3,) or not np.isfinite(array).all():
        raise ValueError(f"{name} = {value!r} must be three finite numbers: x, y and z in metres")
    x, y, z = map(float, array)
    return x, y, z


@dataclass(frozen=True)
class Sample:
    """A box with its edges along x, y and z. Sizes are in metres.

    `centre` is in the cavity's coordinates, and defaults to its middle, (0, 0, length / 2).
    """

    size: Triple
    centre: Triple | None = None

    def __post_init__(self) -> None:
        self.__dict__["size"] = _triple("size", self.size)
        if min(self.size) <= 0:
            raise ValueError(f"size = {self.size} must be positive along x, y and z")
        if self.centre is not None:
            self.__dict__["centre"] = _triple("centre", self.centre)


class FieldOverSample(NamedTuple):
    """E or H over a sample. Amplitudes are peak values in V/m or A/m, for 1 J in the cavity."""

    homogeneity: float
    """The least amplitude over the greatest: 1 for a uniform field, and 0 across a node."""
    variation: float
    """The rms departure of the field from its mean vector, over `rms`: 0 for a uniform field."""
    direction: Triple
    """The unit vector along which the field has most of its energy, its largest part positive."""
    filling_factor: float
    """The share of the cavity's electric, or magnetic, energy that lies in the sample."""
    rms: float
    minimum: float
    maximum: float


class SampleFields(NamedTuple):
    electric: FieldOverSample
    magnetic: FieldOverSample


def sample_box(cavity: "Cavity", sample: Sample) -> tuple[Array, Array]:
    """The box's centre and half-sizes, once it is known to lie inside the cavity."""
    if not isinstance(sample, Sample):
        raise TypeError(
            f"sample must be a Sample, as in Sample((1e-3, 2e-3, 1e-3)), not {sample!r}"
        )
    require_single(cavity, "a sample")
    centre = np.array(sample.centre or (0.0, 0.0, cavity.length / 2))
    half = np.array(sample.size) / 2
    x, y = (np.abs(centre) + half)[:2]
    if math.hypot(x / cavity.a, y / cavity.b) > 1 + PLATE_SLACK:
        raise ValueError(
            f"the sample pokes through the side wall: its corner at |x| = {x:g}, |y| = {y:g} m "
            f"is outside the ellipse with a = {cavity.a:g}, b = {cavity.b:g} m"
        )
    bottom, top = centre[2] - half[2], centre[2] + half[2]
    if max(-bottom, top - cavity.length) > PLATE_SLACK / 2 * cavity.length:
        raise ValueError(
            f"the sample pokes through an end plate: it spans z = {bottom:g} to {top:g} m, "
            f"outside 0 <= z <= {cavity.length:g} m"
        )
    return centre, half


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
    cavity: "Cavity", mode: str | Mode, centre: Array, half: Array, k: float, kz: float
) -> Array:
    """The least and the greatest amplitude in the box, of E and then of H."""
    heights = _extreme_heights(centre[2] - half[2], centre[2] + half[2], kz)

    def squares(s: Array, t: Array, z: Array) -> Array:
        fields = cavity.fields(mode, centre[0] + half[0] * s, centre[1] + half[1] * t, z)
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
    worthwhile = local_minima(signed) & (signed <= limits[..., None, None, None])
    sign, field, height, i, j = np.nonzero(worthwhile)

    def objective(chosen: NDArray[np.intp], s: Array, t: Array) -> Array:
        both = squares(s, t, heights[height[chosen], None])
        return both[field[chosen], np.arange(chosen.size)] * (1 - 2 * sign[chosen, None])

    refined = refine_minima(objective, np.column_stack([s[i], t[j]]), 1 / np.array(counts))[0]
    np.minimum.at(bounds, (sign, field), refined)
    least, greatest = np.sqrt(np.abs(bounds))
    return np.column_stack([np.where(least <= _NODE * greatest, 0, least), greatest])


def sample_fields(cavity: "Cavity", mode: str | Mode, sample: Sample) -> SampleFields:
    centre, half = sample_box(cavity, sample)
    k = 2 * math.pi * cavity.frequency(mode) / cavity.wave_speed
    kz = cavity._cavity_indices(mode)[3] * math.pi / cavity.length
    # Gauss's rule is exact to rounding with a node for each radian of half-size, and a few more.
    orders = [12 + int(1.2 * phase) for phase in half * [k, k, kz]]
    points = math.prod(2 * order + 9 for order in orders)
    if points > _MAX_NODES or max(orders) > 1000:
        raise ValueError(
            f"a sample of size {sample.size} spans too many wavelengths of {mode}: it needs "
            f"{points:,} points, and the limit is {_MAX_NODES:,}, or 2,000 along an edge"
        )

    nodes, weights = zip(*map(np.polynomial.legendre.leggauss, orders), strict=True)
    axes = (centre[i] + half[i] * offset for i, offset in enumerate(nodes))
    electric, magnetic = cavity.fields(mode, *np.ix_(*axes))
    weight = np.einsum("i,j,k->ijk", *weights).ravel() / 8
    volume = math.prod(sample.size)
    return SampleFields._make(
        _summarise(at_nodes, weight, least, greatest, constant * volume / 2)
        for at_nodes, (least, greatest), constant in zip(
            (electric.real, magnetic.imag),
            _extreme_amplitudes(cavity, mode, centre, half, k, kz).tolist(),
            (cavity._permittivity, cavity._permeability),
            strict=True,
        )
    )
