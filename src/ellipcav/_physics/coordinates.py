"""Elliptic coordinates, and the frame in which the major axis lies along x."""

import numpy as np
from numpy.typing import ArrayLike

from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.named_axes import check_pairing
from .._input.parameters import MAX_LENGTH
from .tube import Tube

_UNITS = {"x": "m", "y": "m", "z": "m", "u": "", "v": "rad"}


def float_arrays(tube: Tube, **given: ArrayLike) -> list[Values]:
    """Coordinates as float arrays, checked to broadcast with each other and with a sweep."""
    check_pairing(given, tube._named_axes)
    arrays = {name: real_array(name, value, _UNITS[name]) for name, value in given.items()}
    broadcast_shape(**arrays, **({"cavity": tube} if tube.shape else {}))
    return [array.astype(float, copy=False) for array in arrays.values()]


def _quarter_turn(tube: Tube, x: Values, y: Values, sense: int) -> tuple[Values, Values]:
    upright = tube.b > tube.a
    if not np.any(upright):
        return x, y
    return np.where(upright, -sense * y, x), np.where(upright, sense * x, y)


def to_major_frame(tube: Tube, x: Values, y: Values) -> tuple[Values, Values]:
    """Where b > a, turn a point or a vector so that +y becomes +x. Handedness is kept."""
    return _quarter_turn(tube, x, y, -1)


def from_major_frame(tube: Tube, x: Values, y: Values) -> tuple[Values, Values]:
    return _quarter_turn(tube, x, y, 1)


def _focal_distance(tube: Tube) -> Values:
    if np.any(tube.a == tube.b):
        raise ValueError(
            "a = b is a circle, where the elliptic coordinate u is infinite; use x and y there"
        )
    return np.sqrt(np.abs((tube.a - tube.b) * (tube.a + tube.b)))


def to_cartesian(tube: Tube, u: ArrayLike, v: ArrayLike) -> tuple[Values, Values]:
    radial, angle = float_arrays(tube, u=u, v=v)
    check_range("u", radial, 0.0, 350.0)
    check_range("v", angle, -1e15, 1e15)
    focus = _focal_distance(tube)
    # Near the circle u0 comes from an aspect whose rounding moves the wall by far more than one
    # part in 1e16. Measuring from the wall's own u0 puts u = u0 on it all the same.
    grow = (tube.a + tube.b) / 2 * np.exp(radial - tube.u0)
    along = np.where(radial > 1, grow + focus**2 / (4 * grow), focus * np.cosh(radial))
    across = np.where(radial > 1, grow - focus**2 / (4 * grow), focus * np.sinh(radial))
    x, y = from_major_frame(tube, along * np.cos(angle), across * np.sin(angle))
    return unwrap(x), unwrap(y)


def to_elliptic(tube: Tube, x: ArrayLike, y: ArrayLike) -> tuple[Values, Values]:
    along, across = float_arrays(tube, x=x, y=y)
    for name, values in (("x", along), ("y", across)):
        check_range(name, values, -MAX_LENGTH, MAX_LENGTH)
    along, across = to_major_frame(tube, along, across)
    with np.errstate(invalid="ignore"):
        position = np.arccosh((along + 1j * across) / _focal_distance(tube))
    return unwrap(position.real), unwrap(position.imag)


def to_elliptic_components(
    tube: Tube, u: ArrayLike, v: ArrayLike, electric: Values, magnetic: Values
) -> tuple[Values, Values]:
    """Turn the last axis of both fields, in place, from (x, y, z) to (u, v, z)."""
    radial, angle = float_arrays(tube, u=u, v=v)
    # At a focus the unit vectors have no limit. The floor takes the one along the major axis.
    along, across = np.tanh(np.maximum(radial, 1e-100)) * np.cos(angle), np.sin(angle)
    size = np.hypot(along, across)
    cosine, sine = from_major_frame(tube, along / size, across / size)
    for field in (electric, magnetic):
        x, y = field[..., 0], field[..., 1]
        field[..., 0], field[..., 1] = cosine * x + sine * y, cosine * y - sine * x
    return electric, magnetic
