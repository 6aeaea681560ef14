"""The Mathieu results that are a list for each n and q, along a last axis."""

import math

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._input.arrays import MAX_POINTS, Array, broadcast_shape, one_of, real_array
from .._input.named_axes import check_pairing
from .function_domain import check_domain


def _read(odd: bool, n: ArrayLike, q: ArrayLike) -> tuple[Array, Array, tuple[int, ...]]:
    check_pairing({"n": n, "q": q})
    n, q = real_array("order n", n), real_array("q", q)
    shape = broadcast_shape(n=n, q=q)
    check_domain(calls.EIGENVALUE, odd, n, q, np.zeros(()))
    return n, q, shape


def _check_size(count: int, lists: str, width: int, entries: str) -> None:
    if count * width > MAX_POINTS:
        raise ValueError(
            f"{count:,} {lists} of {width:,} {entries} are past the limit of "
            f"{MAX_POINTS:,} values for one call; pass fewer n and q at a time"
        )


def coefficients(odd: bool, n: ArrayLike, q: ArrayLike, dq: int) -> Array:
    by_q = bool(one_of("dq", dq, (0, 1)))
    n, q, shape = _read(odd, n, q)
    # As complex numbers, the pairs sort and compare in one pass.
    pairs = (n.astype(float) + 1j * q.astype(float)).ravel()
    distinct, inverse = np.unique(pairs, return_inverse=True)
    series, width = {}, 1
    for row in np.flatnonzero(~np.isnan(distinct))[::-1].tolist():
        series[row] = calls.coefficients(odd, by_q, distinct[row].real, distinct[row].imag)
        width = max(width, series[row].size)
        _check_size(pairs.size, "series", width, "coefficients")
    table = np.zeros((distinct.size, width))
    table[np.isnan(distinct)] = np.nan
    for row, values in series.items():
        table[row, : values.size] = values
    return table[inverse].reshape(*shape, width)


def angular_zeros(odd: bool, n: ArrayLike, q: ArrayLike) -> Array:
    """Those inside the first quadrant are searched for. The symmetry gives the rest."""
    n, q, shape = _read(odd, n, q)
    width = int(np.fmax.reduce(n, axis=None, initial=0))
    _check_size(math.prod(shape), "lists", width, "zeros")
    n, q = n.astype(float)[..., None], q[..., None]
    rank = np.arange(1.0, (width - odd) // 2 + 1)
    order = np.where(2 * rank <= n - odd, n, np.nan)
    zeros = np.empty((*shape, 2 * rank.size + 2))
    zeros[..., : rank.size] = calls.function(
        calls.ANGULAR_ZERO, odd, order, q, rank, 0, 0, check_domain
    )
    zeros[..., rank.size : -2] = np.pi - zeros[..., : rank.size]
    is_known = ~np.isnan(n + q)
    zeros[..., -2:-1] = np.where(is_known & odd, 0.0, np.nan)
    zeros[..., -1:] = np.where(is_known & (n % 2 != odd), np.pi / 2, np.nan)
    zeros.sort()
    return np.ascontiguousarray(zeros[..., :width])
