"""Double-precision answers that owe nothing to ellipcav: LAPACK and an ODE integrator."""

import math

import numpy as np
from scipy import integrate, linalg


def _rows(n, q):
    return 40 + int(n) // 2 + int(4 * math.sqrt(math.sqrt(abs(q)) * (n + 10)))


def _eigenpair(diagonal, beside, index):
    values, vectors = linalg.eigh_tridiagonal(
        diagonal, beside, select="i", select_range=(index, index), tol=1e-300
    )
    return values[0], vectors[:, 0]


def _whole_order(odd, n, q):
    first = n % 2 or 2 * odd
    harmonics = first + 2.0 * np.arange(_rows(n, q))
    diagonal, beside = harmonics**2, np.full(harmonics.size - 1, float(q))
    if first == 0:
        beside[0] *= math.sqrt(2)
    if first == 1:
        diagonal[0] += -q if odd else q
    return harmonics, *_eigenpair(diagonal, beside, (n - first) // 2)


def characteristic(odd, n, q):
    """a_n(q) or b_n(q), as an eigenvalue that LAPACK selects by its index."""
    return _whole_order(odd, n, q)[1]


def fourier_series(odd, n, q):
    """The harmonics of ce_n or se_n, and their coefficients up to a sign."""
    harmonics, _, c = _whole_order(odd, n, q)
    return harmonics, np.where(harmonics, c, c / math.sqrt(2))


def real_order(nu, q):
    """λ_ν(q) and its q derivative, for a positive ν that is not whole."""
    rows = _rows(nu, q)
    harmonics = nu % 2 + 2.0 * np.arange(-rows, rows + 1)
    value, c = _eigenpair(harmonics**2, np.full(2 * rows, float(q)), int(nu))
    return value, 2 * c[1:] @ c[:-1]


def monodromy(a, q):
    """cos(πν), and the zeros in 0 < v < π of the solution that starts at zero."""

    def rates(v, w):
        potential = 2 * q * math.cos(2 * v) - a
        return [w[1], potential * w[0]]

    path = integrate.solve_ivp(rates, (0, math.pi), [0, 1], "DOP853", rtol=1e-12, atol=1e-14).y
    return path[1, -1], np.count_nonzero(np.diff(np.sign(path[0, 1:])))


def _pruefer_angle(odd, detuning, q, u):
    """In units of π. It passes a whole number at each zero of the radial function."""
    scale = math.sqrt(abs(detuning + 4 * q * math.sinh(u) ** 2)) + 1

    def turn(u, angle):
        potential = detuning + 4 * q * math.sinh(u) ** 2
        return [scale * math.cos(angle[0]) ** 2 + potential / scale * math.sin(angle[0]) ** 2]

    start = [0 if odd else math.pi / 2]
    path = integrate.solve_ivp(turn, (0, u), start, "LSODA", rtol=1e-11, atol=1e-13)
    return path.y[0, -1] / math.pi


def rank_of(family, n, x, aspect):
    """The number of radial half waves at kc·a = x, which is p at the p-th root and rises with x."""
    odd, q = family[0] == "o", x * x * (1 - aspect) * (1 + aspect) / 4
    turns = _pruefer_angle(odd, 2 * q - characteristic(odd, n, q), q, math.atanh(aspect))
    return turns if family[1:] == "TM" else turns + 0.5 - (n == 0)


def zeros_up_to(odd, n, q, u, du):
    """The number of zeros of Mc or Ms, or of the slope, above 0 and up to the one at u."""
    detuning = 2 * q - characteristic(odd, n, q)
    turns = _pruefer_angle(odd, detuning, q, u)
    return turns + 0.5 - (not odd and detuning >= 0) if du else turns
