"""Write functions.csv: Mathieu functions and their derivatives to 20 digits.

Run `python -m tests.reference.make_functions`. It takes some minutes.

Each is its defining series in mpmath, with digits enough to survive any cancellation: the Fourier
series for ce and se and, at an imaginary argument, for Ce and Se; the products of Bessel functions,
DLMF 28.24, for Mc and Ms. The kernels use neither of the last two.
"""

import csv
import math
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from mpmath import mp

from tests import oracles

FUNCTIONS = ("angular", "first_kind", "second_kind", "modified")


def coefficients(odd, n, q, size):
    """The harmonics and their coefficients, by DLMF 28.4.5-8 run backward from zero."""
    first = n % 2 or 2 * odd
    harmonics = range(first, first + 2 * size, 2)

    def run(a):
        c = [mp.zero, mp.one]
        for m in harmonics[:0:-1]:
            c.append((a - m * m) * c[-1] / q - c[-2])
        c = c[:0:-1]
        edge = (-q if odd else q) if first == 1 else 0
        # c[0] holds 2 A_0 for ce of even order.
        residual = ((a - first**2) / (2 if first == 0 else 1) - edge) * c[0] - q * c[1]
        return residual, c

    before = mp.mpf(oracles.characteristic(odd, n, float(q)))
    a, previous = before + mp.mpf(10) ** -20, run(before)[0]
    while True:
        residual, c = run(a)
        if abs(a - before) < mp.mpf(10) ** (20 - mp.dps) or residual == previous:
            break
        a, before, previous = a - residual * (a - before) / (residual - previous), a, residual
    norm = mp.fsum(term * term for term in c) - (c[0] ** 2 / 2 if first == 0 else 0)
    if first == 0:
        c[0] /= 2
    at_zero = mp.fsum(term * (m if odd else 1) for m, term in zip(harmonics, c, strict=True))
    scale = mp.sign(at_zero) / mp.sqrt(norm)
    return a, harmonics, [term * scale for term in c]


def bessel_table(kind, z, top):
    """Orders 0 to top + 1, and then -1. The recurrence runs in its stable direction."""
    if kind == 1:
        table = [mp.besselj(top + 1, z), mp.besselj(top, z)]
        for m in range(top, 0, -1):
            table.append(2 * m / z * table[-1] - table[-2])
        table.reverse()
    else:
        table = [mp.bessely(0, z), mp.bessely(1, z)]
        for m in range(1, top + 1):
            table.append(2 * m / z * table[-1] - table[-2])
    return [*table, -table[1]]


def radial(kind, odd, n, q, u, harmonics, c):
    """The value and its u derivative, DLMF 28.24.2-5 with s = 0."""
    first, inner, outer = harmonics[0], mp.sqrt(q) * mp.exp(-u), mp.sqrt(q) * mp.exp(u)
    j, z = bessel_table(1, inner, len(c) + 2), bessel_table(kind, outer, len(c) + 2)

    def product(i, k):
        slope = outer * j[i] * (z[k - 1] - z[k + 1]) - inner * (j[i - 1] - j[i + 1]) * z[k]
        return mp.matrix([j[i] * z[k], slope / 2])

    total = mp.zeros(2, 1)
    for k, term in enumerate(c):
        total += (-1) ** k * term * (product(k, k + first) + (-1) ** odd * product(k + first, k))
    return total * (-1) ** ((n - first) // 2) / (c[0] * (2 if first == 0 else 1))


def fourier(odd, harmonics, c, z):
    """The value and its derivative."""
    waves = [(m, term, mp.cos_sin(m * z)) for m, term in zip(harmonics, c, strict=True)]
    return (
        mp.fsum(term * wave[odd] for _, term, wave in waves),
        mp.fsum(m * term * (wave[0] if odd else -wave[1]) for m, term, wave in waves),
    )


def angular_values(odd, n, q, angles):
    """ce or se as doubles, by order of derivative in q, then in v, and then by angle."""
    with mp.workdps(80 + int(math.sqrt(abs(q)))):
        step, size = mp.mpf(10) ** -20, 60 + n + int(2 * math.sqrt(abs(q)))
        sides = (coefficients(odd, n, q + h, size)[1:] for h in (-step, step))
        low, high = (np.array([fourier(odd, *side, mp.mpf(v)) for v in angles]).T for side in sides)
        return np.array([(low + high) / 2, (high - low) / (2 * step)], float)


def evaluate(odd, n, q, t, size):
    a, harmonics, c = coefficients(odd, n, q, size)
    value, slope = fourier(odd, harmonics, c, 1j * t)
    modified = (value.imag, slope.real) if odd else (value.real, -slope.imag)
    kinds = (radial(kind, odd, n, q, t, harmonics, c) for kind in (1, 2))
    return mp.matrix([a, *fourier(odd, harmonics, c, t), *next(kinds), *next(kinds), *modified])


def with_q_derivative(odd, n, q, t, extra):
    reach = math.sqrt(q) * math.exp(t)
    mp.dps = 100 + extra + int(2 * math.sqrt(q) + 2 * reach + n * math.log10(2 + n * n / q))
    size = 60 + extra + n + int(3 * reach)
    step = mp.mpf(q) * mp.mpf(10) ** -25
    low, high = (evaluate(odd, n, mp.mpf(q) + h, mp.mpf(t), size) for h in (-step, step))
    return [*((low + high) / 2), *((high - low) / (2 * step))]


def row(case):
    """The second kind's series converges slowly at small u, so lengthen it until it settles."""
    values, extra = with_q_derivative(*case, 0), 40
    while True:
        previous, values = values, with_q_derivative(*case, extra)
        if all(
            abs(new - old) <= 1e-22 * abs(new) for new, old in zip(values, previous, strict=True)
        ):
            return [*case, *(mp.nstr(value, 20) for value in values)]
        extra *= 2


def cases(seed=2026, count=120):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        odd = int(rng.integers(2))
        n = odd + int(250 ** rng.uniform()) - 1
        q = float(f"{10 ** rng.uniform(-6 if n < 30 else -1, 4.3):.6g}")
        furthest = math.asinh((n + 30) / math.sqrt(q))
        yield odd, n, q, float(f"{0.15 + furthest * rng.uniform() ** 2:.6g}")


if __name__ == "__main__":
    names = ["characteristic", *(name + suffix for name in FUNCTIONS for suffix in ("", "_t"))]
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(row, cases()))
    with Path(__file__).with_name("functions.csv").open("w") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["odd", "n", "q", "t", *names, *(name + "_q" for name in names)])
        table.writerows(rows)
