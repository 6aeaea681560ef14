"""The sizes and materials of a cavity or a guide, checked and frozen."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .arrays import Values, broadcast_shape, check_range, extent, read_only, real_array, unwrap
from .materials import METALS, MU_0, SPEED_OF_LIGHT, metal_name

# Wide enough for any physical object, and narrow enough that no product of them overflows.
MIN_LENGTH, MAX_LENGTH = 1e-15, 1e15
_LIMITS = {
    "wall": (1e-6, math.inf, "it is a conductivity in S/m, or inf for a perfect conductor"),
    "eps_r": (1e-12, 1e12, "it is the filling's relative permittivity"),
    "mu_r": (1e-12, 1e12, "it is the filling's relative permeability"),
    "loss_tangent": (0.0, 1e3, ""),
}
_UNITS = {"wall": "S/m", "eps_r": "", "mu_r": "", "loss_tangent": ""}
_LENGTH_LIMITS = (MIN_LENGTH, MAX_LENGTH, "sizes are positive, in metres")
_SKIN_SCALE = 1 / math.sqrt(math.pi * MU_0)


def checked_value(name: str, value: object) -> Values:
    """A float, or an array that no one can change. In an array, NaN marks a missing element."""
    low, high, advice = _LIMITS.get(name, _LENGTH_LIMITS)
    if isinstance(value, float) and low <= value <= high:
        return float(value)
    array = real_array(name, value, _UNITS.get(name, "m"))
    broadcast_shape(**{name: array})
    # Even a read-only array is copied, since it can be written through an earlier view.
    array = read_only(array.astype(float))
    check_range(name, array, low, high, advice)
    if not array.ndim and np.isnan(array):
        raise ValueError(f"{name} = nan must be a number from {low:g} to {high:g}")
    return unwrap(array)


class Materials(NamedTuple):
    wall: Values
    values: tuple[Values, Values, Values, Values]  # conductivity, eps_r, mu_r, loss_tangent
    columns: tuple[Values, Values, Values]  # the speed, skin and loss_tangent of a Resonator
    single: bool


def _materials(wall: object, eps_r: object, mu_r: object, loss_tangent: object) -> Materials:
    wall = metal_name(wall) if isinstance(wall, str) else checked_value("wall", wall)
    conductivity: Values = METALS[wall] if isinstance(wall, str) else wall
    eps, mu = checked_value("eps_r", eps_r), checked_value("mu_r", mu_r)
    loss = checked_value("loss_tangent", loss_tangent)
    single = not broadcast_shape(wall=conductivity, eps_r=eps, mu_r=mu, loss_tangent=loss)
    speed, skin = SPEED_OF_LIGHT / (eps * mu) ** 0.5, _SKIN_SCALE / (mu * conductivity**0.5)
    if isinstance(speed, np.ndarray):
        speed = read_only(speed)
    return Materials(wall, (conductivity, eps, mu, loss), (speed, skin, loss), single)


_IMMUTABLE = frozenset({str, float, int, np.float64})
# An optimiser builds many cavities of the same materials.
_cached_materials: Callable[..., Materials] = lru_cache(maxsize=64, typed=True)(_materials)


def checked_materials(*given: object) -> Materials:
    """From wall, eps_r, mu_r and loss_tangent."""
    # Only what cannot change may be a key: an array-like can hash by its identity.
    if _IMMUTABLE.issuperset(map(type, given)):
        return _cached_materials(*given)
    return _materials(*given)


def aspect_extent(a: Values, b: Values) -> tuple[float, float]:
    """The least and the greatest aspect of a sweep, with no array as large as the sweep."""
    if isinstance(a, float) or isinstance(b, float):
        (least_a, greatest_a), (least_b, greatest_b) = extent(np.asarray(a)), extent(np.asarray(b))
        low, high = least_b / greatest_a, greatest_b / least_a
    else:
        ratios = [math.nan]
        with np.nditer(
            [a, b], ["external_loop", "buffered", "zerosize_ok"], buffersize=1 << 15
        ) as it:
            for some_a, some_b in it:
                ratios += extent(some_b / some_a)
        low, high = extent(np.array(ratios))
    return min(low, 1 / high), min(high, 1 / low, 1.0)
