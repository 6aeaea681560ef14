"""Samples against exact solutions, and the way back to their material."""

import math
import pickle

import numpy as np
import pytest
from scipy import constants, optimize, special

import ellipcav as ec

from .support import close, gauss, heard

LENGTH = 28e-3
SPHERE = ec.Sample((0.6e-3,) * 3, shape="ellipsoid")
PLATE = ec.Sample((1e-3, 1e-3, 20e-6))
ROD = ec.Sample((2e-3, 2e-3, LENGTH), shape="cylinder")
ASIDE = ec.Sample(SPHERE.size, (4e-3, 3e-3, 9e-3), "ellipsoid")
ON_PLATE = ec.Sample(SPHERE.size, (0, 0, 0.3e-3), "ellipsoid")
LENS = ec.Sample((0.4e-3, 2e-3, 2e-3), shape="ellipsoid")
SHEET = ec.Sample.sheet(0.7e-3, z=11e-3)


def change_between(empty, loaded):
    """Of two complex frequencies or wavenumbers."""
    return loaded.real / empty.real - 1, 2 * (loaded.imag / loaded.real - empty.imag / empty.real)


def rod_wavenumber(radius, rod, eps_r, conductivity, start):
    """E_z is J0 in the rod. A lossy side wall lies (1 - i) δ / 2 further out."""

    def mismatch(k):
        depth = math.sqrt(2 / (k.real * constants.c * constants.mu_0 * conductivity))
        wall, n = k * (radius + (1 - 1j) * depth / 2), np.sqrt(eps_r + 0j)
        value, slope = (
            special.jv(order, k * rod) * special.yv(0, wall)
            - special.yv(order, k * rod) * special.jv(0, wall)
            for order in (0, 1)
        )
        return value * n * special.jv(1, n * k * rod) - slope * special.jv(0, n * k * rod)

    return optimize.newton(mismatch, start + 0j, tol=1e-11)


@pytest.mark.parametrize("eps_r", [2.1 - 1e-3j, 9.4 - 0.05j, 25 - 3j])
def test_the_exact_rod_on_a_circle(eps_r):
    found = ec.Cavity(1e-2, 1e-2, LENGTH, wall="perfect").perturbation("TM010", ROD, eps_r)
    empty = special.jn_zeros(0, 1)[0] / 1e-2
    loaded = rod_wavenumber(1e-2, 1e-3, eps_r, np.inf, empty / (1 + 0.02 * eps_r.real))
    assert found == close(change_between(empty, loaded), 1e-5)


def test_a_rod_changes_the_loss_in_the_walls():
    tall = ec.Cavity(1e-2, 1e-2, 1e3, wall=5.8e7)  # whose end plates do not count
    found = tall.perturbation("TM010", ec.Sample((2e-3, 2e-3, 1e3), shape="cylinder"), 9.4)
    empty, loaded = (rod_wavenumber(1e-2, 1e-3, e, 5.8e7, k) for e, k in ((1, 240), (9.4, 205)))
    assert found.inverse_q_change == close(change_between(empty, loaded)[1], 2e-3)


def mie_polarisabilities(x, eps_r):
    """Electric and magnetic, from the dipole terms of Bohren and Huffman's (4.56) and (4.57)."""
    m = np.sqrt(np.conj(eps_r))
    inner = 1 / (1 / (m * x) - 1 / np.tan(m * x)) - 1 / (m * x)  # the logarithmic derivative
    psi = [x * special.spherical_jn(n, x) for n in (0, 1)]
    xi = [psi[n] + 1j * x * special.spherical_yn(n, x) for n in (0, 1)]
    for ratio in (inner / m + 1 / x, inner * m + 1 / x):
        coefficient = (ratio * psi[1] - psi[0]) / (ratio * xi[1] - xi[0])
        # In a closed cavity nothing radiates.
        yield np.conj(4.5j / x**3 * coefficient / (1 - coefficient))


@pytest.mark.parametrize("conductivity", [0.1, 3, 100, 1e3, 1e4, 1e6])
@pytest.mark.parametrize("mode", ["eTE111", "eTE112"])
def test_the_mie_sphere(cavity, mode, conductivity):
    omega, radius = 2 * np.pi * cavity.frequency(mode), 5e-5
    eps_r = 5 - 1j * conductivity / (omega * constants.epsilon_0)
    fields = cavity.fields(mode, 0.0, 0.0, LENGTH / 2)
    densities = np.sum(np.abs(fields) ** 2, axis=1) * [constants.epsilon_0, constants.mu_0] / 2
    alphas = list(mie_polarisabilities(omega * radius / constants.c, eps_r))
    change = -0.5 * densities @ alphas * 4 / 3 * np.pi * radius**3
    sphere = ec.Sample((2 * radius,) * 3, shape="ellipsoid")
    shift, loss = cavity.perturbation(mode, sphere, 5, conductivity=conductivity)
    # In the magnetic antinode, the sphere's rim also meets a little E.
    assert abs(shift + 0.5j * loss - change) < 2e-3 * abs(change) + 3e-11


