"""Mathieu's solutions by mpmath's ODE solver, and the Floquet solutions by LAPACK."""

import mpmath
import numpy as np
from scipy import linalg


def marched(a, q, points, digits=30):
    """By point, derivative and kind. Far points come from powers of the period's matrix."""
    with mpmath.workdps(digits):

        def slopes(v, w):
            potential = 2 * q * mpmath.cos(2 * v) - a
            return [w[2], w[3], potential * w[0], potential * w[1]]

        solve = mpmath.odefun(slopes, 0, [1, 0, 0, 1])

        def matrix(v):
            return mpmath.matrix([solve(v)[:2], solve(v)[2:]])

        found = []
        for v in points:
            periods = int(mpmath.floor(abs(v) / mpmath.pi))
            there = matrix(abs(v) - periods * mpmath.pi) * matrix(mpmath.pi) ** periods
            sign = np.copysign(1, v)
            found.append(np.array(there.tolist(), float) * [[1, sign], [sign, 1]])
        return np.array(found)


def solution_error(solution, a, q, points, digits=30):
    """The worst, over the greatest size that each solution has reached by then."""
    exact = marched(a, q, points, digits)
    found = [[solution(a, q, points, kind=kind, dv=dv) for kind in (1, 2)] for dv in (0, 1)]
    scale = np.array([[1], [np.sqrt(abs(a) + 2 * abs(q) + 1)]])
    size = np.maximum.accumulate(np.linalg.norm(exact / scale, axis=1, keepdims=True))
    return np.max(np.abs(np.moveaxis(found, -1, 0) - exact) / scale / size)


def floquet(nu, q, v, steps=40):
    """The eigenvector is followed from q = 0 in small steps, which fixes its sign."""
    reach = int(abs(nu) / 2 + np.sqrt(abs(q))) + 30
    harmonics = nu % 2 + 2.0 * np.arange(-reach, reach)
    vector, index = np.isclose(harmonics, nu) * 1.0, [int(abs(nu))] * 2
    for coupling in q * np.linspace(0, 1, steps + 1)[1:] ** 2:
        off = np.full(harmonics.size - 1, coupling)
        new = linalg.eigh_tridiagonal(harmonics**2, off, select="i", select_range=index)[1][:, 0]
        vector = new * np.sign(new @ vector)
    return np.exp(1j * np.outer(v, harmonics)) @ vector
