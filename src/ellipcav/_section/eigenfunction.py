"""A mode's pattern over the cross-section."""

from __future__ import annotations

from numpy.typing import ArrayLike

from .._calls import calls
from .._input.arrays import Values


def eigenfunction(
    family: str, n: ArrayLike, p: ArrayLike, aspect: ArrayLike, x: ArrayLike, y: ArrayLike
) -> tuple[Values, Values, Values]:
    """A mode's pattern in the ellipse with semi-axes 1 along x and `aspect` along y.

    psi is Ce·ce or Se·se, times the positive constant that makes its square integrate to 1.

    Parameters
    ----------
    family, n, p
        As in `root`.
    aspect : array_like
        The minor over the major semi-axis, from 1e-4 to 1.
    x, y : array_like
        The points, in units of the major semi-axis. They broadcast with `n`, `p` and `aspect`.

    Returns
    -------
    psi, psi_x, psi_y : float or ndarray
        The pattern and its gradient. They are NaN outside the wall.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.eigenfunction("eTM", 0, 1, 0.5, [0.0, 0.5, 2.0], 0.0)[0].round(6)
    array([1.594435, 0.931418,      nan])
    """
    return calls.eigenfunction(family, n, p, aspect, x, y)