def test_a_thin_superconducting_disc_expels_the_flux(cavity):
    """Across the field, a disc of radius r has the moment -8 r³ H / 3."""
    cavity, radius = cavity.replace(a=7e-3), 1e-4
    disc = ec.Sample((2 * radius, 2 * radius, 1e-8), shape="cylinder")
    field = np.linalg.norm(cavity.fields("eTE011", 0.0, 0.0, LENGTH / 2)[1])
    found = cavity.perturbation("eTE011", disc, conductivity=np.inf)
    assert found.relative_shift == close(constants.mu_0 * field**2 / 4 * 8 / 3 * radius**3, 2e-2)


@pytest.mark.parametrize("mode", ["eTE111", "oTE212", "eTM010", "eTM111"])
def test_a_sheet_that_fills_the_cavity_is_a_filling(cavity, mode):
    filled = cavity.replace(eps_r=2.5, mu_r=1.2)
    found = cavity.perturbation(mode, ec.Sample.sheet(LENGTH), eps_r=2.5, mu_r=1.2)
    loss = 1 / filled.quality_factor(mode) - 1 / cavity.quality_factor(mode)
    assert found == close((3**-0.5 - 1, loss), 1e-8)


def test_a_conducting_sheet_that_replaces_a_lossy_filling(cavity):
    """With ω₀ for a vacuum, the filling has ω₀ / √ε and the sheet solves ω² - iωσ/ε₀ = ω₀²."""
    vacuum, rate = 2 * np.pi * cavity.frequency("eTE111"), 0.05 / constants.epsilon_0
    loaded = 0.5j * rate + np.sqrt(vacuum**2 - rate**2 / 4)
    filled = cavity.replace(wall="perfect", eps_r=1.2, loss_tangent=0.3)
    found = filled.perturbation("eTE111", ec.Sample.sheet(LENGTH), conductivity=0.05)
    assert found == close(change_between(vacuum / np.sqrt(1.2 - 0.36j), loaded), 1e-9)


def test_a_row_with_no_answer_costs_no_other(cavity):
    with pytest.warns(ec.ResultWarning, match="no eps_r explains .* 1 of 3 elements"):
        found = cavity.sample_material("eTE111", SHEET, [0, 5, np.nan], 0)
    np.testing.assert_allclose(found, [1, np.nan, np.nan])
    with pytest.raises(ValueError, match="no eps_r explains"):
        cavity.sample_material("eTE111", SHEET, 5, 0)


def test_a_sheet_in_the_middle_obeys_its_transcendental_equation(cavity):
    cavity, eps_r, half = cavity.replace(wall="perfect"), 4.4 - 0.08j, 0.75e-3
    kc = ec.cutoff("eTE", 1, 1, cavity.aspect) / cavity.a

    def mismatch(k):
        air, sheet = np.sqrt(k * k - kc**2), np.sqrt(eps_r * k * k - kc**2)
        return sheet * np.tan(sheet * half) - air / np.tan(air * (LENGTH / 2 - half))

    empty = np.hypot(kc, np.pi / LENGTH)
    loaded = optimize.newton(mismatch, 0.87 * empty + 0j, tol=1e-12)
    found = cavity.perturbation("eTE111", ec.Sample.sheet(2 * half), eps_r)
    assert found == close(change_between(empty, loaded), 1e-9)


@pytest.mark.parametrize(
    ("mode", "sample", "name", "value"),
    [
        ("eTE111", SPHERE, "eps_r", 9.4 - 0.05j),
        ("eTE112", SPHERE, "mu_r", 2.5 - 0.4j),
        ("eTE112", SPHERE, "conductivity", 3e5),
        ("eTE111", PLATE, "conductivity", 2.0),
        ("eTM010", ROD, "eps_r", 9.4 - 1e-3j),
        ("eTE111", SHEET, "eps_r", 2.06 - 4e-4j),
        ("eTM011", SHEET, "eps_r", 3.8 - 0.1j),
        ("eTE112", SHEET, "mu_r", 1.5 - 0.1j),
    ],
)
@pytest.mark.filterwarnings("ignore:two materials")
def test_the_material_comes_back(cavity, mode, sample, name, value):
    change = cavity.perturbation(mode, sample, **{name: value})
    assert cavity.sample_material(mode, sample, *change, solve_for=name) == close(value, 1e-6)


