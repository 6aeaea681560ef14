"""Mathieu's solutions at any a and q, and the Floquet solutions."""

import runpy

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from ellipcav import mathieu

from .reference.floquet import floquet, marched, solution_error
from .support import PROJECT

POINTS = np.array([0, 1e-9, -0.4, 1.6, np.pi, -4.8, 11, -20.3, 31.4])
V = np.linspace(-7, 7, 29)


@pytest.mark.parametrize(
    ("a", "q"),
    [
        (3.0, 2.0),
        (1.0, -2.0),
        (0.0, 0.0),
        (-9.0, 0.7),
        (mathieu.characteristic_a(2, 1.5), 1.5),
        (mathieu.characteristic_b(1, -0.8), -0.8),
        (150.0, -40.0),
    ],
)
def test_solutions_agree_with_mpmath(a, q):
    assert solution_error(mathieu.solution, a, q, POINTS, digits=20) < 1e-12


def test_a_million_periods():
    exact = marched(0.05, 0.4, [1e6 * np.pi + 1], digits=22)[0]
    assert mathieu.solution(0.05, 0.4, 1e6 * np.pi + 1) == pytest.approx(exact[0, 0], abs=1e-8)


def test_the_wronskian_is_one(rng):
    a, q = rng.uniform(-1, 1, (2, 3000)) * 10 ** rng.uniform(-2, 3, 3000)
    v = rng.uniform(-1, 1, 3000) * np.minimum(30, 200 / np.sqrt(abs(a) + 2 * abs(q)))
    (w1, w2), (s1, s2) = ([mathieu.solution(a, q, v, kind=k, dv=d) for k in (1, 2)] for d in (0, 1))
    assert np.all(abs(w1 * s2 - w2 * s1 - 1) < 1e-11 * (abs(w1 * s2) + abs(w2 * s1)))


def test_closed_forms_growth_and_missing_points():
    assert_allclose(mathieu.solution(-1000.0, 0.0, V), np.cosh(np.sqrt(1000) * V), rtol=1e-12)
    assert_allclose(mathieu.solution(-1.0, 0.0, 710.0, kind=2), np.sinh(710.0), rtol=1e-12)
    found = mathieu.solution([[-1.0], [-1e6], [np.nan]], 0.0, [-800, 0, np.nan, 1e9], kind=2)
    assert_array_equal(found, [[-np.inf, 0, np.nan, np.inf]] * 2 + [[np.nan] * 4])
    assert np.isinf(mathieu.solution(1.0, 1.0, [1e4, 1e4 + 3])).all()


@pytest.mark.parametrize("q", [2.5, -2.5])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_whole_orders_give_ce_and_se(n, q):
    even = mathieu.solution(mathieu.characteristic_a(n, q), q, V) * mathieu.ce(n, q, 0.0)
    odd = mathieu.solution(mathieu.characteristic_b(n, q), q, V, kind=2) * mathieu.se(
        n, q, 0.0, dv=1
    )
    assert_allclose([even, odd], [mathieu.ce(n, q, V), mathieu.se(n, q, V)], atol=1e-12)
    assert_allclose(mathieu.me([[n], [-n]], q, V), np.sqrt(2) * np.array([even, even]), atol=1e-12)


@pytest.mark.parametrize("n", [1, 2, 3])
def test_me_beside_a_whole_order(n):
    assert_allclose(mathieu.me(n + 1e-9, 3.0, V), np.sqrt(2) * mathieu.ce(n, 3.0, V), atol=1e-7)
    assert_allclose(mathieu.me(n - 1e-9, 3.0, V), 2**0.5 * 1j * mathieu.se(n, 3.0, V), atol=1e-7)


def test_me_agrees_with_lapack_in_size_and_sign(rng):
    nu, q = rng.uniform(-12, 12, 40), rng.choice([-1, 1], 40) * 10 ** rng.uniform(-2, 3, 40)
    expected = [floquet(*pair, V) for pair in zip(nu, q, strict=True)]
    assert_allclose(mathieu.me(nu[:, None], q[:, None], V), expected, atol=1e-12)
    assert_allclose(mathieu.me(nu[:, None], 0.0, V), np.exp(1j * nu[:, None] * V), atol=1e-13)


def test_me_solves_the_equation_and_is_orthonormal():
    value, slope = (mathieu.me(-2.3, 4.0, 0.0, dv=dv) for dv in (0, 1))
    exact = marched(mathieu.characteristic(2.3, 4.0), 4.0, POINTS, digits=20) @ [value, slope]
    assert_allclose([mathieu.me(-2.3, 4.0, POINTS, dv=dv) for dv in (0, 1)], exact.T, atol=1e-12)
    waves = mathieu.me(0.37 + 2 * np.arange(-9, 9)[:, None], -300.0, np.arange(256) * np.pi / 256)
    assert_allclose(waves @ waves.conj().T / 256, np.eye(18), atol=1e-13)


@pytest.mark.parametrize("offset", [0, 0.25, 0.5, 1, -0.5])
def test_the_examples_transmon_has_the_levels_of_the_charge_basis(offset):
    levels = runpy.run_path(str(PROJECT / "examples" / "stability_chart.py"))
    hopping = np.eye(61, k=1) + np.eye(61, k=-1)
    matrix = np.diag(4.0 * (np.arange(-30, 31) - offset) ** 2) - 10 / 2 * hopping
    found = levels["transmon_levels"](10, offset, 6)
    assert_allclose(found, np.linalg.eigvalsh(matrix)[:6], atol=1e-11)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: mathieu.solution(2e9, 1.0, 1.0), "a = 2"),
        (lambda: mathieu.solution(1.0, 1.0, np.inf), "v = inf"),
        (lambda: mathieu.solution(1.0, 1.0, 1.0, kind=3), "kind"),
        (lambda: mathieu.me(3000.5, 1.0, 1.0), "nu = 3000.5"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
