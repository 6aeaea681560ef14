"""Adaptive Chebyshev panels for one mode's quantities as functions of aspect, or of u0.

Each panel interpolates direct roots at the Chebyshev points, and is then compared with further
direct roots where its error peaks. One that fails is halved. One that cannot be halved, or is not
worth halving, is marked unusable, and the kernel solves its points directly.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array
from .._kernels import scalar, vector

_TERMS, _CELL_BITS, _LOWEST_OCTAVE, _CELL_COUNT, _MAX_PANELS, _BANK = vector.PANEL_LAYOUT
_FIRST_CELL = (1023 - _LOWEST_OCTAVE) << _CELL_BITS
# The cells end here.
MAX_VARIABLE = 2.0 ** ((_CELL_COUNT >> _CELL_BITS) - _LOWEST_OCTAVE)
# Half an octave from the pole at aspect 0, 16 terms reach rounding.
_FIRST_WIDTH = 1 << (_CELL_BITS - 1)

_NODE_ANGLES = np.pi * (np.arange(_TERMS) + 0.5) / _TERMS
_CHECKS = np.cos(np.pi / _TERMS * np.array([0, 2, 5, 7, 9, 11, 14, 16]))
_SAMPLES = np.concatenate([np.cos(_NODE_ANGLES), _CHECKS])

# A quantity's error may be `tolerance` times its own size plus x^i / aspect^j, the size that it has
# where it does not happen to vanish. The tolerances sit just above the direct roots' rounding,
# which grows with the mode's number of nodes, once for each derivative of the root involved.
_ALLOWED_ERROR = {
    # quantity: tolerance, i, j, derivatives
    scalar.KC_A: (2e-15, 1, 0, 0),
    scalar.Q: (6e-15, -math.inf, 0, 0),
    scalar.ITERATIONS: (0, 0, 0, 0),
    scalar.CHARACTERISTIC: (4e-15, 2, 0, 0),
    scalar.SLOPE: (1e-13, 1, 1, 1),
    scalar.WALL_VALUE: (1e-13, 0, 1, 1),
    scalar.WALL_TANGENTIAL: (1e-13, 2, 1, 1),
    scalar.WALL_NORMAL: (1e-13, 2, 1, 1),
    scalar.WALL_VALUE_SLOPE: (1e-11, 0, 2, 2),
    scalar.WALL_TANGENTIAL_SLOPE: (1e-11, 2, 2, 2),
    scalar.WALL_NORMAL_SLOPE: (1e-11, 2, 2, 2),
}


@cache
def _matrices() -> tuple[Array, Array, Array]:
    """From values at the nodes to Chebyshev terms, from those to powers of t, and on to the checks.

    The first two are not merged: their product has large entries, which would amplify rounding.
    """
    to_chebyshev = np.cos(np.outer(_NODE_ANGLES, np.arange(_TERMS))) * (2 / _TERMS)
    to_chebyshev[:, 0] /= 2
    to_powers = np.eye(_TERMS)
    for degree in range(2, _TERMS):
        to_powers[degree] = 2 * np.roll(to_powers[degree - 1], 1) - to_powers[degree - 2]
    return to_chebyshev, to_powers, np.vander(_CHECKS, _TERMS, increasing=True).T


def _cell_of(aspect: float) -> int:
    return int(np.float64(aspect).view(np.int64) >> (52 - _CELL_BITS)) - _FIRST_CELL


def _cell_edges(cells: NDArray[np.int64]) -> Array:
    return ((cells + _FIRST_CELL) << (52 - _CELL_BITS)).view(np.float64)


def roots_to_start(low: float, high: float) -> int:
    """About how many direct roots the first round of panels takes."""
    return _SAMPLES.size * (2 + int(2 * math.log2(high / low)))


def _fit(
    solve: Callable[[Array], Array],
    quantities: tuple[int, ...],
    nodes: float,
    left: Array,
    right: Array,
) -> tuple[Array, NDArray[np.bool_]]:
    """Coefficients by panel, quantity and power, and which panels pass their check."""
    to_chebyshev, to_powers, to_checks = _matrices()
    aspect = (right + left)[:, None] / 2 + (right - left)[:, None] / 2 * _SAMPLES
    aspect = np.minimum(np.maximum(aspect, left[:, None]), right[:, None])
    solved = solve(aspect.ravel()).reshape(-1, *aspect.shape)
    x, values = solved[0, :, _TERMS:], solved[1:]
    if scalar.ITERATIONS in quantities:
        values[quantities.index(scalar.ITERATIONS)] = 0  # an interpolated point takes no steps
    # Taking out a typical value first keeps its rounding out of the higher terms.
    typical = values[..., _TERMS // 2, None]
    coefficients = ((values[..., :_TERMS] - typical) @ to_chebyshev) @ to_powers
    error = np.abs(coefficients @ to_checks - (values[..., _TERMS:] - typical))
    coefficients[..., :1] += typical
    tolerance, i, j, order = np.array([_ALLOWED_ERROR[name] for name in quantities]).T[
        ..., None, None
    ]
    size = np.abs(values[..., _TERMS:]) + x**i / aspect[:, _TERMS:] ** j
    allowed = tolerance * (1 + nodes / 50) ** order * size
    return coefficients.swapaxes(0, 1), (error <= allowed).all(axis=(0, 2))


def build_panels(
    solve: Callable[[Array], Array],
    quantities: tuple[int, ...],
    nodes: float,
    low: float,
    high: float,
    budget: int,
    seeds: bool,
) -> vector.Panels:
    """Cover the variable from `low` to `high`, halving panels for up to `budget` more direct roots.

    `solve` gives a row of kc·a and then a row for each quantity. `nodes` is n + 2p.
    """
    # An end on a cell's edge, as the circle is, joins the panel before it.
    stop_cell = _cell_of(math.nextafter(high, 0)) + 1
    first_cell = min(_cell_of(low), stop_cell - 1)
    starts = np.arange(first_cell - first_cell % _FIRST_WIDTH, stop_cell, _FIRST_WIDTH)
    starts, stops = np.maximum(starts, first_cell), np.minimum(starts + _FIRST_WIDTH, stop_cell)
    room = _MAX_PANELS - starts.size
    kept: list[tuple[NDArray[Any], ...]] = []
    while starts.size:
        left, right = np.maximum(_cell_edges(starts), low), np.minimum(_cell_edges(stops), high)
        coefficients, passed = _fit(solve, quantities, nodes, left, right)
        halve = ~passed & (stops - starts > 1)
        count = int(halve.sum())
        budget -= 2 * count * _SAMPLES.size
        room -= count
        if budget < 0 or room < 0:
            halve[:] = False
        kept.append(tuple(part[~halve] for part in (starts, left, right, coefficients, passed)))
        starts, stops = starts[halve], stops[halve]
        middles = (starts + stops) // 2
        starts, stops = np.concatenate([starts, middles]), np.concatenate([middles, stops])

    starts, left, right, coefficients, passed = map(np.concatenate, zip(*kept, strict=True))
    return _pack(starts, left, right, coefficients, passed, seeds)


def _pack(
    starts: NDArray[np.int64],
    left: Array,
    right: Array,
    coefficients: Array,
    passed: NDArray[np.bool_],
    seeds: bool,
) -> vector.Panels:
    count = starts.size
    order = np.argsort(starts)
    edges = np.concatenate([[0], starts[order[1:]], [_CELL_COUNT, _CELL_COUNT + 1]])
    banks = order[np.minimum(np.arange(count + -count % _BANK), count - 1)]
    left, right = left[banks], right[banks]
    # A panel too narrow to resolve is a constant.
    width = np.where(right - left > 1e-15 * right, right - left, np.inf)
    terms = coefficients[banks].reshape(-1, _BANK, *coefficients.shape[1:])
    return vector.Panels(
        np.arange(count + 1, dtype=np.uint16).repeat(edges[1:] - edges[:-1]),
        left,
        (right + left) / 2,
        2 / width,
        terms.transpose(0, 2, 3, 1).copy(),
        passed[order].view(np.uint8),
        seeds,
    )
