"""The cross-section, without units: roots, their slopes and their wall integrals."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls.solver import METHODS, UNUSED, Method, Solver, check_options, panels_may_pay
from .._calls.threads import run_chunks
from .._input.arrays import Values, broadcast_shape, real_array, unwrap
from .._input.domain import FAMILY_CODES, check_aspect, check_indices, check_u0
from .._input.labels import family_code
from .._input.named_axes import check_pairing
from .._kernels import scalar, vector
from .._kernels.scalar import KC_A, Q, solve_one

# An interpolated point takes a few nanoseconds, so it takes this many to hide a chunk's overhead.
_INTERPOLATED_CHUNK = 1 << 18


class Solution(NamedTuple):
    """A root and what is known about it. Each field has the broadcast shape."""

    kc_a: Values
    q: Values
    characteristic: Values
    """The characteristic value a_n(q) or b_n(q) at the root."""
    slope: Values
    """d(kc·a)/d(aspect) at fixed a."""
    iterations: Values
    """Newton steps at this point; 0 if the result was interpolated."""
    converged: Values
    """False where an input was NaN or the search failed. The values are NaN there."""


class WallIntegrals(NamedTuple):
    """Integrals along the wall, for a major semi-axis of 1 and psi² integrating to 1."""

    value: Values
    """∮ psi² ds"""
    tangential: Values
    """∮ (∂psi/∂s)² ds"""
    normal: Values
    """∮ (∂psi/∂n)² ds"""


def _solve_plain(
    family: str,
    n: object,
    p: object,
    shape: object,
    is_u0: bool,
    first: int,
    last: int,
    method: object,
    workers: object,
) -> Values:
    """The result for plain Python numbers and sound options, and None for anything else."""
    if (
        type(family) is type(method) is str
        and method in METHODS
        and type(workers) is int
        and (workers == 1)
    ):
        return solve_one(FAMILY_CODES.get(family, -1), n, p, shape, is_u0, first, last)
    return None


def _solve_arrays(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    shape: ArrayLike,
    is_u0: bool,
    quantities: tuple[int, ...],
    method: str,
    workers: int,
) -> list[Values]:
    threads = check_options(method, workers)
    name = "u0" if is_u0 else "aspect"
    check_pairing({"n": n, "p": p, name: shape})
    n, p, shape = real_array("n", n), real_array("p", p), real_array(name, shape)
    result_shape = broadcast_shape(**{"n": n, "p": p, name: shape})
    code = family_code(family, lambda: not np.any(np.less(shape, math.inf if is_u0 else 1)))
    outputs = [np.empty(result_shape) for _ in quantities]
    check_indices(code, n, p)
    check_shape = check_u0 if is_u0 else check_aspect
    low, high = check_shape(shape)

    if not result_shape and not math.isnan(float(n) + float(p)):
        # A NumPy scalar gets the very digits that a Python number gets.
        found = solve_one(code, int(n), int(p), float(shape), is_u0, 0, max(Q, *quantities))
        if found is not None:
            return [found[quantity] for quantity in quantities]

    coordinate = vector.FROM_U0 if is_u0 else vector.FROM_ASPECT
    solver = Solver(code, quantities, coordinate, tolerate_failure=scalar.ITERATIONS in quantities)
    modes = np.broadcast(n, p)
    points = outputs[0].size // max(modes.size, 1)
    if not panels_may_pay(method, points) or (modes.size > 1 and points < 100):
        run_chunks(solver.fill, [n, p, shape, UNUSED, UNUSED], outputs, threads)
        return [unwrap(output) for output in outputs]

    mode_shape = (1,) * (len(result_shape) - modes.ndim) + modes.shape
    shapes = np.broadcast_to(shape, result_shape)
    for index, (one_n, one_p) in zip(np.ndindex(mode_shape), modes, strict=True):
        part = tuple(
            i if size > 1 else slice(None) for i, size in zip(index, mode_shape, strict=True)
        )
        if modes.size > 1:
            low, high = check_shape(shapes[part])
        prepared = solver.with_panels(float(one_n), float(one_p), method, points, low, high)
        interpolates = method != "direct" and prepared.panels and prepared.panels.complete
        run_chunks(
            prepared.fill,
            [one_n, one_p, shapes[part], UNUSED, UNUSED],
            [output[part] for output in outputs],
            threads,
            _INTERPOLATED_CHUNK if interpolates else None,
        )
    return outputs


def _as_counts(steps: Values) -> Values:
    """Integers in the floats' own memory, because a sweep may be huge. NaN becomes 0."""
    if isinstance(steps, float):
        return int(steps)
    counts = np.fmax(steps, 0, out=steps).view(np.int64)
    counts.reshape(-1)[:] = steps.reshape(-1)
    return counts


def root(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    u0: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> Values:
    """The p-th positive root in q of Ce′ ("eTE"), Se′ ("oTE"), Ce ("eTM") or Se ("oTM") at u0.

    `n`, `p` and `u0` broadcast. `method="direct"` runs Newton's method at every point,
    `"interpolate"` uses checked Chebyshev panels of the same accuracy, and `"auto"` takes the
    faster. `workers` is the number of threads, or -1 for all cores; it never changes a result.

    On the circle, u0 = inf, q is 0: use `cutoff` there.
    """
    q = _solve_plain(family, n, p, u0, True, Q, Q, method, workers)
    return _solve_arrays(family, n, p, u0, True, (Q,), method, workers)[0] if q is None else q


def cutoff(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    aspect: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> Values:
    """kc·a, the cut-off wavenumber times the major semi-axis. The options are those of `root`."""
    x = _solve_plain(family, n, p, aspect, False, KC_A, KC_A, method, workers)
    return (
        _solve_arrays(family, n, p, aspect, False, (KC_A,), method, workers)[0] if x is None else x
    )


def solve(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    aspect: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> Solution:
    """The root with its slope, characteristic value and status. The options are those of `root`."""
    found = _solve_plain(family, n, p, aspect, False, KC_A, scalar.SLOPE, method, workers)
    if found is None:
        quantities = (KC_A, Q, scalar.CHARACTERISTIC, scalar.SLOPE, scalar.ITERATIONS)
        x, q, characteristic, slope, steps = _solve_arrays(
            family, n, p, aspect, False, quantities, method, workers
        )
    else:
        x, q, steps, characteristic, slope = found
    return Solution(x, q, characteristic, slope, _as_counts(steps), x > 0)


def wall_integrals(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    aspect: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> WallIntegrals:
    """The three line integrals from which losses follow. The options are those of `root`."""
    first, last = scalar.WALL_VALUE, scalar.WALL_NORMAL
    return WallIntegrals._make(
        _solve_plain(family, n, p, aspect, False, first, last, method, workers)
        or _solve_arrays(
            family, n, p, aspect, False, tuple(range(first, last + 1)), method, workers
        )
    )