@pytest.mark.parametrize(
    ("mode", "sample"), [("eTE111", SPHERE), ("eTM010", ROD), ("eTE111", SHEET)]
)
def test_a_temperature_run_is_one_call(cavity, mode, sample):
    eps_r = np.linspace(2, 6, 100)[:, None] - 1j * np.geomspace(1e-4, 0.3, 100)
    eps_r[3, 4] = np.nan
    change = cavity.perturbation(mode, sample, eps_r)
    assert change.relative_shift[7, 9] == close(
        cavity.perturbation(mode, sample, eps_r[7, 9])[0], 1e-7
    )
    np.testing.assert_allclose(cavity.sample_material(mode, sample, *change), eps_r, rtol=1e-6)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda c: c.perturbation("eTM010", ROD, conductivity=1e7), "the shift is large"),
        (lambda c: c.replace(b=c.a).perturbation("eTM110", ASIDE, 9), "mode oTM110"),
        (lambda c: c.perturbation("eTE112", LENS, conductivity=1e3), "the skin depth"),
        (lambda c: c.perturbation("eTE111", SPHERE, 1e4), "itself resonates"),
        (lambda c: c.perturbation("eTM010", ON_PLATE, 9), "near a wall"),
        (lambda c: c.perturbation("eTE1,1,51", SPHERE, 9), "too high"),
        (lambda c: c.perturbation("eTE111", SHEET, conductivity=3e3), "cuts the cavity in two"),
        (lambda c: c.perturbation("eTE111", SPHERE, 4 + 0.1j), "has gain"),
        (lambda c: c.sample_material("eTE111", SPHERE, -5e-5, -1e-6), "no passive material"),
        (lambda c: c.sample_material("eTE111", SPHERE, 1e-4, 1e-6), "no ordinary|two materials"),
    ],
)
def test_a_model_past_its_range_names_the_cause(cavity, call, cause):
    with pytest.warns(ec.ResultWarning) as caught:
        call(cavity)
    assert any(word in str(each.message) for each in caught for word in cause.split("|"))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: ec.Sample((1, 1, 1), shape="cone"), "shape"),
        (lambda c: ec.Sample.sheet(-1e-3), "thickness"),
        (lambda c: c.perturbation("eTE111", ec.Sample.sheet(1.0)), "cavity|plate"),
        (lambda c: c.perturbation("eTE111", SPHERE, eps_r=0), "eps_r"),
        (lambda c: c.sample_material("eTE111", SPHERE, 0, 0, "colour"), "solve_for"),
        (lambda c: c.sample_material("eTE111", SPHERE, 0, 0, eps_r=2), "solved for"),
        (lambda c: c.sample_material("eTE111", SPHERE, -3e6, 0), "relative_shift"),
        (lambda c: c.sample_impedance("eTE112", SPHERE, 0, 40), "shift_change = 40"),
        (lambda c: c.sample_impedance("eTE112", SHEET, 1e-6), "end plate"),
    ],
)
def test_bad_input_is_named(cavity, call, message):
    with pytest.raises(ValueError, match=message):
        call(cavity)


def test_samples_pickle_and_one_without_a_shape_is_a_box():
    assert pickle.loads(pickle.dumps(SHEET)) == SHEET
    stored = b"cellipcav\nSample\n)\x81}(Vsize\n(F1.0\nF2.0\nF3.0\ntVcentre\nNub."
    assert pickle.loads(stored) == ec.Sample((1, 2, 3), shape="box")


def test_only_the_contrast_with_the_filling_counts(cavity):
    cavity = cavity.replace(wall="perfect")
    filled, change = cavity.replace(eps_r=2, mu_r=1.5), (-2e-5, 2e-7)
    aside = ec.Sample(SPHERE.size, (4e-3, 0, 9e-3), "ellipsoid")
    expected = cavity.perturbation("eTE111", aside, 4 - 0.1j, 2 - 0.2j)
    assert filled.perturbation("eTE111", aside, 8 - 0.2j, 3 - 0.3j) == close(expected, 1e-10)
    in_vacuum = cavity.sample_material("eTE111", aside, *change)
    assert filled.sample_material("eTE111", aside, *change, mu_r=1.5) == close(2 * in_vacuum, 1e-6)


def test_the_skin_loss_of_a_needle_along_the_field(cavity):
    """On a conducting ellipsoid, H is the tangential part of H0 / (1 - N)."""
    long, short, (angle, weights) = 1e-4, 2.5e-5, gauss(0, np.pi, 200)
    needle = ec.Sample((2 * long, 2 * short, 2 * short), shape="ellipsoid")
    omega, e = 2 * np.pi * cavity.frequency("eTE112"), math.sqrt(1 - (short / long) ** 2)
    depolarisation = (1 - e * e) / e**3 * (math.atanh(e) - e)
    field = abs(cavity.fields("eTE112", 0.0, 0.0, LENGTH / 2)[1][0]) / (1 - depolarisation)
    along, line = long * np.sin(angle), np.hypot(long * np.sin(angle), short * np.cos(angle))
    area = weights @ (2 * np.pi * short * np.sin(angle) * along**2 / line)
    lost = math.sqrt(omega * constants.mu_0 / 2e10) / 2 * field**2 * area
    found = cavity.replace(wall="perfect").perturbation("eTE112", needle, conductivity=1e10)
    assert found.inverse_q_change == close(lost / omega, 2e-2)


