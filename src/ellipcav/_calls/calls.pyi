from collections.abc import Callable
from typing import Any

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
OVERLAP: int
CENTRE: int

FROM_ASPECT: int
FROM_U0: int
FROM_AXES: int

FREQUENCY: int
CUTOFF: int
SIDE: int
ENDS: int
QUALITY: int
SIDE_QUALITY: int
END_QUALITY: int
SKIN_DEPTH: int
WALL_SHIFT: int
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
SOLUTION: int
FLOQUET: int

KEPT_ORDERS: int
KEPT_RANKS: int
KEPT_PAGES: int

def kept_bytes() -> int: ...
def limit_kept_pages(most: int = ...) -> None: ...
def roots(
    family: object,
    n: object,
    p: object,
    form: object,
    coordinate: int,
    quantities: tuple[int, ...],
    method: object = "auto",
    workers: object = 1,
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

class Surface:
    conductivity: Values
    shape: tuple[int, ...]
    named_axes: NamedAxes | None
    def __init__(self, metal: Values, *roughness_resistance_function_and_axes: Any) -> None: ...

class WallBase:
    _surface: Surface

def impedance(surface: Surface, frequency: Values) -> tuple[Values, Values]: ...

class Body:
    a: Values
    b: Values
    length: Values
    wall: Values
    end_plates: Values
    side: Surface
    ends: Surface
    conductivity: Values
    eps_r: Values
    mu_r: Values
    loss_tangent: Values
    speed: Values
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
    def replaced(self, changes: dict[str, Any], names: tuple[str, ...]) -> Body | None: ...

def make_body(
    a: object,
    b: object,
    length: object,
    wall: object = "perfect",
    eps_r: object = 1.0,
    mu_r: object = 1.0,
    loss_tangent: object = 0.0,
    end_plates: object = None,
) -> Body: ...
def figures(
    body: Body,
    wanted: tuple[int, ...],
    mode: object,
    method: object = "auto",
    workers: object = 1,
    is_guide: bool = False,
    frequency: Values = None,
) -> Values: ...
def figures_of_table(body: Body, wanted: tuple[int, ...], table: Any) -> Values: ...
def pattern(
    body: Body, family: int, n: int, p: int, x: object, y: object
) -> tuple[Values, Values, Values, Values]: ...
def fields(body: Body, mode: object, x: object, y: object, z: object) -> tuple[Values, Values]: ...
def estimate_count(aspect: float, x: float) -> float: ...
def highest_bound(aspect: float, tm: bool) -> float: ...

class RootList:
    count: int
    def columns(self) -> dict[str, NDArray[Any]]: ...

class Bands:
    aspect: float
    step: float
    def __init__(self, aspect: float, step: float) -> None: ...
    def roots(
        self, low: float, high: float, advance: Callable[[int], object] | None = None
    ) -> RootList: ...

def sorted_modes(
    body: Body, is_guide: bool, low: float, high: float, wanted: int
) -> tuple[tuple[NDArray[Any], ...], Array]: ...
def rival_bounds(x: Array, next_x: Array, m: float, step: Array) -> float: ...
def compare_rival(
    best: Array,
    rival: tuple[int, int, int],
    x: Array,
    own: tuple[int, ...],
    own_k: Array,
    step: Array,
) -> None: ...
def nearest_kept(body: Body, mode: object) -> tuple[float, float, tuple[int, ...]] | None: ...
