"""Seeded traces of the kinds that a laboratory meets, with the resonances that made them."""

from typing import NamedTuple

import numpy as np

import ellipcav as ec

from ..support import heard


class Made(NamedTuple):
    frequency: np.ndarray
    s: np.ndarray
    kind: str
    truth: list
    """Each resonance's frequency and loaded Q."""
    tolerance: float
    """On Q. That on the frequency is a tenth of a linewidth."""


class Bench:
    """One cavity and one analyser. Detunings and spans are in linewidths."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.uniform = self.rng.uniform
        self.centre, self.q = self.uniform(2e9, 20e9), 10 ** self.uniform(3.3, 5.7)

    def sweep(self, span, points):
        return self.at(span * (np.linspace(-0.5, 0.5, points) + self.uniform(-0.08, 0.08)))

    def at(self, detuning):
        return self.centre * (1 + detuning / self.q)

    def mode(self, detuning=0.0, unlike=1.0):
        return self.at(detuning), self.q * unlike ** self.uniform(-1, 1)

    def phase(self):
        return np.exp(2j * np.pi * self.uniform())

    def measure(self, frequency, s, noise, kind, truth, tolerance, delay=40e-9):
        noisy = s + noise * self.rng.normal(size=(s.size, 2)) @ [1, 1j]
        cable = self.phase() * np.exp(-2j * np.pi * frequency * self.uniform(0, delay))
        return Made(frequency, noisy * cable, kind, truth, tolerance)

    def peaks(self, frequency, modes, heights, noise, tolerance):
        s = sum(h * self.phase() * line(frequency, *m) for h, m in zip(heights, modes, strict=True))
        s = 0.02 * (s + self.uniform(0, 0.2) * self.phase())
        return self.measure(frequency, s, 0.02 * noise, "transmission", modes, tolerance)

    def dip(self, frequency, shape, noise, tolerance, background=1.0):
        s = background * (1 - self.uniform(0.4, 0.8) * np.exp(1j * self.uniform(-0.4, 0.4)) * shape)
        return self.measure(frequency, s, noise, "notch", [self.mode()], tolerance)


def line(frequency, centre, q):
    """A series resonant circuit's response."""
    return 1 / (1 + 1j * q * (frequency / centre - centre / frequency))


def single(b):
    return b.peaks(b.sweep(b.uniform(5, 100), 801), [b.mode()], [1], 0.01, 0.05)


def doublet(b):
    half = b.uniform(0.5, 2)
    modes = [b.mode(-half, 1.3), b.mode(half, 1.3)]
    return b.peaks(b.sweep(b.uniform(6, 40), 801), modes, [1, b.uniform(0.4, 1)], 0.01, 0.08)


def triplet(b):
    modes = [b.mode(side * b.uniform(1.5, 3), 1.3) for side in (-1, 0, 1)]
    return b.peaks(b.sweep(b.uniform(10, 40), 801), modes, b.uniform(0.4, 1, 3), 0.005, 0.1)


def weak_beside_strong(b):
    modes = [b.mode(), b.mode(b.uniform(2, 6), 1.5)]
    return b.peaks(b.sweep(30, 1601), modes, [1, b.uniform(0.04, 0.1)], 0.001, 0.1)


def narrow_on_broad(b):
    modes = [b.mode(), (b.at(b.uniform(0.2, 1)), b.q * b.uniform(5, 30))]
    return b.peaks(b.sweep(12, 4001), modes, [1, b.uniform(0.2, 1)], 0.005, 0.05)


def narrow_sweep(b):
    frequency = b.sweep(b.uniform(1, 3), 201)
    return b.dip(frequency, line(frequency, *b.mode()), 0.01, 0.2)


def distorted(b):
    """By up to 2 % in each of two harmonics round the circle."""
    frequency = b.sweep(b.uniform(6, 40), 601)
    clean = line(frequency, *b.mode())
    errors = (b.uniform(0.005, 0.02) * b.phase() * (2 * clean - 1) ** k for k in (-1, 2))
    return b.dip(frequency, clean * (1 + sum(errors)), 1e-3, 0.08)


def drift(b):
    """The gain, the phase and the cavity's frequency all wander during the sweep."""
    frequency = b.sweep(20, 801)
    gain, phase, detuning = 0.01 * b.rng.normal(size=(3, 801)).cumsum(axis=1) / np.sqrt(801)
    detuning -= np.interp(b.centre, frequency, detuning)
    shape = line(frequency, b.at(3 * detuning), b.q)
    return b.dip(frequency, shape, 1e-3, 0.08, 1 + gain + 1j * phase)


def smoothed(b):
    """The analyser averages neighbouring points, so that the noise is not white."""
    made = b.peaks(b.sweep(20, 1605), [b.mode()], [1], 0.03, 0.08)
    s = np.convolve(made.s, np.full(5, 0.2), "valid")
    return made._replace(frequency=made.frequency[2:-2], s=s)


