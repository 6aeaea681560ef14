"""Many local minima of smooth functions on the square [-1, 1]², refined together.

Each step fits a quadratic to a stencil of 3 × 3 values and moves to its least value within the
stencil. That is Newton's method, made safe at edges, in corners and along a flat valley.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array

_STENCIL = np.array([(s, t) for s in (-1, 0, 1) for t in (-1, 0, 1)], float)
# The caller's grid puts at most this many radians of phase between its points.
GRID_PHASE = 0.3
# A fit over r radians places a minimum to about r², and so gets its value to about r⁴.
_SETTLED_SPREAD = 1e-7
_FINEST_PHASE = 1e-9
_MAX_STEPS = 300


def local_minima(values: Array) -> NDArray[np.bool_]:
    """Where no neighbour is lower, along the last two axes."""
    lowest = np.ones(values.shape, bool)
    lowest[..., 1:, :] &= values[..., 1:, :] <= values[..., :-1, :]
    lowest[..., :-1, :] &= values[..., :-1, :] <= values[..., 1:, :]
    lowest[..., 1:] &= values[..., 1:] <= values[..., :-1]
    lowest[..., :-1] &= values[..., :-1] <= values[..., 1:]
    return lowest


def _least_of_fit(values: Array) -> tuple[Array, Array]:
    """Where in the stencil the fit is least, and its value: inside, or along one of the edges."""
    v = values.T
    # Each edge has a parabola of its own. They are at s = -1, s = 1, t = -1 and t = 1.
    first, middle, last = v[[[0, 6, 0, 2], [1, 7, 3, 5], [2, 8, 6, 8]]]
    slope, bend = (last - first) / 2, last + first - 2 * middle
    by_s, by_t, by_st = (v[7] - v[1]) / 2, (v[5] - v[3]) / 2, (v[8] + v[0] - v[2] - v[6]) / 4
    by_ss, by_tt = v[7] + v[1] - 2 * v[4], v[5] + v[3] - 2 * v[4]
    determinant = by_ss * by_tt - by_st * by_st
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        along = np.where(bend > 0, np.clip(-slope / bend, -1, 1), np.where(slope > 0, -1, 1))
        s = (by_st * by_t - by_tt * by_s) / determinant
        t = (by_st * by_s - by_ss * by_t) / determinant
        is_inside = (determinant > 0) & (by_ss > 0) & (np.abs(s) < 1) & (np.abs(t) < 1)
        inside = v[4] + (s * by_s + t * by_t) / 2
    on_edges = middle + along * (slope + bend / 2 * along)
    edge = on_edges.argmin(axis=0)
    along, across = along[edge, np.arange(edge.size)], 2 * (edge % 2) - 1
    on_edge = np.where(edge < 2, [across, along], [along, across])
    return np.where(is_inside, [s, t], on_edge).T, np.where(is_inside, inside, on_edges.min(axis=0))


def refine_minima(
    function: Callable[[NDArray[np.intp], Array, Array], Array], starts: Array, spacing: Array
) -> tuple[Array, Array]:
    """The least value near each start, and its place. `spacing` is the grid's, along both axes.

    `function` takes the indices of some starts, and a row of both coordinates for each of them.
    """
    best, places = np.full(len(starts), np.inf), starts.copy()
    active, point = np.arange(len(starts)), starts
    phase, is_last = np.full(len(starts), GRID_PHASE), np.zeros(len(starts), bool)
    for _ in range(_MAX_STEPS):
        reach = (phase / GRID_PHASE)[:, None] * spacing
        centre = np.clip(point, reach - 1, 1 - reach)
        stencil = centre[:, None] + reach[:, None] * _STENCIL
        points = np.clip(np.concatenate([stencil, point[:, None]], axis=1), -1, 1)
        values = function(active, points[..., 0], points[..., 1])
        rows, least = np.arange(active.size), values.argmin(axis=1)
        went_uphill = values[:, -1] > best[active]
        better = values[rows, least] < best[active]
        best[active[better]] = values[rows, least][better]
        places[active[better]] = points[rows, least][better]
        if is_last.all():
            break

        step, predicted = _least_of_fit(values[:, :-1])
        point, size = centre + reach * step, np.abs(best[active])
        at_rim = ((np.abs(step) == 1) & (np.abs(point) < 1 - 1e-15)).any(axis=1)
        is_flat = np.ptp(values, axis=1) <= _SETTLED_SPREAD * size
        is_stuck = best[active] - predicted <= 1e-15 * size
        settled = is_flat & (is_stuck | ~at_rim) | (phase < _FINEST_PHASE)
        # Only a step that ends inside the stencil earns Newton's pace.
        retreats = went_uphill & at_rim
        point = np.where(retreats[:, None], places[active], point)
        factor = np.where(at_rim, np.where(retreats | is_stuck, 0.2, 2), np.minimum(phase, 0.25))
        phase, going = np.clip(phase * factor, _FINEST_PHASE / 2, GRID_PHASE), ~is_last
        active, point, phase, is_last = active[going], point[going], phase[going], settled[going]
    return best, places
