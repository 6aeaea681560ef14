"""How many poles a stretch holds.

One criterion decides, C. L. Mallows's (Technometrics 15, 661, 1973) with a higher price. The best
model has the least

    χ² / scatter + the price of its terms.

χ² counts the trace's imperfection as noise. `scatter` is 1 unless even the closest fit leaves
more than that noise. Terms are added greedily while they lower χ², and then taken away or
exchanged while that lowers the criterion.
"""

from collections.abc import Iterator

import numpy as np

from .pole_fit import Model, Points, Solution, echo_shapes, pole_shapes

# For one unknown. A pole has four, and noise lowers χ² by their price about once in e^20 tries.
PRICE = 12.0
# An echo or a bend in the background can imitate a broad pole, and is preferred where both fit. A
# slope or a delay is to be expected.
_POLE, _BEND, _SLOPE = 48.0, 44.0, 6.0
# A new term is fitted in full if it lowers χ² by this much at its start.
_PROMISING = 16.0
# No background imitates a lone pole that is narrower than this, in half stretches.
_BROAD = 0.2
_MOST_NEW_TERMS, _LEAST_SPARE = 8, 4
# The starts for a new term. The poles lie a half-width apart, for each of these half-widths.
_POLES = np.concatenate(
    [np.arange(-1 - width, 1 + 1.5 * width, width) + 1j * width for width in 0.5 ** np.arange(6)]
)
_ECHOES = np.concatenate([np.arange(-30, -1, 1.0), np.arange(2, 31, 1.0)])


def cost(solution: Solution, scatter: float) -> float:
    poles, _, echoes, degree, turn = solution.model
    bends, slopes = echoes.size + max(degree - 1, 0), (degree > 0) + (turn is not None)
    price = _POLE * poles.size + _BEND * bends + _SLOPE * slopes
    return solution.chi_squared() / scatter + price


def _best_start(solution: Solution, shapes: np.ndarray) -> int | None:
    """The column that lowers χ² most, to first order in the other terms' movement, if it is worth
    a full fit."""
    points, turn = solution.points, solution.model.turn or 0
    columns = shapes * (points.weights * np.exp(-1j * turn * points.x))[:, None]
    slopes = np.linalg.qr(solution.unexplained(solution.slopes()[:, : solution.model.poles.size]))[
        0
    ]
    rest = solution.unexplained(columns)
    rest -= slopes @ (slopes.conj().T @ rest)
    sizes = np.linalg.norm(rest, axis=0) + 1e-6 * np.linalg.norm(columns, axis=0)
    gains = (np.abs(solution.residuals.conj() @ rest) / sizes) ** 2
    return int(np.argmax(gains)) if gains.max() > _PROMISING else None


def _with_pole(solution: Solution) -> Iterator[Model]:
    if (best := _best_start(solution, pole_shapes(solution.points.x, _POLES))) is not None:
        yield solution.model._replace(poles=np.append(solution.model.poles, _POLES[best]))


def with_echo(solution: Solution) -> Iterator[Model]:
    if (best := _best_start(solution, echo_shapes(solution.points.x, _ECHOES))) is not None:
        yield solution.model._replace(echoes=np.append(solution.model.echoes, _ECHOES[best]))


def first_fits(points: Points, model: Model) -> list[Solution]:
    """In a short trace the resonance itself passes for a delay, so also start from none."""
    turns = [model.turn] + [0.0] * bool(0.3 < abs(model.turn or 0) < 20)
    solve = points.fit if model.poles.size else points.solve
    return [solve(model._replace(turn=turn)) for turn in turns]


def _growth(points: Points, model: Model) -> list[Solution]:
    path = first_fits(points, model)
    last = list(path)
    for _ in range(_MOST_NEW_TERMS):
        if last[0].spare() < 4 + _LEAST_SPARE:
            break
        grown = [points.fit(new) for each in last for new in (*_with_pole(each), *with_echo(each))]
        if not grown:
            break
        path += grown
        best = min(grown, key=lambda each: cost(each, 1.0))
        if best.chi_squared() > min(each.chi_squared() for each in last) - 2 * PRICE:
            break
        last = [best]
    return path


def _neighbours(solution: Solution) -> Iterator[Model]:
    model, points = solution.model, solution.points
    for index in range(model.poles.size):
        fewer = model._replace(poles=np.delete(model.poles, index))
        yield fewer
        if model.poles[index].imag > _BROAD or model.poles.size > 1:
            yield fewer._replace(degree=model.degree + 1)
            yield from with_echo(points.solve(fewer))
    for index in range(model.echoes.size):
        yield model._replace(echoes=np.delete(model.echoes, index))
    if model.degree:
        yield model._replace(degree=model.degree - 1)
    if solution.spare() >= 2 + _LEAST_SPARE and solution.chi_squared() > _SLOPE:
        yield model._replace(degree=model.degree + 1)
    if model.turn is not None and abs(model.turn) < 2:
        yield model._replace(turn=None)


def select(points: Points, start: Model) -> tuple[Solution, float]:
    """The best model, and the scatter."""
    path = _growth(points, start)
    scatter = max(min(each.scatter() for each in path), 1.0)
    best = min(path, key=lambda each: cost(each, scatter))
    while True:
        rivals = (points.fit(model) for model in _neighbours(best))
        rival = min(rivals, key=lambda each: cost(each, scatter), default=best)
        if cost(rival, scatter) >= cost(best, scatter):
            return best, scatter
        best = rival
