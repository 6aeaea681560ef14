"""From hints to the poles that a trace holds, and the features that they leave unexplained."""

import numpy as np

from .._input.arrays import Complexes
from .pole_fit import Solution
from .scanning import find_hints, white_noise
from .selection import PRICE, cost, first_fits, select, with_echo
from .stretch import REACH, Stretch, Trace

# A pole is judged in a stretch whose place is within this factor of its width.
_ALIKE = 3.0
# A stretch with more poles than this is far wider than they are, and too slow to fit.
_MOST_KNOWN, _MOST_TWINS = 40, 4
# A feature is reported if it is this many times the noise and this share of the swing.
_STANDS_OUT, _FLAW = 5.0, 0.01


def _is_near(poles: Complexes, place: complex, half_widths: float, ratio: float) -> np.ndarray:
    return (np.abs(poles.real - place.real) < half_widths * place.imag) & (
        np.abs(np.log(poles.imag / place.imag)) < np.log(ratio)
    )


def hints_of(trace: Trace) -> list[complex]:
    """Strongest first. The last are for a resonance that fills a segment, and so has no tails."""
    noise = max(white_noise(trace.level()), trace.least_noise)
    low, high = trace.frequency[trace.seams[:-1]], trace.frequency[trace.seams[1:] - 1]
    whole = (low + high) / 2 + 0.2j * (high - low)
    return [*find_hints(trace.frequency, trace.level(), noise), *whole.tolist()]


def _examine(trace: Trace, place: complex, known: Complexes) -> tuple[Complexes, Complexes]:
    """The known poles, with those about this place chosen anew, and hints of poles farther off."""
    stretch = Stretch(trace, place, known)
    if stretch.known.size > _MOST_KNOWN:
        return known, known[:0]
    # A pole that is narrower than the points' spacing gets a stretch of the least size.
    width = max(place.imag, stretch.half / REACH / _ALIKE * 1.01)

    def is_own(poles: Complexes) -> np.ndarray:
        widened = poles.real + 1j * np.maximum(poles.imag, stretch.half / REACH / _ALIKE)
        return _is_near(widened, complex(place.real, width), REACH / 2, _ALIKE)

    start = stretch.model(is_own(stretch.known))
    # A twin beside each other pole lets it move a little, so that no new pole makes up its error.
    inside = start.fixed[(np.abs(start.fixed.real) < 1) & (start.fixed.imag < 0.5)][:_MOST_TWINS]
    start = start._replace(fixed=np.append(start.fixed, inside + 0.05 * inside.imag))
    best, _ = select(stretch.flawed, start)
    found = stretch.to_hertz(best.model.poles)
    return np.append(known[~is_own(known)], found[is_own(found)]), found[~is_own(found)]


def find_poles(trace: Trace, hints: list[complex]) -> Complexes:
    """Narrow ones come first, since a broad one is a smooth background to them."""
    poles, visited, waiting = np.empty(0, complex), np.empty(0, complex), list(hints)
    while waiting:
        place = waiting.pop(int(np.argmin(np.imag(waiting))))
        if not (_is_near(visited, place, 1.5, 2.0).any() or _is_near(poles, place, 1.5, 4.0).any()):
            visited = np.append(visited, place)
            poles, others = _examine(trace, place, poles)
            waiting += [each for each in others.tolist() if _touches(trace, each)]
    # Judge each again, now that its neighbours are known.
    for place in np.sort(poles).tolist():
        is_alone = np.sum(np.abs(poles - place) < 3 * REACH * (place.imag + poles.imag)) < 2
        if not (is_alone and _is_near(visited, place, 1.5, 2.0).any()):
            poles, _ = _examine(trace, place, poles)
    return poles


def _touches(trace: Trace, pole: complex) -> bool:
    low, high = trace.frequency[[0, -1]]
    return low - REACH * pole.imag < pole.real < high + REACH * pole.imag


def without_alias(trace: Trace) -> Trace:
    """Coarse steps fix the delay only up to multiples of their inverse. Fine ones settle that."""
    steps = np.sort(np.diff(trace.frequency))
    coarse = steps[np.searchsorted(np.cumsum(steps), steps.sum() / 2)]
    if trace.is_magnitude or trace.seams.size > 2 or coarse < 2 * steps[steps.size // 50]:
        return trace
    least = trace.delay - np.rint(trace.delay * coarse) / coarse
    place = hints_of(trace._replace(delay=least))[0]
    wide = complex(place.real, max(place.imag, coarse))
    delays = [trace.delay, *(least + k / coarse for k in (0, 1, -1, 2, -2, 3))]
    misfits = []
    for delay in delays:
        stretch = Stretch(trace._replace(delay=delay), wide, np.array([place]))
        misfits.append(stretch.flawed.fit(stretch.model(np.ones(1, bool))).chi_squared())
    is_good = np.array(misfits) < 1.5 * min(misfits) + PRICE
    return trace._replace(delay=min(np.array(delays)[is_good].tolist(), key=abs))


def is_mirrored(trace: Trace, place: complex) -> bool:
    """Whether the complex conjugate explains the feature at this place better."""
    fits = []
    for each in (trace, trace.conjugate()):
        stretch = Stretch(each, place, np.empty(0, complex))
        fits.append(select(stretch.flawed, stretch.model(np.empty(0, bool))))
    scatter = min(scatter for _, scatter in fits)
    return cost(fits[1][0], scatter) < cost(fits[0][0], scatter) - PRICE


def with_background(stretch: Stretch, is_free: np.ndarray) -> Solution:
    """The known poles on a parabola, with any ripple that is worth its price."""
    points, model = stretch.flawed, stretch.model(is_free)
    fits = [points.fit(each.model) for each in first_fits(points, model._replace(degree=2))]
    best = min(fits, key=Solution.chi_squared)
    for _ in range(2):
        for echoed in map(points.fit, with_echo(best) if best.spare() > 8 else ()):
            scatter = max(echoed.scatter(), 1.0)
            best = min(best, echoed, key=lambda each: cost(each, scatter))
    return best


def unexplained(trace: Trace, places: list[complex], poles: Complexes) -> list[float]:
    """Where the poles, on an ordinary background, leave a feature that stands out."""
    found: list[complex] = []
    for place in sorted(places, key=np.imag):
        stretch = Stretch(trace, place, poles)
        if stretch.known.size > _MOST_KNOWN:
            continue
        points = stretch.white
        solution = with_background(stretch, _is_near(stretch.known, place, REACH, _ALIKE))
        misfit = solution.residuals / solution.points.weights
        if not stretch.known.size and stretch.is_deep():
            misfit = stretch.swing  # a background does not swing so far
        weights = np.convolve(points.weights**2, np.ones(5), "same")
        mean = np.abs(np.convolve(misfit * points.weights**2, np.ones(5), "same")) / weights
        flaws = _FLAW * np.maximum(stretch.swing.max(), stretch.size / _STANDS_OUT)
        excess = mean / np.sqrt(2 / weights + flaws**2)
        if excess.max() > _STANDS_OUT:
            hertz = stretch.centre + stretch.half * points.x[np.argmax(excess)]
            if all(abs(hertz - each.real) > 2 * max(each.imag, place.imag) for each in found):
                found.append(complex(hertz, place.imag))
    return sorted(each.real for each in found)
