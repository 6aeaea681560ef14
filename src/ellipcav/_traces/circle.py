"""A resonance's figures and their errors, from a last fit with the trace's white noise."""

from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes
from .pole_fit import Solution, stacked
from .search import with_background
from .selection import PRICE
from .stretch import REACH, Stretch, Trace

# Bins are then so fine that their bias is about this share of a linewidth or of a Q.
_FINENESS, _BIAS = 50, 1e-6
# Poles whose widths differ by more than this do not move together.
_ALIKE, _MOST_FREE = 6.0, 6
# At this price for an unknown, a background is possible, and its difference counts as an error.
_DOUBTFUL_PRICE = 2.0
_CURVE_POINTS = 201


class Circle(NamedTuple):
    figures: Array
    """The frequency, the loaded Q, and the share of its inverse that the ports take."""
    spreads: Array
    """Their changes, in a row for each independent error of one standard deviation."""
    curve: tuple[Array, Complexes]


def _coupling(solution: Solution, kind: str, through: float) -> float:
    """From the circle's diameter, as in A. P. Gregory, NPL Report MAT 58 (2021). An asymmetric
    notch counts only the part that points at the origin: M. S. Khalil and others, J. Appl. Phys.
    111, 054510 (2012)."""
    model, height, is_power = solution.model, solution.coefficients[0], solution.points.is_power
    pole, poles = model.poles[0], np.concatenate([model.poles, model.fixed])
    # A pole that is this much wider is flat here, and part of the background.
    is_flat = np.append(poles.imag > 5 * pole.imag, np.ones(model.echoes.size, bool))
    kept = np.concatenate([*[is_flat] * (1 + is_power), np.ones(model.degree + 1, bool)])

    def background(x: complex) -> complex:
        terms = solution.points.basis(model._replace(turn=None), np.array([x]))[0]
        return complex(terms[kept] @ solution.coefficients[kept])

    if is_power:
        # The squared magnitude swings by twice the height about this, round the circle.
        level = max(background(pole.real).real, 1e-300)
        low, high = np.sqrt(np.maximum(level - height.imag + np.array([-1, 1]) * abs(height), 0))
        if kind == "transmission":
            return float(2 * abs(height) / (high + low) / through)
        return float((high - low) / np.sqrt(level) / (2 if kind == "reflection" else 1))
    if kind == "transmission":
        return float(abs(height) / through)
    # The background is taken at the trace's zero. A delay and a sloping background are hard to tell
    # apart, but the distance from the pole to that zero is the same with either.
    ratio = height / (background(pole.real) or 1e-300)
    for _ in range(3 * (abs(ratio) < 3)):
        ratio = height / (background(pole - ratio * pole.imag) or 1e-300)
    return abs(ratio) / 2 if kind == "reflection" else abs(ratio.imag)


def _figures(stretch: Stretch, solution: Solution, kind: str, through: float) -> Array:
    pole = stretch.to_hertz(solution.model.poles)[0]
    return np.array([pole.real, pole.real / (2 * pole.imag), _coupling(solution, kind, through)])


def _variance(solution: Solution) -> float:
    """Never less than the white noise's, whose estimate is far the surer."""
    return max(solution.scatter(), solution.chi_squared() / max(solution.spare(), 1))


def _neighbours(solution: Solution) -> list[tuple[Solution, float]]:
    """A small step along each independent direction, and its size in standard deviations."""
    jacobian = stacked(np.hstack([solution.slopes(), solution.basis, 1j * solution.basis]))
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    _, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    parameters, count = solution.model.parameters(), solution.coefficients.size
    width, deviation = solution.model.poles[0].imag, np.sqrt(_variance(solution))
    found = []
    for value, step in zip(singular[singular > 1e-11], directions / norms, strict=False):
        size = 1e-5 * min(width, 1) / max(np.abs(step).max(), 1e-300)
        change, rest = np.split(size * step, [parameters.size])
        model = solution.model.with_parameters(parameters + change)
        # A height is its residue over the half-width, and the slopes hold the residue.
        coefficients = solution.coefficients + rest[:count] + 1j * rest[count:]
        coefficients[0] *= width / model.poles[0].imag
        moved = solution._replace(model=model, coefficients=coefficients)
        found.append((moved, size * value / max(deviation, 1e-100)))
    return found


def _last_fits(trace: Trace, pole: complex, poles: Complexes) -> tuple[Stretch, Solution, Solution]:
    """With the plainest background that the data allow, and with the richest that they hint at."""
    poles = poles[np.argsort(np.abs(poles - pole))]
    coarse, stretch = Stretch(trace, pole, poles), Stretch(trace, pole, poles, _FINENESS)
    near = stretch.to_x(stretch.known)
    widths = np.maximum(near.imag, 1 / REACH / _ALIKE)
    is_free = (np.abs(near.real) < 1) & (np.abs(np.log(widths / widths[0])) < np.log(_ALIKE))
    is_free &= np.cumsum(is_free) <= _MOST_FREE
    is_free[0] = True
    found, start = with_background(coarse, is_free).model, stretch.model(is_free)
    turns = [None] if found.turn is None else [found.turn] + [None] * bool(abs(found.turn) < 2)
    fits = [
        stretch.white.fit(start._replace(echoes=found.echoes, degree=degree, turn=turn), 1e-8)
        for degree in range(3)
        for turn in turns
    ]
    variance = min(*map(_variance, fits), 1e100)
    plain, rich = (
        min(fits, key=lambda each: each.chi_squared() + price * variance * each.unknowns())
        for price in (PRICE, _DOUBTFUL_PRICE)
    )
    return stretch, plain, rich


def describe(trace: Trace, pole: complex, poles: Complexes, kind: str, through: float) -> Circle:
    stretch, plain, rich = _last_fits(trace, pole, poles)
    figures = _figures(stretch, plain, kind, through)
    spreads = [
        (_figures(stretch, moved, kind, through) - figures) / size
        for moved, size in [*_neighbours(plain), (rich, 1.0)]
    ]
    # A circuit's own frequency is 1/8Q of a linewidth above the real part of its pole.
    least = [(_BIAS + 1 / (8 * figures[1])) / figures[1], _BIAS, _BIAS]
    spreads += list(np.diag(figures * least))
    own = plain.model.poles[0]
    x = own.real + own.imag * np.sinh(np.linspace(-2.6, 2.6, _CURVE_POINTS))
    x = x[np.abs(x) <= 1]
    values = plain.values(x)
    values = np.sqrt(np.abs(values)) + 0j if trace.is_magnitude else values / stretch.phase
    return Circle(figures, np.array(spreads), (stretch.centre + stretch.half * x, values))
