"""Figures of merit against quadrature of the fields, and arrays of modes."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import constants, special

import ellipcav as ec

from .support import ellipse_rule, gauss

CAVITIES = [ec.Cavity(10e-3, 6e-3, 17e-3), ec.Cavity(4e-3, 9e-3, 12e-3, eps_r=2.1, mu_r=1.3)]
MODES = [
    "eTM010",
    "eTM020",
    "eTM210",
    "eTM012",
    "eTM111",
    "oTM210",
    "eTE111",
    "oTE111",
    "eTE123",
    "oTE311",
    "eTE112",
    "eTE011",
]


def test_the_pillbox_has_its_closed_forms():
    root, pillbox = special.jn_zeros(0, 1)[0], ec.Cavity(0.23, 0.23, 0.2)
    assert pillbox.form_factor("TM010") == pytest.approx(4 / root**2, rel=1e-13)
    assert pillbox.r_over_q("TM010") == pytest.approx(220.335, abs=5e-4)


@pytest.mark.parametrize("cavity", CAVITIES)
def test_the_form_factor_is_that_of_the_fields(cavity):
    (x, y, across), (z, along) = ellipse_rule(cavity.a, cavity.b), gauss(0, cavity.length, 24)
    directions, weights = (
        np.array([[1, 0, 0], [0, 1, 0], [0, 0, 1], [3, -2, 6]]),
        np.outer(along, across),
    )
    for mode, found in zip(MODES, cavity.form_factor(MODES, direction=directions), strict=True):
        electric = cavity.fields(mode, x, y, z[:, None])[0].real
        mean = np.einsum("ij,ijk->k", weights, electric) @ directions.T / [1, 1, 1, 7]
        energy = cavity.eps_r * np.einsum("ij,ijk", weights, electric**2).sum()
        assert_allclose(found, mean**2 / (weights.sum() * energy), rtol=1e-10, atol=1e-15)


@pytest.mark.parametrize("cavity", CAVITIES)
@pytest.mark.parametrize("place", [{}, {"x": 2e-3, "y": -3e-3}])
@pytest.mark.parametrize("beta", [1, 0.43])
def test_r_over_q_is_that_of_the_fields(cavity, place, beta):
    z, weights = gauss(0, cavity.length, 80)
    for mode, found in zip(MODES, cavity.r_over_q(MODES, beta=beta, **place), strict=True):
        omega = 2 * np.pi * cavity.frequency(mode)
        axial = cavity.fields(mode, place.get("x", 0.0), place.get("y", 0.0), z)[0][:, 2]
        volts = weights @ (axial * np.exp(1j * omega * z / (beta * constants.c)))
        assert found == pytest.approx(abs(volts) ** 2 / omega, rel=1e-10, abs=1e-13)


@pytest.mark.parametrize("mode", ["eTM010", "eTM621", "eTM30,2,0", "oTE531"])
def test_a_sweep_of_figures_agrees_with_the_patterns(mode, rng):
    sweep = ec.Cavity(1.0, np.append(10 ** rng.uniform(-2, 0.5, 300), 1.0), 2.0)
    assert_allclose(sweep.r_over_q(mode), sweep.r_over_q(mode, x=[0.0]), rtol=1e-9, atol=1e-10)
    found = sweep.form_factor(mode, direction=(1, 1, 1))
    single = [sweep.replace(b=b).form_factor(mode, direction=(1, 1, 1)) for b in sweep.b[::30]]
    assert_allclose(found[::30], single, rtol=1e-9, atol=1e-16)


@pytest.mark.parametrize("cavity", CAVITIES)
@pytest.mark.parametrize("shape", ["box", "cylinder", "ellipsoid", "sheet"])
def test_filling_factors_are_those_of_the_rule_in_three_dimensions(cavity, shape):
    size, side = ((np.inf, np.inf, 3e-3), 0) if shape == "sheet" else ((2e-3, 3e-3, 4e-3), 1e-3)
    places = [(0, 0, cavity.length / 2), (side, -2 * side, 2e-3)]
    found = cavity.filling_factors(MODES[::2], ec.Sample(size, shape=shape), centre=places)
    for index, place in enumerate(places):
        over = cavity.sample_fields(MODES[::2], ec.Sample(size, place, shape))
        assert_allclose(np.array(found)[..., index], [each.filling_factor for each in over], 1e-10)


def test_the_pillbox_at_several_lengths_speeds_and_places():
    """R/Q is 2 η L T² J0(kr)² / (π x₁ R J1(x₁)²), with the transit factor T."""
    root, length = special.jn_zeros(0, 1)[0], np.array([0.1, np.nan, 0.2])
    pillbox, ohms = ec.Cavity(0.23, 0.23, length), constants.mu_0 * constants.c
    assert_allclose(pillbox.form_factor("TM010"), 4 / root**2 + 0 * length, rtol=1e-13)
    for x, y, beta in (0, 0, 1), (0, 0, 0.5), (0.1, 0.1, 1), (0.1, 0, 1):
        transit = np.sinc(root * length / (2 * np.pi * 0.23 * beta))
        share = transit * special.j0(root * np.hypot(x, y) / 0.23) / special.j1(root)
        expected = 2 * ohms * length * share**2 / (np.pi * root * 0.23)
        assert_allclose(pillbox.r_over_q("TM010", x=x, y=y, beta=beta), expected, rtol=1e-9)


def test_samples_and_peaks_in_a_sweep(cavity):
    sweep, plate = cavity.replace(b=[5e-3, np.nan, 12e-3]), ec.Sample((1e-3, 1e-3, 1e-4))
    over, peaks = sweep.sample_fields("eTE112", plate), sweep.peak_fields(["eTE111", "eTM010"])
    assert_allclose(sweep.filling_factors("eTE112", plate).magnetic, over.magnetic.filling_factor)
    assert_allclose(over.magnetic.direction, [[1, 0, 0], [np.nan] * 3, [0, 1, 0]], atol=1e-12)
    assert peaks.electric.position.shape == (2, 3, 3)
    single = cavity.replace(b=12e-3).peak_fields("eTM010").electric
    assert peaks.electric.mode_volume[1, 2] == single.mode_volume


def test_an_array_of_labels_broadcasts(cavity):
    sweep = cavity.replace(b=[4e-3, 6e-3, np.nan, 8e-3, 10e-3])
    nearest = ec.nearest_mode(sweep, "eTE112")
    assert_allclose(sweep.frequency(nearest.label), nearest.frequency, rtol=1e-14)
    labels, plate = np.array([["eTE111"], ["eTM010"]]), ec.Sample((1e-3, 1e-3, 1e-4))
    guide = ec.Waveguide(10e-3, sweep.b)
    for call, modes in (
        *((each, labels) for each in (sweep.losses, sweep.complex_frequency, sweep.r_over_q)),
        (lambda mode: sweep.quality_factor_gradient(mode), labels),
        (lambda mode: sweep.surface_resistance(mode, 1e4), labels),
        (lambda mode: sweep.filling_factors(mode, plate), labels),
        (lambda mode: sweep.peak_fields(mode).magnetic.position, labels),
        (lambda mode: guide.wave_impedance(mode, 3e10), np.array([["eTE11"], ["eTM01"]])),
        (lambda mode: guide.attenuation(mode, 3e10), np.array([["eTE11"], ["eTM01"]])),
    ):
        assert_allclose(call(modes), call(modes.ravel().tolist()), rtol=1e-13)


def test_design_takes_arrays_with_several_targets():
    targets = {"eTE111": np.array([9.4e9, np.nan, 9.6e9]), "eTM010": np.array([[14e9], [15e9]])}
    found = ec.design(targets, length=28e-3, eps_r=[1, 1, 1.02])
    for mode, hertz in targets.items():
        assert_allclose(found.frequency(mode), hertz + 0 * sum(targets.values()), rtol=1e-11)
    with pytest.raises(ValueError, match="at index 1"):
        ec.design({"eTE111": [9.5e9, 1e9], "eTM010": 14e9}, length=28e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: c.form_factor("eTM010", direction=(0, 0, 0)), "direction"),
        (lambda c: c.form_factor("eTM010", direction=(1, 0, 0, 0)), "direction"),
        (lambda c: c.form_factor("eTM010", direction=[[1, 1, 1], [0, 0, 0]]), "direction"),
        (lambda c: c.r_over_q("eTM010", beta=1.5), "beta = 1.5"),
        (lambda c: c.r_over_q("eTM010", beta=0), "beta = 0"),
        (lambda c: c.filling_factors("eTM010", ec.Sample([1e-3, 1e-3, 0.03])), "plate"),
        (lambda c: c.filling_factors("eTM010", ec.Sample([1e-3] * 3), centre=[0, 0]), "centre"),
        (
            lambda c: c.replace(b=[5e-3, 4e-4]).filling_factors("eTM010", ec.Sample([1e-3] * 3)),
            "pokes",
        ),
        (lambda c: c.frequency(np.arange(3)), "labels"),
        (lambda c: c.replace(b=[1e-3, 2e-3]).frequency(np.array(["eTE111"] * 3)), "broadcast"),
        (lambda c: ec.fit({"eTE111": 1e10}, ec.Waveguide(c.a, c.b)), "Waveguide, which"),
        (lambda c: ec.design({"eTE11": 1e10}, a=c.a), "not take a Waveguide"),
    ],
)
def test_bad_input_is_named(cavity, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(cavity)
