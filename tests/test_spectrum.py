"""A spectrum misses no mode and holds none twice."""

import heapq
import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants, special

import ellipcav as ec

from .support import FAMILIES

HERTZ = constants.c / (2 * np.pi)  # for a wavenumber of 1/m


def brute_force(cavity, f_max, n_max, p_max, m_max):
    """Every mode in a box of indices, whose far faces must lie past f_max."""
    found = {}
    for family in FAMILIES:
        n, p, m = np.ix_(
            np.arange(family[0] == "o", n_max),
            np.arange(1, p_max),
            np.arange("TE" in family, m_max),
        )
        f = HERTZ * np.hypot(
            ec.cutoff(family, n, p, cavity.aspect) / cavity.major, m * np.pi / cavity.length
        )
        assert min(f[-1].min(), f[:, -1].min(), f[..., -1].min()) > f_max
        for i, j, k in np.argwhere(f <= f_max):
            found[ec.Mode(family, n.flat[i], p.flat[j], m.flat[k])] = f[i, j, k]
    return found


@pytest.mark.parametrize(
    ("sizes", "k_max", "box"),
    [
        ((1, 0.62, 2.7), 12, (14, 6, 12)),
        ((0.3, 1, 0.7), 20, (22, 5, 7)),
        ((1, 1, 2), 11, (13, 6, 9)),
        ((1, 1e-3, 1), 40, (30, 2 + 1, 15)),
        ((1, 0.05, 0.01), 70, (50, 4, 3)),
        ((1, 0.8, 900), 2.5, (4, 3, 800)),
    ],
)
def test_against_a_search_of_all_indices(sizes, k_max, box):
    cavity, f_max = ec.Cavity(*sizes), k_max * HERTZ
    expected, spectrum = brute_force(cavity, f_max, *box), cavity.spectrum(f_max=f_max)
    assert len(spectrum) == len(expected) > 20
    assert_allclose(spectrum.frequency, [expected[mode] for mode in spectrum.modes], rtol=1e-14)
    assert len(set(spectrum)) == len(spectrum)
    assert np.all(np.diff(spectrum.frequency) >= 0)
    assert_allclose(spectrum.quality_factor, list(map(cavity.quality_factor, spectrum)), rtol=1e-11)
    for count in (1, 7, len(expected)):
        assert_allclose(
            cavity.spectrum(count=count).frequency, spectrum.frequency[:count], rtol=1e-14
        )
    upper = spectrum.frequency[spectrum.frequency >= 0.9 * f_max]
    assert_allclose(cavity.spectrum(f_min=0.9 * f_max, f_max=f_max).frequency, upper, rtol=1e-14)
    assert_allclose(cavity.spectrum(f_min=0.9 * f_max, count=3).frequency, upper[:3], rtol=1e-14)


def test_a_large_circular_spectrum_is_the_bessel_zeros():
    zeros = [
        np.repeat(function(n, 70), 2 if n else 1)
        for n in range(200)
        for function in (special.jn_zeros, special.jnp_zeros)
    ]
    found = ec.Waveguide(1, 1).spectrum(count=19_000)
    assert_allclose(found.frequency / HERTZ, np.sort(np.concatenate(zeros))[:19_000], rtol=1e-13)


@pytest.mark.parametrize("aspect", [0.6, 0.1])
def test_a_large_spectrum_follows_weyls_law(aspect):
    """The mean of count - Weyl is 1/6 for a smooth wall, less TE's constant solution.

    A single missing or doubled mode would move it by 1.
    """
    spectrum = ec.Waveguide(1, aspect).spectrum(count=30_000)
    is_tm = np.array(["TM" in label for label in spectrum.labels])
    perimeter = 4 * special.ellipe(1 - aspect**2)
    k = np.linspace(0, spectrum.frequency[-1] / HERTZ, 400_000)
    window = np.hanning(k.size) ** 2
    for chosen, sign, constant in ((is_tm, -1, 1 / 6), (~is_tm, 1, -5 / 6)):
        count = np.searchsorted(spectrum.frequency[chosen] / HERTZ, k)
        excess = count - (aspect * k * k + sign * perimeter * k / np.pi) / 4
        assert np.average(excess, weights=window) == pytest.approx(constant, abs=0.02)


def test_degenerate_modes_are_all_kept():
    circle = ec.Cavity(1, 1, 2)
    f = circle.frequency("TE011")
    assert sorted(circle.spectrum(f_min=f, f_max=f).labels) == ["eTE011", "eTM111", "oTM111"]


def test_both_ends_of_the_band_are_included(cavity):
    for mode in cavity.spectrum(count=40):
        f = cavity.frequency(mode)
        assert cavity.spectrum(f_min=f, f_max=f).modes == [mode]


