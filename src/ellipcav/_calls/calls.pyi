from collections.abc import Callable
from types import ModuleType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array, Values
from .._input.named_axes import NamedAxes

KC_A: int
Q: int
ITERATIONS: int
CHARACTERISTIC: int
SLOPE: int
NEWTON_GAIN: int
WALL_VALUE: int
WALL_TANGENTIAL: int
WALL_NORMAL: int
WALL_VALUE_SLOPE: int
WALL_TANGENTIAL_SLOPE: int
WALL_NORMAL_SLOPE: int

FROM_ASPECT: int
FROM_U0: int
FROM_AXES: int
FROM_PANEL_VARIABLE: int

FREQUENCY: int
CUTOFF: int
SIDE: int
ENDS: int
QUALITY: int
SIDE_QUALITY: int
END_QUALITY: int
FREQUENCY_BY_A: int
FREQUENCY_BY_B: int
FREQUENCY_BY_LENGTH: int
QUALITY_BY_A: int
QUALITY_BY_B: int
QUALITY_BY_LENGTH: int

EIGENVALUE: int
ANGULAR: int
FIRST_KIND: int
SECOND_KIND: int
MODIFIED: int
REAL_EIGENVALUE: int
RADIAL_ZERO: int
ANGULAR_ZERO: int

PANEL_TERMS: int
CELL_BITS: int
CELL_COUNT: int
PIECE_BITS: int
MAX_PANELS: int

def cell_at(variable: float) -> int: ...
def cell_edge(cell: int) -> float: ...

class Panels:
    def __init__(
        self,
        coordinate: int,
        quantities: tuple[int, ...],
        first_cells: list[int],
        centre: Array,
        inverse_radius: Array,
        terms: Array,
        usable: NDArray[np.uint8],
        seeds: bool,
    ) -> None: ...
    def cut_into_pieces(self, low: float, high: float) -> None: ...

def roots(
    family: object,
    n: object,
    p: object,
    form: object,
    coordinate: int,
    quantities: tuple[int, ...],
    method: object,
    workers: object,
    sweeps: ModuleType | None,
    tolerate_failure: bool = False,
    step_limit: int = 0,
) -> Values: ...
def function(
    kind: int,
    odd: bool,
    n: object,
    q: object,
    argument: object,
    d_argument: object,
    dq: object,
    check: Callable[[int, bool, Array, Array, Array], None],
) -> Values: ...
def exponent(a: object, q: object, check: Callable[[Array, Array], None]) -> Values: ...
def coefficients(odd: bool, dq: bool, n: float, q: float) -> Array: ...
def eigenfunction(
    family: object, n: object, p: object, aspect: object, x: object, y: object
) -> tuple[Values, Values, Values]: ...

class Body:
    a: Values
    b: Values
    length: Values
    wall: Values
    end_plates: Values
    walls: tuple[Any, Any] | None
    conductivity: Values
    eps_r: Values
    mu_r: Values
    loss_tangent: Values
    speed: Values
    skin: Values
    shape: tuple[int, ...]
    thinnest: float
    roundest: float
    named_axes: NamedAxes | None
    is_round: bool
    major: Values
    aspect: Values
    u0: Values
    permittivity: Values
    permeability: Values
    def __init__(
        self,
        a: object,
        b: object,
        length: object,
        wall: object,
        eps_r: object,
        mu_r: object,
        loss_tangent: object,
        end_plates: object = None,
    ) -> None: ...

def figures(
    body: Body,
    wanted: tuple[int, ...],
    mode: object,
    method: object,
    workers: object,
    sweeps: ModuleType,
    is_guide: bool = False,
    frequency: Values = None,
    walls: Any = None,
) -> Values: ...
def figures_of_table(body: Body, wanted: tuple[int, ...], table: Any) -> Values: ...
def pattern(
    body: Body, family: int, n: int, p: int, x: object, y: object
) -> tuple[Values, Values, Values, Values]: ...
def fields(body: Body, mode: object, x: object, y: object, z: object) -> tuple[Values, Values]: ...
def root_floor(family: int, aspect: float) -> float: ...
def estimate_roots(aspect: float, x: float, tm: bool) -> float: ...

class RootList:
    count: int
    def columns(self) -> dict[str, NDArray[Any]]: ...

class Bands:
    aspect: float
    step: float
    def __init__(self, aspect: float, step: float) -> None: ...
    def floor(self) -> float: ...
    def estimate(self, k: float) -> float: ...
    def estimate_bound(self, low: float, count: float) -> float: ...
    def roots(
        self, low: float, high: float, advance: Callable[[int], object] | None = None
    ) -> RootList: ...
    def count(self, found: RootList, low: float, high: float) -> float: ...
    def modes(self, found: RootList, low: float, high: float) -> dict[str, NDArray[Any]]: ...
