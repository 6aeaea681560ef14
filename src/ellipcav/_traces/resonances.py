"""Every resonance in a trace, with its Q and their errors."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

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
from .._input.wrapped_numbers import AMPLITUDE
from .._messages.notices import warn
from .._messages.text import brief, format_frequency, some_of
from .circle import describe
from .scanning import cable_delay, find_glitches, least_noise, strongest, white_noise
from .search import find_poles, hints_of, is_mirrored, unexplained, without_alias
from .stretch import Trace, seams_of

KINDS = ("transmission", "reflection", "notch")
LEAST_POINTS = 12
# A linewidth should hold this many points.
_ENOUGH_POINTS = 4
# Ports that take less than this share of the loss leave the unloaded Q near the loaded one.
_WEAK_COUPLING = 0.02


class _Unchosen(str):
    """A default that can be told from the same text given by the caller."""


DEFAULT_KIND = _Unchosen("transmission")


@dataclass(frozen=True)
class Resonance:
    """One resonance in a trace, from `find_resonances`.

    Attributes
    ----------
    frequency : float
        In Hz.
    loaded_q, unloaded_q : float
        The second is NaN if the resonance is stronger than a passive cavity can give.
    coupling_q : float
        Of all the ports together, so that 1/loaded_q = 1/unloaded_q + 1/coupling_q. It is NaN
        where `unloaded_q` is.
    frequency_error, loaded_q_error, unloaded_q_error, coupling_q_error : float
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
    >>> round(found.loaded_q), round(found.unloaded_q), round(found.coupling_q)
    (5000, 10000, 10000)
    """

    frequency: float
    loaded_q: float
    unloaded_q: float
    frequency_error: float
    loaded_q_error: float
    unloaded_q_error: float
    points: float
    curve: tuple[Array, Complexes] = field(repr=False, compare=False)
    coupling_q: float = np.nan
    coupling_q_error: float = np.nan

    def __repr__(self) -> str:
        figures = (
            f"{name}={brief(getattr(self, name))}"
            for name in ("loaded_q", "unloaded_q", "coupling_q")
        )
        return f"Resonance(frequency={self.frequency:.10g}, {', '.join(figures)})"

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of format 2 has no coupling Q, and too little to find its error."""
        ports = 1 / state["loaded_q"] - 1 / state["unloaded_q"]
        self.__dict__.update({"coupling_q": 1 / ports if ports else np.inf} | state)


def _resonance(
    trace: Trace, pole: complex, poles: Complexes, kind: str, through: float, scale: float
) -> Resonance:
    figures, spreads, (hertz, curve) = describe(trace, pole, poles, kind, through / scale)
    frequency, loaded, coupling = figures.tolist()
    by_frequency, by_loaded, by_coupling = spreads.T
    coupling = max(coupling, 1e-100) if coupling < 1 else np.nan
    kept = 1 - coupling
    place = int(np.searchsorted(trace.frequency, frequency))
    step = np.median(np.diff(trace.frequency[max(place - 2, 0) : place + 2]))
    return Resonance(
        frequency,
        loaded,
        loaded / kept,
        float(np.linalg.norm(by_frequency)),
        float(np.linalg.norm(by_loaded)),
        float(np.linalg.norm(by_loaded + by_coupling * loaded / kept)) / kept,
        float(frequency / loaded / step),
        (hertz, scale * curve),
        loaded / coupling,
        float(np.linalg.norm(by_loaded - by_coupling * loaded / coupling)) / coupling,
    )


def _is_sure(found: Resonance, pole: complex, span: float) -> bool:
    """Whether Q is four times its error, the last fit has stayed with the pole, and the sweep spans
    half a linewidth. Drift can imitate a pole that fails these."""
    last = complex(found.frequency, found.frequency / (2 * found.loaded_q))
    has_stayed = abs(last - pole) < min(last.imag, pole.imag) * 2
    return has_stayed and last.imag < span and found.loaded_q > 4 * found.loaded_q_error


def _is_dip(found: Resonance) -> bool:
    frequency, level = found.curve[0], np.abs(found.curve[1])
    return bool(np.interp(found.frequency, frequency, level) < min(level[0], level[-1]))


