"""Cavities, spectra and whole optimisations."""

import contextlib
import io
import runpy
from pathlib import Path

import numpy as np

import ellipcav as ec
from tests import finite_elements


def random_widths(size):
    return np.random.default_rng(0).uniform(3e-3, 10e-3, size)


class Objective:
    """Build a Cavity and ask for one frequency."""

    points = 2000

    def setup(self):
        self.widths = random_widths(self.points).tolist()

    def time_frequency(self):
        for b in self.widths:
            ec.Cavity(10.5e-3, b, 28e-3).frequency("eTE111")


class Quality:
    """Root, wall integrals and Q of a sweep, by the default method."""

    points = 1_000_000

    def setup(self):
        self.widths = random_widths(self.points)

    def time_quality(self):
        ec.Cavity(10.5e-3, self.widths, 28e-3).quality_factor("eTE112")


class Gradients:
    params = (
        ["frequency", "frequency_gradient", "quality_factor", "quality_factor_gradient"],
        [1, 1_000_000],
    )
    param_names = ("figure", "size")

    def setup(self, figure, size):
        self.compute = getattr(ec.Cavity(10.5e-3, random_widths(size).squeeze(), 28e-3), figure)

    def time_figure(self, figure, size):
        self.compute("eTE111")


class Spectrum:
    """The lowest cut-offs of one ellipse."""

    points = 10_000

    def time_cutoffs(self):
        ec.Waveguide(1.0, 0.6).spectrum(count=self.points)


class LargeSpectrum(Spectrum):
    points = 100_000


class SmallSpectrum:
    """The 60 lowest cut-offs, beside finite elements that reach about four digits."""

    def time_ellipcav(self):
        ec.Waveguide(1.0, 0.6).spectrum(count=60)

    def time_scikit_fem(self):
        self.by_finite_elements()

    def by_finite_elements(self):
        roots = [
            finite_elements.solve(0.6, tm, count, 5)[1] for tm, count in ((False, 38), (True, 28))
        ]
        return np.sort(np.concatenate(roots))[:60]

    def track_scikit_fem_error(self):
        guide = ec.Waveguide(1.0, 0.6)
        exact = guide.spectrum(count=60).frequency * 2 * np.pi / guide.wave_speed
        return np.abs(self.by_finite_elements() / exact - 1).max()

    track_scikit_fem_error.unit = "relative error"


class Optimisation:
    """The SLSQP search of examples/highest_q.py, from its first design to its last check."""

    def setup(self):
        self.time_highest_q()  # the first run also imports scipy.optimize

    def time_highest_q(self):
        with contextlib.redirect_stdout(io.StringIO()):
            runpy.run_path(str(Path(__file__).parent.parent / "examples" / "highest_q.py"))


class Few:
    """Build a Cavity of 8 shapes and ask for one frequency."""

    points = 8 * 300

    def setup(self):
        self.widths = list(random_widths((300, 8)))

    def time_frequency(self):
        for b in self.widths:
            ec.Cavity(10.5e-3, b, 28e-3).frequency("eTE111")


class Loop:
    """A new cavity at each of 100 calls, as in an optimiser."""

    points = 100

    def setup(self):
        self.widths = random_widths(100).tolist()
        self.labels = ec.Cavity(10.5e-3, 6.5e-3, 28e-3).spectrum(count=11).labels
        self.sample = ec.Sample((1e-3, 2e-3, 1e-3))

    def cavities(self):
        return (ec.Cavity(10.5e-3, b, 28e-3) for b in self.widths)

    def time_eleven_modes(self):
        for cavity in self.cavities():
            cavity.frequency(self.labels)

    def time_listing_with_q(self):
        for cavity in self.cavities():
            _ = cavity.spectrum(count=11).quality_factor

    def time_nearest_mode(self):
        for cavity in self.cavities():
            ec.nearest_mode(cavity, "eTE112")

    def time_fields_at_a_point(self):
        for cavity in self.cavities():
            cavity.fields("eTE112", 1e-3, 1e-3, 5e-3)

    def time_sample_fields(self):
        for cavity in self.cavities():
            cavity.sample_fields("eTE112", self.sample)


class Band:
    """Cut-offs from about the millionth on."""

    points = 1000

    def time_cutoffs(self):
        ec.Waveguide(1.0, 0.6).spectrum(f_min=87.1e9, count=self.points)


class Family:
    """The minor axes that put one mode at one frequency, for many lengths."""

    points = 10_000

    def time_design(self):
        ec.design({"oTE111": 14e9}, a=10.5e-3, length=np.linspace(20e-3, 40e-3, self.points))
