"""A guide's fields, power, delay and band, and its medium in scikit-rf."""

import json

import numpy as np
import pytest
import skrf
from matplotlib.figure import Figure
from scipy import constants, special

import ellipcav as ec

from .support import ellipse_rule

GUIDES = [
    ec.Waveguide(10.5e-3, 6.5e-3),
    ec.Waveguide(4e-3, 9e-3, eps_r=2.1, mu_r=1.2, wall=ec.Wall("brass", roughness=0.3e-6)),
]
each_wave = pytest.mark.parametrize(
    ("guide", "mode"), [(g, mode) for g in GUIDES for mode in ("eTE11", "oTE21", "eTM01", "oTM12")]
)


def close(expected, rel):
    return pytest.approx(expected, rel=rel, abs=0)


@each_wave
def test_a_wave_carries_a_watt_at_the_speed_of_its_energy(guide, mode):
    hertz, (x, y, weights) = 1.3 * guide.cutoff_frequency(mode), ellipse_rule(guide.a, guide.b)
    electric, magnetic = guide.fields(mode, hertz, x, y, np.array([[0.0], [2.0]]))
    power = 0.5 * np.cross(electric, magnetic.conj())[..., 2].real @ weights
    assert power == close([1, np.exp(-4 * guide.attenuation(mode, hertz))], 1e-11)
    energy = constants.epsilon_0 * guide.eps_r / 2 * weights @ np.sum(abs(electric[0]) ** 2, -1)
    assert guide.group_velocity(mode, hertz) == close(1 / energy, 1e-8)


@each_wave
def test_a_wave_obeys_maxwells_equations(guide, mode):
    guide, hertz, step = guide.replace(wall="perfect"), 1.3 * guide.cutoff_frequency(mode), 1e-7
    point = np.array([0.4 * guide.a, -0.3 * guide.b, 0.01])
    here = guide.fields(mode, hertz, *point)
    ahead, behind = (guide.fields(mode, hertz, *(point + s * np.eye(3)).T) for s in (step, -step))
    factors = -constants.mu_0 * guide.mu_r, constants.epsilon_0 * guide.eps_r
    for index, factor in enumerate(factors):
        slopes = (ahead[index] - behind[index]) / (2 * step)
        curl = np.array([slopes[i - 2, i - 1] - slopes[i - 1, i - 2] for i in range(3)])
        expected = 2j * np.pi * hertz * factor * here[1 - index]
        assert np.linalg.norm(curl - expected) < 1e-7 * np.linalg.norm(expected)


@each_wave
def test_the_walls_current_gives_the_attenuation(guide, mode):
    hertz, angle = 1.3 * guide.cutoff_frequency(mode), np.arange(400) * 2 * np.pi / 400
    electric, magnetic = guide.fields(mode, hertz, guide.a * np.cos(angle), guide.b * np.sin(angle))
    along = np.transpose([-guide.a * np.sin(angle), guide.b * np.cos(angle), 0 * angle])
    wall = ec.Wall(guide.wall) if isinstance(guide.wall, str) else guide.wall
    squares = np.sum(abs(magnetic) ** 2, -1) @ np.linalg.norm(along, axis=-1) * 2 * np.pi / 400
    lost = wall.surface_impedance(hertz).real / 2 * squares
    # That is the first order in the loss, which γ² has: its imaginary part is 2αβ.
    beta = 2 * np.pi / guide.guide_wavelength(mode, hertz)
    assert (guide.propagation_constant(mode, hertz) ** 2).imag == close(lost * beta, 1e-10)
    assert abs(np.sum(electric * along, -1)).max() < 1e-11 * abs(electric).max() * guide.major


@each_wave
@pytest.mark.parametrize("excess", [1.05, 3])
def test_at_the_power_limit_the_peak_field_breaks_down(guide, mode, excess):
    hertz = excess * guide.cutoff_frequency(mode)
    r, angle = np.meshgrid(np.linspace(0, 1, 201), np.linspace(0, np.pi / 2, 201))
    electric, _ = guide.fields(
        mode, hertz, guide.a * r * np.cos(angle), guide.b * r * np.sin(angle)
    )
    peak = max(np.linalg.norm(part, axis=-1).max() for part in (electric.real, electric.imag))
    assert guide.power_limit(mode, hertz, 2e6) == close((2e6 / peak) ** 2, 1e-3)


def test_power_limit_of_a_round_guide_and_of_sweeps():
    guide, root = ec.Waveguide(1e-2, 1e-2), special.jnp_zeros(1, 1)[0]
    area = 2 * np.pi * 1e-4 * (1 - root**-2) * special.j1(root) ** 2
    expected = 9e12 * area / (2 * guide.wave_impedance("TE11", 12e9).real)
    sweep = guide.replace(b=[[1e-2], [np.nan], [5e-3]]).power_limit(["eTE11", "eTM01"], [1e9, 12e9])
    assert sweep[0, 0] == close([0, expected], 1e-9)
    assert sweep.shape == (2, 3, 2)
    assert np.isnan(sweep[:, 1]).all()
    assert sweep[0, 2, 1] == close(guide.replace(b=5e-3).power_limit("eTE11", 12e9), 1e-12)


