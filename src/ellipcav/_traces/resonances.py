"""Every resonance in a trace, with its Q and their errors."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from .._input.arrays import (
    Array,
    Complexes,
    check_range,
    choice,
    complex_array,
    positive_number,
    real_array,
)
from .._input.named_axes import check_pairing
from .._messages.notices import warn
from .._messages.text import format_frequency, some_of
from .pole_fit import Solution, parameters_of, stacked, with_parameters
from .scanning import cable_delay, strongest
from .search import MOST_HEIGHT, Fitted, Search, misfit

KINDS = ("transmission", "reflection", "notch")
LEAST_POINTS = 12
# A linewidth should hold this many points.
_ENOUGH_POINTS = 4
_CURVE_POINTS = 201
# Ports that take less than this share of the loss leave the unloaded Q near the loaded one.
_WEAK_COUPLING = 0.02
# A shoulder has under this share of its neighbour's height, within so many of its linewidths.
_SHOULDER_HEIGHT, _SHOULDER_REACH = 0.1, 4.0


@dataclass(frozen=True)
class Resonance:
    """One resonance in a trace, from `find_resonances`.

    Attributes
    ----------
    frequency : float
        In Hz.
    loaded_q, unloaded_q : float
        The second is NaN if the resonance is stronger than a passive cavity can give.
    frequency_error, loaded_q_error, unloaded_q_error : float
        Standard errors, from the scatter about the fit and the doubt about its background.
    points : float
        How many points of the trace lie in one linewidth.
    curve : tuple of ndarray
        Frequencies around the resonance, and the fitted trace there.

    Examples
    --------
    >>> import numpy as np, ellipcav as ec
    >>> f = np.linspace(9.99e9, 10.01e9, 401)
    >>> [found] = ec.find_resonances(f, 0.5 / (1 + 2j * 5000 * (f / 1e10 - 1)))
    >>> round(found.loaded_q), round(found.unloaded_q), round(found.points)
    (5000, 10000, 40)
    """

    frequency: float
    loaded_q: float
    unloaded_q: float
    frequency_error: float
    loaded_q_error: float
    unloaded_q_error: float
    points: float
    curve: tuple[Array, Complexes] = field(repr=False, compare=False)


def _coupling(solution: Solution, kind: str, through: float) -> float:
    """The share of the loaded 1/Q that the ports take.

    It follows from the circle's diameter, as in A. P. Gregory, NPL Report MAT 58. A notch that is
    asymmetric counts only the part of its diameter that points at the origin.
    """
    model, coefficients = solution.model, solution.coefficients
    pole, poles = model.free[0], np.concatenate([model.free, model.fixed])
    terms = (
        solution.window.basis(model._replace(turn=None), np.array([pole.real]))[0] * coefficients
    )
    # The background is the polynomial, and any pole so wide that it is flat here.
    is_flat = np.tile(poles.imag > 5 * pole.imag, 1 + solution.window.is_power)
    background = terms[is_flat.size :].sum() + terms[: is_flat.size][is_flat].sum()
    if solution.window.is_power:
        # The squared magnitude swings by twice |terms[0]| about this, as the circle is run through.
        middle = background.real + terms[0].real
        low, high = np.sqrt(np.maximum(middle + np.array([-1, 1]) * abs(terms[0]), 0))
        level = np.sqrt(max(background.real, 1e-300))
        diameter = inward = high - low
        if kind == "transmission":
            diameter = 2 * abs(terms[0]) / (high + low)
    else:
        level, diameter = abs(background), abs(terms[0])
        inward = -(terms[0] * background.conjugate()).real / max(level, 1e-300)
    if kind == "transmission":
        return float(diameter / through)
    return float((diameter / 2 if kind == "reflection" else abs(inward)) / max(level, 1e-300))


def _figures(fitted: Fitted, solution: Solution, kind: str, through: float) -> Array:
    """The frequency, the loaded Q and the coupling."""
    pole = fitted.centre + fitted.half_span * solution.model.free[0]
    return np.array([pole.real, pole.real / (2 * pole.imag), _coupling(solution, kind, through)])


def _spreads(fitted: Fitted, kind: str, through: float) -> Array:
    """The change in each figure along each independent direction of one standard deviation."""
    solution = fitted.solution
    jacobian = stacked(np.hstack([solution.slopes(), solution.basis, 1j * solution.basis]))
    norms = np.maximum(np.linalg.norm(jacobian, axis=0), 1e-300)
    _, singular, directions = np.linalg.svd(jacobian / norms, full_matrices=False)
    widths = 0.0, solution.model.free[0].imag
    deviation = np.sqrt(max(misfit(solution, width)[1] for width in widths))
    parameters, count = parameters_of(solution.model), solution.coefficients.size
    centre, rows = _figures(fitted, solution, kind, through), []
    for value, direction in zip(singular, directions, strict=True):
        if value > 1e-11:
            # A small step gives the slope, whatever the size of the errors.
            step = direction / norms
            size = 1e-5 / max(np.abs(step).max() / min(widths[1], 1), 1e-300)
            change, rest = size * step[: parameters.size], size * step[parameters.size :]
            model = with_parameters(solution.model, parameters + change)
            # A coefficient is its residue over the half-width, and the slopes hold the residue.
            coefficients = solution.coefficients + rest[:count] + 1j * rest[count:]
            coefficients[0] *= widths[1] / model.free[0].imag
            moved = solution._replace(model=model, coefficients=coefficients)
            rows.append(
                (_figures(fitted, moved, kind, through) - centre) * deviation / value / size
            )
    return np.array(rows)


def _describe(
    search: Search, pole: complex, kind: str, through: float, scale: float
) -> tuple[Resonance, float]:
    """The resonance, and its circle's diameter."""
    fitted, richer = search.final_fit(pole)
    solution = fitted.solution
    figures = _figures(fitted, solution, kind, through / scale)
    frequency, loaded, coupling = figures.tolist()
    doubt = _figures(fitted, richer, kind, through / scale) - figures
    spreads = np.vstack([_spreads(fitted, kind, through / scale), doubt])
    by_frequency, by_loaded, by_coupling = spreads.T
    kept = 1 - coupling if coupling < 1 else np.nan
    place = int(np.searchsorted(search.frequency, frequency))
    step = np.diff(search.frequency[max(place - 2, 0) : place + 2]).mean()
    own = solution.model.free[0]
    x = own.real + own.imag * np.sinh(np.linspace(-2.6, 2.6, _CURVE_POINTS))
    x = x[np.abs(x) <= 1]
    values = solution.values(x)
    found = Resonance(
        frequency,
        loaded,
        loaded / kept,
        float(np.linalg.norm(by_frequency)),
        float(np.linalg.norm(by_loaded)),
        float(np.linalg.norm(by_loaded / kept + by_coupling * loaded / kept**2)),
        float(frequency / loaded / step),
        (
            fitted.centre + fitted.half_span * x,
            scale * (np.sqrt(np.abs(values)) + 0j if search.is_magnitude else values),
        ),
    )
    return found, _coupling(solution, "transmission", 1.0)


