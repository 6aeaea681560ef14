"""From a trace to labelled modes, and from a run of measurements to a material."""

import warnings

import numpy as np

import ellipcav as ec
from tests.support import unlabelled_peaks

PAPER = 10.5e-3, 6.5e-3, 28e-3


class Trace:
    """200,000 noisy points that hold a cavity's 20 lowest modes, behind a cable."""

    def setup(self):
        modes = ec.Cavity(*PAPER).spectrum(count=20)
        self.frequency = np.linspace(9.5e9, 1.02 * modes.frequency[-1], 200_000)
        detuning = self.frequency[:, None] / modes.frequency - 1
        s = np.sum(0.1 / (1 + 2j * modes.quality_factor * detuning), axis=1)
        noise = np.random.default_rng(0).normal(scale=3e-4, size=(s.size, 2)) @ [1, 1j]
        self.s = s * np.exp(-2j * np.pi * self.frequency * 20e-9) + noise

    def time_find_resonances(self):
        ec.find_resonances(self.frequency, self.s)


class Identify:
    """Forty cavities up to 2.8 % off, each from 15 of its 20 lowest modes and two false peaks."""

    points = 40
    timeout = 300

    def setup(self):
        warnings.simplefilter("ignore", ec.ResultWarning)
        self.cases = [unlabelled_peaks(np.random.default_rng(seed)) for seed in range(self.points)]

    def time_identify(self):
        for _, _, peaks, nominal in self.cases:
            ec.identify(peaks, nominal)

    def track_cavities_sized_worse_than_0_15_percent(self):
        missed = 0
        for sizes, _, peaks, nominal in self.cases:
            found = ec.identify(peaks, nominal).cavity
            missed += bool(np.abs([found.a, found.b, found.length] / sizes - 1).max() > 1.5e-3)
        return missed


class TemperatureRun:
    """The permittivity behind each of 10,000 measurements."""

    params = (["sphere", "rod", "sheet"],)
    param_names = ("sample",)

    def setup(self, name):
        self.cavity = ec.Cavity(*PAPER)
        self.subject = {
            "sphere": ("eTE111", ec.Sample((0.8e-3,) * 3, shape="ellipsoid")),
            "rod": ("eTM010", ec.Sample((1e-3, 1e-3, PAPER[2]), shape="cylinder")),
            "sheet": ("eTE111", ec.Sample.sheet(0.5e-3)),
        }[name]
        self.measured = self.cavity.perturbation(
            *self.subject, eps_r=np.linspace(2, 4, 10_000) - 0.01j
        )

    def time_sample_material(self, name):
        self.cavity.sample_material(*self.subject, *self.measured)
