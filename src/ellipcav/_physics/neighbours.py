"""How close the other modes come to a working mode.

Every root falls as the aspect rises, though never faster than 1 / aspect. So over a range of
aspects, the roots at its round end bound which modes can come near.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls.calls import Body
from .._input.arrays import Array, Values
from .._input.domain import FAMILIES, MAX_ORDER, MAX_RANK
from .._input.labels import MAX_HALF_WAVES, Indices, Mode, format_label, lowest_m, mode_indices
from .._section.cutoffs import Cutoffs, cutoffs_below, estimate_count, highest_bound
from .._section.roots import cutoff
from .dispersion import axial_wavenumber, frequency_of, remainder, total_wavenumber

MAX_RIVALS = 20_000
# Aspects are taken in bands of this ratio, because a thin end needs higher modes than a round one.
BAND_RATIO = 1.5
_INDEX_RANGES = len(FAMILIES), MAX_ORDER + 1, MAX_RANK + 1, MAX_HALF_WAVES + 1
_LOWEST_M = np.array([[lowest_m(family)] for family in range(len(FAMILIES))], float)
_BELOW_AND_ABOVE = np.array([0.0, 1.0])[:, None, None]
# Rivals are compared in groups of about this many values.
_CHUNK = 1 << 15


class Neighbour(NamedTuple):
    """The mode nearest in frequency to a working mode. Each field has the cavity's shape.

    Attributes
    ----------
    gap : float or ndarray
        The distance to it in Hz, never negative.
    label : str or ndarray
    frequency : float or ndarray
        Its own, in Hz.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.nearest_mode(ec.Cavity(0.01, 0.01, 0.03), "eTE111").label
    'oTE111'
    """

    gap: Values
    label: Values
    frequency: Values


def rivals(mode: str | Mode, aspect: float, step: float, bound: float) -> Cutoffs:
    """The roots of all modes below `bound` at this aspect."""
    count = estimate_count(aspect, bound)
    if count > MAX_RIVALS or (bound > MAX_ORDER and bound > highest_bound(aspect, tm=False)):
        raise ValueError(
            f"near aspect {aspect:.3g}, mode {mode} lies among about {count:,.0f} cross-section "
            f"modes; the limits are {MAX_RIVALS:,} of them and n <= {MAX_ORDER}"
        )
    return cutoffs_below(aspect, step, bound)


class _Nearest(NamedTuple):
    """At each point. Wavenumbers are times the major semi-axis."""

    offset: Array
    """The neighbour's wavenumber less the working mode's."""
    rival: NDArray[np.intp]
    m: Array


def _nearest_among(
    found: Cutoffs, x: Array, own: Indices, own_k: Values, step: Values, rows: slice
) -> _Nearest:
    """`x` has a row for each of these rivals, and a column for each point."""
    family = found.family[rows]
    m = np.floor(remainder(own_k, x) / step) + _BELOW_AND_ABOVE
    is_own = (family == own.family) & (found.n[rows] == own.n) & (found.p[rows] == own.p)
    m[:, is_own] = own.m - 1 + 2 * _BELOW_AND_ABOVE
    offsets = total_wavenumber(x, m * step) - own_k
    offsets[(m < _LOWEST_M[family]) | (m > MAX_HALF_WAVES)] = np.inf
    offsets, m = offsets.reshape(-1, m.shape[-1]), m.reshape(-1, m.shape[-1])
    best, points = np.abs(offsets).argmin(axis=0), np.arange(m.shape[-1])
    return _Nearest(offsets[best, points], rows.start + best % family.size, m[best, points])


def _nearest_in_band(
    mode: str | Mode, own: Indices, aspect: Values, step: Values
) -> tuple[Values, Cutoffs, _Nearest]:
    """The working mode's wavenumber, its rivals, and the nearest of them."""
    x = cutoff(FAMILIES[own.family], own.n, own.p, aspect)
    own_k = total_wavenumber(x, own.m * step)
    # Two sure neighbours bound the gap: those with the next m, and with the next n.
    rise = abs(
        cutoff(FAMILIES[own.family], own.n + (-1) ** (own.n == MAX_ORDER), own.p, aspect) - x
    )
    bound = np.minimum(
        total_wavenumber(x, (own.m + 1) * step), total_wavenumber(x + rise, own.m * step)
    )
    is_one = isinstance(aspect, float)
    roundest, least_step = (aspect, step) if is_one else (aspect.max(), step.min())
    found = rivals(mode, roundest, least_step, bound.max() * (1 + 1e-12))
    if is_one:
        return (
            own_k,
            found,
            _nearest_among(found, found.x[:, None], own, own_k, step, slice(0, None)),
        )

    best = None
    together = 1 + _CHUNK // aspect.size
    for start in range(0, found.x.size, together):
        rows = slice(start, start + together)
        roots = zip(found.family[rows], found.n[rows], found.p[rows], strict=True)
        x = np.array([cutoff(FAMILIES[family], n, p, aspect) for family, n, p in roots])
        some = _nearest_among(found, x, own, own_k, step, rows)
        closer = True if best is None else np.abs(some.offset) < np.abs(best.offset)
        best = _Nearest._make(map(np.where, [closer] * len(some), some, best or some))
    assert best is not None  # the working mode's own root is always a rival
    return own_k, found, best


def _labels(found: Cutoffs, nearest: _Nearest) -> NDArray[np.object_]:
    indices = *(column[nearest.rival] for column in (found.family, found.n, found.p)), nearest.m
    places = np.ravel_multi_index([each.astype(np.int64) for each in indices], _INDEX_RANGES)
    distinct, inverse = np.unique(places, return_inverse=True)
    rows = np.transpose(np.unravel_index(distinct, _INDEX_RANGES)).tolist()
    return np.array([format_label(FAMILIES[family], *rest) for family, *rest in rows], object)[
        inverse
    ]


def nearest_to(body: Body, mode: str | Mode) -> Neighbour:
    own, major = mode_indices(mode, body.is_round), body.major
    aspect, step = body.aspect, axial_wavenumber(1, body.length / major)
    per_k = frequency_of(1 / major, body.speed)
    if not body.shape:
        own_k, found, nearest = _nearest_in_band(mode, own, aspect, step)
        offset, rival, m = nearest.offset.item(), nearest.rival.item(), int(nearest.m.item())
        label = format_label(FAMILIES[found.family[rival]], found.n[rival], found.p[rival], m)
        return Neighbour(per_k * abs(offset), label, per_k * (float(own_k) + offset))

    aspect, step, per_k = (
        np.broadcast_to(each, body.shape).ravel() for each in (aspect, step, per_k)
    )
    gap, frequency = np.full((2, aspect.size), np.nan)
    labels = np.full(aspect.size, "", dtype=object)
    bands = np.floor(np.log(aspect) / math.log(BAND_RATIO)) + 0 * step * per_k
    for band in np.unique(bands[~np.isnan(bands)]):
        rows = np.flatnonzero(bands == band)
        own_k, found, nearest = _nearest_in_band(mode, own, aspect[rows], step[rows])
        gap[rows], frequency[rows] = per_k[rows] * [np.abs(nearest.offset), own_k + nearest.offset]
        labels[rows] = _labels(found, nearest)
    return Neighbour._make(
        each.reshape(body.shape) for each in (gap, labels.astype(str), frequency)
    )