def _describe_all(
    search: Search, kind: str, through: float, scale: float
) -> list[tuple[Resonance, float]]:
    """A pole that fails in its final fit is dropped, and the others are fitted without it."""
    while True:
        low, high = search.frequency[[0, -1]]
        described = {
            pole: _describe(search, pole, kind, through, scale)
            for pole in search.poles
            if low <= pole.real <= high
        }
        unsure = [pole for pole, (each, _) in described.items() if not _has_width(each)]
        # A circle far larger than the trace, though well sampled, is cancelled by the background.
        false = [
            pole
            for pole, (each, height) in described.items()
            if height > MOST_HEIGHT and each.points > _ENOUGH_POINTS
        ]
        if not unsure + false:
            return list(described.values())
        search.spikes += [pole.real for pole in unsure if described[pole][0].points < 1]
        search.poles = [pole for pole in search.poles if pole not in unsure + false]


def _has_width(found: Resonance) -> bool:
    return found.loaded_q > found.loaded_q_error >= 0


def _without_shoulders(described: list[tuple[Resonance, float]]) -> list[Resonance]:
    """A weak pole close under a strong one is no peak of its own, though the fit needs it."""
    peaks: list[Resonance] = []
    shoulders: list[Resonance] = []
    for weak, height in described:
        is_shoulder = any(
            height < _SHOULDER_HEIGHT * other_height
            and abs(weak.frequency / strong.frequency - 1) * strong.loaded_q < _SHOULDER_REACH
            and weak.loaded_q < 3 * strong.loaded_q
            for strong, other_height in described
        )
        (shoulders if is_shoulder else peaks).append(weak)
    if shoulders:
        warn(
            f"a weak shoulder at {some_of([format_frequency(e.frequency) for e in shoulders])} was "
            "fitted, but is not listed: it may be another mode, or its neighbour's distortion"
        )
    return peaks


def checked_trace(frequency: ArrayLike, s: ArrayLike) -> tuple[Array, Complexes]:
    """In ascending order, without missing points."""
    check_pairing({"frequency": frequency, "s": s})
    hertz, values = real_array("frequency", frequency, "Hz").astype(float), complex_array("s", s)
    if hertz.ndim != 1 or values.shape[:1] != hertz.shape or values.size != hertz.size:
        raise ValueError(
            f"frequency and s must be lists of one length, not of shapes {hertz.shape} and "
            f"{values.shape}; of a network, pass one parameter, as in network.s[:, 1, 0]"
        )
    check_range("frequency", hertz, 0.0, 1e30, "it is in Hz")
    values = values.reshape(-1)
    check_range("abs(s)", np.abs(values), 0.0, 1e100)
    known = ~np.isnan(hertz + values)
    if not known.all():
        warn(f"left out {np.sum(~known):,} points of the trace, which are NaN")
    hertz, place = np.unique(hertz[known], return_inverse=True)
    if hertz.size < LEAST_POINTS:
        raise ValueError(
            f"the trace has {hertz.size} different frequencies, but needs at least {LEAST_POINTS}"
        )
    # Points at one frequency, as where two segments meet, are averaged.
    sums = np.bincount(place, values[known].real) + 1j * np.bincount(place, values[known].imag)
    return hertz, sums / np.bincount(place)


