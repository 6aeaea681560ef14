"""From unlabelled peaks to their modes and the cavity.

A grid of cavities is scored by each peak's capped distance to its nearest mode. From each of the
best, peaks are matched to modes and the cavity is refitted, while the scatter that is allowed
shrinks step by step. Each state is scored by its evidence: how much likelier the peaks are as these
modes than as random frequencies. The state with the most evidence is returned, and its scatter
gives the standard errors.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, check_range, fraction, read_only, real_array
from .._input.labels import Mode
from .._messages.notices import warn
from .._messages.text import format_frequency, some_of
from .._traces.resonances import Resonance
from .display import are_equal, fitted_values, residual_table
from .fit import lowering

_MOST_TOLERANCE, _MOST_MODES = 0.2, 3000
# The grid's relative step, and the most points along an axis.
_GRID_STEP, _MOST_GRID = 0.0025, 49
# Only the lowest peaks score the grid, since higher modes lie closer together than its step.
_SCORING_PEAKS = 20
_STARTS = 24
# The relative scatter of the peaks about their modes, from a crude cavity's to a good one's.
_SCATTERS = np.geomspace(2e-3, 1e-5, 9)
# The odds, beforehand, that a peak is a mode.
_ODDS = 4.0
# A state whose log evidence is within this of the best is about as good.
_AS_GOOD = 3.0
# A size that has moved by this share of the tolerance is at its edge.
_EDGE = 0.98
_SIZES = "a", "b", "length"


def _unknown_errors() -> dict[str, float]:
    return dict.fromkeys(_SIZES, math.nan)


@dataclass(frozen=True)
class Identification:
    """The modes of some peaks, and the cavity that has them, from `identify`.

    Attributes
    ----------
    cavity : Cavity
    labels : list
        A label for each peak, in their order, and None where no mode fits.
    residuals : ndarray
        (model - peak) / peak, and NaN where no mode fits.
    twins : list of tuple
        For each peak, the other modes that are too near its own to be told from it.
    alternatives : list of Identification
        Other cavities, with other labels, that explain the peaks about as well.
    standard_errors : dict
        Of a, b and length, in metres, from the peaks' scatter, which is taken to be at least 1e-5.
        They leave out the walls' shift of about 1/2Q; see `wall_shift` in `identify`.

    Examples
    --------
    >>> import ellipcav as ec
    >>> peaks = ec.Cavity(10.6e-3, 6.4e-3, 28.3e-3).spectrum(count=8).frequency
    >>> found = ec.identify(peaks, ec.Cavity(10.5e-3, 6.5e-3, 28e-3))
    >>> round(found.cavity.b * 1e3, 4), found.alternatives
    (6.4, [])
    """

    cavity: Cavity
    labels: list[str | None]
    residuals: Array
    twins: list[tuple[str, ...]]
    alternatives: list[Identification]
    standard_errors: dict[str, float] = field(default_factory=_unknown_errors)

    def __eq__(self, other: object) -> bool:
        names = [each.name for each in fields(self)]
        parts = ([getattr(each, name) for name in names] for each in (self, other))
        return isinstance(other, Identification) and are_equal(*parts)

    def _summary(self) -> str:
        named = sum(label is not None for label in self.labels)
        rivals = f", {len(self.alternatives)} alternative(s)" * bool(self.alternatives)
        values = fitted_values(self.cavity, self.standard_errors)
        return f"{values}; {named} of {len(self.labels)} peaks labelled{rivals}"

    def __repr__(self) -> str:
        return f"Identification({self._summary()})"

    def _repr_html_(self) -> str:
        labels = [
            label and " or ".join((label, *twins))
            for label, twins in zip(self.labels, self.twins, strict=True)
        ]
        return residual_table(labels, self.residuals, self._summary())

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle of format 2 has no standard errors."""
        self.__dict__.update({"standard_errors": _unknown_errors()} | state)


class _State(NamedTuple):
    evidence: float
    logs: Array
    """Of the major and the minor semi-axis and the length, over the nominal ones."""
    mode_of: NDArray[np.intp]
    """For each peak, or -1."""
    scatter: float
    errors: Array
    """Of the logs."""


