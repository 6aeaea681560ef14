"""The public Mathieu functions: each fault reported elsewhere, and the whole kind behind it."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, special

from ellipcav import mathieu as m

from . import oracles, reference
from .reference import make_functions
from .support import whole_numbers

PARITIES = pytest.mark.parametrize("odd", [0, 1])
ANGULAR, RADIAL, MODIFIED = (m.ce, m.se), (m.mc, m.ms), (m.modified_ce, m.modified_se)
CHARACTERISTIC = m.characteristic_a, m.characteristic_b


def test_values_that_other_libraries_get_wrong():
    assert m.characteristic_a(5, 21) == pytest.approx(37.4626132260282, rel=1e-14, abs=0)
    assert m.characteristic_a(4, 863.6363636363637) == pytest.approx(
        -1208.7560623276787, rel=1e-14, abs=0
    )
    assert m.ce(52, 1200, 1) == pytest.approx(-0.519809763143567, rel=1e-13, abs=0)
    assert m.mc(6, 25.22613065326633, 0.856, du=1) == pytest.approx(
        1.408335543212373, rel=1e-13, abs=0
    )
    assert m.mc(2, 2500, 0.44) == pytest.approx(0.071495002661658776, rel=1e-13, abs=0)


def test_input_that_crashes_other_libraries_or_gives_nan():
    with pytest.raises(ValueError, match="order n = 100000000"):
        m.mc(1e8, 1e8, 1e8)
    with pytest.raises(ValueError, match="order n = -1"):
        m.ce(-1, 1.0, 0.0)


@pytest.mark.parametrize("scalar", [True, False])
def test_the_high_precision_table(scalar):
    rows = reference.table("functions.csv")
    assert len(rows) > 100
    for row in rows:
        for name, error in reference.function_errors(row, scalar).items():
            assert error < (1e-14 if name == "characteristic" else 1e-11), (name, row)


@PARITIES
def test_characteristic_values_against_lapack_over_the_whole_domain(odd, rng):
    n = whole_numbers(rng, odd, 2000, 150)
    q = np.where(rng.random(150) < 0.5, 10 ** rng.uniform(-3, 10, 150), rng.random(150) * n**2)
    q *= rng.choice([-1, 1], 150)
    expected = np.array([oracles.characteristic(odd, *pair) for pair in zip(n, q, strict=True)])
    assert np.all(
        abs(CHARACTERISTIC[odd](n, q) - expected) < 1e-14 * (abs(expected) + 2 * abs(q) + 1)
    )


@pytest.mark.parametrize("q", 10.0 ** np.arange(-2, 8))
def test_a_and_b_interlace(q):
    a, b = m.characteristic_a(np.arange(2001), q), m.characteristic_b(np.arange(1, 2001), q)
    rounding = 4e-16 * (abs(a[1:]) + 2 * q)
    assert np.all(a[:-1] <= b + rounding)
    assert np.all(b <= a[1:] + rounding)
    assert np.all(np.diff(a) > 0.9)


@PARITIES
def test_count_of_zeros(odd, rng):
    v = (np.arange(20_000) + 0.5) * np.pi / 20_000
    for n, q in zip(whole_numbers(rng, odd, 300, 25), 10 ** rng.uniform(-2, 7, 25), strict=True):
        values = ANGULAR[odd](n, q, v)
        assert np.count_nonzero(np.diff(np.sign(values[abs(values) > 1e-9]))) == n - odd


@PARITIES
@pytest.mark.parametrize("q", [0.0, 0.3, -40.0, 1200.0, 3e5])
def test_orthonormality(odd, q):
    values = ANGULAR[odd](np.arange(odd, 70)[:, None], q, np.arange(2048) * np.pi / 1024)
    assert_allclose(values @ values.T / 1024, np.eye(70 - odd), atol=1e-12)


@PARITIES
def test_the_wronskian_and_its_q_derivative(odd, rng):
    n, q = whole_numbers(rng, odd, 2000, 1500), 10 ** rng.uniform(-8, 8, 1500)
    u = np.arcsinh((n + 30) / np.sqrt(q)) * rng.random(1500) ** 2
    u[:100] = 0
    (j, dj, j_q, dj_q), (y, dy, y_q, dy_q) = (
        np.array([RADIAL[odd](n, q, u, kind=kind, du=du, dq=dq) for dq in (0, 1) for du in (0, 1)])
        for kind in (1, 2)
    )
    assert not np.isnan([j, dj, j_q, dj_q, y, dy, y_q, dy_q]).any()
    ok = np.maximum(abs(y), abs(dy)) < 1e280
    assert ok.sum() > 1000
    assert_allclose(j[ok] * dy[ok] - dj[ok] * y[ok], 2 / np.pi, rtol=1e-10)
    terms = np.array([j_q[ok] * dy[ok], j[ok] * dy_q[ok], -dj_q[ok] * y[ok], -dj[ok] * y_q[ok]])
    assert np.all(abs(terms.sum(axis=0)) < 1e-9 * (abs(terms).sum(axis=0) + 1 / q[ok]))


@PARITIES
def test_nothing_jumps_or_flips_as_q_moves(odd, rng):
    q = np.sinh(np.linspace(-9, 9, 6001)) * 5
    for n in whole_numbers(rng, odd, 150, 8):
        for function, *v in ((CHARACTERISTIC[odd],), (ANGULAR[odd], 1.5), (ANGULAR[odd], 0.05)):
            value, slope = (function(n, q, *v, dq=dq) for dq in (0, 1))
            trapezoid = np.diff(q) * (slope[1:] + slope[:-1]) / 2
            assert np.abs(np.diff(value) - trapezoid).max() < 0.01 + 1e-5 * np.abs(value).max()


@PARITIES
def test_zero_and_negative_q(odd):
    n, v = np.arange(odd, 12)[:, None], np.linspace(-4, 4, 9)
    assert_array_equal(CHARACTERISTIC[odd](n, 0), n**2)
    norm = np.where(n, 1, np.sqrt(0.5))
    assert_allclose(ANGULAR[odd](n, 0, v), norm * (np.cos, np.sin)[odd](n * v), atol=1e-14)
    assert_allclose(MODIFIED[odd](n, 0, v), norm * (np.cosh, np.sinh)[odd](n * v), rtol=1e-13)
    for order in n.ravel():  # DLMF 28.2.34-37
        twin = ANGULAR[odd ^ order % 2](order, 17.0, np.pi / 2 - v)
        assert_allclose(
            ANGULAR[odd](order, -17.0, v), (-1) ** ((order - odd) // 2) * twin, atol=1e-13
        )


def test_tiny_q_gives_bessel_functions():
    n, x = np.arange(1, 40)[:, None], np.array([0.3, 2.0, 50.0])
    for q in (1e-30, 1e-290):
        u = np.arccosh(x / (2 * np.sqrt(q)))
        assert_allclose(m.mc(n, q, u), special.jv(n, x), rtol=1e-10)
        assert_allclose(m.ms(n, q, u, kind=2), special.yv(n, x), rtol=1e-10)


@PARITIES
def test_values_past_the_range_of_a_double_are_zero_or_infinite(odd):
    u = np.linspace(0.01, 6, 400)
    first, second, modified = (
        RADIAL[odd](600, 1.0, u),
        RADIAL[odd](600, 1.0, u, kind=2),
        MODIFIED[odd](600, 1.0, u),
    )
    assert (first[0], second[0], modified[-1]) == (0, -np.inf, np.inf)
    for values in (first, second, modified):
        assert np.all(values[1:] >= values[:-1])
    assert_array_equal(MODIFIED[odd](2, 1e9, u), 0)


@PARITIES
def test_parity_in_u_and_the_join_with_the_angular_function(odd):
    n, u = np.arange(odd, 9)[:, None], np.array([0, 1e-200, 1e-9, 0.4, 2])
    for function in (RADIAL[odd], MODIFIED[odd]):
        for du in (0, 1):
            assert_array_equal(
                function(n, 5, -u, du=du), (-1) ** (odd + du) * function(n, 5, u, du=du)
            )
    assert_allclose(MODIFIED[odd](n, 5, 0, du=odd), ANGULAR[odd](n, 5, 0, dv=odd), rtol=1e-13)


@PARITIES
@pytest.mark.parametrize("dq", [0, 1])
def test_fourier_coefficients_sum_to_the_function(odd, dq):
    n, q, v = np.array([[1], [2], [31]]), np.array([0, -3, 900, np.nan]), 0.8
    series = (m.ce_coefficients, m.se_coefficients)[odd](n, q, dq=dq)
    waves = (np.cos, np.sin)[odd](np.arange(series.shape[-1]) * v)
    assert_allclose(series @ waves, ANGULAR[odd](n, q, v, dq=dq), atol=1e-14)


def test_q_derivatives_survive_a_zero_pivot():
    """Where a_2(q) = 0 or a_3(q) = 1 + q, the factorisation's first pivot vanishes."""
    from scipy.optimize import brentq

    for n, edge in ((2, 0), (3, 1)):
        q = brentq(
            lambda q, n=n, edge=edge: m.characteristic_a(n, q) - edge * (1 + q), 5, 40, xtol=1e-15
        )
        difference = (m.ce(n, q + 1e-4, 1.0) - m.ce(n, q - 1e-4, 1.0)) / 2e-4
        assert_allclose(m.ce(n, q + np.arange(-3, 4) * 4e-15, 1.0, dq=1), difference, atol=1e-10)


