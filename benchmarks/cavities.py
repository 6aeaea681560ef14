"""Cavities, spectra and whole optimisations."""

import contextlib
import io
import runpy

import numpy as np

import ellipcav as ec
from tests import finite_elements

from . import PROJECT, needs


def random_widths(size):
    return np.random.default_rng(0).uniform(3e-3, 10e-3, size)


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


class LargeSpectrum:
    def time_cutoffs(self):
        ec.Waveguide(1.0, 0.6).spectrum(count=100_000)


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
            runpy.run_path(str(PROJECT / "examples" / "highest_q.py"))


class Family:
    """The minor axes that put one mode at one frequency, for many lengths."""

    points = 10_000

    def time_design(self):
        ec.design({"oTE111": 14e9}, a=10.5e-3, length=np.linspace(20e-3, 40e-3, self.points))


class Merits:
    """Of eTM010, beside Q."""

    params = (["quality_factor", "form_factor", "r_over_q", "filling_factors"], [1, 10_000])
    param_names = ("figure", "cavities")

    def setup(self, figure, cavities):
        needs("Cavity.form_factor")
        minor = np.linspace(4e-3, 10e-3, cavities) if cavities > 1 else 6.5e-3
        self.call = getattr(ec.Cavity(10.5e-3, minor, 28e-3), figure)
        self.sample = [ec.Sample((1e-3, 2e-3, 1e-3))] * (figure == "filling_factors")

    def time_figure(self, figure, cavities):
        self.call("eTM010", *self.sample)
