"""Resonances in synthetic traces, and labels for their peaks."""

import pickle
import re

import numpy as np
import pytest

import ellipcav as ec

from .reference import traces
from .support import heard, unlabelled_peaks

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


@pytest.mark.parametrize(
    ("kind", "background", "height"), [("transmission", 0, 0.3), ("notch", 1j, 0.2 - 0.7j)]
)
def test_the_errors_match_the_scatter(rng, kind, background, height):
    frequency = np.linspace(9.19e9, 9.21e9, 301)
    clean = background + height * lorentzians(frequency)[:, 0]
    found = [
        ec.find_resonances(frequency, clean + noise(rng, 301, 5e-3), kind)[0] for _ in range(30)
    ]
    for name in ("frequency", "loaded_q", "unloaded_q", "coupling_q"):
        assert 0.6 < figures(found, name).std() / np.median(figures(found, name + "_error")) < 1.5


def test_the_curve_lies_on_the_trace_behind_a_long_cable():
    def trace(frequency):
        s = 1 - 0.6 * np.exp(0.3j) * lorentzians(frequency)[:, 0]
        return 0.1 * s * np.exp(-2j * np.pi * frequency * 300e-9)

    [found] = ec.find_resonances(SWEEP, trace(SWEEP), "notch")
    np.testing.assert_allclose(found.curve[1], trace(found.curve[0]), atol=1e-6)
    assert found.coupling_q == pytest.approx(3000 / (0.6 * np.cos(0.3)), rel=1e-5)


def test_missing_points_and_glitches_are_left_out_and_named(rng):
    frequency = np.linspace(9.15e9, 9.25e9, 1001)
    s = 0.3 * lorentzians(frequency)[:, 0] + noise(rng, 1001, 1e-4)
    s[[3, 700, 701]], s[510] = np.nan, 0.9
    [found], said = heard(ec.find_resonances, frequency, s)
    assert found.loaded_q == pytest.approx(3000, rel=2e-3)
    assert [each.split(":")[0] for each in said] == [
        "left out 3 points of the trace, which are NaN",
        "left out a single point that stands out at 9.201 GHz",
    ]


def test_a_weakly_coupled_magnitude_needs_no_warning():
    [found] = ec.find_resonances(SWEEP, abs(0.01 * lorentzians()[:, 0]))
    assert found.unloaded_q == pytest.approx(3000 / 0.99, rel=1e-4)


def test_the_cables_loss_counts_in_the_unloaded_q():
    [found] = ec.find_resonances(SWEEP, 0.1 * lorentzians()[:, 0], through=0.2)
    assert found.unloaded_q == pytest.approx(6000, rel=1e-6)


def test_a_resonance_with_gain_has_a_loaded_q_alone():
    with pytest.warns(ec.ResultWarning, match="no unloaded Q at 9.2 GHz.*through = 0.5"):
        [found] = ec.find_resonances(SWEEP, 0.51 * lorentzians()[:, 0], through=0.5)
    assert repr(found) == (
        "Resonance(frequency=9200000000, loaded_q=3000.0, unloaded_q=nan, coupling_q=nan)"
    )


@pytest.mark.parametrize(("kind", "unloaded"), [("notch", 3000 / 0.4), ("reflection", 3000 / 0.7)])
def test_the_depth_of_a_dip_in_a_magnitude_gives_the_coupling(kind, unloaded):
    [found], said = heard(ec.find_resonances, SWEEP, abs(0.5 - 0.3 * lorentzians()[:, 0]), kind)
    assert found.unloaded_q == pytest.approx(unloaded, rel=1e-4)
    assert any("under- from over-coupling" in each for each in said)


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


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", traces.KINDS)
def test_a_hard_trace_is_right_or_says_why_not(kind, seed):
    found = traces.outcome(kind, seed)
    if kind == "bent by power":
        assert any("do not explain" in each for each in found.said)
    else:
        assert found.is_right
        assert np.abs(found.deviations).max(initial=0) < 6
        assert not any("do not explain" in each for each in found.said) or kind == "drift"


@pytest.mark.parametrize("seed", [110, 116, 283])
def test_drift_that_imitates_a_weak_or_broad_pole_is_not_listed(seed):
    found = traces.outcome("drift", seed)
    assert found.is_right
    assert any("there may be a resonance" in each for each in found.said)


def test_a_comb_of_resonances_is_not_taken_for_ripple(rng):
    frequency, centres = np.linspace(9e9, 9.2e9, 2001), np.arange(9.005e9, 9.2e9, 1e7)
    s = 0.1 * lorentzians(frequency, centres, 6000).sum(axis=1) + noise(rng, 2001, 1e-3)
    found = ec.find_resonances(frequency, s)
    np.testing.assert_allclose(figures(found, "frequency"), centres, rtol=1e-5)