def no_noise(b):
    frequency = b.sweep(b.uniform(5, 100), 2001)
    return b.dip(frequency, line(frequency, *b.mode()), 0, 1e-4)


def ripple(b, frequency):
    cycles = b.uniform(0.3, 4) * b.rng.choice([-1, 1]) * (frequency - b.centre) / np.ptp(frequency)
    return 1 + b.uniform(0, 0.1) * b.phase() * np.exp(2j * np.pi * cycles)


def ripple_alone(b):
    frequency = b.sweep(50, 801)
    return b.measure(frequency, ripple(b, frequency), 10 ** b.uniform(-3, -2), "notch", [], 1)


def dip_on_ripple(b):
    frequency = b.sweep(50, 801)
    return b.dip(frequency, line(frequency, *b.mode()), 3e-3, 0.08, ripple(b, frequency))


def segments(b):
    modes = [b.mode(each * b.q / 50) for each in np.arange(4) + b.uniform(0, 0.7, 4)]
    frequency = np.concatenate([f * (1 + np.linspace(-6, 6, 151) / q) for f, q in modes])
    s = sum(b.uniform(0.3, 1.6) * line(frequency, *mode) for mode in modes) - 1
    return b.measure(frequency, s, 2e-3, "reflection", modes, 0.03, 80e-9)


def fine_on_coarse(b):
    """A coarse sweep with a fine segment on each peak, behind a cable that the steps alias."""
    modes = [b.mode(each) for each in 300 * (np.arange(3) + b.uniform(0, 0.6, 3))]
    fine = [f * (1 + np.linspace(-5, 5, 51) / q) for f, q in modes]
    frequency = np.sort(np.concatenate([b.at(np.arange(-200, 1000, 8.0)), *fine]))
    s = sum(b.uniform(0.3, 1) * b.phase() * line(frequency, *mode) for mode in modes) + 0.01
    return b.measure(frequency, s / 10, 1e-4, "transmission", modes, 0.03, b.q / b.centre / 5)


def logarithmic(b):
    """And descending."""
    modes = [(each * b.uniform(1, 1.5), b.uniform(50, 300)) for each in (1e8, 4e8, 1.5e9)]
    frequency = np.geomspace(3e9, 5e7, 8001)
    s = sum(b.uniform(0.1, 0.5) * b.phase() * line(frequency, *mode) for mode in modes)
    return b.measure(frequency, s, 1e-3, "transmission", modes, 0.05, 5e-9)


def outlier(b):
    made = single(b)
    made.s[b.rng.integers(801)] += 0.02 * b.uniform(0.2, 2) * b.phase()
    return made


def magnitude(b):
    made = b.rng.choice([single, doublet])(b)
    return made._replace(s=np.abs(made.s), tolerance=0.2)


def bent_by_power(b):
    """A Duffing resonator below its bifurcation: L. J. Swenson and others, J. Appl. Phys. 113,
    104501 (2013). No Q is right for it."""
    frequency, strength = b.sweep(12, 601), b.uniform(0.3, 0.75)
    linear = detuning = b.q * (frequency / b.centre - 1)
    for _ in range(300):
        detuning = (detuning + linear + strength / (1 + 4 * detuning**2)) / 2
    return b.dip(frequency, 1 / (1 + 2j * detuning), 2e-3, 0)


KINDS = {
    make.__name__.replace("_", " "): make
    for make in (
        *(single, doublet, triplet, weak_beside_strong, narrow_on_broad, narrow_sweep, distorted),
        *(drift, smoothed, no_noise, ripple_alone, dip_on_ripple, segments, logarithmic, outlier),
        *(fine_on_coarse, magnitude, bent_by_power),
    )
}


class Outcome(NamedTuple):
    found: list
    said: list
    is_right: bool
    deviations: list
    """Of each frequency and loaded Q, in its own standard errors, if the list is right."""


def outcome(kind, seed):
    made = KINDS[kind](Bench([seed, *kind.encode()]))
    found, said = heard(ec.find_resonances, made.frequency, made.s, made.kind)
    pairs = list(zip(found, made.truth, strict=False))
    is_right = len(found) == len(made.truth) and all(
        abs(each.frequency / f - 1) * q < 0.1 and abs(each.loaded_q / q - 1) < made.tolerance
        for each, (f, q) in pairs
    )
    with np.errstate(all="ignore"):  # the benchmarks also judge commits that quote an error of 0
        deviations = [
            np.divide(
                (each.frequency - f, each.loaded_q - q), (each.frequency_error, each.loaded_q_error)
            )
            for each, (f, q) in pairs
            if is_right
        ]
    return Outcome(found, said, is_right, deviations)
