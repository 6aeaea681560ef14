"""Where a trace may hold a resonance, and how wide: a bank of matched filters at every scale."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array, Complexes

# A filter spans this many bins to either side, and matches poles of these half-widths in bins.
_REACH = 5
_WIDTHS = 0.8, 1.15
# Complex noise passes this many standard deviations once in e^16, or nine million, tries.
_THRESHOLD = 4.0
# A filter's usual response, from noise or ripple, is its lowest fifth over this many bins. For
# noise, a hint at the threshold is seven times that.
_SURROUNDINGS, _OVER_USUAL = 121, 7.0
# Cables ripple the magnitude by less than this share of it.
MOST_RIPPLE = 0.25
# No instrument is cleaner than this share of its largest signal.
_NOISE_FLOOR = 1e-7
# The grid on which an uneven sweep's delay is found has at most so many points.
_MOST_GRID = 1 << 19


def white_noise(s: Complexes) -> float:
    """The rms noise at one point, from fourth differences, which a smooth trace hardly has."""
    # They have 70 times the variance. The rest is the median size of a real or complex deviate.
    median = np.sqrt(np.log(2)) if s.imag.any() else 0.6745
    return float(np.median(np.abs(np.diff(s, 4))) / (np.sqrt(70) * median))


def least_noise(s: Complexes) -> float:
    """An analyser's smoothing hides noise from neighbouring points, but not from longer means."""
    if s.size < 16 * 25:
        return _NOISE_FLOOR
    short, long = (
        white_noise(s[: s.size // run * run].reshape(-1, run).mean(axis=1)) * run**0.5
        for run in (8, 16)
    )
    # The two agree if they measure noise, and are far apart if they measure the trace's own shape.
    is_smoothed = long < 2 * short and short > 1.5 * white_noise(s)
    return max(_NOISE_FLOOR, is_smoothed * max(short, long))


def cable_delay(frequency: Array, s: Complexes) -> float:
    """The delay of the background, as the peak of the impulse response of the phase alone."""
    steps = np.diff(frequency)
    # Each point counts for its share of the sweep, since fine segments lie on the resonances.
    shares = np.minimum(np.append(steps, steps[-1]), np.append(steps[0], steps))
    step = max(np.quantile(steps, 0.25), np.ptp(frequency) / max(_MOST_GRID, s.size))
    places = np.rint((frequency - frequency[0]) / step).astype(int)
    grid = np.zeros(
        1 << int(min(8 * places[-1], max(places[-1], _MOST_GRID))).bit_length(), complex
    )
    np.add.at(grid, places, shares * s / np.maximum(np.abs(s), 3 * white_noise(s) + 1e-300))
    return float(np.fft.fftfreq(grid.size, step)[np.argmax(np.abs(np.fft.ifft(grid)))])


def find_glitches(frequency: Array, s: Complexes, noise: float) -> NDArray[np.intp]:
    """The points that stand far off a curve on which both their neighbours lie."""
    # Each point's distance from the cubic through four neighbours, which has 1.4 times the noise.
    # A glitch puts -2/3 of its own into each neighbour's, but a pole's tails add to that.
    off = np.diff(s, 4) / 6
    size, sides = np.abs(off[1:-1]), np.array([off[:-2], off[2:]])
    tails = np.abs(sides + 2 / 3 * off[1:-1]).max(axis=0)
    is_peak = size > np.maximum(np.abs(sides).max(axis=0), 2 * _THRESHOLD * noise)
    found = 3 + np.flatnonzero(is_peak & (tails < 0.05 * size + 3 * noise))
    steps = np.diff(frequency[found[:, None] + np.arange(-3, 4)])
    return found[steps.max(axis=1) < 1.5 * steps.min(axis=1)]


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
        s, size = (s[:-1:2] + s[1::2]) / 2, 2 * size
    return found


def strongest(s: Complexes) -> float:
    return max(response.max() for *_, response in _responses(s))


def find_hints(frequency: Array, s: Complexes, noise: float) -> list[complex]:
    """The responses that stand out, and exceed their neighbours in place and in scale.

    Each is a guess at a pole, and the strongest comes first.
    """
    from scipy import ndimage

    scales, hints, level = _responses(s), [], np.median(np.abs(s))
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
            middle = min(place * size + size // 2, frequency.size - 1)
            usual = min(_OVER_USUAL * np.quantile(near, 0.2), MOST_RIPPLE * level * size**0.5)
            if near.size < _SURROUNDINGS // 2 or response[place] > usual:
                step = np.median(np.diff(frequency[max(middle - size - 1, 0) : middle + size + 2]))
                hints.append((response[place], complex(frequency[middle], width * step)))
    return [pole for _, pole in sorted(hints, key=lambda hint: -hint[0])]
