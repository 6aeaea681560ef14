"""The limits on the sizes and materials of a cavity or a guide."""

import math
from typing import Any, NamedTuple, NoReturn

import numpy as np
from numpy.typing import NDArray

from .arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .domain import MIN_ASPECT
from .materials import MU_0


class Limits(NamedTuple):
    low: float
    high: float
    unit: str = ""
    advice: str = ""


# Wide enough for any physical object, and narrow enough that no product of them overflows.
MIN_LENGTH, MAX_LENGTH = 1e-15, 1e15
LIMITS = {
    **dict.fromkeys(
        ("a", "b", "length"), Limits(MIN_LENGTH, MAX_LENGTH, "m", "sizes are positive, in metres")
    ),
    **dict.fromkeys(
        ("wall", "end_plates"),
        Limits(
            1e-6, math.inf, "S/m", "it is a conductivity in S/m, or inf for a perfect conductor"
        ),
    ),
    "roughness": Limits(0.0, 1e-2, "m", "it is an rms height, in metres"),
    "surface_resistance": Limits(0.0, 1e6, "ohm", "it is in ohms"),
    "eps_r": Limits(1e-12, 1e12, advice="it is the filling's relative permittivity"),
    "mu_r": Limits(1e-12, 1e12, advice="it is the filling's relative permeability"),
    "loss_tangent": Limits(0.0, 1e3),
}
# The skin depth is this over sqrt(frequency times conductivity).
SKIN_SCALE = 1 / math.sqrt(math.pi * MU_0)
# How far past an end plate, as a part of the length, a point is on it but for rounding.
PLATE_SLACK = 1e-14


def check_value(name: str, array: NDArray[Any]) -> None:
    """In an array, NaN marks a missing element. A single value must be a number."""
    low, high, _, advice = LIMITS[name]
    check_range(name, array, low, high, advice)
    if not array.ndim and np.isnan(array):
        raise ValueError(f"{name} = nan must be a number from {low:g} to {high:g}")


def checked_value(name: str, value: object) -> Values:
    """A float, or an array of them."""
    array = real_array(name, value, LIMITS[name].unit)
    broadcast_shape(**{name: array})
    check_value(name, array)
    return unwrap(array.astype(float, copy=False))


def refuse_thinness(aspect: float) -> NoReturn:
    raise ValueError(
        f"a and b make an aspect of {aspect:.6g}, below the limit {MIN_ASPECT:g} on the minor over "
        "the major semi-axis; check that both are in metres"
    )