class _Matcher:
    def __init__(self, peaks: Array, nominal: Cavity, tolerance: float, circular: bool) -> None:
        self.peaks, self.nominal, self.tolerance = np.log(peaks), nominal, tolerance
        self.sizes = np.array([nominal.major, nominal.major * nominal.aspect, nominal.length])
        self.directions = np.array([[1.0, 0], [1, 0], [0, 1]]) if circular else np.eye(3)
        self.limits = math.log1p(-tolerance), math.log1p(tolerance)
        # Every frequency falls as any size grows, and by no greater share.
        largest = self.cavity(np.full(3, self.limits[1]))
        lowest = peaks.min() * (1 - tolerance) / (1 + tolerance)
        spectrum = largest.spectrum(
            f_min=0.99 * lowest, f_max=1.01 * peaks.max(), count=_MOST_MODES + 1
        )
        self.modes: list[Mode] = spectrum.modes
        if not self.modes:
            first = nominal.spectrum(count=1).frequency[0]
            raise ValueError(
                f"no mode lies near these peaks, from {format_frequency(peaks.min())} on; the "
                f"nominal cavity's lowest is at {format_frequency(first)}, so check the units"
            )
        if len(self.modes) > _MOST_MODES:
            raise ValueError(
                f"the peaks span more than the limit of {_MOST_MODES:,} modes; start with the "
                "lowest"
            )
        # Each mode's frequency over that with perfect walls.
        self.lowering = np.ones(len(self.modes))
        near = self.peaks[:, None] + [-0.05, 0.05]
        counts = np.diff(np.searchsorted(np.log(spectrum.frequency * (1 + tolerance)), near))[:, 0]
        self.density = np.maximum(counts / 0.1, len(self.modes) / (np.ptp(self.peaks) + 0.1))

    def cavity(self, logs: Array) -> Cavity:
        major, minor, length = (
            self.sizes * np.exp(logs) if logs.ndim == 1 else self.sizes[:, None] * np.exp(logs)
        )
        return self.nominal.replace(a=major, b=np.minimum(minor, major), length=length)

    def starts(self) -> Array:
        count = min(max(int(2 * self.tolerance / _GRID_STEP) + 1, 9), _MOST_GRID)
        axis = np.linspace(*self.limits, count)
        cap = 1.2 * (axis[1] - axis[0]) + _SCATTERS[0] / 2
        grids = np.meshgrid(*[axis] * self.directions.shape[1], indexing="ij")
        logs = self.directions @ np.reshape(grids, (len(grids), -1))
        logs = logs[:, logs[1] + math.log(self.nominal.aspect) <= logs[0] + 1e-12]
        peaks = np.sort(self.peaks)[:_SCORING_PEAKS]
        highest = (
            np.log(self.cavity(np.full(3, self.limits[1])).frequency(self.modes)) < peaks[-1] + cap
        )
        modes = [
            mode for mode, is_low in zip(self.modes, highest, strict=True) if is_low
        ] or self.modes
        scores = []
        for some in np.array_split(logs, 1 + logs.shape[1] * len(modes) // 1_000_000, axis=1):
            frequencies = np.log(self.cavity(some).frequency(modes))
            distances = (np.abs(frequencies - peak).min(axis=0) for peak in peaks)
            scores.append(sum(np.minimum(distance, cap) ** 2 for distance in distances))
        # A slight pull toward the nominal cavity breaks ties.
        score = np.concatenate(scores) + 1e-3 * cap**2 * np.sum(
            (logs / self.tolerance) ** 2, axis=0
        )
        chosen = []
        for _ in range(min(_STARTS, score.size)):
            chosen.append(logs[:, np.argmin(score)])
            score[np.abs(logs - chosen[-1][:, None]).max(axis=0) < 1.5 * (axis[1] - axis[0])] = (
                np.inf
            )
        return np.array(chosen)

    def _step(self, logs: Array, scatter: float) -> _State:
        """Match the peaks, and take a Gauss-Newton step under a prior as wide as the tolerance."""
        from scipy import optimize

        cavity = self.cavity(logs)
        frequencies = cavity.frequency(self.modes)
        offsets = np.log(frequencies * self.lowering) - self.peaks[:, None]
        worth = np.log(_ODDS / (self.density * scatter * math.sqrt(2 * math.pi)))
        gains = np.maximum(worth[:, None] - 0.5 * (offsets / scatter) ** 2, 0)
        peaks, modes = optimize.linear_sum_assignment(gains, maximize=True)
        peaks, modes = peaks[gains[peaks, modes] > 0], modes[gains[peaks, modes] > 0]
        sizes = np.array([cavity.a, cavity.b, cavity.length])
        gradient = np.transpose(cavity.frequency_gradient([self.modes[i] for i in modes]))
        slopes = (
            (gradient * sizes / frequencies[modes, None]).reshape(-1, 3) @ self.directions / scatter
        )
        now = np.linalg.lstsq(self.directions, logs, rcond=None)[0]
        curvature = slopes.T @ slopes + np.eye(now.size) / self.tolerance**2
        misses = offsets[peaks, modes] / scatter
        step = -np.linalg.solve(curvature, slopes.T @ misses + now / self.tolerance**2)
        logs = self.directions @ np.clip(now + step, *(1.1 * np.array(self.limits)))
        logs[1] = min(logs[1], logs[0] - math.log(self.nominal.aspect))
        misses = misses + slopes @ (np.linalg.lstsq(self.directions, logs, rcond=None)[0] - now)
        # Laplace's approximation to the integral over the sizes.
        freedom = np.linalg.slogdet(curvature * self.tolerance**2)[1] + np.sum(
            (logs / self.tolerance) ** 2
        )
        mode_of = np.full(self.peaks.size, -1)
        mode_of[peaks] = modes
        errors = self.directions @ np.sqrt(np.diag(np.linalg.inv(curvature)))
        return _State(
            worth[peaks].sum() - 0.5 * (misses @ misses + freedom), logs, mode_of, scatter, errors
        )

    def settle(self, logs: Array) -> _State:
        states = []
        for scatter in _SCATTERS:
            logs = self._step(logs, scatter).logs
            states.append(self._step(logs, scatter))
            logs = states[-1].logs
            if states[-1].evidence < max(state.evidence for state in states) - 4 * _AS_GOOD:
                break
        return max(states, key=lambda state: state.evidence)

    def by_axis(self, values: Array) -> dict[str, float]:
        """From the order major, minor, length to the sizes' names."""
        order = [1, 0, 2] if self.nominal.b > self.nominal.a else [0, 1, 2]
        return dict(zip(_SIZES, values[order].tolist(), strict=True))

    def describe(self, state: _State, alternatives: list[Identification]) -> Identification:
        cavity = self.cavity(state.logs)
        frequencies = np.log(cavity.frequency(self.modes) * self.lowering)
        matched = state.mode_of >= 0
        twins = [
            tuple(
                self.modes[other].label
                for other in np.flatnonzero(
                    np.abs(frequencies - frequencies[mode]) < 3 * state.scatter
                )
                if mode >= 0 and other != mode
            )
            for mode in state.mode_of
        ]
        if self.nominal.b > self.nominal.a:
            cavity = cavity.replace(a=cavity.b, b=cavity.a)
        return Identification(
            cavity,
            [self.modes[mode].label if mode >= 0 else None for mode in state.mode_of],
            read_only(np.where(matched, np.expm1(frequencies[state.mode_of] - self.peaks), np.nan)),
            twins,
            alternatives,
            self.by_axis(self.sizes * np.exp(state.logs) * state.errors),
        )


def _checked_peaks(peaks: Any) -> Array:
    if isinstance(peaks, list | tuple):
        peaks = [each.frequency if isinstance(each, Resonance) else each for each in peaks]
    hertz = real_array("peaks", peaks, "Hz").astype(float)
    if hertz.ndim != 1 or not 1 <= hertz.size <= _MOST_MODES or np.isnan(hertz).any():
        raise ValueError(f"peaks must be a list of 1 to {_MOST_MODES:,} frequencies, with no NaN")
    check_range("a peak", hertz, 1e-30, 1e29, "it is in Hz")
    return hertz


def _report(found: Identification, best: _State, peaks: Array, matcher: _Matcher) -> None:
    tolerance, changes = matcher.tolerance, matcher.by_axis(np.expm1(best.logs))
    if edge := [name for name, change in changes.items() if abs(change) > _EDGE * tolerance]:
        listed = " and ".join(f"{name} is {changes[name]:+.2%}" for name in edge)
        warn(
            f"{listed} from nominal, at the edge of the tolerance of {100 * tolerance:g}%, "
            "so the true cavity and labels may lie beyond it; raise the tolerance"
        )
    if best.evidence < _AS_GOOD:
        warn(
            "the labels are doubtful: random frequencies would match the modes about as well; "
            "add peaks, or check the nominal cavity and the tolerance"
        )
    elif loose := [
        name for name, error in matcher.by_axis(best.errors).items() if error > tolerance / 2
    ]:
        warn(
            f"these modes do not determine {' or '.join(loose)}, which stays near its nominal value"
        )
    if found.alternatives:
        other = found.alternatives[0].cavity
        warn(
            f"{len(found.alternatives)} other assignment(s) are about as good, the first with "
            f"a = {other.a:.6g}, b = {other.b:.6g} and length = {other.length:.6g} m"
        )
    pairs = [
        f"{format_frequency(peak)} ({' or '.join((label, *twins))})"
        for peak, label, twins in zip(peaks, found.labels, found.twins, strict=True)
        if label and twins
    ]
    if pairs:
        warn(f"a peak could be either of a degenerate pair: {some_of(pairs)}")


def identify(
    peaks: ArrayLike | list[Resonance],
    nominal: Cavity,
    tolerance: float = 0.03,
    *,
    circular: bool = False,
    wall_shift: bool = False,
) -> Identification:
    """Label measured peaks, and fit the cavity's sizes to them.

    Modes may be missing, and peaks may be false. The true ones must lie within about 0.3 % of the
    ideal cavity's modes.

    Parameters
    ----------
    peaks : array_like, or list of Resonance
        Frequencies in Hz, in any order. Ten or more of the lowest modes give a sure answer.
    nominal : Cavity
        A single one. Its materials are kept.
    tolerance : float
        How far each size may lie from the nominal one, as a share of it, up to 0.2.
    circular : bool
        Whether to tie a = b.
    wall_shift : bool
        As in `fit`: whether to allow for the walls' reactance, which lowers a peak by about 1/2Q.

    Returns
    -------
    Identification

    Warns
    -----
    ResultWarning
        If another assignment is about as good, a peak could be either of a degenerate pair, or the
        match is no better than chance; and if a size ends at the edge of `tolerance`.

    Examples
    --------
    >>> import ellipcav as ec
    >>> peaks = [9.9354e9, 11.5e9, 13.5216e9, 14.3708e9, 14.7573e9, 15.6783e9, 16.1256e9, 17.9737e9]
    >>> ec.identify(peaks, ec.Cavity(10.5e-3, 6.5e-3, 28e-3)).labels[:4]
    ['eTE111', None, 'eTE112', 'oTE111']
    """
    require_cavity("nominal", nominal, single_for="identifying peaks")
    hertz, width = _checked_peaks(peaks), fraction("tolerance", tolerance)
    check_range("tolerance", np.asarray(width), 1e-6, _MOST_TOLERANCE)
    if circular:
        nominal = nominal.replace(a=(nominal.a + nominal.b) / 2, b=(nominal.a + nominal.b) / 2)
    matcher = _Matcher(hertz, nominal, width, circular)
    states = sorted(map(matcher.settle, matcher.starts()), key=lambda state: -state.evidence)
    if wall_shift:
        matcher.lowering = lowering(matcher.cavity(states[0].logs), matcher.modes)
        again = (matcher.settle(state.logs) for state in states)
        states = sorted(again, key=lambda state: -state.evidence)
    distinct = states[:1]
    for state in states[1:]:
        # A rival has other labels, and sizes that differ by several standard errors.
        is_new = all(
            np.any(np.abs(state.logs - other.logs) > 4 * np.maximum(state.errors, other.errors))
            and np.any(state.mode_of != other.mode_of)
            for other in distinct
        )
        if is_new and state.evidence > states[0].evidence - _AS_GOOD:
            distinct.append(state)
    found = matcher.describe(states[0], [matcher.describe(state, []) for state in distinct[1:]])
    _report(found, states[0], hertz, matcher)
    return found
