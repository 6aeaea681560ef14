"""Mathieu functions of integer order, in the normalisation and signs of DLMF chapter 28.

Angles are in radians. `n`, `q` and the argument broadcast, and a NaN in any of them gives NaN in
that element alone. `dv=1` or `du=1` differentiates in the argument. `dq=1` gives the total
derivative in q, in which the characteristic value moves too. Both together give the mixed one.
"""

import numpy as np
from numpy.typing import ArrayLike

from ._calls import calls
from ._calls.calls import ANGULAR, EIGENVALUE, FIRST_KIND, MODIFIED, SECOND_KIND, function
from ._input.arrays import MAX_POINTS, Array, Values, broadcast_shape, one_of, real_array
from ._input.named_axes import check_pairing
from ._section.function_domain import check_domain

__all__ = [
    "ce",
    "ce_coefficients",
    "characteristic_a",
    "characteristic_b",
    "mc",
    "modified_ce",
    "modified_se",
    "ms",
    "se",
    "se_coefficients",
]


def _radial(
    kind: int, odd: bool, n: ArrayLike, q: ArrayLike, u: ArrayLike, du: int, dq: int
) -> Values:
    if type(kind) is not int or kind not in (1, 2):
        kind = one_of("kind", kind, (1, 2))
    return function(FIRST_KIND if kind == 1 else SECOND_KIND, odd, n, q, u, du, dq, check_domain)


def _coefficients(odd: bool, n: ArrayLike, q: ArrayLike, dq: int) -> Array:
    by_q = bool(one_of("dq", dq, (0, 1)))
    check_pairing({"n": n, "q": q})
    n, q = real_array("order n", n), real_array("q", q)
    shape = broadcast_shape(n=n, q=q)
    check_domain(EIGENVALUE, odd, n, q, np.zeros(()))
    # As complex numbers, the pairs sort and compare in one pass.
    pairs = (n.astype(float) + 1j * q.astype(float)).ravel()
    distinct, inverse = np.unique(pairs, return_inverse=True)
    series, width = {}, 1
    for row in np.flatnonzero(~np.isnan(distinct))[::-1].tolist():
        series[row] = calls.coefficients(odd, by_q, distinct[row].real, distinct[row].imag)
        width = max(width, series[row].size)
        if width * pairs.size > MAX_POINTS:
            raise ValueError(
                f"{pairs.size:,} series of {width:,} coefficients are past the limit of "
                f"{MAX_POINTS:,} values for one call; pass fewer n and q at a time"
            )
    table = np.zeros((distinct.size, width))
    table[np.isnan(distinct)] = np.nan
    for row, values in series.items():
        table[row, : values.size] = values
    return table[inverse].reshape(*shape, width)


