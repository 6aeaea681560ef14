"""A cavity's frequency, Q, losses and gradients, and how the object behaves."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants, special

import ellipcav as ec

from . import reference
from .support import FAMILIES, random_roots


def test_the_papers_cavity(cavity):
    assert cavity.frequency("eTE111") == pytest.approx(10.032272179e9, abs=0.5)
    assert cavity.quality_factor("eTE111") == pytest.approx(9217.41, abs=0.005)


def circular_q(kind, n, p, m, radius, length, conductivity):
    """The textbook frequency and Q of a circular cylinder."""
    x = (special.jn_zeros if kind == "TM" else special.jnp_zeros)(n, p)[-1]
    z = m * np.pi * radius / length
    frequency = constants.c * np.hypot(x, z) / (2 * np.pi * radius)
    depth = (np.pi * frequency * constants.mu_0 * conductivity) ** -0.5
    if kind == "TM":
        return frequency, radius / depth / (1 + (2 if m else 1) * radius / length)
    loss = x * x + 2 * radius / length * z * z + (1 - 2 * radius / length) * (n * z / x) ** 2
    return frequency, radius / depth * (1 - (n / x) ** 2) * (x * x + z * z) / loss


@pytest.mark.parametrize(
    "label", ["TM010", "TM011", "TE011", "eTE111", "oTE111", "oTM110", "eTM213", "oTE325", "eTM020"]
)
def test_the_circle_has_the_textbook_q(label):
    mode, circle = ec.Mode.parse(label), ec.Cavity(0.02, 0.02, 0.035, wall=3e7)
    expected = circular_q(mode.family[1:], mode.n, mode.p, mode.m, 0.02, 0.035, 3e7)
    assert circle.frequency(mode) == pytest.approx(expected[0], rel=1e-14, abs=0)
    assert circle.quality_factor(mode) == pytest.approx(expected[1], rel=1e-9, abs=0)


def test_walls_and_fillings(cavity):
    f, q = cavity.frequency("oTM111"), cavity.quality_factor("oTM111")
    assert cavity.replace(wall=5.8e7) == cavity.replace(wall=" Cu") == cavity
    assert cavity.replace(wall="Aluminum").conductivity == ec.METALS["aluminium"]
    assert cavity.replace(wall=np.inf).quality_factor("oTM111") == np.inf
    assert cavity.replace(wall=np.inf, loss_tangent=1e-4).quality_factor("oTM111") == pytest.approx(
        1e4
    )
    filled = cavity.replace(eps_r=4, mu_r=4, loss_tangent=1e-4)
    assert filled.frequency("oTM111") == pytest.approx(f / 4, rel=1e-15, abs=0)
    # Four times the magnetic energy for the same wall current, and half the resistance over ω.
    assert 1 / filled.quality_factor("oTM111") == pytest.approx(
        1 / (2 * q) + 1e-4, rel=1e-14, abs=0
    )


def test_losses(cavity):
    filled = cavity.replace(eps_r=2.1, loss_tangent=2e-4)
    losses, f = filled.losses("eTE112"), filled.frequency("eTE112")
    wall_q = 1 / (1 / losses.side_wall + 1 / losses.end_plates)
    assert losses.total == pytest.approx(filled.quality_factor("eTE112"), rel=1e-14, abs=0)
    assert 1 / losses.total == pytest.approx(1 / wall_q + 1 / losses.dielectric, rel=1e-14, abs=0)
    assert losses.skin_depth == pytest.approx(
        (np.pi * f * constants.mu_0 * 5.8e7) ** -0.5, rel=1e-9, abs=0
    )
    assert losses.surface_resistance == pytest.approx(
        1 / (5.8e7 * losses.skin_depth), rel=1e-14, abs=0
    )
    assert losses.geometry_factor == pytest.approx(
        wall_q * losses.surface_resistance, rel=1e-14, abs=0
    )
    assert losses.shape_factor == pytest.approx(wall_q * losses.skin_depth * f / filled.wave_speed)
    cold = filled.replace(wall="perfect")
    assert cold.surface_resistance("eTE112", losses.total) == pytest.approx(
        losses.surface_resistance
    )
    larger = ec.Cavity(10.5, 6.5, 28, wall="brass").losses("eTE112")
    assert larger.shape_factor == pytest.approx(losses.shape_factor, rel=1e-14, abs=0)


def test_every_argument_can_be_swept(rng):
    given = {
        "a": rng.uniform(1, 2, (2, 1)),
        "b": rng.uniform(1, 2, 900),
        "length": rng.uniform(1, 2, (2, 900)),
        "wall": rng.uniform(1e6, 1e8, 900),
        "eps_r": [[1], [3]],
        "loss_tangent": 1e-5,
    }
    sweep = ec.Cavity(**given)
    for index in [(0, 0), (1, 17), (1, 899)]:
        single = ec.Cavity(
            **{name: np.broadcast_to(value, (2, 900))[index] for name, value in given.items()}
        )
        for name in (
            "frequency",
            "quality_factor",
            "frequency_gradient",
            "quality_factor_gradient",
            "losses",
        ):
            found = np.array(getattr(sweep, name)("oTE212"))[..., *index]
            assert_allclose(found, getattr(single, name)("oTE212"), rtol=1e-10)


def test_sweeps_that_are_empty_missing_or_in_u0(cavity):
    assert cavity.replace(b=np.zeros((0, 2))).quality_factor("eTE111").shape == (0, 2)
    assert_array_equal(np.isnan(cavity.replace(b=[np.nan, 5e-3]).quality_factor("eTE111")), [1, 0])
    assert_array_equal(np.isnan(cavity.replace(a=[np.nan, 5e-3]).frequency("eTE111")), [1, 0])
    assert_allclose(
        ec.Cavity.from_u0(10.5e-3, [cavity.u0, np.inf], 28e-3).b, [6.5e-3, 10.5e-3], rtol=1e-15
    )


def test_labels_follow_the_major_axis(cavity):
    turned = cavity.replace(a=cavity.b, b=cavity.a)
    assert turned.frequency("oTE111") == cavity.frequency("oTE111")
    by_a, by_b, by_length = cavity.quality_factor_gradient("oTE111")
    assert turned.quality_factor_gradient("oTE111") == (by_b, by_a, by_length)


def test_a_cavity_cannot_be_changed(cavity):
    widths = np.array([4e-3, 5e-3])
    sweep = cavity.replace(b=widths)
    widths[0] = 1
    assert sweep.b[0] == 4e-3
    with pytest.raises(ValueError, match="read-only"):
        sweep.b[0] = 1
    for name in ("a", "wall", "anything"):
        with pytest.raises(AttributeError):
            setattr(cavity, name, 1.0)
    assert len({cavity, cavity.replace(), ec.Waveguide(cavity.a, cavity.b)}) == 2


def test_pickles_of_the_first_release_still_open(cavity):
    stored = (
        b"cellipcav._tube\n_rebuild\n(cellipcav\nCavity\n(dVa\nF0.0105\nsVb\nF0.0065\nsVlength\nF0.028\n"
        b"sVwall\nVcopper\nsVeps_r\nF1.0\nsVmu_r\nF1.0\nsVloss_tangent\nF0.0\nstR."
    )
    assert pickle.loads(stored) == cavity


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("name", ["frequency", "quality_factor"])
def test_gradients_against_central_differences(family, name, rng):
    for n, p, aspect in zip(*random_roots(rng, family, 30, 25, 6, 2e-4), strict=True):
        mode = ec.Mode(family, n, p, rng.integers("TE" in family, 4))
        sizes = np.array([*rng.permutation([1, min(aspect, 1 - 1e-4)]), 10 ** rng.uniform(-1, 1)])
        filled = {"eps_r": 2.0, "loss_tangent": rng.choice([0, 1e-5])}
        centre = ec.Cavity(*sizes, **filled)
        steps = 1e-5 * np.eye(3)[..., None] * np.array([-2, -1, 1, 2])
        values = getattr(ec.Cavity(*sizes[:, None, None] * (1 + steps), **filled), name)(mode)
        differences = values @ [1, -8, 8, -1] / 12e-5
        exact = sizes * getattr(centre, name + "_gradient")(mode)
        assert_allclose(exact, differences, rtol=0, atol=1e-7 * getattr(centre, name)(mode))


def test_the_q_gradient_against_the_high_precision_table():
    """For TM with m = 0, Qδ = 1 / (1 / L + W / 2x²), and δ goes as 1 / sqrt(x)."""
    rows = [row for row in reference.table("modes.csv") if row.get("wall_normal")]
    assert len(rows) > 30
    for row in rows:
        x, slope, wall, aspect = row["kc_a"], row["slope"], row["wall_normal"], row["aspect"]
        side_slope = (row["wall_normal_slope"] - 2 * wall * slope / x) / (2 * x * x)
        expected = slope / (2 * x) - side_slope / (1 + wall / (2 * x * x))
        cavity, mode = ec.Cavity(1, aspect, 1), ec.Mode(row["family"], row["n"], row["p"], 0)
        found = cavity.quality_factor_gradient(mode)[1] / cavity.quality_factor(mode)
        assert found == pytest.approx(expected, abs=1e-9 / aspect), row


@pytest.mark.parametrize("label", ["eTE111", "oTE111", "TM010", "eTM211"])
def test_on_the_circle_the_gradient_is_the_limit_from_a_above_b(label):
    for name in ("frequency_gradient", "quality_factor_gradient"):
        near, at = (getattr(ec.Cavity(1, b, 2), name)(label) for b in (1 - 1e-9, 1))
        assert_allclose(at, near, rtol=1e-7)
    assert ec.Cavity(1, 1, 2, wall=np.inf).quality_factor_gradient(label) == (0, 0, 0)


def test_perfect_walls_come_back_from_their_own_q(cavity, rng):
    filled = cavity.replace(
        wall="perfect", loss_tangent=np.append(3e-4, 10 ** rng.uniform(-9, 1, 300))
    )
    assert_array_equal(filled.surface_resistance("eTE111", filled.quality_factor("eTE111")), 0)


@pytest.mark.parametrize("b", [6.5e-3, [[4e-3], [12e-3]], np.linspace(4e-3, 9e-3, 900)])
def test_several_modes_add_a_leading_axis(cavity, b):
    sweep, modes = cavity.replace(b=b), (*cavity.spectrum(count=30), "eTE111", "TM010")
    for name in (
        "frequency",
        "quality_factor",
        "frequency_gradient",
        "quality_factor_gradient",
        "losses",
    ):
        method = getattr(sweep, name)
        expected = np.array([method(mode) for mode in modes])
        found = method(list(modes))
        found = np.swapaxes(found, 0, 1) if isinstance(found, tuple) else found
        assert_allclose(found, expected, rtol=1e-10, strict=True)
    assert sweep.frequency([]).shape == (0, *sweep.shape)
    assert sweep.frequency(["eTE111"]).shape == (1, *sweep.shape)


def test_a_new_aspect_keeps_the_major_axis():
    both = ec.Cavity([2.0, 1.0], [1.0, 4.0], 1.0).replace(aspect=[[0.25], [1]], length=3)
    assert_array_equal([both.a, both.b], [[[2, 1], [2, 4]], [[0.5, 4], [2, 4]]])
    assert ec.Waveguide(1, 2).replace(aspect=0.1) == ec.Waveguide(0.2, 2)
    for changes, message in (
        ({"aspect": 1.5}, "aspect = 1.5"),
        ({"aspect": 0.5, "b": 1}, "with a or b"),
    ):
        with pytest.raises(ValueError, match=message):
            both.replace(**changes)
