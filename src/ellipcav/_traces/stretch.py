"""The part of a trace about one place, averaged into bins, with the noise of each."""

from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes
from .pole_fit import Model, Points
from .scanning import MOST_RIPPLE, white_noise

# A stretch reaches this many half-widths to either side, and holds at least so many points.
REACH, _LEAST_POINTS = 8.0, 25
# Real traces differ from any model by this share of their swing, from drift during the sweep, the
# analyser's nonlinearity and imperfect calibration. The error changes so often along a stretch,
# which is once in a linewidth, and is nowhere less than for this share of the largest swing.
IMPERFECTION, _CHANGES, _LEAST_SWING = 0.015, 8, 0.1
# There are so many bins in all, and so many more for each factor e of distance from a pole.
_EVEN_BINS, _BINS_NEAR_POLE = 48, 4
# A pole farther off than this, in half stretches, is part of the smooth background.
_NEAR = 3.0


class Trace(NamedTuple):
    frequency: Array
    s: Complexes
    """Scaled to a largest magnitude of 1."""
    is_magnitude: bool
    delay: float
    least_noise: float
    seams: np.ndarray
    """The index at which each segment of the sweep starts, and then the number of points."""

    def level(self, part: slice = slice(None)) -> Complexes:
        """Without the cables' delay."""
        return self.s[part] * np.exp(
            2j * np.pi * self.delay * (self.frequency[part] - self.frequency[0])
        )

    def conjugate(self) -> "Trace":
        return self._replace(s=self.s.conj(), delay=-self.delay)

    def part_about(self, place: complex) -> slice:
        """Within the nearest segment."""
        inner = self.seams[1:-1]
        middles = (self.frequency[inner - 1] + self.frequency[inner]) / 2
        first, stop = self.seams[np.searchsorted(middles, place.real) :][:2]
        reach = place.real + REACH * place.imag * np.array([-1, 1])
        low, high = np.clip(np.searchsorted(self.frequency, reach), first, stop)
        lacking = max(_LEAST_POINTS - high + low, 0)
        start = max(min(low - lacking // 2, stop - _LEAST_POINTS), first)
        return slice(start, max(high, start + _LEAST_POINTS))


def seams_of(frequency: Array) -> np.ndarray:
    """A segment ends at a gap that is far wider than the _LEAST_POINTS on either side of it."""
    spans = frequency[_LEAST_POINTS - 1 :] - frequency[: 1 - _LEAST_POINTS]
    starts = np.arange(_LEAST_POINTS, spans.size)
    gaps = frequency[starts] - frequency[starts - 1]
    is_seam = gaps > 4 * np.maximum(spans[starts], spans[starts - _LEAST_POINTS])
    return np.concatenate([[0], starts[is_seam], [frequency.size]])


class Stretch:
    """`place` is a pole, or a guess at one. `fineness` multiplies the number of bins."""

    def __init__(self, trace: Trace, place: complex, known: Complexes, fineness: int = 1) -> None:
        part = trace.part_about(place)
        frequency, s = trace.frequency[part], trace.level(part)
        self.centre, self.half = (frequency[0] + frequency[-1]) / 2, np.ptp(frequency) / 2
        self.turn = None if trace.is_magnitude else 2 * np.pi * trace.delay * self.half
        self.known = known[np.abs(known - self.centre) < _NEAR * self.half + known.imag]
        x = (frequency - self.centre) / self.half

        narrow = self.to_x(np.append(self.known, place))
        progress = _EVEN_BINS / 2 * x
        for pole in narrow[(np.abs(narrow.real) < 1.2) & (narrow.imag < 1)]:
            progress += _BINS_NEAR_POLE * np.arcsinh((x - pole.real) / pole.imag)
        starts = np.flatnonzero(np.diff(np.floor(fineness * progress), prepend=-np.inf))
        counts = np.diff(starts, append=x.size)

        def means(values: np.ndarray) -> np.ndarray:
            return np.add.reduceat(values, starts) / counts

        noise = max(white_noise(s), trace.least_noise)
        in_a_change = np.maximum(2 / _CHANGES / means(np.gradient(x)), 1)
        x, data = means(x), means(s * s if trace.is_magnitude else s)
        self.size = np.abs(data)
        self.swing = np.abs(data - np.interp(x, x[[0, -1]], data[[0, -1]]))
        variance = np.full(x.size, noise**2)
        if trace.is_magnitude:
            variance *= 4 * np.convolve(np.pad(self.size, 2, "edge"), np.full(5, 0.2), "valid")
            variance += 0.01 * variance.max()
        else:
            data = data * np.exp(-1j * (self.turn or 0) * x)
        flaws = IMPERFECTION * np.maximum(self.swing, _LEAST_SWING * self.swing.max())
        parts = counts * (2 - trace.is_magnitude)
        self.white = Points(x, data, np.sqrt(parts / variance), trace.is_magnitude)
        self.flawed = self.white._replace(
            weights=np.sqrt(parts / (variance + in_a_change * flaws**2))
        )
        # The phase by which the data differ from the trace's own.
        self.phase = np.exp(2j * np.pi * trace.delay * (self.centre - trace.frequency[0]))

    def is_deep(self) -> bool:
        """Whether the magnitude strays from a straight line by more than ripple would."""
        chord = np.interp(self.white.x, self.white.x[[0, -1]], self.size[[0, -1]])
        return bool(np.abs(self.size - chord).max() > MOST_RIPPLE * self.size.max())

    def to_x(self, poles: Complexes) -> Complexes:
        return (poles - self.centre) / self.half

    def to_hertz(self, poles: Complexes) -> Complexes:
        return self.centre + self.half * poles

    def model(self, is_free: np.ndarray) -> Model:
        """With the known poles, a straight background and the delay of the whole trace."""
        poles = self.to_x(self.known)
        return Model(poles[is_free], poles[~is_free], np.empty(0), 1, self.turn)