def test_the_single_mode_band_is_between_the_two_lowest_cutoffs():
    minors = np.array([1e-5, 2e-3, 4.5e-3, 5.5e-3, 9e-3, 1e-2, 3e-2])
    expected = [ec.Waveguide(1e-2, b).spectrum(count=2).frequency for b in minors]
    found = ec.Waveguide(1e-2, minors).single_mode_band()
    np.testing.assert_allclose(np.transpose(found), expected, rtol=1e-13)


@pytest.mark.parametrize(("kind", "n"), [("te", 1), ("te", 0), ("tm", 0), ("tm", 1)])
def test_the_medium_of_a_circle_is_scikit_rfs(kind, n):
    band = skrf.Frequency(19, 30, 12, "GHz")
    ours = ec.Waveguide(1e-2, 1e-2).medium(f"e{kind.upper()}{n}1", band)
    theirs = skrf.media.CircularWaveguide(band, r=1e-2, mode_type=kind, m=n, n=1, rho=1 / 5.8e7)
    # Theirs is to first order, and has no reactance, which adds as much to β as to α.
    assert (ours.gamma**2).imag == close((theirs.gamma**2).imag, 1e-8)
    assert (ours.gamma**2).real + (ours.gamma**2).imag == close(-(theirs.gamma.imag**2), 1e-8)
    power = 1 if kind == "te" else -1
    assert ours.z0 * ours.gamma**power == close(theirs.z0 * theirs.gamma**power, 1e-8)


@pytest.mark.parametrize("wall", ["copper", "perfect"])
@pytest.mark.parametrize("mode", ["eTE11", "eTM01"])
def test_a_line_decays_below_cutoff(mode, wall):
    guide = GUIDES[0].replace(wall=wall)
    share = np.array([0.3, 0.9, 1, 1.2])
    band = skrf.Frequency.from_f(share * guide.cutoff_frequency(mode), unit="Hz")
    line = guide.medium(mode, band).line(0.01, "m")
    decay = np.sqrt(np.maximum(1 - share**2, 0)) / share * band.w / constants.c
    assert abs((line**line).s[:, 1, 0]) == close(np.exp(-0.02 * decay), 0.03)
    assert abs(line.s[:, 0, 0]).max() == 0
    assert np.isfinite(guide.medium(mode, band, z0_port=50).line(0.01, "m").s).all()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda g: g.fields("eTE11", [12e9, 8e9], 0, 0), "8 GHz must be above .* 8.48"),
        (lambda g: g.fields("eTE111", 12e9, 0, 0), "eTE111"),
        (lambda g: g.power_limit("eTE11", 12e9, -1), "breakdown"),
        (lambda g: g.medium("eTE11", [12e9]), "skrf.Frequency"),
        (lambda g: ec.plot.cross_section(g, "eTE11"), "frequency"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call(GUIDES[0])


def test_the_picture_shades_the_field_of_a_watt():
    ax = ec.plot.cross_section(GUIDES[0], "eTE11", frequency=12e9, ax=Figure().add_subplot())
    peak = 3e6 / GUIDES[0].power_limit("eTE11", 12e9) ** 0.5
    assert ax.collections[0].get_array().max() == close(peak / 1e3, 1e-6)


def test_the_command_takes_a_range_of_frequencies(command, tmp_path):
    line = "waveguide eTE11 eTM01 --a 10.5mm --b 6.5mm --frequency 8:16GHz --points 3"
    more = "--single-mode-band --breakdown 15kV/cm --format json"
    status, out, err = command(f"{line} {more} --plot", tmp_path / "loss.png")
    found, guide, hertz = json.loads(out), GUIDES[0], [8e9, 12e9, 16e9]
    assert (status, err, tuple(found["summary"].values())) == (0, "", guide.single_mode_band())
    columns = {key: [row[key] for row in found["rows"]] for key in found["rows"][0]}
    assert columns["frequency (Hz)"] == 2 * hertz
    powers = guide.power_limit(["eTE11", "eTM01"], hertz, 1.5e6)
    assert columns["power limit (W)"] == close(powers.ravel(), 1e-12)
    assert columns["group delay (s/m)"][:2] == [None, 1 / guide.group_velocity("eTE11", 12e9)]


def test_the_impedance_is_imaginary_just_below_cutoff():
    hertz = GUIDES[0].cutoff_frequency("eTE11") * (1 - 1e-9)
    assert GUIDES[0].wave_impedance("eTE11", hertz).real == 0
