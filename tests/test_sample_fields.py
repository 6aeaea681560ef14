"""The empty cavity's fields over a sample, and their peaks."""

import math

import numpy as np
import pytest
from scipy import constants, special

import ellipcav as ec

from .support import close, ellipse_rule, gauss

LENGTH = 28e-3


@pytest.mark.parametrize("shape", ["ellipsoid", "cylinder"])
def test_filling_factors_of_the_round_shapes(cavity, shape):
    half, centre = np.array([2e-3, 1e-3, 3e-3]), (2e-3, -1e-3, 9e-3)
    (x, y, area), (z, height) = ellipse_rule(*half[:2], 12, 24), gauss(-1, 1, 16)
    scale = np.sqrt(1 - z * z)[:, None] if shape == "ellipsoid" else np.ones((z.size, 1))
    points = centre[0] + x * scale, centre[1] + y * scale, centre[2] + half[2] * z[:, None]
    squares = np.sum(np.abs(cavity.fields("eTE212", *points)[0]) ** 2, axis=-1)
    expected = constants.epsilon_0 / 2 * half[2] * height @ (squares * scale**2) @ area
    found = cavity.sample_fields("eTE212", ec.Sample(2 * half, centre, shape))
    assert found.electric.filling_factor == close(expected, 1e-8)


@pytest.mark.parametrize("shape", ["box", "cylinder", "ellipsoid"])
def test_the_extremes_are_those_of_many_points_on_and_in_the_sample(cavity, rng, shape):
    half, centre = np.array([1e-3, 2e-3, 1.5e-3]), np.array([3e-3, -1e-3, 9e-3])
    units, rounded = rng.normal(size=(100_000, 3)), {"box": 0, "cylinder": 2, "ellipsoid": 3}[shape]
    units[:, rounded:] = np.clip(units[:, rounded:], -1, 1)
    units[:, :rounded] /= np.maximum(np.linalg.norm(units[:, :rounded], axis=1, keepdims=True), 1)
    sizes = np.linalg.norm(cavity.fields("eTE111", *(centre + half * units).T), axis=-1)
    for found, size in zip(
        cavity.sample_fields("eTE111", ec.Sample(2 * half, centre, shape)), sizes, strict=True
    ):
        assert found[-2:] == close((size.min(), size.max()), 1e-4)
        assert found.homogeneity == close(size.min() / size.max(), 1e-4)


def test_peak_fields_of_a_round_cavity():
    peaks = ec.Cavity(1e-2, 1e-2, LENGTH).peak_fields("TM010")
    zero, crest = special.jn_zeros(0, 1)[0], special.jnp_zeros(1, 1)[0]
    volume = np.pi * 1e-4 * LENGTH * special.j1(zero) ** 2
    assert peaks.electric.mode_volume == close(volume, 1e-9)
    assert peaks.electric.amplitude == close((2 / constants.epsilon_0 / volume) ** 0.5, 1e-9)
    assert peaks.magnetic.mode_volume == close(volume / special.j1(crest) ** 2, 1e-9)
    assert math.hypot(*peaks.magnetic.position[:2]) == close(1e-2 * crest / zero, 1e-4)


@pytest.mark.parametrize("mode", ["eTE111", "oTE312", "eTM122", "oTM230"])
def test_no_point_is_above_the_peak(cavity, rng, mode):
    r, angle, z = rng.random((3, 50_000))
    points = (
        cavity.a * r**0.3 * np.cos(7 * angle),
        cavity.b * r**0.3 * np.sin(7 * angle),
        LENGTH * z,
    )
    for index, peak in enumerate(cavity.peak_fields(mode)):
        assert np.linalg.norm(cavity.fields(mode, *points)[index], axis=-1).max() <= peak.amplitude
        there = cavity.fields(mode, *peak.position)[index]
        assert np.linalg.norm(there) == close(peak.amplitude, 1e-9)