def checked_trace(frequency: ArrayLike, s: ArrayLike) -> tuple[Array, Complexes]:
    """In ascending order, without missing points."""
    check_pairing({"frequency": frequency, "s": s})
    hertz = real_array("frequency", frequency, "Hz").astype(float)
    values = complex_array("s", s, AMPLITUDE)
    if hertz.ndim != 1 or values.shape[:1] != hertz.shape or values.size != hertz.size:
        raise ValueError(
            f"frequency and s must be lists of the same length, not of shapes {hertz.shape} and "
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


def _at(frequencies: Iterable[float]) -> str:
    return some_of([format_frequency(each) for each in sorted(frequencies)])


def _prepared(hertz: Array, s: Complexes) -> tuple[Trace, list[complex]]:
    """Without its glitches and with the usual sign of phase, and the hints of its poles."""
    is_magnitude = not s.imag.any()
    delay = 0.0 if is_magnitude else cable_delay(hertz, s)
    trace = Trace(hertz, s, is_magnitude, delay, 0.0, seams_of(hertz))
    level = trace.level()
    trace = trace._replace(least_noise=least_noise(level))
    glitches = find_glitches(hertz, level, max(white_noise(level), trace.least_noise))
    if 0 < glitches.size <= hertz.size - LEAST_POINTS:
        warn(
            f"left out a single point that stands out at {_at(hertz[glitches])}: it is a glitch, "
            "or a resonance with too few points to fit"
        )
        hertz, s = np.delete(hertz, glitches), np.delete(s, glitches)
        trace = trace._replace(frequency=hertz, s=s, seams=seams_of(hertz))
    trace = without_alias(trace)
    level = trace.level()
    if not is_magnitude and strongest(level.conj()) > strongest(level):
        hints = hints_of(trace.conjugate())
        if is_mirrored(trace, hints[0]):
            warn("the phase runs as for exp(-iωt), so the trace's complex conjugate was fitted")
            return trace.conjugate(), hints
    return trace, hints_of(trace)


def _warn_of_limits(found: list[Resonance], is_magnitude: bool, kind: str, through: float) -> None:
    def at(chosen: list[Resonance]) -> str:
        return _at(each.frequency for each in chosen)

    if sparse := [each for each in found if each.points < _ENOUGH_POINTS]:
        warn(
            f"too few points at {at(sparse)}: a linewidth holds "
            f"{min(e.points for e in sparse):.2g}, and a sure Q needs {_ENOUGH_POINTS}; sweep more "
            "finely there"
        )
    if strong := [each for each in found if np.isnan(each.unloaded_q)]:
        given = f"kind = {kind!r}" + f" and through = {through:g}" * (kind == "transmission")
        warn(f"no unloaded Q at {at(strong)}: a passive cavity is never so strong with {given}")
    if found and is_magnitude and kind != "transmission":
        warn("a magnitude cannot tell under- from over-coupling; the unloaded Q assumes the first")
    coupled = [each for each in found if each.loaded_q < (1 - _WEAK_COUPLING) * each.unloaded_q]
    if coupled and is_magnitude:
        warn(
            f"a magnitude cannot tell coupling from leakage or a neighbour, so the unloaded Q at "
            f"{at(coupled)} may be off by more than its error"
        )


def find_resonances(
    frequency: ArrayLike, s: ArrayLike, kind: str = DEFAULT_KIND, through: float = 1.0
) -> list[Resonance]:
    """Every resonance in a trace, with no windows given by hand.

    Each is fitted together with its neighbours, a smooth leakage and the cables' delay.

    Parameters
    ----------
    frequency : array_like
        At least 12 frequencies, in Hz.
    s : array_like
        The complex S21, or S11 for a reflection, for exp(+iωt). Real values are linear magnitudes.
        A quantity in dB is taken as an amplitude: 20 log10 of the magnitude.
    kind : {"transmission", "reflection", "notch"}
        How the cavity is coupled. It matters only to the unloaded and the coupling Q. A
        transmission is taken to have two equal ports. Dips get a warning unless you give a kind.
    through : float
        The magnitude of S21 of the cables joined with no cavity, for a transmission.

    Returns
    -------
    list of Resonance
        In ascending frequency.

    Warns
    -----
    ResultWarning
        If a resonance has too few points or no unloaded Q, or if the trace has a feature that the
        list does not explain, such as a bent dip.

    Examples
    --------
    >>> import numpy as np, ellipcav as ec
    >>> f = np.linspace(9e9, 11e9, 20_001)
    >>> peaks = sum(0.1 / (1 + 2j * q * (f / f0 - 1)) for f0, q in [(9.5e9, 4000), (10.5e9, 8000)])
    >>> s = (peaks + 0.01j) * np.exp(-2j * np.pi * f * 12e-9)  # with leakage and a cable
    >>> [(round(each.frequency, -4), round(each.loaded_q)) for each in ec.find_resonances(f, s)]
    [(9500000000.0, 4000), (10500000000.0, 8000)]
    """
    chosen = choice("kind", kind, *KINDS)
    through = positive_number("through", through, AMPLITUDE)
    hertz, values = checked_trace(frequency, s)
    is_magnitude, scale = not values.imag.any(), float(np.abs(values).max())
    if is_magnitude and values.real.min() < -0.3 * scale:
        raise ValueError(
            f"s is real and reaches {values.real.min():g}, but a magnitude is linear and positive; "
            "convert decibels with 10 ** (s / 20)"
        )
    if not scale:
        return []
    trace, hints = _prepared(hertz, values / scale)
    poles = find_poles(trace, hints)
    low, high = hertz[[0, -1]]
    found, unsure = [], []
    for pole in np.sort(poles).tolist():
        if low - pole.imag < pole.real < high + pole.imag:
            fitted = _resonance(trace, pole, poles, chosen, through, scale)
            if low <= fitted.frequency <= high and _is_sure(fitted, pole, high - low):
                found.append(fitted)
            else:
                unsure.append(pole.real)
    found.sort(key=lambda each: each.frequency)
    if unsure:
        warn(
            f"there may be a resonance at {_at(unsure)}, but the sweep holds too little of it to "
            "tell it from drift; sweep more widely or more finely there"
        )
    if features := unexplained(trace, [*poles.tolist(), *hints], poles):
        warn(
            f"the trace has a feature at {_at(features)} that the resonances found do not explain, "
            "so a figure near it may be off by more than its error; it may be a weak or "
            "unresolved mode, drift, ripple, or a line bent by too much power"
        )
    if kind is DEFAULT_KIND and found and all(map(_is_dip, found)):
        warn("took these dips to be a transmission; if not, set the kind to reflection or notch")
    _warn_of_limits(found, is_magnitude, chosen, through)
    return found
