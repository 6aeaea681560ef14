"""From hints to the poles that a trace really holds.

Each hint is fitted in a window of its own, with the poles already known beside it. It is kept only
if it explains far more than a richer background would. Its residual is then searched in turn, which
finds the second pole of a doublet.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes
from .pole_fit import Model, Solution, Window
from .scanning import binned, find_hints, white_noise

# A window reaches this many half-widths to either side, and holds at least so many points.
_REACH, _LEAST_POINTS = 7.0, 25
# Points are averaged down to about this many, while a half-width still spans so many bins.
_TRIAL_BINS, _FINAL_BINS, _BINS_PER_WIDTH = 200, 2000, 12
# Poles whose widths differ by more than this do not move together.
_ALIKE = 6.0
_MOST_FREE, _MOST_FIXED = 6, 12
# A pole must lower χ² by this. Noise does so about once in e^30 tries.
_SIGNIFICANT = 60.0
# A term of the background must lower it by the first, and counts toward the errors at the second.
_WORTHWHILE, _HINTED = 25.0, 6.0
# A pole under another, with less than this share of its height, is that one's distortion: drift
# during the sweep and the analyser's nonlinearity give about 1 %.
_DISTORTION = 0.03
# A true circle is at most this many times the largest magnitude in the trace.
MOST_HEIGHT = 3.0
# No instrument is cleaner than this share of its largest signal.
_NOISE_FLOOR = 1e-7


class Fitted(NamedTuple):
    """A solution, with the frequencies that its x = 0 and x = 1 stand for."""

    solution: Solution
    centre: float
    half_span: float

    def poles(self) -> Complexes:
        return self.centre + self.half_span * self.solution.model.free


def misfit(solution: Solution, width: float) -> tuple[float, float]:
    """The sum of squares, and the variance that it implies, in bins of half a pole's half-width.

    Noise that is correlated over such a length counts in full, and white noise averages down.
    """
    x = solution.window.x
    size = max(1, min(int(0.5 * width * x.size / (x[-1] - x[0])), x.size // 30))
    residuals = binned(solution.residuals, size)
    total = size * float(np.vdot(residuals, residuals).real)
    spare = residuals.size * (2 - solution.window.is_power) - solution.unknowns()
    return total, total / spare if spare > 2 else np.inf


@dataclass
class Search:
    frequency: Array
    s: Complexes
    """Scaled to a largest magnitude of 1."""
    is_magnitude: bool
    delay: float
    poles: list[complex] = field(default_factory=list)
    spikes: list[float] = field(default_factory=list)
    """Where a single point stands out."""

    def __post_init__(self) -> None:
        self.noise = max(white_noise(self.s), _NOISE_FLOOR)

    def run(self) -> None:
        level = self.s * np.exp(2j * np.pi * self.delay * (self.frequency - self.frequency[0]))
        hints = [hint.pole for hint in find_hints(self.frequency, level, self.noise)]
        # A trace that holds little but one resonance is too short for the filters.
        hints.append(complex(self.frequency.mean(), np.ptp(self.frequency) / 5))
        for hint in hints:
            if not any(_is_alike(hint, pole) for pole in self.poles):
                self._grow(hint)
        self._prune()

    def _span(self, pole: complex) -> slice:
        ends = np.searchsorted(self.frequency, pole.real + _REACH * pole.imag * np.array([-1, 1]))
        lacking = max(_LEAST_POINTS - ends[1] + ends[0], 0)
        start = max(min(ends[0] - lacking // 2, self.frequency.size - _LEAST_POINTS), 0)
        return slice(start, max(ends[1], start + _LEAST_POINTS))

    def _pose(
        self, about: complex, moving: list[complex], others: list[complex], bins: int
    ) -> tuple[Window, Model, float, float]:
        """The window about a pole. The free poles are `moving`, then the others of like width."""
        span = self._span(about)
        frequency, s = self.frequency[span], self.s[span]
        centre, half = (frequency[0] + frequency[-1]) / 2, (frequency[-1] - frequency[0]) / 2
        width = max(about.imag, half / _LEAST_POINTS)
        others = sorted(others, key=lambda pole: abs(pole - about))
        free = [
            pole
            for pole in others
            if abs(pole.real - centre) < half and max(pole.imag, 3 * half / s.size) > width / _ALIKE
            if pole.imag < _ALIKE * width
        ][:_MOST_FREE]
        fixed = [pole for pole in others if pole not in free and abs(pole - centre) < 4 * half]
        narrowest = min(pole.imag for pole in (about, *moving, *free))
        size = max(1, min(s.size // bins, int(narrowest / half * s.size / 2 / _BINS_PER_WIDTH)))

        x = (frequency - centre) / half
        if self.is_magnitude:
            # The noise of a squared magnitude grows with the magnitude.
            x, data = binned(x, size), binned(s * s, size)
            smooth = np.convolve(np.pad(data.real, 2, "edge"), np.full(5, 0.2), "valid")
            weights = 1 / np.sqrt(smooth + 0.01 * smooth.max() + self.noise**2)
        else:
            # The mean of a rotating background would shrink, so turn it back after averaging.
            turn = np.exp(2j * np.pi * self.delay * half * x)
            x, data = binned(x, size), binned(s * turn, size)
            data, weights = data * np.exp(-2j * np.pi * self.delay * half * x), np.ones(x.size)
        kept = np.ones(x.size, bool)
        for pole in fixed if size > 1 else ():
            # A bin cannot follow a pole that is much narrower than it.
            if pole.imag < width / _ALIKE:
                kept &= np.abs(x - (pole.real - centre) / half) > 6 * size / s.size
        kept |= kept.sum() < _LEAST_POINTS
        room = max(x.size // 3 - 2 * len(free) - 2 * len(moving) - 3, 0)
        model = Model(
            (np.array(moving + free, complex) - centre) / half,
            (np.array(fixed[: min(_MOST_FIXED, room)], complex) - centre) / half,
            1,
            None if self.is_magnitude else 2 * np.pi * self.delay * half,
        )
        return Window(x[kept], data[kept], weights[kept], self.is_magnitude), model, centre, half

    def _fit(self, about: complex, moving: list[complex], others: list[complex]) -> Fitted | None:
        window, model, centre, half = self._pose(about, moving, others, _TRIAL_BINS)
        if window.x.size < 3 * model.free.size + model.fixed.size + 4:
            return None
        # In a short trace, the resonance itself passes for a delay, so also start from none.
        turns = [model.turn] + [0.0] * bool(0.3 < abs(model.turn or 0) < 20)
        solutions = [window.fit(model._replace(turn=turn)) for turn in turns]
        return Fitted(min(solutions, key=lambda each: np.linalg.norm(each.residuals)), centre, half)

    def _is_real(self, fitted: Fitted, index: int) -> bool:
        """Whether the data need this one of the free poles."""
        solution = fitted.solution
        window, model = solution.window, solution.model
        pole, sizes = model.free[index], np.abs(solution.coefficients)
        if pole.imag > 1.2 or abs(pole.real) > 1 + 2 * pole.imag:
            return False
        rest = np.delete(model.free, index)
        overlap = rest.imag / np.abs(pole - rest.conj())

        like = (rest.imag < _ALIKE * pole.imag) & (overlap > 0.15)
        if np.any(like & (sizes[index] < _DISTORTION * np.delete(sizes[: model.free.size], index))):
            return False
        # Two poles in one place with large, opposite residues imitate a pole of second order.
        if (
            sizes[index] * pole.imag / max(pole.imag, np.diff(window.x).min())
            > MOST_HEIGHT * np.abs(window.data).max()
        ):
            return False
        without = window.fit(model._replace(free=rest, degree=model.degree + 2))
        total, variance = misfit(solution, pole.imag)
        floor = (_NOISE_FLOOR * window.weights.mean()) ** 2
        if misfit(without, pole.imag)[0] - total < _SIGNIFICANT * max(variance, floor):
            return False
        if pole.imag < np.diff(window.x).max() and not self._has_tails(solution, rest, pole):
            self.spikes.append(fitted.centre + fitted.half_span * pole.real)
            return False
        return True

    @staticmethod
    def _has_tails(solution: Solution, rest: Complexes, pole: complex) -> bool:
        """Whether a narrow pole shows at all without the point that is nearest to it."""
        window, model = solution.window, solution.model
        kept = np.arange(window.x.size) != np.argmin(np.abs(window.x - pole))
        less = Window(window.x[kept], window.data[kept], window.weights[kept], window.is_power)
        total, variance = misfit(less.solve(model), 0)
        without = misfit(less.solve(model._replace(free=rest)), 0)[0]
        return without - total > _WORTHWHILE * max(variance, _NOISE_FLOOR**2)

    def _try(self, about: complex, new: list[complex], others: list[complex]) -> Fitted | None:
        """Fit these new poles. If they are all real, they and the others become the known ones."""
        fitted = self._fit(about, new, others)
        if fitted and len(new) == 1 and about == new[0]:
            pole = complex(fitted.poles()[0])
            if not _is_alike(pole, about) and abs(pole - about) < 30 * _REACH * about.imag:
                about = pole  # the hint was off, so take a window that suits the pole
                fitted = self._fit(pole, [pole], others)
        if not (fitted and all(self._is_real(fitted, index) for index in range(len(new)))):
            return None
        start = (
            self._pose(about, new, others, _TRIAL_BINS)[1].free * fitted.half_span + fitted.centre
        )
        moved = start[len(new) :]
        self.poles = [
            *(pole for pole in others if not np.any(np.abs(moved - pole) <= 1e-12 * abs(pole))),
            *fitted.poles().tolist(),
        ]
        return fitted

    def _grow(self, hint: complex) -> None:
        fitted = self._try(hint, [hint], self.poles)
        for _ in range(_MOST_FREE if fitted else 0):
            assert fitted is not None
            solution, pole = fitted.solution, complex(fitted.poles()[0])
            noise = max(white_noise(solution.residuals), _NOISE_FLOOR)
            turn = np.exp(1j * (solution.model.turn or 0) * solution.window.x)
            frequency = fitted.centre + fitted.half_span * solution.window.x
            hints = find_hints(frequency, solution.residuals * turn, noise)[:2]
            if not hints:
                break
            others = [each for each in self.poles if each != pole]
            halves = [pole + side * pole.imag / 2 - 0.3j * pole.imag for side in (-1, 1)]
            attempts = [([hint.pole], self.poles) for hint in hints] + [(halves, others)]
            fitted = next(filter(None, (self._try(pole, *attempt) for attempt in attempts)), None)
            if not fitted:
                break

    def _prune(self) -> None:
        """Drop each pole that, in its own window, the others have made needless."""
        for pole in sorted(self.poles, key=lambda pole: -pole.imag):
            others = [each for each in self.poles if each != pole]
            fitted = self._fit(pole, [pole], others)
            is_real = fitted is not None and self._is_real(fitted, 0)
            self.poles = others + ([complex(fitted.poles()[0])] if fitted and is_real else [])

    def final_fit(self, pole: complex) -> tuple[Fitted, Solution]:
        """With this pole first, and the plainest background that the data allow.

        The second solution has any richer background that they hint at.
        """
        others = [each for each in self.poles if each != pole]
        window, model, centre, half = self._pose(pole, [pole], others, _FINAL_BINS)
        trial = self._fit(pole, [pole], others)
        if trial and model.turn is not None:
            model = model._replace(turn=trial.solution.model.turn)
        turns = [None] if model.turn is None else [None, model.turn]
        solutions = [
            window.fit(model._replace(degree=degree, turn=turn))
            for degree in range(3)
            for turn in turns
        ]
        totals, variances = np.transpose([misfit(each, pole.imag / half) for each in solutions])
        unknowns = min(variances.min(), 1e100) * np.array([each.unknowns() for each in solutions])
        plain, rich = (
            solutions[np.argmin(totals + price * unknowns)] for price in (_WORTHWHILE, _HINTED)
        )
        return Fitted(plain, centre, half), rich


def _is_alike(one: complex, other: complex) -> bool:
    widths = sorted((one.imag, other.imag))
    return abs(one.real - other.real) < widths[1] and widths[1] < 2.2 * widths[0]