@pytest.mark.parametrize("function", [m.se, m.mc, m.modified_se, lambda *a: m.ms(*a, kind=2, dq=1)])
def test_groups_of_every_size_give_what_scalars_give(function, rng):
    pairs = np.repeat(np.arange(40), whole_numbers(rng, 1, 60, 40))
    rng.shuffle(pairs)
    n, q = whole_numbers(rng, 1, 40, 40)[pairs], 10 ** rng.uniform(-1, 3, 40)[pairs]
    t = rng.uniform(0.1, 2, pairs.size)
    q[3] = t[5] = np.nan
    expected = [function(int(a), float(b), float(c)) for a, b, c in zip(n, q, t, strict=True)]
    assert np.isnan(expected).sum() == 2
    assert_allclose(function(n, q, t), expected, rtol=1e-9, atol=1e-14 * (function is m.se))


@PARITIES
@pytest.mark.parametrize("q", [1e-120, 1e-3, 1.0, 1e4])
def test_at_the_origin_the_first_kind_keeps_its_digits_until_it_underflows(odd, q):
    n = np.arange(odd, 600)
    first, second = RADIAL[odd](n, q, 0, du=odd), RADIAL[odd](n, q, 0, du=1 - odd, kind=2)
    in_range = abs(second) < 1e303
    assert_allclose(first[in_range] * second[in_range], (-1) ** odd * 2 / np.pi, rtol=1e-10)


