"""How close the other modes come to a working mode.

Every root falls as the aspect rises, though never faster than 1 / aspect. So over a range of
aspects, the roots at its round end bound which modes can come near.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._calls.calls import Body, estimate_count, highest_bound
from .._input.arrays import Array, Values, unwrap
from .._input.domain import FAMILIES, MAX_ORDER, MAX_RANK
from .._input.labels import MAX_HALF_WAVES, Indices, Mode, format_label, mode_indices
from .._messages.text import brief_fields
from .._section.cutoffs import Cutoffs, cutoffs_below
from .._section.roots import cutoff
from .dispersion import axial_wavenumber, frequency_of, total_wavenumber

MAX_RIVALS = 20_000
# Aspects are taken in bands of this ratio, because a thin end needs higher modes than a round one.
BAND_RATIO = 1.5
_INDEX_RANGES = len(FAMILIES), MAX_ORDER + 1, MAX_RANK + 1, MAX_HALF_WAVES + 1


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

    def __repr__(self) -> str:
        return brief_fields(self)


def rivals(mode: str | Mode, aspect: float, step: float, bound: float) -> Cutoffs:
    """The roots of all modes below `bound` at this aspect."""
    count = estimate_count(aspect, bound)
    if count > MAX_RIVALS or (bound > MAX_ORDER and bound > highest_bound(aspect, tm=False)):
        raise ValueError(
            f"near aspect {aspect:.3g}, mode {mode} lies among about {count:,.0f} cross-section "
            f"modes; the limits are {MAX_RIVALS:,} of them and n <= {MAX_ORDER}"
        )
    return cutoffs_below(aspect, step, bound)


def _nearest_in_band(
    mode: str | Mode, own: Indices, aspect: Array, step: Array
) -> tuple[Array, Array]:
    """The working mode's wavenumber, and a row of the nearest one's offset and indices, at each
    point. Wavenumbers are times the major semi-axis."""
    family = FAMILIES[own.family]
    x, next_x = (
        cutoff(family, n, own.p, aspect) for n in (own.n, own.n + (-1) ** (own.n == MAX_ORDER))
    )
    own_k = total_wavenumber(x, own.m * step)
    found = rivals(mode, aspect.max(), step.min(), calls.rival_bounds(x, next_x, own.m, step))
    best, is_one_shape = np.full((aspect.size, 5), np.inf), aspect.min() == aspect.max()
    for code, n, p, x in zip(*(column.tolist() for column in found), strict=True):
        roots = np.full(aspect.size, x) if is_one_shape else cutoff(FAMILIES[code], n, p, aspect)
        calls.compare_rival(best, (code, n, p), roots, own, own_k, step)
    return own_k, best


@lru_cache(maxsize=1024)
def _label(family: int, n: int, p: int, m: int) -> str:
    return format_label(FAMILIES[family], n, p, m)


def _labels(indices: Array) -> NDArray[np.object_]:
    places = np.ravel_multi_index(tuple(indices.T.astype(np.int64)), _INDEX_RANGES)
    distinct, inverse = np.unique(places, return_inverse=True)
    rows = np.transpose(np.unravel_index(distinct, _INDEX_RANGES)).tolist()
    return np.array([_label(*row) for row in rows], object)[inverse]


def nearest_to(body: Body, mode: str | Mode) -> Neighbour:
    if not body.shape and (kept := calls.nearest_kept(body, mode)):
        return Neighbour(kept[0], _label(*kept[2]), kept[1])

    own, major = mode_indices(mode, body.is_round), body.major
    numbers = (
        body.aspect,
        axial_wavenumber(1, body.length / major),
        frequency_of(1 / major, body.speed),
    )
    aspect, step, per_k = (np.broadcast_to(each, body.shape).ravel() for each in numbers)
    gap, frequency = np.full((2, aspect.size), np.nan)
    labels = np.full(aspect.size, "", dtype=object)
    bands = np.floor(np.log(aspect) / math.log(BAND_RATIO)) + 0 * step * per_k
    for band in np.unique(bands[~np.isnan(bands)]):
        rows = np.flatnonzero(bands == band)
        own_k, best = _nearest_in_band(mode, own, aspect[rows], step[rows])
        gap[rows], frequency[rows] = per_k[rows] * [np.abs(best[:, 0]), own_k + best[:, 0]]
        labels[rows] = _labels(best[:, 1:])
    return Neighbour._make(
        unwrap(each.reshape(body.shape)) for each in (gap, labels.astype(str), frequency)
    )
