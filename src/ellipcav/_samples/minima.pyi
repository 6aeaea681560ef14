from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array

GRID_PHASE: float

def refine_minima(
    function: Callable[[NDArray[np.intp], Array, Array], Array],
    starts: Array,
    s_spacing: float,
    t_spacing: float,
) -> tuple[Array, Array]: ...
