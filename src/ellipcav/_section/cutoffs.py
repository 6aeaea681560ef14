"""Every root of a cross-section below a bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls import calls
from .._input.arrays import Array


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
