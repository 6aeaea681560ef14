"""Every mode of a cavity or a guide in a band, or the first so many.

Wavenumbers here are times the major semi-axis: a mode has k² = x² + (m step)², where x is its
root and `step` is π major / length. A guide has step = 0, and one mode for each root.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array
from .._input.domain import MAX_ORDER
from .._input.labels import MAX_HALF_WAVES
from .._section.cutoffs import Cutoffs, cutoffs_below, estimate_count, highest_bound, lowest_root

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
        return ModeTable._make(column[rows] for column in self)


@dataclass(frozen=True)
class Enumeration:
    aspect: float
    step: float

    def in_band(self, low: float, high: float) -> ModeTable:
        """The modes with low <= k <= high, in no order."""
        self._refuse_large(low, high)
        return self._expand(self._cutoffs(high), low, high, MAX_MODES)

    def first(self, count: int, low: float, high: float) -> ModeTable:
        """The lowest `count` modes in the band, or all that it holds, and perhaps a few more."""
        floor = max(low, self._lowest_mode())
        # Aim a little past the estimate, and further each time that it proves short.
        wanted = 1.002 * count + 8
        bound = floor
        while True:
            bound = max(self._estimate_bound(floor, wanted), floor + 1.5 * (bound - floor))
            bound = min(max(bound, floor + 0.5), high)
            top = self._ceiling if bound > MAX_ORDER else math.inf
            bound = max(min(bound, top), floor)
            self._refuse_large(bound, bound)
            if top <= bound < high and count > self._most(floor, top):
                raise TooManyModes(_PAST_ORDER)
            cutoffs = self._cutoffs(bound)
            found = self._count(cutoffs, low, bound)
            if found >= count or bound >= high:
                break
            if bound >= top:
                raise TooManyModes(_PAST_ORDER)
            wanted = 1.1 * wanted + count - found

        # A long cavity has many modes to each root, so narrow the band before listing them.
        short = floor
        for _ in range(200):
            if found <= 1.01 * count + 16:
                break
            middle = (short + bound) / 2
            within = self._count(cutoffs, low, middle)
            short, bound, found = (
                (short, middle, within) if within >= count else (middle, bound, found)
            )
        return self._expand(cutoffs, low, min(bound, high), 2 * MAX_MODES)

    def _te_bound(self, k: float) -> float:
        return math.sqrt(max((k - self.step) * (k + self.step), 0))

    def _lowest_mode(self) -> float:
        te = math.hypot(lowest_root(self.aspect, tm=False), self.step)
        # The TM root lies above the strip's cut-off, and on a thin ellipse is slow to find.
        return (
            te if te < math.pi / (2 * self.aspect) else min(te, lowest_root(self.aspect, tm=True))
        )

    @cached_property
    def _ceiling(self) -> float:
        te, tm = (highest_bound(self.aspect, tm) for tm in (False, True))
        return min(math.hypot(te, self.step), tm)

    def _estimate(self, k: float) -> float:
        """About how many modes lie below k: the roots for each m, summed by the midpoint rule."""
        total = float(estimate_count(self.aspect, k, tm=True))
        if not self.step:
            return total + float(estimate_count(self.aspect, k, tm=False))
        layers = math.floor(math.sqrt(max(k * k - 1.84**2, 0)) / self.step)
        samples = max(min(layers, 256), 1)
        m = 0.5 + (np.arange(samples) + 0.5) * (layers / samples)
        bound = np.sqrt(np.maximum(k * k - (m * self.step) ** 2, 0))
        roots = sum(estimate_count(self.aspect, bound, tm).sum() for tm in (False, True))
        return total + float(roots) * layers / samples

    def _most(self, low: float, high: float) -> float:
        """More modes than a band holds. Weyl's law errs by less than two full rows of roots."""
        layers = 1 + (high / self.step if self.step else 0)
        return 1.01 * self._estimate(high) - self._estimate(low) + 2 * MAX_ORDER * layers

    def _estimate_bound(self, floor: float, count: float) -> float:
        target = self._estimate(floor) + count
        short, enough = floor, floor + 1
        while self._estimate(enough) < target:
            short, enough = enough, floor + 4 * (enough - floor)
        for _ in range(12):
            middle = (short + enough) / 2
            short, enough = (middle, enough) if self._estimate(middle) < target else (short, middle)
        return enough

    def _refuse_large(self, low: float, high: float) -> None:
        """Refuse, before any search, what is clearly past a limit. `_expand` counts exactly."""
        modes = self._estimate(high) - self._estimate(low)
        if modes > 1.1 * MAX_MODES:
            raise TooManyModes(f"about {modes:.2g} modes, past the limit of {MAX_MODES:,}")
        if high > MAX_ORDER and high > self._ceiling:
            raise TooManyModes(_PAST_ORDER)
        if high > MAX_HALF_WAVES * self.step > 0:
            raise TooManyModes(f"modes past the limit m <= {MAX_HALF_WAVES:,}")

    def _cutoffs(self, k: float) -> Cutoffs:
        return cutoffs_below(self.aspect, self._te_bound(k), k)

    def _half_waves(self, cutoffs: Cutoffs, low: float, high: float) -> tuple[Array, Array]:
        """For each root, the first m in the band and how many follow."""
        x = cutoffs.x
        if not self.step:
            return np.zeros_like(x), ((low <= x) & (x <= high)).astype(float)
        below, above = (np.sqrt(np.maximum((k - x) * (k + x), 0)) / self.step for k in (low, high))
        first = np.maximum(np.ceil(below), cutoffs.family < 2)
        return first, np.where(x <= high, np.maximum(np.floor(above) - first + 1, 0), 0)

    def _count(self, cutoffs: Cutoffs, low: float, high: float) -> float:
        return float(self._half_waves(cutoffs, low, high)[1].sum())

    def _expand(self, cutoffs: Cutoffs, low: float, high: float, limit: int) -> ModeTable:
        first, counts = self._half_waves(cutoffs, low, high)
        if counts.sum() > limit:
            raise TooManyModes(f"{counts.sum():,.0f} modes, past the limit of {MAX_MODES:,}")
        root = np.repeat(np.arange(counts.size), counts.astype(np.int64))
        m = np.arange(root.size) + (first - (np.cumsum(counts) - counts))[root].astype(np.int64)
        return ModeTable(cutoffs.family[root], cutoffs.n[root], cutoffs.p[root], m, cutoffs.x[root])
