"""Design, fitting, and the search for neighbours and crossings."""

import itertools
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

import ellipcav as ec

SIZES = ("a", "b", "length")
LABELS = ["eTE111", "eTE112", "oTE111", "eTM010", "eTE211", "eTM011", "eTE113", "eTE212", "eTM012"]
MEASURED = dict(
    zip(
        LABELS,
        np.array([9443, 13148, 13903, 13700, 15132, 15329, 17557, 18509, 17768]) * 1e6,
        strict=True,
    )
)
THEORY = dict(
    zip(
        LABELS,
        np.array([9717, 13232, 13770, 14175, 15749, 15093, 17593, 18130, 17563]) * 1e6,
        strict=True,
    )
)


def sizes(cavity):
    return np.array([cavity.a, cavity.b, cavity.length])


def frequencies(cavity, labels):
    return {label: cavity.frequency(label) for label in labels}


@pytest.mark.parametrize(
    "free", [names for k in (1, 2, 3) for names in itertools.combinations(SIZES, k)]
)
def test_design_recovers_known_cavities(free, rng):
    for aspect in (1.0, 0.999, 0.02, *rng.uniform(0.1, 1, 5)):
        known = ec.Cavity(0.01, 0.01 * aspect, rng.uniform(0.005, 0.05), eps_r=2.0)
        targets = frequencies(known, ["eTE111", "eTM010", "eTE112"][: len(free)])
        fixed = {name: getattr(known, name) for name in SIZES if name not in free}
        found = ec.design(targets, **fixed, eps_r=2.0)
        assert_allclose(
            list(frequencies(found, targets).values()), list(targets.values()), rtol=1e-12
        )
        # With the length free, a second cavity may have the same two frequencies.
        if len(free) != 2 or "length" not in free:
            assert_allclose(sizes(found), sizes(known), rtol=1e-8)


def test_design_past_the_circle_and_at_a_fixed_aspect(cavity):
    upright = cavity.replace(b=0.02)
    assert ec.design(frequencies(upright, ["eTM010"]), a=cavity.a, length=0.028).b == pytest.approx(
        0.02
    )
    for labels, fixed in (
        (["oTE111"], {"length": 0.028}),
        (["oTE111"], {"b": cavity.b}),
        (LABELS[:2], {}),
    ):
        found = ec.design(frequencies(cavity, labels), aspect=cavity.aspect, **fixed)
        assert_allclose(sizes(found), sizes(cavity), rtol=1e-13)


@pytest.mark.parametrize(
    ("targets", "fixed", "reason"),
    [
        (
            {"eTE111": 8e9},
            {"a": 10.5e-3, "b": 6.5e-3},
            "below the cut-off, which is at least 8.4845",
        ),
        ({"eTE111": 5e9}, {"length": 28e-3, "aspect": 0.5}, "below 5.353437 GHz"),
        ({"eTE111": 11e9}, {"a": 10.5e-3, "length": 28e-3}, "thinnest ellipse"),
        ({"eTE111": 10e9, "oTE111": 9e9}, {"length": 28e-3}, "all the targets at once"),
        ({"eTM010": 10e9}, {"a": 10.5e-3, "b": 6.5e-3}, "cannot determine length"),
        ({"eTE111": 1e10, "eTE112": 2e10, "eTE113": 3e10}, {}, "cannot determine a, b, length"),
        ({"eTE111": 10e9}, {"a": 10.5e-3}, "free ones are: b, length"),
    ],
)
def test_design_says_why_no_cavity_fits(targets, fixed, reason):
    with pytest.raises(ValueError, match=reason):
        ec.design(targets, **fixed)


def test_the_fit_to_the_papers_table(cavity):
    measured, theory = ec.fit(MEASURED, cavity), ec.fit(THEORY, cavity)
    assert_allclose(sizes(measured.cavity) * 1e3, [11.272, 6.678, 28.254], atol=5e-4)
    assert measured.rms == pytest.approx(0.0178, abs=5e-5)
    assert_allclose(sizes(theory.cavity) * 1e3, [10.841, 6.711, 28.908], atol=5e-4)
    assert theory.rms == pytest.approx(1.3e-5, abs=5e-7)
    assert measured.residuals[3] == pytest.approx(measured.cavity.frequency("eTM010") / 13.7e9 - 1)


