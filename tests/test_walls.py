"""Rough, superconducting and plated walls, and plates that differ from the side."""

import json
import pickle

import numpy as np
import pytest
import xarray
from astropy import units
from scipy import constants, optimize, special

import ellipcav as ec

from .support import PAPER_OPTIONS

MODES = ["eTE111", "oTE212", "eTM010", "eTM111"]


def close(expected, rel=1e-12):
    return pytest.approx(expected, rel=rel, abs=0)


def copper(frequency):
    return (1 + 1j) * np.sqrt(np.pi * frequency * constants.mu_0 / 5.8e7)


def superconductor(frequency):
    """The BCS resistance goes as the square of frequency, and London's reactance linearly."""
    return 2e-5 * (frequency / 1e10) ** 2 + 2j * np.pi * frequency * constants.mu_0 * 40e-9


WALLS = [
    ec.Wall("silver", roughness=0.4e-6),
    ec.Wall(surface_resistance=2e-5),
    ec.Wall(impedance=superconductor),
]


@pytest.mark.parametrize("wall", [ec.Wall(), ec.Wall(5.8e7), ec.Wall(impedance=copper)])
def test_copper_in_any_form_is_copper(cavity, wall):
    plain = cavity.replace(mu_r=1.5, loss_tangent=1e-5)
    other = plain.replace(wall=wall)
    for name in ("quality_factor", "quality_factor_gradient", "losses", "complex_frequency"):
        np.testing.assert_allclose(getattr(other, name)(MODES), getattr(plain, name)(MODES), 1e-7)
    listed = (each.spectrum(count=30).quality_factor for each in (other, plain))
    np.testing.assert_allclose(*listed, rtol=1e-9)
    guides = (ec.Waveguide(1e-2, 6e-3, wall=each) for each in (wall, "copper"))
    lost = (guide.attenuation(["eTE11", "eTM01"], [8e9, 12e9, 2e10]) for guide in guides)
    np.testing.assert_allclose(*lost, rtol=1e-9)


def test_hammerstads_factor_sweeps_with_the_roughness(cavity):
    roughness, depth = np.array([0, 0.3e-6, 1e-6, np.nan]), cavity.losses("eTE111").skin_depth
    rough = cavity.replace(wall=ec.Wall(roughness=roughness))
    factor = 1 + 2 / np.pi * np.arctan(1.4 * (roughness / depth) ** 2)
    assert rough.shape == rough.frequency("eTE111").shape == (4,)
    np.testing.assert_allclose(
        rough.quality_factor("eTE111") * factor / 9217.41, factor / factor, 1e-6
    )


@pytest.mark.parametrize("plates", [None, "brass", *WALLS])
@pytest.mark.parametrize("wall", WALLS)
def test_q_and_its_gradient_follow_the_walls(cavity, wall, plates):
    real = cavity.replace(wall=wall, end_plates=plates)
    smooth, hertz = cavity.losses(MODES), cavity.frequency(MODES)
    of_plates = ec.Wall(plates) if plates == "brass" else plates or wall
    side, ends = (
        each.surface_impedance(hertz).real / smooth.surface_resistance for each in (wall, of_plates)
    )
    expected, found = 1 / (side / smooth.side_wall + ends / smooth.end_plates), real.losses(MODES)
    assert found.total == close(expected)
    assert found.end_plates == close(smooth.end_plates / ends)
    assert found.geometry_factor / found.surface_resistance == close(expected)
    assert real.spectrum(count=1).quality_factor == close(expected[:1])
    for name, slope in zip(("a", "b", "length"), real.quality_factor_gradient(MODES), strict=True):
        steps = real.replace(**{name: getattr(real, name) + np.array([-1e-7, 1e-7])})
        difference = np.diff(steps.quality_factor(MODES))[:, 0] / 2e-7
        assert np.all(np.abs(slope - difference) * 1e-2 < 1e-7 * expected)


@pytest.mark.parametrize("part", ["end_plates", "side_wall"])
def test_one_surfaces_resistance_from_a_measured_q(cavity, part):
    cavity = cavity.replace(wall="silver", end_plates="gold", loss_tangent=1e-5)
    film = {"end_plates" if part == "end_plates" else "wall": ec.Wall(surface_resistance=[0, 3e-3])}
    measured = cavity.replace(**film).quality_factor("eTM011")
    found = cavity.surface_resistance("eTM011", measured, of=part)
    assert found == pytest.approx([0, 3e-3], abs=1e-14)
    assert np.array_equal(cavity.surface_resistance("eTM011", measured, of=part.upper()), found)
    with pytest.raises(ValueError, match=r"measured_q = .* above the limit [0-9]"):
        cavity.surface_resistance("eTM011", 1.01 * measured[0], of=part)


def test_a_list_of_modes_in_a_sweep_of_walls_gives_each_resistance(cavity):
    ohms = np.array([1e-3, 2e-3, 3e-3])
    sweep = cavity.replace(wall=ec.Wall(surface_resistance=ohms))
    measured = np.outer(cavity.losses(MODES).geometry_factor, 1 / ohms)
    assert sweep.surface_resistance(MODES, measured) == close(np.tile(ohms, (4, 1)))
    assert ec.Wall(roughness=[-0.0]) == ec.Wall(roughness=[0.0])


