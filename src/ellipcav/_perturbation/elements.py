"""Spectral elements along a line, and the standing waves of any mesh."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from .._input.arrays import Array, Values
from .._samples.regions import gauss

# Each graded element is up to this many times as long as the one before it.
_GROWTH = 4.0
# A body's near field ends at this many times its size.
_REACH = 5.0


class Line(NamedTuple):
    """Continuous piecewise polynomials, each of which is 1 at its own node and 0 at the others."""

    nodes: Array
    values: Array
    """A row for each Gauss point, and a column for each node. So has `slopes`."""
    slopes: Array
    weights: Array
    elements: Values
    """The element of each Gauss point."""


@lru_cache(maxsize=32)
def _element(degree: int, count: int) -> tuple[Array, Array, Array]:
    """Lobatto's nodes on [0, 1], and the values and slopes at Gauss's points."""
    nodes = np.r_[-1, legendre.legroots(legendre.legder(np.eye(degree + 1)[-1])), 1]
    lagrange = np.linalg.inv(legendre.legvander(nodes, degree))
    points = gauss(count)[0]
    values, slopes = (legendre.legval(points, c).T for c in (lagrange, legendre.legder(lagrange)))
    return (nodes + 1) / 2, values, 2 * slopes


def line(lengths: Array, degrees: list[int], points: int = 0) -> Line:
    """Elements of these lengths in a row, from 0 on, with at least so many Gauss points in each."""
    counts = [max(degree + 1, points) for degree in degrees]
    nodes = np.zeros(sum(degrees) + 1)
    values, slopes = np.zeros((2, sum(counts), nodes.size))
    weights, own, rows = [], slice(1), slice(0)
    for length, degree, count in zip(lengths, degrees, counts, strict=True):
        own, rows = slice(own.stop - 1, own.stop + degree), slice(rows.stop, rows.stop + count)
        places, value, slope = _element(degree, count)
        nodes[own] = nodes[own.start] + length * places
        values[rows, own], slopes[rows, own] = value, slope / length
        weights.append(length * gauss(count)[1])
    return Line(
        nodes, values, slopes, np.concatenate(weights), np.repeat(range(len(counts)), counts)
    )


def graded(span: Values, finest: float, most: int) -> Array:
    """Edges from 0 to each span, along a new first axis. The first step is at most `finest`.

    Where that would take more than `most` steps, they grow faster.
    """
    growth = max(_GROWTH, (np.max(span) / finest) ** (1 / (most - 1)))
    scale = finest / (growth - 1)
    logarithm = np.log1p(span / scale)
    steps = min(max(math.ceil(np.max(logarithm) / math.log(growth)), 1), most)
    return scale * np.expm1(np.multiply.outer(np.arange(steps + 1) / steps, logarithm))


def graded_outward(span: Values, finest: float, most: int, size: float) -> Array:
    """The same around a body of this size. Its field hardly reaches the steps far beyond it."""
    reach = _REACH * size
    if np.max(span) < _GROWTH * reach:
        return graded(span, finest, most)
    near = span * reach / (span + reach)
    steps = min(math.ceil(math.log(np.max(span / near)) / math.log(2 * _GROWTH)), 3)
    far = near * np.power.outer(span / near, np.arange(1, steps + 1) / steps).T
    return np.concatenate([graded(near, finest, most), far])


def outflow(stiffness: Array, mass: Array, k: Array, vectors: Array) -> Array:
    """Each wave's outward slope, integrated against the functions of some nodes that are held at 0.

    The matrices have their rows alone. This is far more accurate than the elements' own slope.
    """
    return stiffness @ vectors - k**2 * (mass @ vectors)


def _inverse_of_lower(lower: Values) -> Array:
    half = len(lower) // 2
    if half < 40:
        return np.tril(np.linalg.inv(lower))
    found = np.zeros(lower.shape)
    first = found[:half, :half] = _inverse_of_lower(lower[:half, :half])
    last = found[half:, half:] = _inverse_of_lower(lower[half:, half:])
    found[half:, :half] = -last @ lower[half:, :half] @ first
    return found


def standing_waves(
    stiffness: Array, mass: Array, size: float, held: int
) -> list[tuple[Array, Array]]:
    """With the last nodes held at 0, and with them free: ascending wavenumbers, and a column of
    unit mass for each. The lowest wavenumber is about 1 / size.

    This is what scipy.linalg.eigh does, but one factorisation serves both, and SciPy's threads
    would compete with NumPy's.
    """
    # A graded mesh's eigenvalues span many decades. A shift to their middle keeps both ends.
    shift = math.sqrt(np.max(stiffness.diagonal() / mass.diagonal())) / size
    factor = _inverse_of_lower(np.linalg.cholesky(stiffness + shift * mass))
    reduced, found = factor @ mass @ factor.T, []
    for count in (len(mass) - held, len(mass))[not held :]:
        inverses, vectors = np.linalg.eigh(reduced[:count, :count])
        inverses = np.maximum(inverses[::-1], 1e-16 / shift)
        vectors = (factor[:count, :count].T @ vectors)[:, ::-1] / np.sqrt(inverses)
        found.append((np.sqrt(np.maximum(1 / inverses - shift, 0)), vectors))
    return found
