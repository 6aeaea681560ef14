import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants, optimize, special

import ellipcav as ec

from . import finite_elements

GUIDE = ec.Waveguide(10.5e-3, 6.5e-3)


@pytest.mark.parametrize("label", ["eTE11", "oTE11", "TE01", "TM01", "oTM21", "eTE32"])
def test_the_circular_guide_is_the_textbooks(label):
    mode, radius, eps_r, tangent = ec.Mode.parse(label), 0.02, 2.25, 3e-4
    guide, tm = ec.Waveguide(radius, radius, eps_r=eps_r, loss_tangent=tangent), "TM" in label
    x = (special.jn_zeros if tm else special.jnp_zeros)(mode.n, mode.p)[-1]
    speed = constants.c / np.sqrt(eps_r)
    cutoff = speed * x / (2 * np.pi * radius)
    f = cutoff * np.array([1.01, 1.5, 8])
    k, ratio, eta = 2 * np.pi * f / speed, np.sqrt(1 - (cutoff / f) ** 2), constants.mu_0 * speed
    wall = np.sqrt(np.pi * f * constants.mu_0 / 5.8e7) / (radius * eta * ratio)
    if not tm:
        wall *= (cutoff / f) ** 2 + mode.n**2 / (x * x - mode.n**2)
    dielectric = k * tangent / (2 * ratio)
    assert guide.cutoff_frequency(mode) == pytest.approx(cutoff, rel=1e-14, abs=0)
    # The textbook's α is to first order, so it is 2αβ that agrees with the imaginary part of γ².
    gamma = guide.propagation_constant(mode, f)
    scale = gamma.imag / (k * ratio)
    assert_allclose(guide.wall_attenuation(mode, f) * scale, wall, rtol=1e-9)
    assert_allclose(guide.dielectric_attenuation(mode, f) * scale, dielectric, rtol=1e-12)
    assert_allclose(guide.attenuation(mode, f) * scale, wall + dielectric, rtol=1e-9)
    assert_allclose((gamma**2).real, -k * ratio * (k * ratio + 2 * wall), rtol=1e-10)
    assert_allclose(guide.guide_wavelength(mode, f), speed / (f * ratio), rtol=1e-12)
    assert_allclose(guide.wave_impedance(mode, f), eta * ratio if tm else eta / ratio, rtol=1e-9)


@pytest.mark.parametrize("tm", [False, True])
def test_attenuation_against_finite_elements(tm):
    """The wall's dissipation over twice the power, from a pattern that owes nothing to ours."""
    basis, roots, patterns = finite_elements.solve(GUIDE.aspect, tm, count=3, refinements=5)
    modes = [mode for mode in GUIDE.spectrum(count=20) if ("TM" in mode.family) == tm]
    k, f = 2 * np.pi * 40e9 / constants.c * GUIDE.a, 40e9
    resistance = np.sqrt(np.pi * f * constants.mu_0 / 5.8e7) / (constants.mu_0 * constants.c)
    for mode, x, psi in zip(modes, roots, patterns, strict=False):
        value, tangential, normal = finite_elements.wall_integrals(basis, psi)
        beta = np.sqrt(k * k - x * x)
        currents = k * k * normal if tm else x**4 * value + beta**2 * tangential
        expected = resistance * currents / (2 * k * beta * x * x) / GUIDE.a
        assert GUIDE.attenuation(mode, f) == pytest.approx(expected, rel=1e-2, abs=0)


def test_a_lossy_filling_has_its_closed_form():
    guide = GUIDE.replace(wall="perfect", eps_r=2.1, loss_tangent=0.01)
    share = np.array([0.001, 0.5, 0.995, 1, 1.005, 3])
    kc = ec.cutoff("eTE", 1, 1, guide.aspect) / guide.a
    found = guide.propagation_constant("eTE11", share * guide.cutoff_frequency("eTE11"))
    assert_allclose(found, kc * np.sqrt(1 - share**2 * (1 - 0.01j)), rtol=1e-12)


def test_no_loss_is_shared_out_below_cutoff_or_in_a_perfect_guide():
    below, perfect = GUIDE.cutoff_frequency("eTE11") * (1 - 1e-9), GUIDE.replace(wall="perfect")
    assert GUIDE.wall_attenuation("eTE11", below) == 0
    assert (
        perfect.wall_attenuation("eTE11", 2e10)
        == perfect.dielectric_attenuation("eTE11", 2e10)
        == 0
    )


