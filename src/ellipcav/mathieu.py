"""Mathieu functions, their zeros and exponents, in the normalisation and signs of DLMF chapter 28.

Angles are in radians. The arguments broadcast, and a NaN in any of them gives NaN in that element
alone. `dv=1` or `du=1` differentiates in the argument. `dq=1` gives the total derivative in q, in
which the characteristic value moves too. Both together give the mixed one.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ._calls import calls
from ._calls.calls import (
    ANGULAR,
    EIGENVALUE,
    FIRST_KIND,
    FLOQUET,
    MODIFIED,
    RADIAL_ZERO,
    REAL_EIGENVALUE,
    SECOND_KIND,
    SOLUTION,
    function,
)
from ._input.arrays import Array, Values, one_of, unwrap
from ._section.function_domain import check_domain, check_exponent_domain
from ._section.function_lists import angular_zeros, coefficients

__all__ = [
    "ce",
    "ce_coefficients",
    "ce_zeros",
    "characteristic",
    "characteristic_a",
    "characteristic_b",
    "exponent",
    "mc",
    "mc_zero",
    "me",
    "modified_ce",
    "modified_se",
    "ms",
    "ms_zero",
    "se",
    "se_coefficients",
    "se_zeros",
    "solution",
]


def _radial(
    kind: int, odd: bool, n: ArrayLike, q: ArrayLike, u: ArrayLike, du: int, dq: int
) -> Values:
    if type(kind) is not int or kind not in (1, 2):
        kind = one_of("kind", kind, (1, 2, 3, 4))
    result = function(FIRST_KIND if kind == 1 else SECOND_KIND, odd, n, q, u, du, dq, check_domain)
    if kind <= 2:
        return result
    # Set apart, because 1j times an infinite second kind would have a real part of NaN.
    wave = np.array(function(FIRST_KIND, odd, n, q, u, du, dq, check_domain), complex)
    wave.imag = result if kind == 3 else -result
    return unwrap(wave)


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


def characteristic(nu: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Values:
    """The characteristic value λ_ν(q) of any real order, DLMF 28.12.

    It is the a at which a solution is exp(i nu v) times a function of period π. It is even in nu,
    and rises with abs(nu) through one stable band after another. At a whole nu it jumps across a
    gap, and is a_n(q) with n = abs(nu).

    Parameters
    ----------
    nu : array_like
        The order, from -2000 to 2000.
    q : array_like
        From -1e10 to 1e10.
    dq : {0, 1}
        1 gives the derivative in q.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.characteristic([0.5, 1.5, 2.5], 1.0).round(10)
    array([-0.30728535,  2.53718009,  6.34844718])
    """
    return function(REAL_EIGENVALUE, False, nu, q, 0.0, 0, dq, check_domain)


def exponent(a: ArrayLike, q: ArrayLike) -> Values:
    """The characteristic exponent ν, which is the inverse of `characteristic`.

    Where the solutions are stable it is real, and rises with a. Between those bands its real part
    is a whole number, and its imaginary part is the positive rate at which a solution grows in v.

    Parameters
    ----------
    a : array_like
        From -1e11 to 1e11.
    q : array_like
        From -1e10 to 1e10.

    Returns
    -------
    complex or ndarray
        The imaginary part is exactly zero in a stable band.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.exponent([-0.3, 1.0, 2.5], 1.0).round(6)
    array([0.513821+0.j      , 1.      +0.453454j, 1.484595+0.j      ])
    """
    return calls.exponent(a, q, check_exponent_domain)


def solution(a: ArrayLike, q: ArrayLike, v: ArrayLike, *, kind: int = 1, dv: int = 0) -> Values:
    """A basic solution of w'' + (a - 2q cos 2v) w = 0 at any a and q, stable or not: DLMF 28.2.5.

    Parameters
    ----------
    a, q : array_like
        From -1e9 to 1e9.
    v : array_like
        In radians, from -1e12 to 1e12. A far one costs no more than a near one.
    kind : {1, 2}
        1 is even, with w(0) = 1 and w'(0) = 0. 2 is odd, with w(0) = 0 and w'(0) = 1.
    dv : {0, 1}
        1 gives the derivative in v.

    Returns
    -------
    float or ndarray
        It is inf, of either sign, where it has grown past the range of a double.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.solution(0.0, 0.3, [1.0, 100.0]).round(8)
    array([ 1.21717066, -0.99646975])
    """
    return function(SOLUTION, one_of("kind", kind, (1, 2)) == 2, a, q, v, dv, 0, check_domain)


def me(nu: ArrayLike, q: ArrayLike, v: ArrayLike, *, dv: int = 0) -> Values:
    """The Floquet solution: exp(i nu v) times a function of period π, of mean square 1, DLMF 28.12.

    Its a is ``characteristic(nu, q)``. It is exp(i nu v) at q = 0, and continuous in q. A whole nu
    of either sign gives √2 ce. For q > 0 that is the limit as abs(nu) falls to a whole number; as
    it rises to one, the limit is i √2 se, times the sign of nu.

    Parameters
    ----------
    nu : array_like
        The order, from -2000 to 2000.
    q : array_like
        From -1e10 to 1e10.
    v : array_like
        In radians, from -1e12 to 1e12.
    dv : {0, 1}
        1 gives the derivative in v.

    Returns
    -------
    complex or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.me(0.5, [0.0, 1.0], 1.0).round(8)
    array([0.87758256+0.47942554j, 0.86205022+0.72794077j])
    """
    real, imaginary = function(FLOQUET, False, nu, q, v, dv, 0, check_domain)
    return real + 1j * imaginary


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
    kind : {1, 2, 3, 4}
        1 tends to J_n, and 2 to Y_n. 3 and 4 are the first kind plus and minus i times the
        second, and tend to the Hankel functions. With exp(+iωt), 4 is the outgoing wave.

    Returns
    -------
    float, complex or ndarray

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
    kind : {1, 2, 3, 4}
        1 tends to J_n, and 2 to Y_n. 3 and 4 are the first kind plus and minus i times the
        second, and tend to the Hankel functions. With exp(+iωt), 4 is the outgoing wave.

    Returns
    -------
    float, complex or ndarray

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
    return coefficients(False, n, q, dq)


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
    return coefficients(True, n, q, dq)


def mc_zero(n: ArrayLike, q: ArrayLike, p: ArrayLike, *, du: int = 0) -> Values:
    """The p-th zero with u > 0 of Mc_n(u, q) of the first kind, or of its slope.

    This is the inverse of `ellipcav.root`. The slope's zero at u = 0 is not counted. So where
    n >= 1 and 2q >= a_n(q), the slope's zero p belongs to the eTE mode of rank p + 1.

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From 1e-300 to 1e10.
    p : array_like
        The rank, from 1 to 1000.
    du : {0, 1}
        1 gives a zero of the derivative in u.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.mc_zero(2, 5.0, [1, 2, 3]).round(8)
    array([0.75982296, 1.30036691, 1.6349884 ])
    """
    return function(RADIAL_ZERO, False, n, q, p, du, 0, check_domain)


def ms_zero(n: ArrayLike, q: ArrayLike, p: ArrayLike, *, du: int = 0) -> Values:
    """The p-th zero with u > 0 of Ms_n(u, q) of the first kind, or of its slope.

    This is the inverse of `ellipcav.root`.

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From 1e-300 to 1e10.
    p : array_like
        The rank, from 1 to 1000.
    du : {0, 1}
        1 gives a zero of the derivative in u.

    Returns
    -------
    float or ndarray

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.ms_zero(2, 5.0, [1, 2, 3], du=1).round(8)
    array([0.48340242, 1.12277186, 1.5050399 ])
    """
    return function(RADIAL_ZERO, True, n, q, p, du, 0, check_domain)


def ce_zeros(n: ArrayLike, q: ArrayLike) -> Array:
    """The n zeros of ce_n(v, q) in 0 <= v < π, ascending.

    Parameters
    ----------
    n : array_like
        The order, from 0 to 2000.
    q : array_like
        From -1e10 to 1e10.

    Returns
    -------
    ndarray
        With a last axis as long as the highest n. The lists of lower orders end in NaN.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.ce_zeros(3, 5.0).round(8)
    array([0.84699079, 1.57079633, 2.29460186])
    """
    return angular_zeros(False, n, q)


def se_zeros(n: ArrayLike, q: ArrayLike) -> Array:
    """The n zeros of se_n(v, q) in 0 <= v < π, ascending.

    Parameters
    ----------
    n : array_like
        The order, from 1 to 2000.
    q : array_like
        From -1e10 to 1e10.

    Returns
    -------
    ndarray
        With a last axis as long as the highest n. The lists of lower orders end in NaN.

    Examples
    --------
    >>> from ellipcav import mathieu
    >>> mathieu.se_zeros(3, 5.0).round(8)
    array([0.        , 1.20948598, 1.93210667])
    """
    return angular_zeros(True, n, q)