def _report(found: list[Resonance], search: Search, kind: str, through: float) -> None:
    def at(chosen: list[Resonance]) -> str:
        return some_of([format_frequency(each.frequency) for each in chosen])

    if sparse := [each for each in found if each.points < _ENOUGH_POINTS]:
        warn(
            f"too few points at {at(sparse)}: a linewidth holds "
            f"{min(e.points for e in sparse):.2g}, and a sure Q needs {_ENOUGH_POINTS}; sweep more "
            "finely there"
        )
    steps = np.diff(search.frequency).max()
    spikes = {round(f / steps): f for f in search.spikes}.values()
    if lone := [f for f in spikes if all(abs(f - each.frequency) > 2 * steps for each in found)]:
        warn(
            f"a single point stands out at {some_of([format_frequency(f) for f in sorted(lone)])}: "
            "it is a glitch, or a resonance with too few points to fit"
        )
    if strong := [each for each in found if np.isnan(each.unloaded_q)]:
        given = f"kind = {kind!r}" + f" and through = {through:g}" * (kind == "transmission")
        warn(f"no unloaded Q at {at(strong)}: a passive cavity is never so strong with {given}")
    if found and search.is_magnitude and kind != "transmission":
        warn("a magnitude cannot tell under- from over-coupling; the unloaded Q assumes the first")
    coupled = [each for each in found if each.loaded_q < (1 - _WEAK_COUPLING) * each.unloaded_q]
    if coupled and search.is_magnitude:
        warn(
            f"a magnitude cannot tell coupling from leakage or a neighbour, so the unloaded Q at "
            f"{at(coupled)} may be off by more than its error"
        )


def find_resonances(
    frequency: ArrayLike, s: ArrayLike, kind: str = "transmission", through: float = 1.0
) -> list[Resonance]:
    """Every resonance in a trace, with no windows given by hand.

    Each is fitted together with its neighbours, a smooth leakage and the cables' delay.

    Parameters
    ----------
    frequency : array_like
        At least 12 frequencies, in Hz.
    s : array_like
        The complex S21, or S11 for a reflection, for exp(+iωt). Real values are linear magnitudes.
    kind : {"transmission", "reflection", "notch"}
        How the cavity is coupled. It matters only to the unloaded Q, for which a transmission is
        taken to have two equal ports.
    through : float
        The magnitude of S21 of the cables joined with no cavity, for a transmission.

    Returns
    -------
    list of Resonance
        In ascending frequency. A shoulder, with under a tenth of the height of a neighbour within
        four linewidths, is left out.

    Warns
    -----
    ResultWarning
        If a resonance has too few points or no unloaded Q, or a shoulder was left out.

    Examples
    --------
    >>> import numpy as np, ellipcav as ec
    >>> f = np.linspace(9e9, 11e9, 20_001)
    >>> peaks = sum(0.1 / (1 + 2j * q * (f / f0 - 1)) for f0, q in [(9.5e9, 4000), (10.5e9, 8000)])
    >>> s = (peaks + 0.01j) * np.exp(-2j * np.pi * f * 12e-9)  # with leakage and a cable
    >>> [(round(each.frequency, -4), round(each.loaded_q)) for each in ec.find_resonances(f, s)]
    [(9500000000.0, 4000), (10500000000.0, 8000)]
    """
    kind, through = choice("kind", kind, *KINDS), positive_number("through", through)
    hertz, values = checked_trace(frequency, s)
    is_magnitude, scale = not values.imag.any(), float(np.abs(values).max())
    if is_magnitude and values.real.min() < -0.3 * scale:
        raise ValueError(
            f"s is real and reaches {values.real.min():g}, but a magnitude is linear and positive; "
            "convert decibels with 10 ** (s / 20)"
        )
    if not scale:
        return []
    delay, values = 0.0 if is_magnitude else cable_delay(hertz, values), values / scale
    level = values * np.exp(2j * np.pi * delay * (hertz - hertz[0]))
    search = Search(hertz, values, is_magnitude, delay)
    search.run()
    if not is_magnitude and strongest(level.conj()) > strongest(level):
        mirrored = Search(hertz, values.conj(), False, -delay)
        mirrored.run()
        if len(mirrored.poles) > len(search.poles):
            warn("the phase runs as for exp(-iωt), so the trace's complex conjugate was fitted")
            search = mirrored
    found = _without_shoulders(_describe_all(search, kind, through, scale))
    found.sort(key=lambda each: each.frequency)
    _report(found, search, kind, through)
    return found