@pytest.mark.parametrize("vary", [SIZES, ["eps_r"], ["a", "b", "eps_r"]])
@pytest.mark.parametrize("axes", [(1, 0.6), (0.5, 1), (1, 0.01)])
def test_fit_recovers_known_cavities(vary, axes, rng):
    known = ec.Cavity(*axes, 2.0, eps_r=2.1)
    nominal = known.replace(
        **{name: getattr(known, name) * rng.uniform(0.85, 1.15) for name in vary}
    )
    found = ec.fit(frequencies(known, LABELS), nominal, vary=vary).cavity
    assert_allclose([*sizes(found), found.eps_r], [*sizes(known), 2.1], rtol=1e-10)


@pytest.mark.parametrize("b", [0.98, 1.0])
def test_fit_from_a_nominal_circle(b):
    found = ec.fit(frequencies(ec.Cavity(1, b, 2), LABELS), ec.Cavity(1.01, 1.01, 2.1)).cavity
    assert_allclose(sizes(found), [1, b, 2], rtol=1e-9)


def test_standard_errors_match_the_scatter_of_repeated_fits(cavity, rng):
    exact = frequencies(cavity, LABELS)
    fits = [
        ec.fit({label: f * rng.normal(1, 1e-4) for label, f in exact.items()}, cavity)
        for _ in range(80)
    ]
    predicted = list(ec.fit(exact, cavity, uncertainty=1e-4).standard_errors.values())
    assert_allclose(np.std([sizes(fit.cavity) for fit in fits], axis=0), predicted, rtol=0.25)
    variances = np.mean([np.diag(fit.covariance) for fit in fits], axis=0)
    assert_allclose(np.sqrt(variances), predicted, rtol=0.12)
    assert np.isnan(ec.fit(frequencies(cavity, LABELS[:3]), cavity).standard_errors["a"])


@pytest.mark.parametrize(
    ("labels", "vary", "reason"),
    [
        (LABELS, [*SIZES, "eps_r"], "lower eps_r"),
        (LABELS[:2], SIZES, "2 frequencies cannot fix 3"),
        (["eTE111", "eTE112", "eTE113"], SIZES, "change of a and b"),
        (["eTM010", "eTM110", "oTM110"], SIZES, "change of length"),
    ],
)
def test_fit_says_when_the_data_cannot_determine_it(cavity, labels, vary, reason):
    with pytest.raises(ValueError, match=reason):
        ec.fit(frequencies(cavity, labels), cavity, vary=vary)


def test_fit_refuses_frequencies_in_the_wrong_unit(cavity):
    with pytest.raises(ValueError, match="in Hz"):
        ec.fit({label: f / 1e9 for label, f in MEASURED.items()}, cavity)


def test_candidates_for_unlabelled_peaks(cavity):
    found = ec.candidate_modes([18.15e9, 5e9, 10e9], cavity, tolerance=0.01)
    assert [[each.label for each in peak] for peak in found] == [
        ["eTE113", "eTM012"],
        [],
        ["eTE111"],
    ]
    assert found[2][0].offset == pytest.approx(0.0032272179)


@pytest.mark.parametrize("label", ["eTE111", "eTM010", "oTE213", "eTE011"])
def test_the_nearest_mode_along_a_sweep_is_the_spectrums(label, rng):
    b, length = np.append(rng.uniform(0.15, 2, 40), np.nan), 10 ** rng.uniform(-0.5, 1, 41)
    nearest = ec.nearest_mode(ec.Cavity(1, b, length), label)
    assert np.isnan(nearest.gap[-1])
    for i in range(40):
        single = ec.Cavity(1, b[i], length[i])
        f = single.frequency(label)
        spectrum = single.spectrum(f_max=f + 1.01 * nearest.gap[i])
        others = dict(zip(spectrum.labels, abs(spectrum.frequency - f), strict=True))
        del others[label]
        assert (
            nearest.label[i] == min(others, key=others.get) == ec.nearest_mode(single, label).label
        )
        assert nearest.gap[i] == pytest.approx(min(others.values()), abs=1e-13 * f)


