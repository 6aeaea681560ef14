"""From a trace to labelled modes, and from a run of measurements to a material."""

import itertools
import warnings

import numpy as np

import ellipcav as ec
from tests.reference import traces
from tests.reference.specimens import specimens
from tests.support import unlabelled_peaks

from . import needs

PAPER = 10.5e-3, 6.5e-3, 28e-3


class Trace:
    """200,000 noisy points that hold a cavity's 20 lowest modes, behind a cable."""

    def setup(self):
        needs("find_resonances")
        modes = ec.Cavity(*PAPER).spectrum(count=20)
        self.frequency = np.linspace(9.5e9, 1.02 * modes.frequency[-1], 200_000)
        detuning = self.frequency[:, None] / modes.frequency - 1
        s = np.sum(0.1 / (1 + 2j * modes.quality_factor * detuning), axis=1)
        noise = np.random.default_rng(0).normal(scale=3e-4, size=(s.size, 2)) @ [1, 1j]
        self.s = s * np.exp(-2j * np.pi * self.frequency * 20e-9) + noise

    def time_find_resonances(self):
        ec.find_resonances(self.frequency, self.s)


class HardTraces:
    """Seeded traces of each kind."""

    params = (list(traces.KINDS),)
    param_names = ("kind",)
    points = 50
    timeout = 600

    def setup(self, kind):
        needs("find_resonances")
        self.outcomes = [traces.outcome(kind, seed) for seed in range(100, 100 + self.points)]

    def track_wrong_in_silence(self, kind):
        return sum(not (each.is_right or each.said) for each in self.outcomes)

    def summary(self, kind):
        right = [each for each in self.outcomes if each.is_right]
        deviations = np.abs([pair for each in right for pair in each.deviations] or [[np.nan] * 2])
        covered = np.mean(deviations < 1, axis=0)
        silent = self.track_wrong_in_silence(kind)
        return f"{len(right)} | {silent} | {covered[0]:.0%} | {covered[1]:.0%}"


class Identify:
    """Forty cavities up to 2.8 % off, each from 15 of its 20 lowest modes and two false peaks."""

    points = 40
    timeout = 300

    def setup(self):
        needs("identify")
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


SUBJECTS = {
    "sphere": ("eTE111", (0.8e-3,) * 3, None, "ellipsoid"),
    "cube": ("eTE111", (1e-3,) * 3, None, "box"),
    "plate": ("eTE112", (1e-3, 2e-3, 0.1e-3), None, "box"),
    "disc aside": ("eTM010", (2e-3, 2e-3, 0.5e-3), (3e-3, 1e-3, 9e-3), "cylinder"),
    "rod": ("eTM010", (1e-3, 1e-3, PAPER[2]), None, "cylinder"),
    "sheet": ("eTE111", (np.inf, np.inf, 0.5e-3), None, "sheet"),
}


class FirstSample:
    """The call that builds a sample's model. Each repeat has a cavity of its own."""

    params = (list(SUBJECTS),)
    param_names = ("sample",)
    number, repeat, warmup_time = 1, 5, 0
    widths = itertools.count()

    def setup(self, name):
        needs("Cavity.perturbation")
        self.mode, *sample = SUBJECTS[name]
        self.sample = ec.Sample(*sample)
        self.cavity = ec.Cavity(PAPER[0] + 1e-9 * next(self.widths), *PAPER[1:])

    def time_perturbation(self, name):
        self.cavity.perturbation(self.mode, self.sample, 4 - 0.01j)


class TemperatureRun:
    """Later calls for a sample, with one permittivity or with a run of them."""

    params = (list(SUBJECTS), [1, 10_000])
    param_names = ("sample", "rows")

    def setup(self, name, rows):
        needs("Cavity.perturbation")
        mode, *sample = SUBJECTS[name]
        self.cavity, self.subject = ec.Cavity(*PAPER), (mode, ec.Sample(*sample))
        self.eps_r = np.linspace(2, 4, rows).squeeze() - 0.01j
        self.measured = self.cavity.perturbation(*self.subject, self.eps_r)
        self.cavity.sample_material(*self.subject, *self.measured)

    def time_perturbation(self, name, rows):
        self.cavity.perturbation(*self.subject, self.eps_r)

    def time_sample_material(self, name, rows):
        self.cavity.sample_material(*self.subject, *self.measured)


class SampleErrors:
    """The worst against finite elements, among the results that carry no warning."""

    params = (
        ["dielectric", "semiconductor", "thin skin", "magnetic", "rod", "ellipsoid", "sheet"],
        ["shift", "loss"],
    )
    param_names = ("kind", "quantity")
    unit = "relative error"
    timeout = 300

    def setup(self, kind, quantity):
        needs("Cavity.sample_impedance")

    def track_worst_error(self, kind, quantity):
        results = (each.errors() for each in specimens() if each.kind == kind)
        return max(errors[quantity == "loss"] for errors, said in results if not said)
