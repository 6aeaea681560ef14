"""Elliptic coordinates, and the frame in which the major axis lies along x."""

import numpy as np
from numpy.typing import ArrayLike

from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.named_axes import check_pairing
from .._input.parameters import MAX_LENGTH

_UNITS = {"x": "m", "y": "m", "z": "m", "u": "", "v": "rad"}


def float_arrays(body: Body, **given: ArrayLike) -> list[Values]:
    """Coordinates as float arrays, checked to broadcast with each other and with a sweep."""
    check_pairing(given, body.named_axes)
    arrays = {name: real_array(name, value, _UNITS[name]) for name, value in given.items()}
    broadcast_shape(**arrays, **({"cavity": body} if body.shape else {}))
    return [array.astype(float, copy=False) for array in arrays.values()]


def _quarter_turn(body: Body, x: Values, y: Values, sense: int) -> tuple[Values, Values]:
    upright = body.b > body.a
    if not np.any(upright):
        return x, y
    return np.where(upright, -sense * y, x), np.where(upright, sense * x, y)


def _to_major_frame(body: Body, x: Values, y: Values) -> tuple[Values, Values]:
    """Where b > a, turn a point or a vector so that +y becomes +x. Handedness is kept."""
    return _quarter_turn(body, x, y, -1)


def _from_major_frame(body: Body, x: Values, y: Values) -> tuple[Values, Values]:
    return _quarter_turn(body, x, y, 1)


def _focal_distance(body: Body) -> Values:
    if np.any(body.a == body.b):
        raise ValueError(
            "a = b is a circle, where the elliptic coordinate u is infinite; use x and y there"
        )
    return np.sqrt(np.abs((body.a - body.b) * (body.a + body.b)))


def to_cartesian(body: Body, u: ArrayLike, v: ArrayLike) -> tuple[Values, Values]:
    radial, angle = float_arrays(body, u=u, v=v)
    check_range("u", radial, 0.0, 350.0)
    check_range("v", angle, -1e15, 1e15)
    focus = _focal_distance(body)
    # Near the circle u0 comes from an aspect whose rounding moves the wall by far more than one
    # part in 1e16. Measuring from the wall's own u0 puts u = u0 on it all the same.
    grow = (body.a + body.b) / 2 * np.exp(radial - body.u0)
    along = np.where(radial > 1, grow + focus**2 / (4 * grow), focus * np.cosh(radial))
    across = np.where(radial > 1, grow - focus**2 / (4 * grow), focus * np.sinh(radial))
    x, y = _from_major_frame(body, along * np.cos(angle), across * np.sin(angle))
    return unwrap(x), unwrap(y)


def to_elliptic(body: Body, x: ArrayLike, y: ArrayLike) -> tuple[Values, Values]:
    along, across = float_arrays(body, x=x, y=y)
    for name, values in (("x", along), ("y", across)):
        check_range(name, values, -MAX_LENGTH, MAX_LENGTH)
    along, across = _to_major_frame(body, along, across)
    with np.errstate(invalid="ignore"):
        position = np.arccosh((along + 1j * across) / _focal_distance(body))
    return unwrap(position.real), unwrap(position.imag)


def to_elliptic_components(
    body: Body, u: ArrayLike, v: ArrayLike, electric: Values, magnetic: Values
) -> tuple[Values, Values]:
    """Turn the last axis of both fields, in place, from (x, y, z) to (u, v, z)."""
    radial, angle = float_arrays(body, u=u, v=v)
    # At a focus the unit vectors have no limit. The floor takes the one along the major axis.
    along, across = np.tanh(np.maximum(radial, 1e-100)) * np.cos(angle), np.sin(angle)
    size = np.hypot(along, across)
    cosine, sine = _from_major_frame(body, along / size, across / size)
    for field in (electric, magnetic):
        x, y = field[..., 0], field[..., 1]
        field[..., 0], field[..., 1] = cosine * x + sine * y, cosine * y - sine * x
    return electric, magnetic
