"""Numbers from callers: coercion, broadcasting and range checks, with messages that name them."""

import math
import numbers
import reprlib
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .wrapped_numbers import DimensionError, plain_numbers

Array: TypeAlias = NDArray[np.float64]
Complexes: TypeAlias = NDArray[Any]
# A float for scalar input and an array otherwise. A union would make every caller narrow it.
Values: TypeAlias = Any

MAX_POINTS = 1_000_000_000


def _number_array(name: str, value: object, unit: str, kind: type) -> NDArray[Any]:
    try:
        array = np.asarray(plain_numbers(name, value, unit))
        if array.dtype == object and all(isinstance(item, numbers.Real) for item in array.flat):
            array = array.astype(float)
    except OverflowError:
        raise ValueError(f"{name} = {reprlib.repr(value)} is too large for a float") from None
    except DimensionError:
        raise
    except ValueError:
        raise ValueError(f"{name} must be a number or a rectangular array of them") from None
    if array.dtype.kind not in ("iuf" if kind is float else "iufc"):
        what = "a real number" if kind is float else "a number"
        raise TypeError(f"{name} must be {what} or an array of them, not {reprlib.repr(value)}")
    return array


def real_array(name: str, value: object, unit: str = "") -> NDArray[Any]:
    """`value` as an array of integers or floats, without a copy.

    A quantity is converted to the SI `unit`, and masked entries become NaN.
    """
    return _number_array(name, value, unit, float)


def complex_array(name: str, value: object, unit: str = "") -> Complexes:
    array = _number_array(name, value, unit, complex)
    broadcast_shape(**{name: array})
    return array.astype(complex, copy=False)


def real_number(name: str, value: object, unit: str = "") -> float:
    if type(value) is float:
        return value
    array = real_array(name, value, unit)
    if array.ndim:
        raise TypeError(f"{name} must be a single number, not an array of shape {array.shape}")
    return float(array)


def positive_number(name: str, value: object, unit: str = "") -> float:
    number = real_number(name, value, unit)
    if not 0 < number < math.inf:
        raise ValueError(f"{name} = {number!r} must be positive and finite")
    return number


def fraction(name: str, value: object) -> float:
    number = positive_number(name, value)
    if number >= 1:
        raise ValueError(f"{name} = {number:g} must be below 1: it is relative, 0.02 for 2 %")
    return number


def whole_number(name: str, value: object, low: int, high: int, advice: str = "") -> int:
    if type(value) is int and low <= value <= high:
        return value
    number = real_number(name, value)
    check_whole(name, np.asarray(number), low, high, advice)
    if math.isnan(number):
        raise ValueError(f"{name} = nan must be a whole number from {low} to {high}")
    return int(number)


def choice(name: str, value: object, *allowed: str) -> str:
    for option in allowed:
        if isinstance(value, str) and value.lower() == option.lower():
            return option
    raise ValueError(f"{name} = {value!r} must be one of {', '.join(map(repr, allowed))}")


def one_of(name: str, value: object, allowed: tuple[int, ...]) -> int:
    listed = f"{', '.join(map(str, allowed[:-1]))} or {allowed[-1]}"
    if not isinstance(value, int | numbers.Integral):
        raise TypeError(f"{name} must be the integer {listed}, not {value!r}")
    if value not in allowed:
        raise ValueError(f"{name} = {value} must be {listed}")
    return int(value)


def size_error(what: str, points: int) -> ValueError:
    return ValueError(
        f"{what} broadcast to {points:,} points, past the limit of {MAX_POINTS:,} for one call; "
        "split the sweep into chunks"
    )


def broadcast_shape(**arrays: Values) -> tuple[int, ...]:
    """The shape of the result, from numbers and things with a `shape`.

    Call it before any pass over the data, so that a huge request fails at once.
    """
    shapes = {name: getattr(array, "shape", ()) for name, array in arrays.items()}
    distinct = set(shapes.values()) - {()}
    try:
        shape = np.broadcast_shapes(*distinct) if len(distinct) > 1 else max(distinct, default=())
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        raise ValueError(f"the shapes do not broadcast together: {listed}") from None
    if math.prod(shape) > MAX_POINTS:
        raise size_error(", ".join(arrays), math.prod(shape))
    return shape


def extent(array: NDArray[Any]) -> tuple[float, float]:
    """The least and the greatest value that is not NaN. Both are NaN if there is none."""
    if array.size <= 1:
        value = float(array.item()) if array.size else math.nan
        return value, value
    return float(np.fmin.reduce(array, axis=None)), float(np.fmax.reduce(array, axis=None))


def check_range(
    name: str, array: NDArray[Any], low: float, high: float, advice: str = "", slack: float = 0.0
) -> tuple[float, float]:
    """Refuse values outside [low, high], and return the extent. NaN passes."""
    least, greatest = extent(array)
    if least < low - slack * abs(low) or greatest > high:
        culprit = greatest if greatest > high else least
        raise ValueError(
            f"{name} = {culprit:.15g} is outside the limits {low:.10g} <= {name} <= {high:.10g}"
            + (f"; {advice}" if advice else "")
        )
    return least, greatest


def check_whole(name: str, array: NDArray[Any], low: int, high: int, advice: str = "") -> None:
    """Refuse fractions and values outside [low, high]."""
    check_range(name, array, low, high, advice)
    if array.dtype.kind == "f":
        fractional = array != np.rint(array)
        fractional &= ~np.isnan(array)
        if fractional.any():
            raise ValueError(f"{name} = {array[fractional].flat[0]} must be a whole number")


def unwrap(array: Values) -> Values:
    """A Python number in place of a 0-d result."""
    array = np.asarray(array)
    return array if array.ndim else array.item()


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Freeze an array that nothing else refers to. The view cannot be made writeable again."""
    array.flags.writeable = False
    return array.view()
