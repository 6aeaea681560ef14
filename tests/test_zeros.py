"""The zeros of the Mathieu functions in their argument."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special

import ellipcav as ec
from ellipcav import mathieu as m

from . import oracles
from .reference import other_roots
from .support import whole_numbers

PARITIES = pytest.mark.parametrize("odd", [0, 1])
SLOPES = pytest.mark.parametrize("du", [0, 1])
RADIAL, ANGULAR = (m.mc_zero, m.ms_zero), (m.ce_zeros, m.se_zeros)


def random_zeros(rng, odd, size):
    n = whole_numbers(rng, odd, 2000, size)
    return n, np.abs(other_roots.random_q(rng, n)), whole_numbers(rng, 1, 999, size)


def test_the_high_precision_roots_turned_round():
    errors = list(other_roots.tabulated_zero_errors())
    assert len(errors) > 80
    for u, error, is_first_peak in errors:
        assert error < 1e-14 + is_first_peak * 1e-15 / u**2


@PARITIES
@SLOPES
def test_radial_zeros_against_mpmath(odd, du, rng):
    for _ in range(5):
        n, p = (int(each) for each in whole_numbers(rng, 1, 25, 2))
        assert other_roots.radial_zero_error(odd, n, 10 ** rng.uniform(-4, 3), p, du) < 1e-13


@PARITIES
@SLOPES
def test_the_rank_is_the_count_of_sign_changes_of_an_integrated_solution(odd, du, rng):
    n, q, p = random_zeros(rng, odd, 25)
    p = 1 + p % 40
    cases = zip(n, q, RADIAL[odd](n, q, p, du=du), strict=True)
    assert_allclose([oracles.zeros_up_to(odd, *case, du) for case in cases], p, atol=1e-3)


@PARITIES
@SLOPES
def test_radial_zeros_invert_the_roots_over_the_whole_domain(odd, du, rng):
    n, q, p = random_zeros(rng, odd, 3000)
    u = RADIAL[odd](n, q, p, du=du)
    if du and not odd:
        p = p + ((n > 0) & (2 * q >= m.characteristic_a(n, q)))
    kept = u > 1.001e-4
    found = ec.root("eo"[odd] + ("TE" if du else "TM"), n[kept], p[kept], u[kept])
    assert kept.mean() > 0.9
    assert_allclose(found, q[kept], rtol=5e-14)


@PARITIES
def test_at_tiny_q_they_are_the_zeros_of_bessel_functions(odd):
    p = np.arange(1, 31)
    for n in (odd, 7, 300):
        for du, zeros in enumerate((special.jn_zeros, special.jnp_zeros)):
            u = RADIAL[odd](n, 1e-300, p, du=du)
            assert_allclose(u, np.arccosh(zeros(n, 30) / 2e-150), rtol=1e-15)


@pytest.mark.parametrize("n", [1, 6, 2000])
def test_the_first_zero_of_the_slope_runs_into_the_origin_and_is_then_not_counted(n):
    merging = optimize.brentq(lambda q: m.characteristic_a(n, q) - 2 * q, 0.1, 1e7, xtol=1e-300)
    q = merging * (1 - np.logspace(-9, -16, 400))
    depth = m.characteristic_a(n, q) - 2 * q
    first, second = m.mc_zero(n, q, [[1], [2]], du=1)
    clear = depth > 1e-14 * q
    assert_allclose(first[clear] ** 2, (0.75 * depth / q)[clear], rtol=1e-5, atol=2e-15)
    assert np.all((first < 1e-4) | np.isclose(first, second[0]))
    assert m.mc_zero(n, merging * (1 + 1e-9), 1, du=1) == pytest.approx(second[0])


@PARITIES
def test_angular_zeros_against_lapack_over_the_whole_domain(odd, rng):
    """There are n zeros in all, so n distinct ones are the whole list."""
    n = whole_numbers(rng, odd, 2000, 80)
    q = other_roots.random_q(rng, n)
    for order, each_q, row in zip(n, q, ANGULAR[odd](n, q), strict=True):
        zeros = row[:order]
        assert np.isnan(row[order:]).all()
        assert np.all(np.diff([-1e-5, *zeros, np.pi]) > 1e-6)
        assert (0 in zeros, np.pi / 2 in zeros) == (odd, order % 2 != odd)
        assert other_roots.angular_zero_error(odd, order, each_q, zeros) < 1e-13


@pytest.mark.parametrize("n", [1, 2, 7, 2000])
@pytest.mark.parametrize("q", [0.0, -0.0, 1e-320])
def test_without_q_the_angular_zeros_are_evenly_spaced(n, q):
    assert_allclose(m.ce_zeros(n, q), (np.arange(n) + 0.5) * np.pi / n, rtol=0, atol=1e-15)
    assert_allclose(m.se_zeros(n, q), np.arange(n) * np.pi / n, rtol=0, atol=1e-15)


def test_shapes_and_missing_values():
    assert m.ce_zeros(0, 3.0).shape == (0,)
    assert m.ce_zeros([], []).shape == (0, 0)
    counts = np.isfinite(m.se_zeros([[1], [4], [np.nan]], [2.0, np.nan, -2.0])).sum(axis=-1)
    assert_array_equal(counts, [[1, 0, 1], [4, 0, 4], [0, 0, 0]])
    one = m.mc_zero(1, 2.0, 1)
    assert type(one) is float
    assert_allclose(m.mc_zero([1, np.nan, 1], 2.0, [np.nan, 1, 1]), [np.nan, np.nan, one])
