"""All the zeros of a smooth function, from its values on a grid that resolves its bends."""

from collections.abc import Callable

import numpy as np

from .._input.arrays import Array, Values


def find_zeros(
    function: Callable[[float], float], grid: Array, values: Array, noise: Values
) -> list[float]:
    """The zeros in ascending order. A run of values within `noise` of zero counts as one."""
    from scipy import optimize  # slow to import, and most programs never need it

    def between(left: float, right: float) -> float:
        at_left, at_right = function(left), function(right)
        if at_left * at_right > 0:
            # The grid's value and the function's own differ by rounding, at a zero.
            return float(left if abs(at_left) < abs(at_right) else right)
        return float(optimize.brentq(function, left, right, xtol=1e-300, rtol=1e-15))

    size = np.abs(values)
    signs = np.where(size <= noise, 0, np.sign(values))
    zeros = [between(grid[i], grid[i + 1]) for i in np.flatnonzero(signs[:-1] * signs[1:] < 0)]
    edges = np.flatnonzero(np.diff(np.concatenate([[0], signs == 0, [0]])))
    zeros += [
        float(grid[start + np.argmin(size[start:stop])]) for start, stop in edges.reshape(-1, 2)
    ]

    # Two zeros can hide between neighbouring points, where the values dip toward zero and back.
    index = np.arange(grid.size)
    before, after = np.maximum(index - 1, 0), np.minimum(index + 1, grid.size - 1)
    dips = (
        (signs != 0)
        & (signs[before] == signs)
        & (signs[after] == signs)
        & (size <= size[before])
        & ((size < size[after]) | (after == index))
        & (2 * size < np.maximum(size[before], size[after]))
    )
    for i in np.flatnonzero(dips):
        left, right = grid[before[i]], grid[after[i]]
        bottom = optimize.minimize_scalar(
            lambda t, sign=signs[i]: sign * function(t),
            bounds=(left, right),
            method="bounded",
            options={"xatol": 1e-10 * (right - left)},
        )
        if bottom.fun < 0:
            zeros += [between(left, bottom.x), between(bottom.x, right)]
    return sorted(zeros)