def test_at_the_largest_q_the_angular_function_keeps_its_digits():
    """The values are the Fourier series of reference/make_functions.py, at 50 digits."""
    assert_allclose(
        m.se(7, 1e10, [1.5664, 1.5699]),
        [-10.907037285650475, -1.4067999737936967],
        rtol=0,
        atol=3e-12,
    )


def test_negative_zero_is_zero():
    assert m.modified_ce(3, -0.0, 0.5) == pytest.approx(np.cosh(1.5), rel=1e-14, abs=0)
    assert_allclose(m.modified_se([1, 3], -0.0, 0.5), np.sinh([0.5, 1.5]), rtol=1e-14)


def test_values_at_the_edges_of_the_domain():
    """They are the series of reference/make_functions.py, in mpmath."""
    assert_allclose(m.ce(0, 1000.0, 0.0), 2.562146643311938e-27, rtol=1e-13)
    assert_allclose(m.ms(2, 100.0, -1.0, kind=2), 0.14317429130636711, rtol=1e-13)
    assert_allclose(m.mc(0, 1e-20, 1.0, kind=2, du=1, dq=1), 51.16692748875833, rtol=1e-12)


@PARITIES
@pytest.mark.parametrize(("n", "q"), [(1, 60.0), (2, -300.0), (7, 2000.0), (31, -5000.0)])
def test_the_tails_keep_their_digits(odd, n, q):
    v = np.array([1e-9, 0.05, 0.4, -0.7, 2.9, 3.3, -6.2]) + (q < 0) * np.pi / 2
    expected = make_functions.angular_values(odd, n, q, v)
    assert np.abs(expected[0, 0]).min() < 1e-4
    for dq, dv in np.ndindex(2, 2):
        found = ANGULAR[odd](n, q, v, dv=dv, dq=dq)
        assert_allclose(found, expected[dq, dv], rtol=2e-12)
        assert_allclose(ANGULAR[odd](n, q, v[1], dv=dv, dq=dq), expected[dq, dv, 1], rtol=2e-12)