@pytest.mark.parametrize("excess", [-0.3, -1e-4, -1e-12, 0, 1e-5, 1e-4, 0.01])
@pytest.mark.parametrize("tangent", [0, 1e-4])
def test_through_cutoff_the_wave_is_that_of_the_lossy_circle(tangent, excess):
    """The root of the exact equation for TM01 inside a wall of impedance (1 + i) R."""
    guide = ec.Waveguide(0.02, 0.02, loss_tangent=tangent)
    f = guide.cutoff_frequency("TM01") * (1 + excess)
    k2 = (2 * np.pi * f / constants.c) ** 2 * (1 - 1j * tangent)
    impedance = (1 + 1j) * np.sqrt(np.pi * f * constants.mu_0 / 5.8e7)
    factor = 1j * impedance * k2 / (2 * np.pi * f * constants.mu_0) * 0.02
    x = optimize.newton(lambda x: x * special.jv(0, x) + factor * special.jv(1, x), 2.4 + 0j)
    expected, found = np.sqrt((x / 0.02) ** 2 - k2), guide.propagation_constant("TM01", f)
    assert_allclose([found.real, found.imag], [expected.real, expected.imag], rtol=1e-3)
    assert guide.attenuation("TM01", f) == found.real


def test_several_modes_in_one_call():
    guide, labels = GUIDE.replace(b=[4e-3, 7e-3], loss_tangent=1e-4), ["eTE11", "eTM01", "oTE11"]
    f = np.array([[9e9], [16e9], [30e9]])
    assert_allclose(
        guide.cutoff_frequency(labels), list(map(guide.cutoff_frequency, labels)), rtol=1e-15
    )
    for method in (
        guide.propagation_constant,
        guide.wave_impedance,
        guide.guide_wavelength,
        GUIDE.attenuation,
    ):
        assert_allclose(method(labels, f), [method(label, f) for label in labels], rtol=1e-13)


@pytest.mark.parametrize(("label", "sign"), [("eTE11", 1), ("eTM01", -1)])
def test_below_cutoff_the_wave_is_evanescent(label, sign):
    cutoff = GUIDE.cutoff_frequency(label)
    decay = 2 * np.pi * cutoff / constants.c * 0.8
    found = GUIDE.replace(wall="perfect").propagation_constant(label, 0.6 * cutoff)
    assert found == pytest.approx(decay, rel=1e-14, abs=0)
    assert GUIDE.guide_wavelength(label, 0.6 * cutoff) == np.inf
    assert GUIDE.wall_attenuation(label, 0.6 * cutoff) == 0
    reactance = sign * constants.mu_0 * constants.c * 0.75**sign
    assert GUIDE.wave_impedance(label, 0.6 * cutoff) == pytest.approx(
        1j * reactance, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("wall", ["copper", np.inf])
def test_attenuation_falls_through_cutoff_without_a_pole(wall):
    guide = GUIDE.replace(wall=wall)
    f = guide.cutoff_frequency("eTE11") * (1 + np.arange(-2000, 2001) * 1e-7)
    attenuation = guide.attenuation("eTE11", f)
    assert np.isfinite(attenuation).all()
    assert np.diff(attenuation).max() < 1e-6
    assert not np.isnan(guide.wave_impedance("eTE11", f)).any()


def test_shapes_and_frequencies_broadcast():
    widths, f = np.linspace(3e-3, 14e-3, 700), np.array([[9e9], [np.nan], [30e9]])
    found = GUIDE.replace(b=widths).attenuation("oTE11", f)
    assert_array_equal(np.isnan(found).any(axis=1), [0, 1, 0])
    for i in (0, 350, 699):
        assert_allclose(
            found[:, i], GUIDE.replace(b=widths[i]).attenuation("oTE11", f.ravel()), rtol=1e-11
        )


def test_the_spectrum_holds_cutoffs():
    spectrum = GUIDE.spectrum(f_max=16e9)
    assert spectrum.labels == ["eTE11", "oTE11", "eTM01", "eTE21"]
    assert_allclose(spectrum.frequency, list(map(GUIDE.cutoff_frequency, spectrum)), rtol=1e-15)
