"""Least squares for a few poles in one window of a trace.

The model is exp(-i turn x) (polynomial(x) + Σ residue / (x - pole)), with x from -1 to 1 across the
window. With exp(+iωt), a resonance at f with the loaded Q has its pole at f + i f / 2Q. The fit
varies the logarithm of that imaginary part, so no Q can turn negative.

A squared magnitude is a sum of the same poles and their mirror images, with no turn.

The coefficients enter linearly, and are projected out at each step (Golub and Pereyra's variable
projection, with Kaufman's Jacobian).
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes

# A pole's half-width stays within these, in units of half the window.
_LOG_WIDTHS = np.log(1e-9), np.log(30.0)
_MAX_EVALUATIONS = 40


class Model(NamedTuple):
    free: Complexes
    """The poles that the fit moves."""
    fixed: Complexes
    """Poles nearby, of which it fits the residues alone."""
    degree: int
    turn: float | None
    """The cable's phase across half the window, or None to leave it out."""


@dataclass(frozen=True)
class Window:
    x: Array
    data: Complexes
    weights: Array
    is_power: bool

    def basis(self, model: Model, x: Array) -> Complexes:
        """A column for each free pole, each fixed one, any mirror images, and each power of x."""
        poles = np.concatenate([model.free, model.fixed])
        if self.is_power:
            poles = np.concatenate([poles, poles.conj()])
        columns = np.hstack([poles.imag / (x[:, None] - poles), np.vander(x, model.degree + 1)])
        return columns * np.exp(-1j * (model.turn or 0) * x)[:, None]

    def solve(self, model: Model) -> "Solution":
        """With the poles and the turn as they are."""
        basis = self.basis(model, self.x) * self.weights[:, None]
        left, singular, right = np.linalg.svd(basis, full_matrices=False)
        kept = singular > 1e-11 * singular[0]
        span, data = left[:, kept], self.data * self.weights
        parts = span.conj().T @ data
        coefficients = right[kept].conj().T @ (parts / singular[kept])
        return Solution(self, model, coefficients, span @ parts - data, span, basis)

    def fit(self, start: Model) -> "Solution":
        from scipy import optimize

        last: dict[bytes, Solution] = {}

        def at(parameters: Array) -> Solution:
            if parameters.tobytes() not in last:
                last.clear()
                last[parameters.tobytes()] = self.solve(with_parameters(start, parameters))
            return last[parameters.tobytes()]

        def jacobian(parameters: Array) -> Array:
            solution = at(parameters)
            slopes = solution.slopes()
            return stacked(slopes - solution.span @ (solution.span.conj().T @ slopes))

        def residuals(parameters: Array) -> Array:
            return stacked(at(parameters).residuals)

        first = parameters_of(start)
        if not first.size:
            return self.solve(start)
        scale = np.concatenate([start.free.imag, np.ones(first.size - start.free.size)])
        found = optimize.least_squares(
            residuals,
            first,
            jacobian,
            method="lm",
            x_scale=scale,
            ftol=1e-7,
            xtol=1e-12,
            max_nfev=_MAX_EVALUATIONS,
        )
        return at(found.x)


def stacked(values: Complexes) -> Array:
    return np.concatenate([values.real, values.imag])


def parameters_of(model: Model) -> Array:
    turn = [] if model.turn is None else [model.turn]
    return np.concatenate([model.free.real, np.log(model.free.imag), turn])


def with_parameters(model: Model, parameters: Array) -> Model:
    count = model.free.size
    widths = np.exp(np.clip(parameters[count : 2 * count], *_LOG_WIDTHS))
    turn = None if model.turn is None else float(parameters[-1])
    return model._replace(free=parameters[:count] + 1j * widths, turn=turn)


class Solution(NamedTuple):
    window: Window
    model: Model
    coefficients: Complexes
    """A pole's is as large as the diameter of its circle."""
    residuals: Complexes
    span: Complexes
    basis: Complexes

    def values(self, x: Array) -> Complexes:
        return self.window.basis(self.model, x) @ self.coefficients

    def slopes(self) -> Complexes:
        """The weighted model's derivatives in the parameters, at fixed residues."""
        x, free = self.window.x[:, None], self.model.free
        by_pole = self.basis[:, : free.size] * self.coefficients[: free.size] / (x - free)
        columns = [by_pole, by_pole * 1j * free.imag]
        if self.window.is_power:
            return 2 * np.hstack(columns).real + 0j
        if self.model.turn is not None:
            columns.append(-1j * x * (self.basis @ self.coefficients)[:, None])
        return np.hstack(columns)

    def unknowns(self) -> int:
        """How many real numbers were fitted."""
        return parameters_of(self.model).size + self.coefficients.size * (2 - self.window.is_power)
