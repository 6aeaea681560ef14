"""Seeded cases for the real orders, exponents and zeros, and their errors by other methods."""

import numpy as np
from mpmath import mp

from ellipcav import mathieu as m
from tests import oracles
from tests.support import whole_numbers

from . import make_functions, table


def random_q(rng, n):
    """Of either sign: any decade, comparable with n², or where a_n is about 2q."""
    kinds = (
        10 ** rng.uniform(-8, 10, n.size),
        rng.random(n.size) * (n + 1) ** 2,
        0.617 * (n + 0.5) ** 2 * np.exp(rng.normal(size=n.size) / (n + 9)),
    )
    return np.choose(rng.integers(3, size=n.size), kinds) * rng.choice([-1, 1], n.size)


def random_orders(rng, size, beside_edges):
    """ν and q. `beside_edges` puts ν from 0.1 to one bit away from a whole number."""
    band = whole_numbers(rng, 0, 1999, size)
    share = 10 ** rng.uniform(-16, -1, size) if beside_edges else rng.random(size)
    nu = band + np.where(rng.random(size) < 0.5, share, 1 - share)
    return inside_band(nu, band), random_q(rng, band)


def inside_band(nu, band):
    return np.clip(nu, np.nextafter(band, np.inf), np.nextafter(band + 1, 0))


def size_of(a, q):
    return np.abs(a) + 2 * np.abs(q) + 1


def characteristic_errors(nu, q):
    """Against LAPACK: the value, in an array and alone, and the derivative."""
    exact, slope = np.transpose([oracles.real_order(*pair) for pair in zip(nu, q, strict=True)])
    found = [m.characteristic(nu, q), np.vectorize(m.characteristic)(nu, q)]
    errors = np.abs(found - exact).max(axis=0) / size_of(exact, q)
    return errors, np.abs(m.characteristic(nu, q, dq=1) - slope)


def inverse_errors(nu, q):
    """How far in a the exponent of LAPACK's characteristic value misses it."""
    a = np.array([oracles.real_order(*pair)[0] for pair in zip(nu, q, strict=True)])
    found = m.exponent(a, q).real
    assert np.all(np.abs(found - np.floor(nu) - 0.5) <= 0.5 + 1e-12)
    found = inside_band(found, np.floor(nu))
    back = np.array([oracles.real_order(*pair)[0] for pair in zip(found, q, strict=True)])
    return np.abs(back - a) / size_of(a, q)


def monodromy_error(a, q):
    """The error of sin²(πν/2), by mpmath's integrator, as the change of a that would cause it.

    Where that function is flat, the error counts against its own size.
    """

    def squared_sine(a):
        def rates(v, w):
            potential = 2 * q * mp.cos(2 * v) - a
            return [w[1], potential * w[0], w[3], potential * w[2]]

        _, even_slope, odd, _ = mp.odefun(rates, 0, [1, 0, 0, 1])(mp.pi / 2)
        return -even_slope * odd  # DLMF 28.2(ii-iii)

    with mp.workdps(30):
        exact, step = squared_sine(mp.mpf(a)), mp.mpf(10) ** -12
        slope = (squared_sine(a + step) - exact) / step
        found = mp.sin(mp.pi * mp.mpc(m.exponent(a, q)) / 2) ** 2
        return float(abs(found - exact) / (abs(slope) * size_of(a, q) + abs(exact) + 1))


def tabulated_zero_errors():
    """Each root of modes.csv, turned round: u0 and its relative error, from q."""
    for row in table("modes.csv"):
        aspect, n, is_slope = row["aspect"], row["n"], row["family"][1:] == "TE"
        if aspect == 1:
            continue
        q = row["kc_a"] ** 2 * (1 - aspect) * (1 + aspect) / 4
        has_peak = row["family"] == "eTE" and n > 0 and 2 * q >= row["characteristic"]
        zero = m.mc_zero if row["family"][0] == "e" else m.ms_zero
        u0 = np.arctanh(aspect)
        is_first_peak = row["family"] == "eTE" and n > 0 and row["p"] == 1
        error = abs(zero(n, q, row["p"] - has_peak, du=int(is_slope)) / u0 - 1)
        yield u0, error, is_first_peak


def radial_zero_error(odd, n, q, p, du):
    """Newton's relative step on the series of Bessel products, in mpmath."""
    u = (m.mc_zero, m.ms_zero)[odd](n, q, p, du=du)
    reach = np.sqrt(q) * np.exp(u)
    with mp.workdps(60 + int(2 * np.sqrt(q) + n * np.log10(2 + n * n / q))):
        a, *series = make_functions.coefficients(odd, n, mp.mpf(q), 60 + n + int(2 * reach))
        value, slope = make_functions.radial(1, odd, n, mp.mpf(q), mp.mpf(u), *series)
        curvature = (a - 2 * q * mp.cosh(2 * u)) * value
        return float(abs(slope / curvature if du else value / slope)) / u


def angular_zero_error(odd, n, q, zeros):
    """Newton's longest step on the Fourier series of LAPACK's eigenvector, off the axes."""
    harmonics, c = oracles.fourier_series(odd, n, q)
    zeros = zeros[zeros % (np.pi / 2) != 0]
    waves = np.exp(1j * np.outer(zeros, harmonics)) * (-1j if odd else 1)
    return np.abs((waves.real @ c) / (waves.imag @ (harmonics * c))).max(initial=0)
