"""Every root of a cross-section below a bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._input.arrays import Array
from .._input.domain import MAX_ORDER
from .roots import cutoff


class Cutoffs(NamedTuple):
    family: NDArray[np.int64]
    n: NDArray[np.int64]
    p: NDArray[np.int64]
    x: Array


def cutoffs_below(aspect: float, step: float, bound: float) -> Cutoffs:
    """The roots kc·a of all modes whose wavenumber, times the major semi-axis, is within `bound`.

    `step` is the axial wavenumber for m = 1, or 0 for a guide.
    """
    return Cutoffs(**calls.Bands(aspect, step).roots(0.0, bound).columns())


def estimate_count(aspect: float, bound: float) -> float:
    return calls.estimate_roots(aspect, bound, False) + calls.estimate_roots(aspect, bound, True)


def highest_bound(aspect: float, tm: bool) -> float:
    """Up to here every root has n <= MAX_ORDER. The limits on p and q lie higher still."""
    below, last = cutoff("eTM" if tm else "eTE", [MAX_ORDER - 1, MAX_ORDER], 1, aspect)
    # The step from one order to the next changes by less than this share at such an order.
    return float(last + (1 - 1e-3) * (last - below))
