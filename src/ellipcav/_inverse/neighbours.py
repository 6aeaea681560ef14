"""How close the other modes come to a working mode.

Every root falls as the aspect rises, though never faster than 1 / aspect. So over a range of
aspects, the roots at its round end bound which modes can come near.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, Values, unwrap
from .._input.domain import FAMILIES, MAX_ORDER, MAX_RANK
from .._input.labels import MAX_HALF_WAVES, Mode, as_mode, cavity_indices, format_label, lowest_m
from .._section.cutoffs import cutoffs_below, estimate_count, highest_bound
from .._section.roots import cutoff

MAX_RIVALS = 20_000
# Aspects are taken in bands of this ratio, because a thin end needs higher modes than a round one.
BAND_RATIO = 1.5
_INDEX_RANGES = len(FAMILIES), MAX_ORDER + 1, MAX_RANK + 1, MAX_HALF_WAVES + 1


class Neighbour(NamedTuple):
    """The mode nearest in frequency to a working mode. Each field has the cavity's shape."""

    gap: Values
    """The distance to it in Hz, never negative."""
    label: Values
    frequency: Values


def rivals(mode: str | Mode, aspect: float, bound: float) -> Iterator[tuple[int, int, int]]:
    """Family, n and p of every root below `bound` at this aspect."""
    count = sum(estimate_count(aspect, bound, tm) for tm in (False, True))
    if count > MAX_RIVALS or (bound > MAX_ORDER and bound > highest_bound(aspect, tm=False)):
        raise ValueError(
            f"near aspect {aspect:.3g}, mode {mode} lies among about {count:,.0f} cross-section "
            f"modes; the limits are {MAX_RIVALS:,} of them and n <= {MAX_ORDER}"
        )
    return zip(
        *(column.tolist() for column in cutoffs_below(aspect, bound, bound)[:3]), strict=True
    )


def _nearest_in_band(mode: str | Mode, aspect: Array, step: Array) -> tuple[Array, Values]:
    """The neighbour's wavenumber over the working mode's, and its place among all indices."""
    *own, own_m = cavity_indices(mode)
    family, n, p = own
    own_k = np.hypot(cutoff(FAMILIES[family], n, p, aspect), own_m * step)
    best_k, places = np.full(aspect.size, np.inf), np.zeros(aspect.size, np.int64)

    def consider(family: int, n: int, p: int) -> None:
        x = cutoff(FAMILIES[family], n, p, aspect)
        below = np.floor(np.sqrt(np.maximum(own_k**2 - x**2, 0)) / step)
        choices = [own_m - 1, own_m + 1] if [family, n, p] == own else [below, below + 1]
        for m in choices:
            k = np.hypot(x, m * step)
            closer = np.abs(k - own_k) < np.abs(best_k - own_k)
            closer &= (lowest_m(family) <= m) & (m <= MAX_HALF_WAVES)
            np.copyto(best_k, k, where=closer)
            first = np.ravel_multi_index((family, n, p, 0), _INDEX_RANGES)
            np.copyto(places, first + np.int64(np.minimum(m, MAX_HALF_WAVES)), where=closer)

    # Two sure neighbours bound the gap, and so the roots worth trying.
    consider(family, n, p)
    consider(family, n + 1 if n < MAX_ORDER else n - 1, p)
    bound = float(np.max(own_k + np.abs(best_k - own_k)))
    for rival in rivals(mode, float(aspect.max()), bound):
        consider(*rival)
    return best_k / own_k, places


def nearest_mode(cavity: Cavity, mode: str | Mode) -> Neighbour:
    """The gap from `mode` to the nearest other mode, and its label, at each point of a sweep."""
    require_cavity("cavity", cavity)
    mode = as_mode(mode, cavity._is_round())
    frequency = np.ravel(cavity.frequency(mode))
    aspect, step = (
        np.broadcast_to(values, cavity.shape).ravel()
        for values in (cavity.aspect, np.pi * cavity.major / cavity.length)
    )
    ratio, labels = np.full(frequency.size, np.nan), np.full(frequency.size, "", dtype=object)
    bands = np.floor(np.log(aspect) / math.log(BAND_RATIO))
    bands[np.isnan(frequency)] = np.nan
    for band in np.unique(bands[~np.isnan(bands)]):
        rows = np.flatnonzero(bands == band)
        ratio[rows], places = _nearest_in_band(mode, aspect[rows], step[rows])
        distinct, inverse = np.unique(places, return_inverse=True)
        indices = np.transpose(np.unravel_index(distinct, _INDEX_RANGES)).tolist()
        names = [format_label(FAMILIES[family], *rest) for family, *rest in indices]
        labels[rows] = np.array(names, dtype=object)[inverse]
    columns = frequency * np.abs(ratio - 1), labels.astype(str), frequency * ratio
    return Neighbour._make(unwrap(column.reshape(cavity.shape)) for column in columns)
