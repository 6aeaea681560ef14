"""Boxes and cylinders, against finite elements and closed forms, and where the models meet."""

import itertools
import re

import numpy as np
import pytest
from scipy import constants

import ellipcav as ec
from ellipcav._perturbation.models import model_of

from .reference.specimens import specimens
from .support import close, heard

LENGTH = 28e-3
CUBE = ec.Sample((1e-3,) * 3)


def one_sample_of_each_case():
    """With all its materials. The benchmarks take the others too."""
    for case, rows in itertools.groupby(specimens(), lambda each: each.case):
        rows = list(rows)
        yield pytest.param([each for each in rows if each.sample == rows[-1].sample], id=case)


@pytest.mark.parametrize("rows", list(one_sample_of_each_case()))
def test_finite_elements(rows):
    for row in rows:
        errors, said = row.errors()
        if said:
            assert row.may_warn
            assert all("about" in each or "its own size" in each for each in said)
            continue
        assert np.all(np.less(errors, row.tolerances))
        if row.kind == "dielectric" and 1 < abs(row.material["eps_r"]) < 12:
            found, _ = heard(row.cavity.sample_material, row.mode, row.sample, *row.change, mu_r=1)
            assert found == close(row.material["eps_r"], 0.04)
        elif row.kind == "thin skin" and not np.isnan(row.change[1]):
            omega = 2 * np.pi * row.cavity.frequency(row.mode)
            ohms = np.sqrt(1j * omega * constants.mu_0 / row.material["conductivity"])
            found, said = heard(row.cavity.sample_impedance, row.mode, row.sample, row.change[1])
            assert found == close(ohms.real, row.tolerances[1]) or (said and row.may_warn)


def test_the_polarisability_of_a_conducting_cube(cavity):
    """It is 3.6443 times the volume."""
    side, field = 5e-5, np.linalg.norm(cavity.fields("eTE111", 0.0, 0.0, LENGTH / 2)[0])
    found = cavity.perturbation("eTE111", ec.Sample((side,) * 3), conductivity=np.inf)
    assert found.relative_shift == close(
        -3.6443 * side**3 * constants.epsilon_0 * field**2 / 4, 1e-2
    )


@pytest.mark.parametrize("shape", ["cylinder", "ellipsoid"])
@pytest.mark.parametrize(
    ("mode", "side", "ends", "material", "tolerance"),
    [
        ("eTE111", 0, 1, {"eps_r": 6}, 0.02),
        ("eTM010", 1, 0, {"eps_r": 6}, 0.02),
        ("eTE011", 1, 1, {"mu_r": 2}, 0.02),
        ("eTE011", 1, 1, {"conductivity": np.inf}, 0.06),
    ],
)
def test_the_walls_loss_follows_wheelers_rule(mode, side, ends, material, tolerance, shape):
    """A wall with no E on it has a 1/Q of δ times the fall in ln f as it recedes."""

    def frequencies(out, **walls):
        cavity = ec.Cavity(1e-2 + side * out, 1e-2 + side * out, LENGTH + 2 * ends * out, **walls)
        sample = ec.Sample((1e-3,) * 3, (0, 0, 10e-3 + ends * out), shape)
        shift, loss = cavity.perturbation(mode, sample, **material)
        return cavity.frequency(mode) * np.array([1, 1 + shift]), loss

    (nearer, _), (farther, _) = (frequencies(out, wall="perfect") for out in (-2e-5, 2e-5))
    side_metal, end_metal = (5.8e7 if is_lossy else "perfect" for is_lossy in (side, ends))
    hertz, found = frequencies(0, wall=side_metal, end_plates=end_metal)
    empty, loaded = (
        np.log(nearer / farther) / 4e-5 / np.sqrt(np.pi * hertz * constants.mu_0 * 5.8e7)
    )
    assert found == close(loaded - empty, tolerance)


def test_a_superconductors_loss_beside_the_walls_change_is_doubted():
    """Wheeler's rule puts this block's change of the walls' loss 8 % above the model's."""
    cavity, block = ec.Cavity(1e-2, 1e-2, LENGTH), ec.Sample((2e-3,) * 3)
    walls = cavity.perturbation("eTE011", block, conductivity=np.inf).inverse_q_change
    _, [said] = heard(cavity.sample_impedance, "eTE011", block, 1.5 * walls)
    assert "changes the walls' loss" in said
    assert 0.08 < float(said.split()[-1]) / walls < 0.16
    assert cavity.sample_impedance("eTE011", block, 2.5 * walls).real > 0


@pytest.mark.parametrize(
    ("mode", "size", "z", "material", "cause"),
    [
        ("eTM010", (1, 1, 1), 0.5001, {"conductivity": 1e7}, "nearly touches .* its own size"),
        ("eTM010", (1, 1, 1), 0.6, {"conductivity": 1e7}, ""),
        ("eTM010", (0.001, 6, 28), 14, {"eps_r": 4}, "too narrow .* about 5 %"),
        ("eTE011", (1, 1, 0.001), 14, {"conductivity": 1e8}, "film is too thin .* about 20 %"),
        ("eTE112", (1, 1, 0.001), 14, {"conductivity": 1e8}, ""),
        ("eTE112", (1, 1, 1), 14, {"mu_r": 50, "conductivity": 1e4}, "magnetic .* about 20 %"),
        ("eTE112", (1, 1, 1), 14, {"mu_r": 2, "conductivity": 1e8}, ""),
    ],
)
def test_a_box_is_doubted_only_past_its_limits(cavity, mode, size, z, material, cause):
    box = ec.Sample(np.array(size) / 1e3, (0, 0, z / 1e3))
    _, said = heard(cavity.replace(wall="perfect").perturbation, mode, box, **material)
    assert [bool(re.search(cause, each)) for each in said] == [True] * bool(cause)