def test_the_papers_cavity_against_finite_elements(cavity):
    found = cavity.complex_frequency("eTE111")
    assert found.real == close(10.031727976e9, 2e-8)
    assert found.real / (2 * found.imag) == close(9218.0, 1e-4)


@pytest.mark.parametrize("impedance", [copper, superconductor])
def test_complex_frequency_of_a_round_cavity_with_an_impedance_wall(impedance):
    """E_z = -Z H_φ on the wall is J0(kR) = i (Z / η) J1(kR)."""
    wall = ec.Wall(impedance=impedance)
    cavity = ec.Cavity(1e-2, 1e-2, 2e-2, wall=wall, end_plates="perfect")
    empty = cavity.frequency("TM010")
    ratio = impedance(empty) / (constants.mu_0 * constants.c)
    root = optimize.newton(lambda x: special.jv(0, x) + 1j * ratio * special.jv(1, x), 2.4 + 0j)
    change = root / special.jn_zeros(0, 1)[0] - 1
    found = cavity.complex_frequency("TM010") / empty - 1
    assert (found.real, found.imag) == close((change.real, change.imag), 2e-4)


def test_a_sheet_feels_the_real_walls(cavity):
    real = cavity.replace(wall=WALLS[0], end_plates=WALLS[2])
    change = 1 / real.replace(eps_r=2).quality_factor("eTE111") - 1 / real.quality_factor("eTE111")
    found = real.perturbation("eTE111", ec.Sample.sheet(cavity.length), 2)
    assert found.inverse_q_change == close(change, 1e-8)


@pytest.mark.parametrize("wall", [*WALLS, ec.Wall(roughness=[1e-7, 2e-7])])
def test_walls_pickle_and_compare(cavity, wall):
    real = cavity.replace(end_plates=wall)
    copy = pickle.loads(pickle.dumps(real))
    assert (copy, hash(copy), copy.end_plates) == (real, hash(real), wall)
    assert real != cavity == real.replace(end_plates=None) == cavity.replace(wall=ec.Wall(5.8e7))
    assert ec.design({"eTE111": 1e10}, a=1e-2, b=6e-3, wall=wall).wall == wall


def test_a_wall_converts_quantities_and_keeps_its_own_copy():
    given = np.array([0.5, 1.0])
    wall = ec.Wall(surface_resistance=given * units.mOhm)
    same = ec.Wall(surface_resistance=(ohms := given / 1e3))
    ohms[:] = 7
    assert wall == same


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda c: ec.Wall("copper", surface_resistance=1e-3), "metal and surface_resistance"),
        (lambda c: ec.Wall(impedance=copper, roughness=1e-6), "impedance and roughness"),
        (lambda c: ec.Wall(roughness=0.5), "roughness = 0.5 .* metres"),
        (lambda c: ec.Wall(surface_resistance=-1), "surface_resistance = -1"),
        (lambda c: ec.Wall(impedance=0.02), "impedance must be a function"),
        (lambda c: c.replace(end_plates="wood"), "end_plates = 'wood'"),
        (lambda c: c.replace(b=[5e-3, 6e-3], wall=ec.Wall(roughness=[0, 0, 0])), "broadcast"),
        (lambda c: c.replace(wall=ec.Wall(impedance=lambda f: -f)).losses("eTE111"), "real part"),
        (lambda c: c.replace(wall=ec.Wall(impedance=lambda f: [1, 2])).losses("eTE111"), "shape"),
        (
            lambda c: c.replace(
                b=xarray.DataArray([5e-3, 6e-3], dims="b"),
                wall=ec.Wall(roughness=xarray.DataArray([0, 1e-7], dims="r")),
            ),
            "paired by position",
        ),
    ],
)
def test_a_bad_wall_is_named(cavity, call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(cavity)


@pytest.mark.parametrize(
    ("wall", "cause"),
    [
        (ec.Wall(roughness=5e-6), "levels off"),
        (ec.Wall(surface_resistance=50), "first order"),
        ("niobium", "room temperature"),
    ],
)
def test_a_wall_past_its_model_says_so(cavity, wall, cause):
    with pytest.warns(ec.ResultWarning, match=cause):
        cavity.replace(end_plates=wall).quality_factor("eTE111")


@pytest.mark.parametrize(
    ("words", "changes"),
    [
        ("--wall silver --roughness 0.4um", {"wall": WALLS[0]}),
        (
            "--surface-resistance 20 µΩ --end-plates brass",
            {"wall": WALLS[1], "end_plates": "brass"},
        ),
        ("--end-plates 0.02mohm", {"end_plates": WALLS[1]}),
        ("--end-roughness 1um", {"end_plates": ec.Wall(roughness=1e-6)}),
        ("--impedance wall.csv", {"wall": ec.Wall(impedance=lambda f: f * 1e-12 + 0.02j)}),
    ],
)
def test_the_command_line_takes_each_wall(cavity, command, words, changes, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "wall.csv").write_text("X (ohm),f (GHz),R (mohm)\n0.02,20,20\n0.02,5,5\n")
    status, out, err = command(f"spectrum {PAPER_OPTIONS} --count 1 --format json {words}")
    assert (status, err) == (0, "")
    assert json.loads(out)["rows"][0]["Q"] == close(
        cavity.replace(**changes).quality_factor("eTE111")
    )
    status, _, err = command(f"spectrum {PAPER_OPTIONS} --f-max 30GHz --impedance wall.csv")
    assert (status, "runs from 5 GHz to 20 GHz" in err) == (2, True)