def test_the_table_and_an_empty_band(cavity):
    assert str(cavity.spectrum(f_max=14e9, count=5)).splitlines() == [
        "mode    frequency (GHz)         Q",
        "------  ---------------  --------",
        "eTE111     10.032272179   9217.41",
        "eTE112     13.661051943  11375.15",
    ]
    assert repr(cavity.spectrum(count=100)).endswith("... and 80 more")
    for empty in (cavity.spectrum(f_max=1e9), cavity.spectrum(f_max=1e9, count=3)):
        assert (empty.labels, empty.quality_factor.size, len(str(empty).splitlines())) == ([], 0, 2)


def test_a_spectrum_pickles_and_cannot_be_changed(cavity):
    spectrum = cavity.spectrum(count=30)
    spectrum.labels.clear()
    copy = pickle.loads(pickle.dumps(spectrum))
    assert copy.modes == spectrum.modes == list(map(ec.Mode.parse, spectrum.labels))
    assert_array_equal(copy.quality_factor, spectrum.quality_factor)
    assert not copy.frequency.flags.writeable


def test_sizes_typed_in_millimetres_are_pointed_out():
    with pytest.raises(ValueError, match=r"limit of 2,000,000.*millimetres"):
        ec.Cavity(10.5, 6.5, 28).spectrum(f_max=20e9)


def test_a_spectrum_stops_at_the_highest_order():
    thin = ec.Waveguide(1, 1e-4)
    assert thin.spectrum(count=2000).labels[-1] == "eTE2000,1"
    with pytest.raises(ValueError, match="n <= 2000"):
        thin.spectrum(count=2001)
    with pytest.raises(ValueError, match="n <= 2000"):
        ec.Waveguide(1, 0.6).spectrum(count=2_000_000)


@pytest.mark.parametrize("aspect", [1.0, 0.6, 0.03])
@pytest.mark.parametrize("length", [None, 0.02, 0.3, 5.0])
def test_a_band_holds_just_what_the_whole_spectrum_has_there(aspect, length, rng):
    tube = ec.Waveguide(1, aspect) if length is None else ec.Cavity(1, aspect, length)
    whole = tube.spectrum(count=12_000)
    for first, count in zip(rng.integers(11_000, size=12), [1, 2, 30, 700] * 3, strict=True):
        low, high = whole.frequency[[first, first + count - 1]]
        inside = np.flatnonzero(
            (whole.frequency > low * (1 - 3e-15)) & (whole.frequency < high * (1 + 3e-15))
        )
        band = tube.spectrum(f_min=low, f_max=high)
        assert sorted(band.labels) == sorted(whole.labels[i] for i in inside)
        assert_allclose(
            tube.spectrum(f_min=low, count=count).frequency,
            whole.frequency[inside[0] :][:count],
            rtol=1e-14,
        )


def test_a_band_near_the_millionth_cutoff_is_the_bessel_zeros():
    """Each sign change of J_n or its slope across the band is an even and an odd mode."""
    ends, n = np.array([[1414.2], [1415.3]]), np.arange(1416)
    found = (
        ec.Waveguide(1, 1).spectrum(f_min=ends[0, 0] * HERTZ, f_max=ends[1, 0] * HERTZ).columns()
    )
    for family, function in (("TM", special.jv), ("TE", special.jvp)):
        orders = n[function(n, ends).prod(axis=0) < 0]
        for parity in "eo":
            rows = found["family"] == parity + family
            assert sorted(found["n"][rows]) == orders[orders >= (parity == "o")].tolist()
            assert_allclose(
                function(found["n"][rows], found["frequency"][rows] / HERTZ), 0, atol=1e-12
            )


def test_columns_make_a_data_frame(cavity):
    spectrum = cavity.spectrum(count=9)
    frame = pd.DataFrame(spectrum.columns())
    assert list(map(ec.Mode, frame.family, frame.n, frame.p, frame.m)) == spectrum.modes
    assert frame.label.tolist() == spectrum.labels
    assert_array_equal(
        frame[["frequency", "quality_factor"]].T, [spectrum.frequency, spectrum.quality_factor]
    )
    assert list(ec.Waveguide(1, 2).spectrum(f_max=1e7).columns()) == [
        "label",
        "family",
        "n",
        "p",
        "frequency",
    ]


def test_a_changed_list_leaves_the_spectrum_as_it_was(cavity):
    spectrum = cavity.spectrum(count=4)
    heapq.heappop(spectrum.labels)
    spectrum.modes.clear()
    assert spectrum.labels == ["eTE111", "eTE112", "oTE111", "eTM010"]
    assert list(map(str, spectrum.modes)) == spectrum.labels
    assert type(spectrum.labels) is type(spectrum.modes) is list
