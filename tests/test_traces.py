"""Resonances in synthetic traces, and labels for their peaks."""

import numpy as np
import pytest

import ellipcav as ec

from .support import unlabelled_peaks

SWEEP = np.linspace(9e9, 10e9, 10_001)
CENTRES = np.array([9.2e9, 9.5e9, 9.503e9, 9.8e9])
LOADED, DIAMETERS = np.array([3000, 4000, 4500, 6000]), np.array([0.3, 0.2, 0.25, 0.4])


def lorentzians(frequency=SWEEP, centres=CENTRES, loaded=LOADED):
    return 1 / (1 + 2j * loaded * (frequency[:, None] / centres - 1))


def noise(rng, size, level):
    return level * (rng.normal(size=size) + 1j * rng.normal(size=size))


def synthetic(kind, rng, level=1e-3):
    """With a doublet, leakage that makes Fano shapes, and a cable."""
    bare = {
        "transmission": lorentzians() @ (DIAMETERS * np.exp(1j * np.arange(4))) + 0.08j,
        "reflection": 0.8 * (lorentzians() @ (2 * DIAMETERS) - 1),
        "notch": 0.5 * (1 - lorentzians() @ DIAMETERS),
    }[kind]
    return bare * np.exp(-2j * np.pi * SWEEP * 31e-9) + noise(rng, SWEEP.size, level)


def figures(found, name):
    return np.array([getattr(each, name) for each in found])


@pytest.mark.parametrize("level", [0, 1e-3])
@pytest.mark.parametrize("kind", ["transmission", "reflection", "notch"])
def test_every_resonance_is_found_within_its_errors(kind, level, rng):
    found = ec.find_resonances(SWEEP, synthetic(kind, rng, level), kind)
    expected = {"frequency": CENTRES, "loaded_q": LOADED, "unloaded_q": LOADED / (1 - DIAMETERS)}
    for name, values in expected.items():
        errors, least = figures(found, name + "_error"), 1e-7 if name == "frequency" else 1e-3
        assert np.all(np.abs(figures(found, name) - values) < 5 * errors + least * values)
        assert np.all(errors < 30 * least * values)


def test_the_errors_match_the_scatter(rng):
    frequency = np.linspace(9.19e9, 9.21e9, 301)
    clean = 0.3 * lorentzians(frequency)[:, 0]
    found = [ec.find_resonances(frequency, clean + noise(rng, 301, 5e-3))[0] for _ in range(30)]
    for name in ("frequency", "loaded_q", "unloaded_q"):
        assert 0.5 < figures(found, name).std() / np.median(figures(found, name + "_error")) < 1.5


def test_the_cables_loss_counts_in_the_unloaded_q():
    [found] = ec.find_resonances(SWEEP, 0.1 * lorentzians()[:, 0], through=0.2)
    assert found.unloaded_q == pytest.approx(6000, rel=1e-6)


def test_a_magnitude_gives_frequencies_and_loaded_q(rng):
    with pytest.warns(ec.ResultWarning, match="cannot tell coupling from leakage"):
        found = ec.find_resonances(SWEEP, np.abs(synthetic("transmission", rng, 1e-4)))
    np.testing.assert_allclose(figures(found, "frequency"), CENTRES, rtol=1e-6)
    np.testing.assert_allclose(figures(found, "loaded_q"), LOADED, rtol=1e-2)


@pytest.mark.parametrize("size", [12, 201, 20_001])
@pytest.mark.parametrize("background", [0, 100])
def test_noise_holds_no_resonance(rng, size, background):
    s = background * np.exp(-1j * np.linspace(0, 9, size)) + noise(rng, size, 1)
    assert ec.find_resonances(np.linspace(1e9, 2e9, size), s) == []


def test_a_clean_reflection_has_no_broad_pole_between_its_dips():
    frequency = np.linspace(9e9, 12.85e9, 20_001)
    centres, loaded = np.array([10.2735e9, 10.611e9, 10.66e9]), np.array([10029, 2301, 3612])
    s = 0.8 * (lorentzians(frequency, centres, loaded) @ [0.6, 0.42, 0.47] - 1)
    found = ec.find_resonances(frequency, s, "reflection")
    np.testing.assert_allclose(figures(found, "loaded_q"), loaded, rtol=1e-3)


def test_too_few_points_and_the_other_sign_are_said(rng):
    s = 0.3 * lorentzians()[:, 0] + noise(rng, SWEEP.size, 1e-5)
    with pytest.warns(ec.ResultWarning, match="too few points"):
        [found] = ec.find_resonances(SWEEP[::17], s[::17])
    assert found.loaded_q == pytest.approx(3000, rel=1e-2)
    with pytest.warns(ec.ResultWarning, match="complex conjugate"):
        [found] = ec.find_resonances(SWEEP, s.conj())
    assert found.loaded_q == pytest.approx(3000, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((SWEEP, SWEEP[1:]), "the same length"),
        ((SWEEP[:5], SWEEP[:5]), "at least 12"),
        ((SWEEP, -40 + 0 * SWEEP), "decibels"),
        ((SWEEP, 1j + 0 * SWEEP, "absorption"), "kind"),
        ((SWEEP, 1j + 0 * SWEEP, "notch", 0), "through"),
    ],
)
def test_a_bad_trace_is_named(arguments, message):
    with pytest.raises(ValueError, match=message):
        ec.find_resonances(*arguments)


@pytest.mark.filterwarnings("ignore::ellipcav.ResultWarning")
@pytest.mark.parametrize("seed", range(10))
def test_identify_with_missing_modes_and_false_peaks(seed):
    sizes, labels, peaks, nominal = unlabelled_peaks(np.random.default_rng(seed))
    found = ec.identify(peaks, nominal)
    np.testing.assert_allclose([found.cavity.a, found.cavity.b, found.cavity.length], sizes, 1.5e-3)
    named = zip(labels, found.labels, found.twins, strict=False)
    assert sum(true in (label, *twins) for true, label, twins in named) >= 14


def test_identify_says_what_it_cannot_tell(cavity):
    round_one = cavity.replace(b=cavity.a)
    peaks = np.unique(round_one.spectrum(count=16).frequency.round(-3))
    with pytest.warns(ec.ResultWarning, match="degenerate pair"):
        found = ec.identify(peaks, round_one.replace(length=28.4e-3), circular=True)
    assert {found.labels[0], *found.twins[0]} == {"eTE111", "oTE111"}
    with pytest.warns(ec.ResultWarning) as caught:
        ec.identify([14.45e9, 18.22e9, 19e9], cavity)
    assert any("about as good" in str(each.message) for each in caught)
