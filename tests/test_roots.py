"""Roots, slopes and wall integrals against independent answers."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

import ellipcav as ec

from . import finite_elements, oracles, reference
from .support import FAMILIES, random_roots

# The appendix of Grbić's paper: a row for each n from the family's lowest, and a column for each p.
PAPER_ROOTS = {
    "eTE": [
        [4.76358, 17.5302, 38.2335, 66.8774],
        [0.537555, 6.96811, 21.4144, 43.8068, 74.139],
        [1.76029, 9.79541, 25.8556, 49.923, 81.9364],
        [3.60884, 13.302, 30.8798, 56.6004, 90.2837],
        [6.03824, 17.5238, 36.5105, 63.8558, 99.1944],
    ],
    "oTE": [
        [1.29523, 10.155, 26.8894, 51.5628, 84.1774],
        [2.49731, 13.1934, 31.6183, 57.9803, 92.2831],
        [4.22963, 16.8007, 36.8957, 64.9366],
        [6.50922, 21.0059, 42.743, 72.4478],
        [9.33416, 25.8297, 49.1795, 80.5288],
    ],
    "eTM": [
        [1.59922, 10.3356, 27.0588, 51.7276, 84.3399],
        [3.14128, 13.4264, 31.8181, 58.1666, 92.462],
        [5.34388, 17.0901, 37.1269, 65.145],
        [8.2234, 21.3596, 43.0059, 72.6787],
        [11.7793, 26.2669, 49.4738, 80.7823],
    ],
    "oTM": [
        [4.95508, 17.7036, 38.4002, 67.0409],
        [7.21575, 21.6261, 43.9987, 74.3211],
        [10.0515, 26.1064, 50.1408, 82.1377],
        [13.4815, 31.1687, 56.8446, 90.5046],
        [17.5135, 36.8336, 64.1264, 99.4351],
    ],
}


def test_the_papers_88_roots_to_their_printed_digits():
    checked = 0
    for family, rows in PAPER_ROOTS.items():
        for n, printed in enumerate(rows, start=family[0] == "o"):
            found = ec.root(family, n, np.arange(len(printed)) + 1, np.arctanh(6.5 / 10.5))
            assert [float(f"{q:.6g}") for q in found] == printed
            checked += len(printed)
    assert checked == 88


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("n", [0, 1, 2, 7, 60, 400])
def test_the_circle_has_bessel_zeros(family, n):
    n = max(n, int(family[0] == "o"))
    zeros = (special.jn_zeros if "TM" in family else special.jnp_zeros)(n, 40)
    assert_allclose(ec.cutoff(family, n, np.arange(1, 41), 1.0), zeros, rtol=1e-14)
    assert_allclose(ec.cutoff(family, n, np.arange(1, 41), 1 - 1e-12), zeros, rtol=1e-12)


@pytest.mark.parametrize("method", ["scalar", "direct", "interpolate"])
def test_the_high_precision_table(method):
    limits = {"kc_a": 1e-14, "characteristic": 2e-14, "slope": 1e-11, "walls": 1e-11}
    rows = reference.table("modes.csv")
    assert len(rows) > 90
    for row in rows:
        for name, error in reference.mode_errors(row, method).items():
            assert error < limits[name], (name, row)


@pytest.mark.parametrize("family", FAMILIES)
def test_rank_by_counting_the_zeros_of_an_integrated_ode(family, rng):
    cases = [random_roots(rng, family, 40, 200, 30), random_roots(rng, family, 5)]
    n, p, aspect = map(np.concatenate, zip(*cases, strict=True))
    aspect = np.minimum(aspect, 1 - 1e-12)
    for case in zip(n, ec.cutoff(family, n, p, aspect), aspect, p, strict=True):
        assert oracles.rank_of(family, *case[:3]) == pytest.approx(case[3], abs=1e-3), case


@pytest.mark.parametrize("family", FAMILIES)
def test_every_root_converges_and_interlaces_over_the_whole_domain(family, rng):
    n, p, aspect = random_roots(rng, family, 600, 1999, 999)
    solution = ec.solve(family, n, p, aspect)
    assert solution.converged.all()
    assert solution.iterations.max() <= 12
    # A skipped or repeated root would put the next order's a whole radial wave away.
    step = ec.cutoff(family, n + 1, p + ((n == 0) & (family == "eTE")), aspect) - solution.kc_a
    assert np.all((step > 0.99) & (step < 1.62))
    assert np.all(ec.cutoff(family, n, p + 1, aspect) > solution.kc_a)
    assert np.all((solution.slope < 1e-9 / aspect) & (solution.slope > -solution.kc_a / aspect))


@pytest.mark.parametrize("u0", [0.001, 0.7, 5.0, 30.0, 300.0])
def test_q_keeps_its_digits_where_the_aspect_rounds_to_one(u0):
    expected = (ec.cutoff("oTM", 2, 3, np.tanh(u0)) / (2 * np.cosh(u0))) ** 2
    assert ec.root("oTM", 2, 3, u0) == pytest.approx(expected, rel=4e-15, abs=0)
    assert_allclose(ec.root("oTM", 2, 3, [u0, np.inf]), [expected, 0], rtol=4e-15)


@pytest.mark.parametrize("tm", [False, True])
def test_cutoffs_and_wall_integrals_against_finite_elements(tm):
    aspect = 6.5 / 10.5
    basis, roots, patterns = finite_elements.solve(aspect, tm, count=6, refinements=5)
    modes = [
        mode for mode in ec.Waveguide(1, aspect).spectrum(count=40) if ("TM" in mode.family) == tm
    ]
    for mode, x, psi in zip(modes[:6], roots, patterns, strict=True):
        root = mode.family, mode.n, mode.p, aspect
        assert ec.cutoff(*root) == pytest.approx(x, rel=2e-5, abs=0)
        ours = np.array(ec.wall_integrals(*root))
        assert_allclose(
            ours, finite_elements.wall_integrals(basis, psi), rtol=1e-2, atol=1e-4 * ours.max()
        )
