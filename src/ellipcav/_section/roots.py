"""The cross-section, without units: roots, their slopes and their wall integrals."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import FROM_ASPECT, FROM_U0, roots
from .._calls.options import Method
from .._input.arrays import Values
from .._messages.text import brief_fields

_Q, _KC_A = (calls.Q,), (calls.KC_A,)
_SOLUTION = calls.KC_A, calls.Q, calls.CHARACTERISTIC, calls.SLOPE, calls.ITERATIONS
_WALLS = calls.WALL_VALUE, calls.WALL_TANGENTIAL, calls.WALL_NORMAL


class Solution(NamedTuple):
    """A root and what is known about it, from `solve`. Each field has the broadcast shape.

    Attributes
    ----------
    kc_a : float or ndarray
        The cut-off wavenumber times the major semi-axis.
    q : float or ndarray
        Mathieu's parameter at the root.
    characteristic : float or ndarray
        The characteristic value a_n(q) or b_n(q) there.
    slope : float or ndarray
        d(kc·a)/d(aspect) at fixed a.
    iterations : int or ndarray
        Newton steps at this point; 0 if the result was interpolated.
    converged : bool or ndarray
        False where an input was NaN or the search failed. The values are NaN there.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.solve("eTM", 0, 1, [0.5, float("nan")]).converged
    array([ True, False])
    """

    kc_a: Values
    q: Values
    characteristic: Values
    slope: Values
    iterations: Values
    converged: Values

    def __repr__(self) -> str:
        return brief_fields(self)


class WallIntegrals(NamedTuple):
    """Integrals along the wall, for a major semi-axis of 1 and psi² integrating to 1.

    Attributes
    ----------
    value : float or ndarray
        ∮ psi² ds
    tangential : float or ndarray
        ∮ (∂psi/∂s)² ds
    normal : float or ndarray
        ∮ (∂psi/∂n)² ds

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.wall_integrals("eTE", 1, 1, 0.5).normal
    0.0
    """

    value: Values
    tangential: Values
    normal: Values

    def __repr__(self) -> str:
        return brief_fields(self)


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
    """The p-th positive root in q of a radial Mathieu function, or of its derivative, at u0.

    Parameters
    ----------
    family : {"eTE", "oTE", "eTM", "oTM"}
        For the roots of Ce′, Se′, Ce and Se.
    n : array_like
        The angular order, up to 2000, from 0 for even families and from 1 for odd ones.
    p : array_like
        The rank of the root, from 1 to 1000. q = 0 is not counted.
    u0 : array_like
        The wall's elliptic coordinate, atanh(aspect), from 1e-4. On the circle it is inf and q is
        0, so use `cutoff` there. It broadcasts with `n` and `p`.
    method : {"auto", "direct", "interpolate"}
        "direct" runs Newton's method at every point. "interpolate" uses checked polynomials of the
        same accuracy, wherever points share a mode. "auto" does so for n <= 20 and p <= 8, whose
        polynomials are kept between calls, and for any sweep that is long enough to repay them.
    workers : int
        Threads, or -1 for all cores. It never changes a result.

    Returns
    -------
    float or ndarray
        q, or NaN where an argument is NaN.

    Raises
    ------
    ValueError
        Outside the limits above, or if q passes 1e10, which needs about p > 64,000 × aspect.
    RuntimeError
        If a search does not converge. None is known to.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.root("eTE", 1, [1, 2], 0.7235).round(6)
    array([0.537527, 6.967366])
    """
    return roots(family, n, p, u0, FROM_U0, _Q, method, workers)


def cutoff(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    aspect: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> Values:
    """The cut-off wavenumber times the major semi-axis, which stays finite on the circle.

    Parameters
    ----------
    family, n, p
        As in `root`.
    aspect : array_like
        The minor over the major semi-axis, from 1e-4 to 1.
    method, workers
        As in `root`.

    Returns
    -------
    float or ndarray
        kc·a.

    Examples
    --------
    >>> import ellipcav as ec
    >>> round(ec.cutoff("eTM", 0, 1, 1.0), 12)  # the first zero of J0
    2.404825557696
    """
    return roots(family, n, p, aspect, FROM_ASPECT, _KC_A, method, workers)


def solve(
    family: str,
    n: ArrayLike,
    p: ArrayLike,
    aspect: ArrayLike,
    *,
    method: Method = "auto",
    workers: int = 1,
) -> Solution:
    """The root with its slope, characteristic value and status.

    Parameters
    ----------
    family, n, p
        As in `root`.
    aspect : array_like
        The minor over the major semi-axis, from 1e-4 to 1.
    method, workers
        As in `root`.

    Returns
    -------
    Solution
        A search that fails gives NaN and ``converged`` false, and raises nothing.

    Examples
    --------
    >>> import ellipcav as ec
    >>> solution = ec.solve("eTM", 0, 1, 1.0)
    >>> round(solution.slope / solution.kc_a, 12)
    -0.5
    """
    x, q, characteristic, slope, steps = roots(
        family, n, p, aspect, FROM_ASPECT, _SOLUTION, method, workers, True
    )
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
    """The three line integrals from which the wall's losses follow.

    Parameters
    ----------
    family, n, p
        As in `root`.
    aspect : array_like
        The minor over the major semi-axis, from 1e-4 to 1.
    method, workers
        As in `root`.

    Returns
    -------
    WallIntegrals

    Examples
    --------
    >>> import ellipcav as ec
    >>> round(ec.wall_integrals("eTE", 0, 1, 1.0).value, 12)
    2.0
    """
    return WallIntegrals(*roots(family, n, p, aspect, FROM_ASPECT, _WALLS, method, workers))