def test_a_feature_that_is_no_resonance_is_reported(rng):
    frequency = np.linspace(9e9, 10e9, 801)
    s = 1 - 0.3 * (frequency > 9.4e9) + 0.2 * (frequency > 9.8e9) + noise(rng, 801, 1e-3)
    _, said = heard(ec.find_resonances, frequency, s, "notch")
    [listed] = (each for each in said if "feature at" in each)
    places = np.array(re.findall(r"([0-9.]+) GHz", listed), float)
    assert sorted(set(places.round(1))) == [9.4, 9.8]


def test_dips_decibels_and_the_coupling_q():
    import astropy.units
    import pint

    frequency = np.linspace(9.19e9, 9.21e9, 301)
    line = lorentzians(frequency)[:, 0]
    with pytest.warns(ec.ResultWarning, match="dips to be a transmission"):
        ec.find_resonances(frequency, 1 - 0.25 * line)
    assert not heard(ec.find_resonances, frequency, 1 - 0.25 * line, "transmission")[1]
    [dip] = ec.find_resonances(frequency, 1 - 0.25 * line, "notch")
    assert (dip.coupling_q, dip.unloaded_q) == pytest.approx((12_000, 4000), rel=1e-5)
    for in_db in (lambda x: pint.Quantity(x, "dB"), lambda x: x * astropy.units.dB):
        level, through = in_db(20 * np.log10(abs(0.001 * line))), in_db(-20.0)
        [found] = ec.find_resonances(frequency, level, through=through)
        assert (found.loaded_q, found.coupling_q) == pytest.approx((3000, 3e5), rel=1e-4)


def test_pickles_of_format_2_open(cavity):
    def stored_without(result, *names):
        for name in names:
            del result.__dict__[name]
        return pickle.loads(pickle.dumps(result))

    [found] = ec.find_resonances(SWEEP, 0.25 * lorentzians()[:, 0])
    old = stored_without(found, "coupling_q", "coupling_q_error")
    assert old.coupling_q == pytest.approx(12_000, rel=1e-5)
    assert np.isnan(old.coupling_q_error)
    old = stored_without(ec.identify(cavity.spectrum(count=8).frequency, cavity), "standard_errors")
    assert np.isnan(old.standard_errors["b"])


def test_identify_names_the_axis_that_ends_at_the_edge(cavity):
    upright = cavity.replace(a=cavity.b, b=cavity.a)
    peaks = upright.replace(b=1.032 * upright.b).spectrum(count=14).frequency
    with pytest.warns(ec.ResultWarning, match=r"^b is \+3.20% from nominal"):
        ec.identify(peaks, upright)
    _, said = heard(ec.identify, upright.frequency(["eTM010", "eTM110", "eTM210"]), upright)
    assert not any("determine a" in each or "determine b" in each for each in said)


def test_identifys_errors_match_the_scatter(cavity, rng):
    upright = cavity.replace(a=cavity.b, b=cavity.a)
    peaks = upright.spectrum(count=12).frequency * (1 + 1e-4 * rng.normal(size=(20, 12)))
    found = [heard(ec.identify, each, upright, 0.01)[0] for each in peaks]
    for name in ("a", "b", "length"):
        scatter = np.std([getattr(each.cavity, name) for each in found])
        assert 0.5 < scatter / np.mean([each.standard_errors[name] for each in found]) < 2


def test_the_walls_shift_can_be_allowed_for(cavity):
    modes = cavity.spectrum(count=12)
    peaks = modes.frequency * (1 - 1 / (2 * modes.quality_factor))
    nominal, measured = cavity.replace(a=10.6e-3), dict(zip(modes.labels, peaks, strict=True))
    for find, data in ((ec.fit, measured), (ec.identify, peaks)):
        assert find(data, nominal).cavity.b > (1 + 2e-5) * cavity.b
        assert find(data, nominal, wall_shift=True).cavity.b == pytest.approx(cavity.b, rel=1e-7)


def test_a_round_cavity_needs_one_radius(command, cavity, tmp_path):
    hertz = cavity.replace(b=cavity.a).frequency(labels := ["TE111", "TM010", "TM011", "TE011"])
    (tmp_path / "f").write_text(
        "".join(f"{m},{f} Hz\n" for m, f in zip(labels, hertz, strict=True))
    )
    for name in ("fit", "identify"):
        status, out, _ = command(f"{name} --circular --a 10.4mm --length 28mm", tmp_path / "f")
        assert status == 0
        assert "10.5 mm" in out
        assert "b standard error" in out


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