@pytest.mark.parametrize("q", [1e3, 1e5, 1e7, 1e10])
def test_ce_0_rises_from_zero_or_its_least_value_as_its_equation_says(q):
    v = np.pi / 2 - np.linspace(1, 0, 3001) * min(np.pi / 2, 30 * q**-0.25)
    values = m.ce(0, q, v)
    assert values[0] >= 0
    assert np.all(np.diff(values) >= 0)
    v, step = v[values > 1e-290], 1e-3 / np.sqrt(q) / np.maximum(np.cos(v[values > 1e-290]), 0.03)
    slopes = m.ce(0, q, v + step * np.array([[-2], [-1], [1], [2]]), dv=1)
    curvature = np.array([1, -8, 8, -1]) @ slopes / (12 * step * m.ce(0, q, v))
    potential = 2 * q * np.cos(2 * v) - m.characteristic_a(0, q)
    assert_allclose(curvature, potential, rtol=1e-5, atol=1e-5 * np.sqrt(q))


@PARITIES
@pytest.mark.parametrize("dq", [0, 1])
@pytest.mark.parametrize(("n", "q"), [(1, 0.01), (2, 100.0), (9, 3.0), (30, 500.0)])
def test_the_second_kind_continues_through_zero(odd, dq, n, q):
    def equation(u, jet):
        potential = CHARACTERISTIC[odd](n, q) - 2 * q * np.cosh(2 * u)
        potential_q = CHARACTERISTIC[odd](n, q, dq=1) - 2 * np.cosh(2 * u)
        return jet[1], potential * jet[0], jet[3], potential * jet[2] + potential_q * jet[0]

    def jet(u):
        return [RADIAL[odd](n, q, u, kind=2, du=du, dq=dq) for dq, du in np.ndindex(2, 2)]

    u = np.array([-1e-3, -0.3, -1.0])
    marched = integrate.solve_ivp(equation, (0, -1), jet(0.0), "DOP853", u, rtol=1e-12, atol=1e-14)
    assert_allclose(
        jet(u)[2 * dq : 2 * dq + 2], marched.y[2 * dq : 2 * dq + 2], rtol=1e-8, atol=1e-10
    )
    assert not np.isnan(RADIAL[odd](np.arange(1, 400), 1.0, u[:, None], kind=2, dq=dq)).any()


def test_the_mixed_derivative_of_the_second_kind_at_small_q():
    """It tends to that of J0(h exp(-u)) Y0(h exp(u)) + q J1 Y1 / 2, whose terms in q are these."""
    q, u = 10.0 ** -np.arange(20, 301, 40.0)[:, None], np.array([-2.0, 0.0, 1.0, 3.0])
    logarithm = np.log(np.sqrt(q) / 2) + np.euler_gamma + u + 0.5
    expected = (2 / np.pi) * (-logarithm * np.sinh(2 * u) + np.exp(2 * u) / 4 + np.exp(-2 * u) / 4)
    assert_allclose(m.mc(0, q, u, kind=2, du=1, dq=1), expected, rtol=1e-11)


@PARITIES
@pytest.mark.parametrize(("du", "dq"), list(np.ndindex(2, 2)))
def test_the_first_kind_at_zero_q_is_its_limit(odd, du, dq):
    n, u = np.arange(odd, 5)[:, None], np.array([-1.0, 0.0, 0.3])
    near = RADIAL[odd](n, 1e-60, u, du=du, dq=dq)
    limit = np.where(abs(near) > 1e20, np.copysign(np.inf, near), near)
    assert_allclose(RADIAL[odd](n, 0, u, du=du, dq=dq), limit, rtol=1e-13, atol=1e-25)
    assert (m.mc(0, 0.0, 2.0), m.mc(1, 0.0, 2.0)) == (1, 0)


@PARITIES
@pytest.mark.parametrize(("du", "dq"), list(np.ndindex(2, 2)))
def test_the_third_and_fourth_kinds_join_the_first_two(odd, du, dq):
    n, u = np.array([[1], [4], [600]]), np.array([-0.7, 0.0, 1.3, np.nan])
    first, second, third, fourth = (
        RADIAL[odd](n, 2.0, u, du=du, dq=dq, kind=kind) for kind in (1, 2, 3, 4)
    )
    assert np.isinf(second[2, 2])
    assert_array_equal([third.real, third.imag], [first, second])
    assert_array_equal([fourth.real, -fourth.imag], [first, second])


@PARITIES
def test_the_third_and_fourth_kinds_tend_to_the_hankel_functions(odd):
    for kind, hankel in ((3, special.hankel1), (4, special.hankel2)):
        found = RADIAL[odd](3, 1e-20, np.arccosh(5 / 2e-10), kind=kind)
        assert type(found) is complex
        assert found == pytest.approx(hankel(3, 5), rel=1e-13, abs=0)