@pytest.mark.parametrize("label", ["eTE112", "eTM010", "oTE213", "eTE811"])
def test_crossings_against_a_fine_scan_of_every_mode(cavity, label):
    grid = np.linspace(0.2, 0.97, 4000)
    sweep, expected = cavity.replace(b=cavity.a * grid), []
    own = sweep.frequency(label)
    for other in cavity.replace(b=cavity.a).spectrum(f_max=own[0]).labels:
        if other[1:] != label[1:]:
            changes = np.flatnonzero(np.diff(np.sign(sweep.frequency(other) - own)))
            expected += [(grid[i], other) for i in changes]
    found = ec.crossings(cavity, label, (0.2, 0.97))
    assert sorted(each.label for each in found) == sorted(other for _, other in expected) != []
    assert_allclose([each.aspect for each in found], sorted(at for at, _ in expected), atol=2e-4)
    for aspect, other, frequency in found:
        assert cavity.replace(b=cavity.a * aspect).frequency(other) == pytest.approx(
            frequency, rel=1e-13, abs=0
        )


def test_modes_that_meet_on_the_circle_cross_there(cavity):
    assert [each[:2] for each in ec.crossings(cavity, "eTE111", (0.5, 1))] == [(1.0, "oTE111")]
    at_circle = [
        each.label for each in ec.crossings(cavity, "eTE011", (0.9, 1)) if each.aspect == 1
    ]
    assert at_circle == ["eTM111", "oTM111"]


def test_two_crossings_closer_than_the_search_grid_are_both_found():
    grid = np.linspace(0.7, 1, 20_001)
    split = ec.cutoff("eTM", 1, 1, grid) ** 2 - ec.cutoff("eTE", 3, 1, grid) ** 2
    turn = np.argmin(split)
    assert 0 < turn < grid.size - 1
    # This length puts eTM112 below eTE311 close to the turning point alone.
    cavity = ec.Cavity(1, 0.9, np.pi * np.sqrt(3 / (-split[turn] * (1 - 1e-6))))
    pair = [
        each.aspect for each in ec.crossings(cavity, "eTM112", (0.7, 1)) if each.label == "eTE311"
    ]
    assert_allclose(pair, [grid[turn]] * 2, atol=5e-4)


def test_peaks_far_apart_have_the_candidates_that_each_has_alone():
    cavity, peaks = ec.Cavity(1.05e-2, 0.65e-2, 0.28), [8.5e9, 1e12, 8.5e9]
    alone = [ec.candidate_modes([peak], cavity, tolerance=1e-6)[0] for peak in peaks[:2]]
    assert ec.candidate_modes(peaks, cavity, tolerance=1e-6) == [*alone, alone[0]]
    assert len(alone[1]) > 10


def gigahertz(**measured):
    return {label: value * 1e9 for label, value in measured.items()}


def test_the_kink_at_the_circle_does_not_stall_a_fit():
    far = gigahertz(eTM010=12.162, eTE111=13.022, eTE211=17.115, eTM111=20.421)
    found = ec.fit(far, ec.Cavity(0.01, 0.01, 0.014)).cavity
    assert_allclose(sizes(found), [0.012, 0.008, 0.014], rtol=1e-4)
    near = gigahertz(eTE111=5.514, eTM011=6.633, eTE011=9.729, eTM010=5.735)
    assert_allclose(
        sizes(ec.fit(near, ec.Cavity(0.02, 0.02, 0.045)).cavity), [0.02, 0.02, 0.045], rtol=2e-3
    )


@pytest.mark.filterwarnings("ignore::ellipcav.ResultWarning")
@pytest.mark.parametrize("vary", [SIZES, ("a", "b", "eps_r"), ("b", "length"), ("a", "eps_r")])
def test_a_fit_from_a_round_cavity_is_never_worse_than_the_truth(vary, rng):
    for _ in range(25):
        b = rng.choice([1, rng.uniform(0.97, 1), rng.uniform(0.4, 1)])
        known = ec.Cavity(1, b, rng.uniform(0.8, 4))
        labels = rng.choice(known.spectrum(count=14).labels, 5, replace=False).tolist()
        noise = rng.normal(1, 10 ** rng.uniform(-5, -3), 5)
        measured = zip(labels, noise * list(frequencies(known, labels).values()), strict=True)
        radius = b if "b" not in vary else 1
        found = ec.fit(measured, known.replace(a=radius, b=radius), vary=vary)
        assert found.rms <= np.sqrt(np.mean((1 / noise - 1) ** 2))


