from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array

VECTOR_LANES: int
PANEL_LAYOUT: tuple[int, int, int, int, int, int]

FROM_ASPECT: int
FROM_U0: int
FROM_AXES: int
FROM_PANEL_VARIABLE: int

class Panels:
    @property
    def complete(self) -> bool: ...
    def __init__(
        self,
        panel_of_cell: NDArray[np.uint16],
        left: Array,
        centre: Array,
        inverse_radius: Array,
        terms: Array,
        usable: NDArray[np.uint8],
        seeds: bool,
    ) -> None: ...

def extent_of(values: Array) -> tuple[float, float]: ...
def solve_points(
    family: int,
    n: Array,
    p: Array,
    coordinate: int,
    shape: Array,
    other_axis: Array,
    guess: Array,
    quantities: tuple[int, ...],
    outputs: Sequence[Array] | Array,
    panels: Panels | None,
    poll: Callable[[], None],
) -> tuple[int, int]: ...
def section_quantities(figure: int, family: int) -> tuple[int, ...]: ...
def resonate_points(
    figure: int,
    family: int,
    cavity_columns: Sequence[Array],
    section_columns: Sequence[Array] | Array,
    outputs: Sequence[Array],
) -> None: ...
def function_points(
    kind: int,
    odd: bool,
    d_argument: bool,
    dq: bool,
    starts: NDArray[np.intp],
    n: Array,
    q: Array,
    arguments: Array,
    output: Array,
    poll: Callable[[], None],
) -> None: ...
def eigenfunction_points(
    family: int,
    starts: NDArray[np.intp],
    n: Array,
    p: Array,
    aspect: Array,
    x: Array,
    y: Array,
    outputs: Sequence[Array],
    poll: Callable[[], None],
) -> int: ...