def test_nothing_jumps_as_a_gap_to_the_plate_closes(cavity):
    on_plate, *above = (
        cavity.perturbation(
            "eTM010", ec.Sample((2e-3, 1e-3, 1e-3), (2e-3, 0, 5e-4 + gap)), 10 - 0.1j
        )
        for gap in (0, 1e-9, 1e-4)
    )
    assert above[0] == close(on_plate, 2e-3)
    assert 1.05 < on_plate[0] / above[1][0] < 1.3


@pytest.mark.parametrize(
    ("mode", "material"),
    [("eTE111", (4 - 0.04j,)), ("eTM010", (9 - 0.5j,)), ("eTE112", (3, 2 - 0.1j))],
)
def test_a_disc_grows_into_the_exact_sheet(cavity, mode, material):
    sheet = cavity.perturbation(mode, ec.Sample.sheet(0.5e-3, 9e-3), *material)
    for share, tolerance in ((1, 1e-12), (0.99999, 5e-3)):
        disc = ec.Sample(
            (2 * cavity.a * share, 2 * cavity.b * share, 0.5e-3), (0, 0, 9e-3), "cylinder"
        )
        assert cavity.perturbation(mode, disc, *material) == close(sheet, tolerance)


def test_a_stub_grows_into_the_rod(cavity):
    stub, rod = (
        cavity.perturbation(
            "eTM010", ec.Sample((2e-3, 2e-3, height), shape="cylinder"), 3.8 - 0.01j
        )
        for height in (LENGTH - 1e-8, LENGTH)
    )
    assert stub == close(rod, 1e-3)


def test_a_sample_where_the_field_underflows_does_nothing(cavity):
    assert cavity.replace(b=cavity.a).perturbation("eTE900,1,1", ec.Sample((1e-5,) * 3), 4) == (
        0,
        0,
    )


def test_a_strip_of_the_filling_changes_nothing(cavity):
    strip = ec.Sample((0.1e-3, 6e-3, LENGTH))
    assert cavity.perturbation("eTM010", strip) == (0, 0)
    assert cavity.replace(eps_r=2, loss_tangent=0.5).perturbation("eTM010", strip, 2 - 1j) == (0, 0)


def test_a_rod_stays_on_its_branch_in_a_nearly_round_cavity(cavity):
    rod = ec.Sample((1e-3, 1e-3, LENGTH), (3.5e-3, 3.5e-3, LENGTH / 2), "cylinder")
    with pytest.warns(ec.ResultWarning, match="mixes eTM110 with the neighbouring mode oTM110"):
        found = cavity.replace(b=10.45e-3).perturbation("eTM110", rod, np.linspace(1, 10, 200))
    steps = np.diff(found.relative_shift)
    assert np.all(steps < 0)
    assert np.abs(np.diff(steps) / steps[1:]).max() < 0.1


def test_a_rod_on_the_circle_turns_the_twins(cavity):
    """Whatever its angle, one twin has a crest on it and the other a node."""
    cavity, found = cavity.replace(b=cavity.a), []
    for angle, mode in ((0.0, "oTM110"), (0.6, "oTM110"), (np.pi / 2 - 0.6, "eTM110")):
        centre = 5e-3 * np.cos(angle), 5e-3 * np.sin(angle), LENGTH / 2
        rod = ec.Sample((1e-3, 1e-3, LENGTH), centre, "cylinder")
        found.append(heard(cavity.perturbation, mode, rod, 4 - 0.04j)[0])
    assert found[1] == close(found[0], 1e-2)
    assert found[2] == close(found[0], 1e-2)


@pytest.mark.parametrize("mode", ["eTE111", "eTE112"])
def test_ordinary_dielectrics_come_back_without_a_word(cavity, rng, mode):
    eps_r = rng.uniform(2, 25, 200) * (1 - 1j * 10 ** rng.uniform(-3, -2, 200))
    sample = ec.Sample((0.9e-3, 0.4e-3, 0.6e-3), (3e-3, 1e-3, 12e-3))
    found = cavity.sample_material(mode, sample, *cavity.perturbation(mode, sample, eps_r))
    np.testing.assert_allclose(found, eps_r, rtol=1e-7)


def test_no_result_depends_on_an_earlier_call(cavity):
    def results():
        change = cavity.perturbation("eTE111", CUBE, 9 - 0.1j)
        return change, cavity.sample_material("eTE111", CUBE, *change)

    model_of.cache_clear()
    first = results()
    cavity.replace(wall="brass", eps_r=2).perturbation("eTE111", CUBE, [3 - 1j, 70 - 1j])
    assert results() == first
    model_of.cache_clear()
    assert results() == first


def test_the_skin_effect_has_no_step_where_it_becomes_thin(cavity):
    found = cavity.replace(wall="perfect").perturbation(
        "eTE112", CUBE, conductivity=np.geomspace(1e3, 1e8, 400)
    )
    slopes = np.diff(np.log(found.inverse_q_change)) / np.log(1e5 ** (1 / 399))
    assert np.abs(np.diff(slopes)).max() < 0.03
    assert slopes[-1] == close(-0.5, 0.05)
