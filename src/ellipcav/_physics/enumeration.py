"""Every mode of a cavity or a guide in a band, or the first so many, within the limits.

Wavenumbers here are times the major semi-axis, and `step` is the axial one for m = 1. A guide has
step = 0, and one mode for each root.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._input.arrays import Array
from .._input.domain import MAX_ORDER
from .._input.labels import MAX_HALF_WAVES
from .._messages import progress
from .._section.cutoffs import estimate_count, highest_bound
from .dispersion import total_wavenumber

MAX_MODES = 2_000_000
_PAST_ORDER = f"modes past the limit n <= {MAX_ORDER}"


class TooManyModes(ValueError):
    """The message completes a sentence such as "f_max = 20 GHz asks for ..."."""


class ModeTable(NamedTuple):
    family: NDArray[np.int64]
    n: NDArray[np.int64]
    p: NDArray[np.int64]
    m: NDArray[np.int64]
    x: Array

    def select(self, rows: slice | NDArray[np.intp]) -> "ModeTable":
        return ModeTable(self.family[rows], self.n[rows], self.p[rows], self.m[rows], self.x[rows])


class Enumeration:
    def __init__(self, aspect: float, step: float) -> None:
        self._bands = calls.Bands(aspect, step)

    def in_band(self, low: float, high: float) -> ModeTable:
        """The modes with low <= k <= high, in no order."""
        self._refuse_many(low, high)
        self._refuse_high(high)
        return self._list(self._roots(low, high), low, high, MAX_MODES)

    def first(self, count: int, low: float, high: float) -> ModeTable:
        """The lowest `count` modes in the band, or all that it holds, and perhaps a few more."""
        bands = self._bands
        floor = bound = max(low, bands.floor())
        # The true count strays from Weyl's law by about the root of the number of orders.
        wanted = 1.002 * count + 3 + 2 * math.sqrt(min(floor, MAX_ORDER))
        while True:
            bound = max(bands.estimate_bound(floor, wanted), floor + 1.5 * (bound - floor))
            bound = min(max(bound, floor * (1 + 1e-9)), high)
            top = self._ceiling if bound > MAX_ORDER else math.inf
            bound = max(min(bound, top), min(floor, high))
            self._refuse_high(bound)
            if top <= bound < high and count > self._most(floor, top):
                raise TooManyModes(_PAST_ORDER)
            roots = self._roots(low, bound)
            found = bands.count(roots, low, bound)
            if found >= count or bound >= high:
                break
            if bound >= top:
                raise TooManyModes(_PAST_ORDER)
            wanted = 1.1 * wanted + count - found

        # A long cavity has many modes to each root, so narrow the band before listing them.
        short = floor
        for _ in range(200):
            if found <= 1.01 * count + 64:
                break
            middle = (short + bound) / 2
            within = bands.count(roots, low, middle)
            short, bound, found = (
                (short, middle, within) if within >= count else (middle, bound, found)
            )
        return self._list(roots, low, bound, 2 * MAX_MODES)

    @cached_property
    def _ceiling(self) -> float:
        te, tm = (highest_bound(self._bands.aspect, tm) for tm in (False, True))
        return min(float(total_wavenumber(te, self._bands.step)), tm)

    def _most(self, low: float, high: float) -> float:
        """More modes than a band holds. Weyl's law errs by less than two full rows of roots."""
        bands = self._bands
        layers = 1 + (high / bands.step if bands.step else 0)
        return 1.01 * bands.estimate(high) - bands.estimate(low) + 2 * MAX_ORDER * layers

    def _refuse_many(self, low: float, high: float) -> None:
        """Before any search, if they are clearly too many. `_list` counts exactly."""
        modes = self._bands.estimate(high) - self._bands.estimate(low)
        if modes > 1.1 * MAX_MODES:
            raise TooManyModes(f"about {modes:.2g} modes, past the limit of {MAX_MODES:,}")

    def _refuse_high(self, k: float) -> None:
        if k > MAX_ORDER and k > self._ceiling:
            raise TooManyModes(_PAST_ORDER)
        if k > MAX_HALF_WAVES * self._bands.step > 0:
            raise TooManyModes(f"modes past the limit m <= {MAX_HALF_WAVES:,}")

    def _roots(self, low: float, high: float) -> calls.RootList:
        bands = self._bands
        if not progress.is_watched():
            return bands.roots(low, high)
        below = 0 if bands.step else estimate_count(bands.aspect, low)
        with progress.track("roots", estimate_count(bands.aspect, high) - below) as advance:
            return bands.roots(low, high, advance)

    def _list(self, roots: calls.RootList, low: float, high: float, limit: int) -> ModeTable:
        count = self._bands.count(roots, low, high)
        if count > limit:
            raise TooManyModes(f"{count:,.0f} modes, past the limit of {MAX_MODES:,}")
        return ModeTable(**self._bands.modes(roots, low, high))