@pytest.mark.parametrize(
    ("mode", "eps_r"),
    [("eTE111", 2 - 0.1j), ("eTE111", 30 - 1j), ("eTE111", 1 - 1e9j), ("eTE112", 1 - 1e9j)],
)
def test_a_sphere_of_an_ordinary_size_has_mies_retardation(cavity, mode, eps_r):
    """At ka = 0.1 that is up to 0.6 %. The walls' echo is a fifth of it."""
    cavity = cavity.replace(wall="perfect")
    radius = 0.1 * constants.c / (2 * np.pi * cavity.frequency(mode))
    fields = cavity.fields(mode, 0.0, 0.0, LENGTH / 2)
    densities = np.sum(np.abs(fields) ** 2, axis=1) * [constants.epsilon_0, constants.mu_0] / 2
    change = -densities @ list(mie_polarisabilities(0.1, eps_r)) * 2 / 3 * np.pi * radius**3
    shift, loss = cavity.perturbation(mode, ec.Sample((2 * radius,) * 3, shape="ellipsoid"), eps_r)
    assert abs(shift + 0.5j * loss - change) < (1.5e-3 if mode == "eTE111" else 6e-3) * abs(change)


def test_a_sample_on_the_axis_is_not_warned_about_the_twin(cavity):
    found = cavity.replace(b=cavity.a).perturbation("eTE111", SPHERE, 9)
    assert found == close(
        cavity.replace(b=0.9999 * cavity.a).perturbation("eTE111", SPHERE, 9), 1e-3
    )


@pytest.mark.parametrize("eps_r", [150 - 0.1j, 60 - 1j])
def test_a_sheet_of_high_permittivity_comes_back(cavity, eps_r):
    sheet = ec.Sample.sheet(0.5e-3, 0.25e-3)
    found, _ = heard(
        cavity.sample_material, "eTM010", sheet, *cavity.perturbation("eTM010", sheet, eps_r)
    )
    assert found == close(eps_r, 1e-6)


@pytest.mark.parametrize("conductivity", [200, 6.6])
def test_of_two_conductivities_the_real_one_is_returned_and_the_other_named(cavity, conductivity):
    sheet = ec.Sample.sheet(0.5e-3, 0.25e-3)
    change = cavity.perturbation("eTM010", sheet, conductivity=conductivity)
    found, [said] = heard(cavity.sample_material, "eTM010", sheet, *change, "conductivity")
    assert found == close(conductivity, 1e-6)
    other = complex(said.split("but ")[1].split()[0])
    assert abs(other / conductivity - 1) > 0.5
    assert cavity.perturbation("eTM010", sheet, conductivity=other) == close(change, 1e-4)


def test_the_surface_impedance_of_a_sphere(cavity):
    """H on it is 3/2 H0 sin θ, so that it loses 3π a² Rs H0²."""
    cavity, radius = cavity.replace(wall="perfect"), 1e-4
    field = np.linalg.norm(cavity.fields("eTE112", 0.0, 0.0, LENGTH / 2)[1])
    geometry = 3 * np.pi * radius**2 * field**2 / (2 * np.pi * cavity.frequency("eTE112"))
    sphere, ohms = (
        ec.Sample((2 * radius,) * 3, shape="ellipsoid"),
        np.array([1e-4, 0.02 + 0.03j, np.nan]),
    )
    found = cavity.sample_impedance(
        "eTE112", sphere, geometry * ohms.real, -geometry * ohms.imag / 2
    )
    np.testing.assert_allclose(found, ohms, rtol=2e-3)


def test_a_doubtful_impedance_says_why(cavity):
    cavity = cavity.replace(wall="perfect")
    with pytest.warns(ec.ResultWarning, match="is negative"):
        cavity.sample_impedance("eTE112", SPHERE, -1e-7)
    assert not heard(cavity.sample_impedance, "eTE112", SPHERE, 7e-6)[1]
    ohms, [said] = heard(cavity.sample_impedance, "eTE112", SPHERE, 1.4e-5)
    depth = ohms.real / (np.pi * cavity.frequency("eTE112") * constants.mu_0)
    assert f"enters about {depth / 2**0.5:.2g} m" in said
    assert "off by about 20 %" in said
