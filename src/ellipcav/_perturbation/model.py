"""What the models of a sample share.

A change is the complex number Δf/f + (i/2) Δ(1/Q), between the empty and the loaded cavity.
"""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from .._calls import calls, sweeps
from .._calls.calls import Body
from .._input.arrays import Complexes, Values
from .._input.labels import Mode
from .._input.materials import EPSILON_0

UNKNOWNS = ("eps_r", "mu_r", "conductivity")
# Newton's method ends when a step is this share of the unknown.
_SETTLED = 1e-13
_MAX_STEPS = 30
_DIFFERENCE = 1e-7


class Material(NamedTuple):
    """Lists of one length."""

    eps_r: Complexes
    mu_r: Complexes
    conductivity: Complexes

    def select(self, rows: Values) -> "Material":
        return Material._make(each[rows] for each in self)

    def permittivity(self, frequency: Values) -> Complexes:
        """Relative, with the conduction current."""
        return self.eps_r + self.conductivity * per_conductivity(frequency)


def per_conductivity(frequency: Values) -> Values:
    """The relative permittivity of 1 S/m."""
    return -1j / (2 * np.pi * frequency * EPSILON_0)


class Host(NamedTuple):
    """The empty cavity and its mode."""

    body: Body
    mode: Mode
    frequency: float
    eps_r: complex
    """The filling's, with its loss."""

    @classmethod
    def of(cls, body: Body, mode: Mode) -> "Host":
        frequency = calls.figures(body, (calls.FREQUENCY,), mode, "auto", 1, sweeps)
        return cls(body, mode, frequency, body.eps_r * (1 - 1j * body.loss_tangent))

    def change_of(self, ratio: Complexes) -> Complexes:
        """From the loaded cavity's complex frequency over the empty one's."""
        empty, loaded = self._empty(), ratio * self._empty()
        return (
            loaded.real / empty.real
            - 1
            + 1j * (loaded.imag / loaded.real - empty.imag / empty.real)
        )

    def ratio_of(self, change: Complexes) -> Complexes:
        empty = self._empty()
        return (
            empty.real
            * (1 + change.real)
            * (1 + 1j * (change.imag + empty.imag / empty.real))
            / empty
        )

    def complex_frequency(self, ratio: Complexes) -> Complexes:
        return self.frequency * self._empty() * ratio

    def _empty(self) -> complex:
        return (self.body.eps_r / self.eps_r) ** 0.5


class Model(Protocol):
    def change(self, material: Material) -> Complexes:
        """NaN where the mode cannot be followed."""

    def solutions(self, change: Complexes, known: Material, unknown: str) -> Complexes:
        """A row for each way in which the unknown may give the change, with NaN for none."""

    def cautions(self, material: Material, change: Complexes) -> list[str]:
        """Why the model may not hold, for any of these."""


def newton(
    residual: Callable[[Complexes], Complexes], start: Complexes, steps: int = _MAX_STEPS
) -> Complexes:
    """A zero of an analytic function near each start, which must not be near 0 itself."""
    value = start
    for _ in range(steps):
        at_value = residual(value)
        step = _DIFFERENCE * value * at_value / (residual(value * (1 + _DIFFERENCE)) - at_value)
        value = value - step
        if not np.any(np.abs(step) > _SETTLED * np.abs(value)):
            break
    is_lost = ~(np.abs(step) < 1e-6 * np.abs(value)) & (steps == _MAX_STEPS)
    return np.where(is_lost, np.nan, value)


def follow(
    residual: Callable[[Complexes, Values], Complexes], start: Complexes, strength: Values
) -> Complexes:
    """The zero that `start` becomes as the second argument rises from 0 to 1.

    At `strength` = 1, the whole way would move it about as far as the next zero. The strides are
    a tenth of that at first, and then grow geometrically.
    """
    strength = np.clip(np.nan_to_num(strength), 1e-3, 1e30)
    strides = int(np.ceil(np.log1p(np.max(strength, initial=1e-3)) / 0.1))
    value = before = start
    for stride in range(1, strides + 1):
        share = np.expm1(np.log1p(strength) * stride / strides) / strength
        guess, before = value * value / before, value
        steps = _MAX_STEPS if stride == strides else 2
        value = newton(lambda trial, share=share: residual(trial, share), guess, steps)  # type: ignore[misc]
    return value
