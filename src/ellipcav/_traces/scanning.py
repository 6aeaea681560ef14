"""Where a trace may hold a resonance, and how wide: a bank of matched filters at every scale."""

from functools import cache
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes

# A filter spans this many bins to either side, and matches poles of these half-widths in bins.
_REACH = 5
_WIDTHS = 0.8, 1.15
# Complex noise passes this many standard deviations once in e^16, or nine million, tries.
_THRESHOLD = 4.0
# A filter's usual response, from noise or ripple, is its median over this many bins.
_SURROUNDINGS = 121


class Hint(NamedTuple):
    strength: float
    pole: complex


def binned(values: np.ndarray, size: int) -> np.ndarray:
    """Means of so many neighbours. The last few that fill no bin are left out."""
    if size == 1:
        return values
    return values[: len(values) // size * size].reshape(-1, size, *values.shape[1:]).mean(axis=1)


def white_noise(s: Complexes) -> float:
    """The rms noise at one point, from fourth differences, which a smooth trace hardly has."""
    # They have 70 times the variance, and the median of |z|² is ln 2 times its mean.
    return float(np.median(np.abs(np.diff(s, 4)))) / np.sqrt(70 * np.log(2))


def cable_delay(frequency: Array, s: Complexes) -> float:
    """The delay of the background, as the peak of the impulse response of the phase alone."""
    step = (frequency[-1] - frequency[0]) / (frequency.size - 1)
    phasors = s / np.maximum(np.abs(s), 3 * white_noise(s) + 1e-300)
    even = np.interp(frequency[0] + step * np.arange(s.size), frequency, phasors)
    padded = 1 << (8 * s.size).bit_length()
    return float(np.fft.fftfreq(padded, step)[np.argmax(np.abs(np.fft.ifft(even, padded)))])


@cache
def _filters() -> list[Complexes]:
    """Each is a pole's response, less all that a cubic background could give."""
    x = np.arange(-_REACH, _REACH + 1.0)
    background = np.linalg.qr(np.vander(x, 4))[0]
    poles = [1 / (x - 1j * width) for width in _WIDTHS]
    rests = [pole - background @ (background.T @ pole) for pole in poles]
    return [rest / np.linalg.norm(rest) for rest in rests]


def _responses(s: Complexes) -> list[tuple[int, float, Array]]:
    """For each scale: the bin's size, the half-width in points, and the response at each bin."""
    found, size = [], 1
    while s.size > _REACH:
        # An odd reflection continues the background, so that an end is no step.
        padded = np.pad(s, _REACH, mode="reflect", reflect_type="odd")
        for width, taps in zip(_WIDTHS, _filters(), strict=True):
            found.append((size, width * size, np.abs(np.correlate(padded, taps)) * np.sqrt(size)))
        s, size = binned(s, 2), 2 * size
    return found


def strongest(s: Complexes) -> float:
    return max(response.max() for *_, response in _responses(s))


def find_hints(frequency: Array, s: Complexes, noise: float) -> list[Hint]:
    """The responses that stand out, and exceed their neighbours in place and in scale."""
    from scipy import ndimage

    scales, hints = _responses(s), []
    tops = [ndimage.maximum_filter1d(response, 5) for *_, response in scales]
    for index, (size, width, response) in enumerate(scales):
        places = np.flatnonzero((response == tops[index]) & (response > _THRESHOLD * noise))
        for other in {max(index - 1, 0), min(index + 1, len(scales) - 1)}:
            there = np.minimum(
                (places * size + size // 2) // scales[other][0], tops[other].size - 1
            )
            places = places[response[places] >= tops[other][there]]
        for place in places.tolist():
            near = response[max(place - _SURROUNDINGS // 2, 0) : place + _SURROUNDINGS // 2]
            if near.size < _SURROUNDINGS // 2 or response[place] > _THRESHOLD * np.median(near):
                middle = min(place * size + size // 2, frequency.size - 1)
                step = np.diff(frequency[max(middle - 1, 0) : middle + 2]).mean()
                hints.append(Hint(response[place], complex(frequency[middle], width * step)))
    return sorted(hints, key=lambda hint: -hint.strength)