def characteristic_a(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Values:
    """The characteristic value a_n(q) of the even functions.

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From -1e10 to 1e10.
    dq : {0, 1}
        1 gives the total derivative in q.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.characteristic_a(5, 21.0), 10)
    37.462613226
    """
    return function(EIGENVALUE, False, n, q, 0.0, 0, dq, check_domain)


def characteristic_b(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Values:
    """The characteristic value b_n(q) of the odd functions.

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From -1e10 to 1e10.
    dq : {0, 1}
        1 gives the total derivative in q.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.characteristic_b(5, 21.0), 10)
    28.4599661493
    """
    return function(EIGENVALUE, True, n, q, 0.0, 0, dq, check_domain)


def ce(n: ArrayLike, q: ArrayLike, v: ArrayLike, *, dv: int = 0, dq: int = 0) -> Values:
    """The even angular function ce_n(v, q), whose square integrates to π over 0 to 2π.

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From -1e10 to 1e10.
    v : array_like
        The angle, in radians.
    dv, dq : {0, 1}
        1 differentiates in v, or totally in q. Both give the mixed derivative.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.ce(52, 1200.0, [0.5, 1.0]).round(6)
    array([-0.985375, -0.51981 ])
    """
    return function(ANGULAR, False, n, q, v, dv, dq, check_domain)


def se(n: ArrayLike, q: ArrayLike, v: ArrayLike, *, dv: int = 0, dq: int = 0) -> Values:
    """The odd angular function se_n(v, q), whose square integrates to π over 0 to 2π.

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From -1e10 to 1e10.
    v : array_like
        The angle, in radians.
    dv, dq : {0, 1}
        1 differentiates in v, or totally in q. Both give the mixed derivative.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.se(52, 1200.0, [0.5, 1.0]).round(6)
    array([ 0.365449, -0.670599])
    """
    return function(ANGULAR, True, n, q, v, dv, dq, check_domain)


def mc(
    n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0, kind: int = 1
) -> Values:
    """The even radial function Mc_n(u, q), which tends to a Bessel function of 2√q cosh u.

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From 1e-300 to 1e10. The first kind also takes its limit at 0.
    u : array_like
        Of either sign, with abs(u) <= 350 and 2 sqrt(q) sinh(abs(u)) <= 1e15.
    du, dq : {0, 1}
        1 differentiates in u, or totally in q. Both give the mixed derivative.
    kind : {1, 2}
        1 tends to J_n, and 2 to Y_n.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.mc(2, 100.0, -1.0, kind=2), 12)
    -0.094829171092
    """
    return _radial(kind, False, n, q, u, du, dq)


def ms(
    n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0, kind: int = 1
) -> Values:
    """The odd radial function Ms_n(u, q), which tends to a Bessel function of 2√q cosh u.

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From 1e-300 to 1e10. The first kind also takes its limit at 0.
    u : array_like
        Of either sign, with abs(u) <= 350 and 2 sqrt(q) sinh(abs(u)) <= 1e15.
    du, dq : {0, 1}
        1 differentiates in u, or totally in q. Both give the mixed derivative.
    kind : {1, 2}
        1 tends to J_n, and 2 to Y_n.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.ms(2, 100.0, -1.0, kind=2), 12)
    0.143174291306
    """
    return _radial(kind, True, n, q, u, du, dq)


def modified_ce(n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0) -> Values:
    """The modified function Ce_n(u, q) = ce_n(iu, q).

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From 0 to 1e10.
    u : array_like
        Of either sign, with abs(u) <= 350 and 2 sqrt(q) sinh(abs(u)) <= 1e15.
    du, dq : {0, 1}
        1 differentiates in u, or totally in q. Both give the mixed derivative.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.modified_ce(2, 3.0, 0.5), 12)
    0.9075432252
    """
    return function(MODIFIED, False, n, q, u, du, dq, check_domain)


def modified_se(n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0) -> Values:
    """The modified function Se_n(u, q) = -i se_n(iu, q).

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From 0 to 1e10.
    u : array_like
        Of either sign, with abs(u) <= 350 and 2 sqrt(q) sinh(abs(u)) <= 1e15.
    du, dq : {0, 1}
        1 differentiates in u, or totally in q. Both give the mixed derivative.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> round(mathieu.modified_se(2, 3.0, 0.5), 12)
    0.481905285619
    """
    return function(MODIFIED, True, n, q, u, du, dq, check_domain)


def ce_coefficients(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Array:
    """The Fourier coefficients A, with ce_n(v, q) = Σ A[..., m] cos(mv).

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From -1e10 to 1e10.
    dq : {0, 1}
        1 gives the total derivative in q.

    Returns
    -------
    ndarray
        With a last axis for the harmonic m. Entries of the other parity are zero.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.ce_coefficients(3, 2.0)[:6].round(4)
    array([ 0.    ,  0.2973,  0.    ,  0.9469,  0.    , -0.122 ])
    """
    return _coefficients(False, n, q, dq)


def se_coefficients(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Array:
    """The Fourier coefficients B, with se_n(v, q) = Σ B[..., m] sin(mv).

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From -1e10 to 1e10.
    dq : {0, 1}
        1 gives the total derivative in q.

    Returns
    -------
    ndarray
        With a last axis for the harmonic m. Entries of the other parity are zero.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.se_coefficients(3, 2.0)[:6].round(4)
    array([ 0.    ,  0.192 ,  0.    ,  0.9736,  0.    , -0.1236])
    """
    return _coefficients(True, n, q, dq)
