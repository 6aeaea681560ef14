"""Fields against Maxwell's equations, and what is derived from them."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import constants, optimize, special

import ellipcav as ec

from .support import FAMILIES, ellipse_rule, gauss, random_roots

LABELS = ["eTE111", "oTE212", "eTE021", "eTM010", "eTM121", "oTM110", "oTM312"]
MODES = pytest.mark.parametrize("label", LABELS)


@pytest.fixture(params=[(1, 0.62), (0.3, 1), (1, 1)], ids=["wide", "upright", "circle"])
def filled(request):
    return ec.Cavity(*request.param, 1.7, eps_r=2.2, mu_r=1.3)


def material(cavity):
    return constants.epsilon_0 * cavity.eps_r, constants.mu_0 * cavity.mu_r


def volume_samples(cavity, label):
    x, y, area = ellipse_rule(cavity.a, cavity.b)
    z, height = gauss(0, cavity.length, 20)
    return *cavity.fields(label, x[:, None], y[:, None], z), np.outer(area, height)[..., None]


def wall_points(cavity, count=400):
    """x, y, the outward normal and the line element."""
    v = np.arange(count) * 2 * np.pi / count
    normal = np.stack([cavity.b * np.cos(v), cavity.a * np.sin(v), 0 * v], axis=-1)
    line = np.linalg.norm(normal, axis=-1)
    return (
        cavity.a * np.cos(v),
        cavity.b * np.sin(v),
        normal / line[:, None],
        line * 2 * np.pi / count,
    )


@MODES
def test_maxwells_equations_hold_at_the_centre_the_foci_and_elsewhere(filled, label, rng):
    focus = np.sqrt(np.maximum(np.array([1, -1]) * (filled.a**2 - filled.b**2), 0))
    inner = rng.uniform(-0.65, 0.65, (20, 2)) * [filled.a, filled.b]
    plane = np.vstack([[0, 0], focus, -focus, 0.4 * focus, focus + 1e-9, inner])
    points = np.column_stack([plane, rng.uniform(0.1, 1.6, len(plane))])
    shifted = points + 1e-4 * np.array([-2, -1, 1, 2])[:, None, None, None] * np.eye(3)[:, None]
    omega, (eps, mu) = 2 * np.pi * filled.frequency(label), material(filled)
    electric, magnetic = filled.fields(label, *points.T)
    sources = -1j * omega * mu * magnetic, 1j * omega * eps * electric
    for samples, source in zip(
        filled.fields(label, *np.moveaxis(shifted, -1, 0)), sources, strict=True
    ):
        d = np.einsum("s,sipc->icp", np.array([1, -8, 8, -1]) / 12e-4, samples)
        curl = np.transpose([d[1, 2] - d[2, 1], d[2, 0] - d[0, 2], d[0, 1] - d[1, 0]])
        assert_allclose(curl, source, rtol=0, atol=1e-8 * abs(source).max())
        assert_allclose(np.trace(d), 0, atol=1e-8 * abs(source).max())


@MODES
def test_tangential_e_and_normal_h_vanish_on_every_wall(filled, label):
    x, y, normal, _ = wall_points(filled)
    scales = [abs(field).max() for field in volume_samples(filled, label)[:2]]
    for place, direction in (((x, y, 0.37), normal), ((x / 2, y / 3, [[0], [1.7]]), [0, 0, 1])):
        electric, magnetic = filled.fields(label, *place)
        assert_allclose(np.cross(direction, electric), 0, atol=1e-13 * scales[0])
        assert_allclose((magnetic * direction).sum(axis=-1), 0, atol=1e-13 * scales[1])


def test_modes_are_orthogonal_and_each_field_stores_half_a_joule(filled):
    electric, magnetic, weights = zip(
        *(volume_samples(filled, label) for label in LABELS), strict=True
    )
    for fields, constant in zip((electric, magnetic), material(filled), strict=True):
        vectors = (np.array(fields) * np.sqrt(weights[0])).reshape(len(LABELS), -1)
        assert_allclose(
            constant / 4 * vectors.conj() @ vectors.T, np.eye(len(LABELS)) / 2, atol=1e-9
        )
    assert not np.any(np.imag(electric))
    assert not np.any(np.real(magnetic))


@MODES
def test_q_from_integrating_the_fields_over_the_walls(filled, label):
    x, y, _, line = wall_points(filled)
    z, height = gauss(0, filled.length, 20)
    side = (
        line @ (abs(filled.fields(label, x[:, None], y[:, None], z)[1]) ** 2).sum(axis=-1) @ height
    )
    x, y, area = ellipse_rule(filled.a, filled.b)
    ends = (abs(filled.fields(label, x, y, [[0], [filled.length]])[1]) ** 2).sum(axis=(0, 2)) @ area
    omega = 2 * np.pi * filled.frequency(label)
    resistance = np.sqrt(omega * constants.mu_0 / (2 * filled.conductivity))
    losses = filled.losses(label)
    assert filled.quality_factor(label) == pytest.approx(
        2 * omega / (resistance * (side + ends)), rel=1e-9, abs=0
    )
    assert losses.side_wall / losses.end_plates == pytest.approx(ends / side, rel=1e-11, abs=0)


@pytest.mark.parametrize("family", FAMILIES)
def test_psi_is_a_positive_multiple_of_the_mathieu_product(family, rng):
    odd = family[0] == "o"
    for n, p, aspect in zip(*random_roots(rng, family, 12, 200, 20, 1e-3), strict=True):
        aspect = min(aspect, 0.999)
        q, u0 = ec.solve(family, n, p, aspect).q, np.arctanh(aspect)
        u, v = u0 * rng.random(300) ** 0.3, np.pi / 2 + rng.normal(0, min(2, 3 * q**-0.25), 300)
        product = (ec.mathieu.mc, ec.mathieu.ms)[odd](n, q, u) * (ec.mathieu.ce, ec.mathieu.se)[
            odd
        ](n, q, v)
        x, y = np.array([np.cosh(u) * np.cos(v), np.sinh(u) * np.sin(v)]) / np.cosh(u0)
        psi = ec.eigenfunction(family, n, p, aspect, x, y)[0]
        factor = psi @ product / (product @ product)
        assert factor > 0
        assert_allclose(psi, factor * product, atol=1e-10 / np.sqrt(aspect))


@pytest.mark.parametrize("family", FAMILIES)
def test_psi_on_the_wall_gives_the_wall_integrals_over_the_whole_domain(family, rng):
    for n, p, aspect in zip(*random_roots(rng, family, 6, 400, 100, 0.02), strict=True):
        x, y, normal, line = wall_points(ec.Cavity(1, aspect, 1), 6000)
        psi, psi_x, psi_y = ec.eigenfunction(family, n, p, aspect, x, y)
        parts = (
            psi,
            psi_x * normal[:, 1] - psi_y * normal[:, 0],
            psi_x * normal[:, 0] + psi_y * normal[:, 1],
        )
        expected = ec.wall_integrals(family, n, p, aspect)
        assert_allclose(np.square(parts) @ line, expected, rtol=1e-10, atol=1e-13 * max(expected))


def test_psi_on_the_circle_and_for_many_modes_at_once():
    n, r, angle = np.arange(1, 30)[:, None], np.linspace(0, 1, 5), 0.3
    zeros = np.array([special.jn_zeros(order, 2)[-1:] for order in n.ravel()])
    expected = (
        special.jv(n, zeros * r)
        * np.sin(n * angle)
        * np.sqrt(2 / np.pi)
        / abs(special.jvp(n, zeros))
    )
    psi = ec.eigenfunction("oTM", n, 2, 1, r * np.cos(angle), r * np.sin(angle))[0]
    assert_allclose(psi, expected, atol=1e-13)


def test_points_outside_the_walls_are_nan(cavity):
    x = [cavity.a, cavity.a * (1 + 1e-9), 0, 0, np.inf, np.nan, 0, 0]
    z = [0, 0.01, cavity.length, -1e-9, 0.01, 0.01, np.inf, np.nan]
    for label in ("eTM010", "oTE111"):
        for field in cavity.fields(label, x, 0, z):
            assert_array_equal(np.isnan(field).T, [[0, 1, 0, 1, 1, 1, 1, 1]] * 3)


def test_fields_broadcast_with_a_sweep(cavity):
    widths = [5e-3, 10.5e-3, 15e-3]
    electric = cavity.replace(b=widths).fields("oTE211", [[1e-3], [2e-3]], 3e-3, 9e-3)[0]
    for i, b in enumerate(widths):
        assert_allclose(
            electric[1, i], cavity.replace(b=b).fields("oTE211", 2e-3, 3e-3, 9e-3)[0], rtol=1e-12
        )


@pytest.mark.parametrize("axes", [(1, 0.62), (0.3, 1), (1, 1 - 1e-9)])
def test_elliptic_components(axes):
    cavity, v = ec.Cavity(*axes, 2), np.linspace(-3, 3, 13)
    u = np.array([[0.2], [0.7], [1]]) * cavity.u0
    assert_allclose(
        cavity.to_elliptic(*cavity.to_cartesian(u, v)), np.broadcast_arrays(u, v), atol=1e-7
    )
    electric, magnetic = cavity.elliptic_fields("oTE211", u, v, 0.3)
    # As in the paper, E_u goes as Se se' and H_u as Se' se, so on the wall E is normal to it.
    assert_allclose(electric[-1, :, 1], 0, atol=1e-12 * abs(electric).max())
    assert_allclose(magnetic[-1, :, 0], 0, atol=1e-12 * abs(magnetic).max())
    plain = cavity.fields("oTE211", *cavity.to_cartesian(u, v), 0.3)
    flux = np.cross(*plain)[..., 2]
    assert_allclose(np.cross(electric, magnetic)[..., 2], flux, atol=1e-12 * abs(flux).max())
    assert np.isfinite(cavity.elliptic_fields("oTE211", 0, [0, np.pi], 0.3)).all()


def test_the_papers_sample(cavity):
    sample = ec.Sample((1e-3, 2e-3, 1e-3))
    electric, magnetic = cavity.sample_fields("eTE111", sample)
    assert_allclose(electric.direction, (0, 1, 0), atol=1e-12)
    centre, corner = (
        np.linalg.norm(cavity.fields("eTE111", *at)[0])
        for at in ((0, 0, 14e-3), (5e-4, 1e-3, 14.5e-3))
    )
    assert electric.homogeneity == pytest.approx(corner / centre, rel=1e-12, abs=0)
    assert 0 < electric.variation < 1 - electric.homogeneity < 0.01
    assert magnetic.homogeneity < 1e-12
    assert magnetic.variation == pytest.approx(1)
    assert_allclose(
        cavity.sample_fields("eTE112", sample).magnetic.direction, (1, 0, 0), atol=1e-12
    )


@pytest.mark.parametrize("label", ["eTE112", "oTM323"])
def test_filling_factors_against_a_midpoint_sum(filled, label):
    sample = ec.Sample((0.2, 0.3, 1.1), centre=(0.05, -0.2, 0.6))
    cells = (np.arange(60) + 0.5) / 60 - 0.5
    grid = np.ix_(
        *(centre + size * cells for centre, size in zip(sample.centre, sample.size, strict=True))
    )
    parts = zip(
        filled.sample_fields(label, sample),
        filled.fields(label, *grid),
        material(filled),
        strict=True,
    )
    for over, field, constant in parts:
        energy = constant / 4 * (abs(field) ** 2).sum(axis=-1).mean() * np.prod(sample.size)
        assert over.filling_factor == pytest.approx(energy / 0.5, rel=1e-3, abs=0)
        vectors = (field.real + field.imag).reshape(-1, 3)
        rms = np.sqrt((vectors**2).sum(axis=1).mean())
        assert_allclose(
            [over.rms, over.variation], [rms, np.sqrt(vectors.var(axis=0).sum()) / rms], rtol=1e-3
        )
        assert abs(np.linalg.svd(vectors, full_matrices=False)[2][0] @ over.direction) > 0.9999
        assert max(over.direction, key=abs) > 0


@pytest.mark.parametrize(
    ("centre", "wall"),
    [
        ((9.95e-3, 0, 0.01), "side wall"),
        ((0, -5.6e-3, 0.01), "side wall"),
        ((0, 0, 4e-4), "end plate"),
    ],
)
def test_a_sample_must_not_poke_through_a_wall(cavity, centre, wall):
    with pytest.raises(ValueError, match=wall):
        cavity.sample_fields("eTE111", ec.Sample((1e-3, 2e-3, 1e-3), centre))
    assert (
        cavity.sample_fields("eTE111", ec.Sample((1e-3, 2e-3, 1e-3), (0, 0, 27.5e-3))).magnetic.rms
        > 0
    )


@pytest.mark.parametrize(
    ("label", "centre", "field"),
    [
        ("eTE112", (0, 0, 14.03e-3), 0),  # a plane across the axis
        ("eTM110", (0.13e-3, 1e-3, 5e-3), 0),  # a plane along it
        ("eTM020", (0.3e-3, 2.2e-3, 5e-3), 0),  # a curved sheet
        ("eTM010", (0.13e-3, -0.21e-3, 5e-3), 1),  # a line
        ("eTE111", (0.13e-3, 1e-3, 14.3e-3), 1),
    ],
)
def test_a_sample_that_holds_a_node_has_no_homogeneity(cavity, label, centre, field):
    over = cavity.sample_fields(label, ec.Sample((1e-3, 1e-3, 2e-3), centre))[field]
    assert over.homogeneity == over.minimum == 0 < over.maximum


def test_a_samples_extremes_against_a_search_in_space(filled, rng):
    grid = np.stack(np.meshgrid(*[np.linspace(-1, 1, 21)] * 3), axis=-1).reshape(-1, 3)
    for label in rng.choice(filled.spectrum(count=60).labels, 8).tolist():
        half, centre = rng.uniform(0.02, 0.12, 3), rng.uniform([-0.1, -0.3, 0.3], [0.1, 0.3, 1.4])
        for field, over in enumerate(filled.sample_fields(label, ec.Sample(2 * half, centre))):
            for sign, found in ((1, over.minimum), (-1, over.maximum)):

                def objective(at, case=(label, half, centre, field, sign / over.maximum**2)):
                    vectors = filled.fields(case[0], *(case[2] + case[1] * at).T)[case[3]]
                    return case[4] * (abs(vectors) ** 2).sum(axis=-1)

                start = grid[np.argmin(objective(grid))]
                best = optimize.minimize(objective, start, bounds=[(-1, 1)] * 3, tol=1e-15).fun
                assert -1e-7 < sign * (found / over.maximum) ** 2 - best < 1e-12
