"""Least squares for a few poles in one stretch of a trace.

With x from -1 to 1 across the stretch, the model is

    exp(-i turn x) (Σ height Im(pole) / (x - pole) + Σ size exp(-i echo x) + polynomial(x)).

With exp(+iωt), a resonance at f with the loaded Q has its pole at f + i f / 2Q. The fit varies the
logarithm of that imaginary part, so no Q can turn negative. The turn is the cables' delay. An echo
is a second path with another delay, which shows as ripple.

A squared magnitude is a sum of the same terms and their complex conjugates, with no turn.

The coefficients enter linearly and are projected out at each step: G. H. Golub and V. Pereyra,
SIAM J. Numer. Anal. 10, 413 (1973), with the Jacobian of L. Kaufman, BIT 15, 49 (1975).
"""

from typing import Any, NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes

# A pole's half-width stays within these, in units of half the stretch.
_LOG_WIDTHS = np.log(1e-9), np.log(30.0)
_MAX_EVALUATIONS = 30
# A column that is this near to a sum of the others adds only rounding.
_DEPENDENT = 1e-11


class Model(NamedTuple):
    poles: Complexes
    fixed: Complexes
    """Other poles nearby, of which only the heights are fitted."""
    echoes: Array
    degree: int
    turn: float | None
    """None leaves the delay out."""

    def parameters(self) -> Array:
        turn = [] if self.turn is None else [self.turn]
        return np.concatenate([self.poles.real, np.log(self.poles.imag), self.echoes, turn])

    def with_parameters(self, values: Array) -> "Model":
        count = self.poles.size
        widths = np.exp(np.clip(values[count : 2 * count], *_LOG_WIDTHS))
        return Model(
            values[:count] + 1j * widths,
            self.fixed,
            values[2 * count : 2 * count + self.echoes.size],
            self.degree,
            None if self.turn is None else float(values[-1]),
        )


def pole_shapes(x: Array | Complexes, poles: Complexes) -> Complexes:
    return poles.imag / (x[:, None] - poles)


def echo_shapes(x: Array | Complexes, echoes: Array) -> Complexes:
    return np.exp(-1j * x[:, None] * echoes)


class Points(NamedTuple):
    x: Array
    data: Complexes
    weights: Array
    """One over the standard deviation of a real or an imaginary part."""
    is_power: bool

    def basis(self, model: Model, x: Array) -> Complexes:
        """A column for each pole, fixed pole and echo, any conjugates, and each power of x."""
        terms = [pole_shapes(x, np.concatenate([model.poles, model.fixed]))]
        if model.echoes.size:
            terms.append(echo_shapes(x, model.echoes))
        if self.is_power:
            terms += [term.conj() for term in terms]
        columns = np.concatenate([*terms, x[:, None] ** np.arange(model.degree + 1)], axis=1)
        return columns * np.exp(-1j * model.turn * x)[:, None] if model.turn else columns

    def solve(self, model: Model) -> "Solution":
        """With the poles, the echoes and the turn as they are."""
        basis = self.basis(model, self.x) * self.weights[:, None]
        left, singular, right = np.linalg.svd(basis, full_matrices=False)
        rank = np.count_nonzero(singular > _DEPENDENT * singular[0])
        span, data = left[:, :rank], self.data * self.weights
        parts = data @ span.conj()
        coefficients = (parts / singular[:rank]) @ right[:rank].conj()
        return Solution(self, model, coefficients, span @ parts - data, span, basis)

    def fit(self, start: Model, tolerance: float = 1e-4) -> "Solution":
        """Stop when χ² falls by less than this share."""
        from scipy import optimize

        last: dict[bytes, Solution] = {}

        def at(parameters: Array) -> Solution:
            if parameters.tobytes() not in last:
                last.clear()
                last[parameters.tobytes()] = self.solve(start.with_parameters(parameters))
            return last[parameters.tobytes()]

        def residuals(step: Array) -> Array:
            return stacked(at(origin + step).residuals)

        def jacobian(step: Array) -> Array:
            solution = at(origin + step)
            return stacked(solution.unexplained(solution.slopes()))

        first = start.parameters()
        if not first.size:
            return self.solve(start)
        sizes = np.concatenate([start.poles.imag, np.ones(first.size - start.poles.size)])
        # MINPACK's first step is a share of the parameters' size, so count from one unit away.
        origin = first - sizes
        leastsq: Any = optimize.leastsq
        found = leastsq(
            residuals,
            sizes,
            Dfun=jacobian,
            full_output=True,
            ftol=tolerance,
            xtol=1e-12,
            maxfev=_MAX_EVALUATIONS,
            factor=0.5,
            diag=1 / sizes,
        )[0]
        return at(origin + found)


def stacked(values: Complexes) -> Array:
    return np.concatenate([values.real, values.imag])


class Solution(NamedTuple):
    points: Points
    model: Model
    coefficients: Complexes
    """A pole's is as large as the diameter of its circle."""
    residuals: Complexes
    span: Complexes
    basis: Complexes

    def values(self, x: Array) -> Complexes:
        return self.points.basis(self.model, x) @ self.coefficients

    def unexplained(self, columns: Complexes) -> Complexes:
        """What no choice of the coefficients can imitate."""
        return columns - self.span @ (self.span.conj().T @ columns)

    def slopes(self) -> Complexes:
        """The weighted model's derivatives in the parameters, at fixed residues."""
        x, (poles, fixed, echoes, _, turn) = self.points.x[:, None], self.model
        terms, first_echo = self.basis * self.coefficients, poles.size + fixed.size
        by_pole = terms[:, : poles.size] / (x - poles)
        by_echo = -1j * x * terms[:, first_echo : first_echo + echoes.size]
        columns = [by_pole, by_pole * (1j * poles.imag), by_echo]
        if self.points.is_power:
            return 2 * np.concatenate(columns, axis=1).real + 0j
        if turn is not None:
            columns.append(-1j * x * terms.sum(axis=1, keepdims=True))
        return np.concatenate(columns, axis=1)

    def chi_squared(self) -> float:
        return float(np.vdot(self.residuals, self.residuals).real)

    def unknowns(self) -> int:
        """How many real numbers were fitted."""
        return self.model.parameters().size + self.coefficients.size * (2 - self.points.is_power)

    def spare(self) -> int:
        """The degrees of freedom that are left."""
        return self.residuals.size * (2 - self.points.is_power) - self.unknowns()

    def scatter(self) -> float:
        """χ² for each degree of freedom, after sums over neighbours that leave about 24 of them.

        White noise gives 1, and a smooth misfit counts in full.
        """
        reals, count = 2 - self.points.is_power, self.residuals.size
        groups = min((24 + self.unknowns()) // reals, count)
        starts = np.arange(groups) * count // groups
        sums = np.add.reduceat(self.residuals, starts)
        spare = reals * groups - self.unknowns()
        total = np.sum(np.abs(sums) ** 2 / np.diff(starts, append=count))
        return float(total / spare) if spare > 2 else np.inf