def test_a_fit_names_another_cavity_that_is_as_good():
    """Two frequencies at a known b, from either side of the circle."""
    known = ec.Cavity(1.05, 1, 2)
    measured = frequencies(known, ["eTE111", "eTM010"])
    with pytest.warns(ec.ResultWarning, match="several cavities") as caught:
        found = ec.fit(measured, known.replace(eps_r=1.001), vary=("a", "eps_r")).cavity
    assert_allclose([found.a, found.eps_r], [1.05, 1], rtol=1e-9)
    a, eps_r = map(
        float, re.search(r"also a = (\S+) m, eps_r = (\S+)", str(caught[0].message)).groups()
    )
    other = frequencies(known.replace(a=a, eps_r=eps_r), measured)
    assert (a < 1, other) == (True, pytest.approx(measured, rel=1e-5, abs=0))


def test_a_circular_fit_against_its_closed_form(rng):
    """TM0p0 goes as 1 / radius, so the fit is a weighted mean."""
    circle, sigmas = ec.Cavity(1, 1, 2), np.array([1e-4, 3e-4, 1e-3])
    exact, noise = frequencies(circle, ["TM010", "TM020", "TM030"]), rng.normal(1, sigmas)
    measured = dict(zip(exact, noise * list(exact.values()), strict=True))
    for uncertainty in (sigmas, dict(zip(list(exact)[::-1], sigmas[::-1], strict=True))):
        found = ec.fit(
            measured, circle.replace(b=0.9), vary="a", uncertainty=uncertainty, circular=True
        )
        assert found.cavity.a == found.cavity.b
        radius = np.sum(noise**-2 / sigmas**2) / np.sum(1 / noise / sigmas**2)
        assert found.cavity.a == pytest.approx(radius, rel=1e-11, abs=0)
        error = np.sum(sigmas**-2) ** -0.5
        assert found.standard_errors == pytest.approx({"a": error, "b": error}, rel=1e-3, abs=0)


def test_labels_without_parity_tie_the_axes_and_say_so():
    measured = frequencies(ec.Cavity(1, 1, 2), ["TE111", "TE211", "TM010"])
    with pytest.warns(ec.ResultWarning, match="ties a = b"):
        assert_allclose(
            sizes(ec.fit(measured, ec.Cavity(1.1, 1.1, 2.1)).cavity), [1, 1, 2], rtol=1e-12
        )
    with pytest.raises(ValueError, match="ambiguous"):
        ec.fit(measured, ec.Cavity(1.1, 1, 2.1))


def test_modes_that_feel_the_ellipticity_at_second_order_still_bound_it():
    circle = ec.Cavity(1, 1, 2)
    measured = frequencies(circle, ["TM010", "TM011", "TE011", "TM020"])
    with pytest.warns(ec.ResultWarning, match="second order"):
        found = ec.fit(measured, circle, uncertainty=1e-5)
    # Moving one standard error away from the circle must raise χ² by about 1.
    error = found.standard_errors["a"]
    fixed = circle.replace(a=1 + 2 * error, b=1 - 2 * error)
    residuals = ec.fit(measured, fixed, vary=("length", "eps_r")).residuals
    assert 0.5 < np.sum((residuals / 1e-5) ** 2) < 2


def test_residuals_far_beyond_the_uncertainty_are_reported(cavity):
    with pytest.warns(ec.ResultWarning, match=r"far beyond.* 218\.\d times too small"):
        ec.fit(MEASURED, cavity, uncertainty=1e-4)
    assert ec.fit(MEASURED, cavity, uncertainty=0.02).rms < 0.02


@pytest.mark.parametrize(
    "fixed", ["a b", "a length", "b length", "a aspect", "b aspect", "length aspect"]
)
@pytest.mark.parametrize("label", ["eTE111", "oTM212"])
def test_one_target_designs_a_whole_family(fixed, label, rng):
    b = np.append(rng.uniform(0.2, 1 if "aspect" in fixed else 3, 500), [1, np.nan])
    known = ec.Cavity(1.0, b, rng.uniform(1, 4, (2, 1)), eps_r=[[1], [2]])
    given = {name: getattr(known, name) for name in fixed.split()}
    found = ec.design({label: known.frequency(label)}, eps_r=known.eps_r, **given)
    assert np.isnan(found.frequency(label)[:, -1]).all()
    for name in SIZES:
        ratio = np.broadcast_to(getattr(found, name) / getattr(known, name), known.shape)
        assert_allclose(ratio[:, :-1], 1, rtol=1e-11)


def test_a_family_names_the_element_that_cannot_be_built():
    with pytest.raises(ValueError, match=r"at index 1: the target 8 GHz .* below the cut-off"):
        ec.design({"eTE111": [9e9, 8e9]}, a=10.5e-3, b=6.5e-3)
