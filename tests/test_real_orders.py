"""Characteristic values of any real order, and the exponent that inverts them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from ellipcav import mathieu as m

from . import oracles
from .reference import other_roots
from .reference.other_roots import inside_band, random_orders, size_of

ANYWHERE = pytest.mark.parametrize("beside_edges", [False, True])


@ANYWHERE
def test_values_and_slopes_against_lapack_over_the_whole_domain(beside_edges, rng):
    nu, q = random_orders(rng, 300, beside_edges)
    values, slopes = other_roots.characteristic_errors(nu, q)
    assert values.max() < 1e-14
    # At ν = 1 and q = 0 the slope has no limit, and a rounding of ν counts for that much more.
    assert np.all(slopes < 2e-13 + 1e-15 / np.hypot(nu - 1, q))


@pytest.mark.parametrize("q", [0, 1e-9, 0.3, -7.0, 150.0, 1e4, -1e7, 1e10])
def test_a_sweep_of_the_order_rises_from_edge_to_edge_of_each_band(q):
    band = np.array([0, 1, 2, 3, 10, 99, 1999])[:, None]
    shares = [0, 1e-13, 1e-9, 1e-5, *np.linspace(0.01, 0.99, 30), 1 - 1e-7, 1 - 1e-12, 1]
    values = m.characteristic(inside_band(band + shares, band), q)
    edges = np.hstack([m.characteristic_a(band, abs(q)), m.characteristic_b(band + 1, abs(q))])
    assert np.all(np.diff(values) > -4e-15 * size_of(values[:, 1:], q))
    assert np.all(np.abs(values[:, [0, -1]] - edges) < 4e-15 * size_of(edges, q))


@pytest.mark.parametrize("dq", [0, 1])
def test_whole_negative_and_missing_orders_share_an_array(dq):
    nu, q = np.array([0, 0.5, 1, 1.5, 2, 3, 3.25, np.nan, 2000]), np.array([[4.0], [-4.0]])
    found = m.characteristic(nu, q, dq=dq)
    assert_array_equal(m.characteristic(-nu, q, dq=dq), found)
    whole = nu % 1 == 0
    assert_allclose(found[:, whole], m.characteristic_a(nu[whole], q, dq=dq), rtol=1e-14)
    assert_allclose(found[1, nu % 1 > 0], (-1) ** dq * found[0, nu % 1 > 0], rtol=1e-14)
    assert_array_equal(np.isnan(found), [np.isnan(nu)] * 2)


def test_small_q_follows_its_series():
    """DLMF 28.15(i)."""
    nu, q = np.array([1e-9, 0.3, 1.5, 2.7, 40.1]), 1e-4
    expected = nu**2 + q**2 / (2 * (nu**2 - 1))
    expected += (5 * nu**2 + 7) * q**4 / (32 * (nu**2 - 1) ** 3 * (nu**2 - 4))
    assert_allclose(m.characteristic(nu, q), expected, rtol=2e-15)
    assert_array_equal(m.characteristic(nu, 0), nu**2)


@ANYWHERE
def test_the_exponent_inverts_the_characteristic_value(beside_edges, rng):
    assert other_roots.inverse_errors(*random_orders(rng, 150, beside_edges)).max() < 1e-14


def test_where_the_bands_are_wide_the_order_itself_comes_back(rng):
    nu = rng.integers(0, 2000, 2000) // rng.integers(1, 2000, 2000) + rng.uniform(0.05, 0.95, 2000)
    q = rng.uniform(-0.4, 0.4, nu.size) * (nu + 1) ** 2
    found = m.exponent(m.characteristic(nu, q), q)
    assert not found.imag.any()
    assert_allclose(found.real, nu, rtol=1e-13)


def test_the_exponent_against_an_integrated_monodromy(rng):
    a, q = rng.uniform(-30, 120, 150), rng.uniform(-40, 40, 150)
    nu = m.exponent(a, q)
    trace, zeros = np.transpose([oracles.monodromy(*pair) for pair in zip(a, q, strict=True)])
    assert_allclose(np.cos(np.pi * nu), trace, rtol=1e-7, atol=1e-7)
    stable = np.abs(trace) < 1
    assert 30 < stable.sum() < 120
    assert_array_equal(np.sign(nu.imag), ~stable)
    # The odd solution gains a zero at each b_n, and in a gap the trace's sign tells the rest.
    assert_array_equal(np.floor(nu.real), zeros + (~stable & (trace * (-1) ** zeros < 0)))


def test_steep_growth_against_an_integrated_monodromy(rng):
    q = 10 ** rng.uniform(1.5, 3.5, 30)
    a = q * rng.uniform(-3, 1, 30)
    trace = [oracles.monodromy(*pair)[0] for pair in zip(a, q, strict=True)]
    nu = m.exponent(a, q)
    assert_allclose(nu.imag, np.arccosh(np.abs(trace)) / np.pi, rtol=1e-10)
    assert_array_equal((-1) ** nu.real, np.sign(trace))


@pytest.mark.parametrize(("a", "q"), [(0.7, 0.2), (1.0, 1.0), (-3.0, 2.0), (16.0, -9.0)])
def test_the_exponent_to_the_last_digits(a, q):
    assert other_roots.monodromy_error(a, q) < 1e-15


@pytest.mark.parametrize("a", [-1e11, -3e10, 3e10, 1e11])
@pytest.mark.parametrize("q", [1.0, 1e6, -1e10])
def test_far_out_the_exponent_is_the_wkb_phase(a, q):
    peak = abs(a) + 2 * abs(q)
    phase = 2 / np.pi * np.sqrt(peak) * special.ellipe(4 * abs(q) / peak)
    assert m.exponent(a, q) == pytest.approx(phase * (1j if a < 0 else 1), rel=1e-11, abs=0)


def test_without_q_the_exponent_is_a_square_root():
    a = np.array([0, 1, 4, 9, 1e6, np.nextafter(4, 5), 0.3, 2, 1e-200, -1e-200, -1, -5e8])
    assert_allclose(m.exponent(a, 0), np.sqrt(a + 0j), rtol=2e-14)


@pytest.mark.parametrize("q", [0.5, 30.0, -3000.0])
def test_the_real_part_rises_with_a_and_rests_across_each_gap(q):
    nu = m.exponent(np.linspace(-2.2, 4, 20_000) * (abs(q) + 5), q)
    assert np.diff(nu.real).min() == nu.real[0] == 0
    assert nu.imag.min() == 0
    assert not np.any(nu.real[nu.imag > 0] % 1)
    n = np.arange(1, 4)
    middles = (m.characteristic_a(n, q) + m.characteristic_b(n, q)) / 2
    assert_array_equal(m.exponent(middles, q).real, n)


def test_an_exponent_depends_on_its_own_point_alone():
    a, q = np.array([[1.0], [np.nan], [-3e6]]), np.array([1.0, 1e7, np.nan, -1.0, 0.0])
    found = m.exponent(a, q)
    assert_array_equal(np.isnan(found.real) & np.isnan(found.imag), np.isnan(a + q))
    assert type(m.exponent(1, 1)) is complex
    assert_allclose(found[0, [0, 3]], m.exponent(1, 1), rtol=2e-15)
    assert m.exponent([], 1.0).shape == (0,)
