"""Plain SI numbers from objects that carry more than a value: a unit, a mask, or other objects.

The libraries are recognised by their methods, so that none is imported.
"""

from typing import Any

import numpy as np

from .._messages.notices import warn

# In place of a unit: a pure number that is a ratio of amplitudes, such as an S parameter.
AMPLITUDE = "amplitude"
# Nepers in each unit of level. Unit libraries would take a level for a ratio of powers.
_LEVELS = {"neper": 1.0, "np": 1.0} | dict.fromkeys(("decibel", "db", "db(1)"), np.log(10) / 20)
_DIMENSIONS = {
    "": "a pure number",
    "m": "a length",
    "Hz": "a frequency",
    "rad": "an angle",
    "S/m": "a conductivity",
    "ohm": "a resistance",
    "V/m": "an electric field",
}
# How a free-text label may spell each SI unit.
_SI_LABELS = {
    "": ("", "1", "-", "none", "dimensionless", "unitless"),
    "m": ("m", "metre", "metres", "meter", "meters"),
    "Hz": ("hz", "hertz", "1/s", "s-1"),
    "rad": ("", "1", "rad", "radian", "radians"),
    "S/m": ("s/m", "s m-1"),
    "ohm": ("ohm", "ohms", "ω"),
    "V/m": ("v/m", "v m-1"),
}
_PLAIN_TYPES = frozenset({float, int, complex, np.float64, np.int64})
# NumPy's own limit on dimensions. It ends the walk through a list that holds itself.
_MAX_DEPTH = 64


class DimensionError(ValueError):
    """A quantity has a unit that cannot become the argument's."""


def _convert_pint(value: Any, unit: str) -> Any:
    # pint counts an angle as a pure number, so it would take rad/s for Hz and 90° for 1.57.
    turns = dict(value.to_root_units().unit_items()).get("radian", 0)
    if turns not in (0, unit == "rad"):
        raise ValueError
    return value.m_as(unit)


def _convert_astropy(value: Any, unit: str) -> Any:
    """unyt has the same method."""
    try:
        return value.to_value(unit or "1")
    except Exception:
        if unit != "rad":
            raise
        return value.to_value("1")


def _magnitude(name: str, value: Any, own_unit: object, unit: str) -> Any:
    if unit == AMPLITUDE:
        if nepers := _LEVELS.get(str(own_unit).lower()):
            return np.exp(nepers * (value.magnitude if hasattr(value, "m_as") else value.value))
        unit = ""
    try:
        if hasattr(value, "m_as"):
            return _convert_pint(value, unit)
        if hasattr(value, "to_value"):
            return _convert_astropy(value, unit)
        if hasattr(value, "rescale"):  # the package `quantities`
            return value.rescale(unit or "dimensionless").magnitude
    except Exception:
        # Each library raises errors of its own classes.
        advice = "; divide an angular frequency by 2π rad" if unit == "Hz" else ""
        raise DimensionError(
            f"{name} has the unit '{own_unit}', but must be {_DIMENSIONS[unit]}"
            + (f", in {unit} or a unit that converts to it" if unit else "")
            + advice
        ) from None
    raise TypeError(
        f"{name} has the unit '{own_unit}', which cannot be converted from a "
        f"{type(value).__name__}; pass plain numbers" + (f" in {unit}" if unit else "")
    )


def _check_label(name: str, label: str, unit: str) -> None:
    """A label is not converted, because arithmetic can leave it behind on rescaled values."""
    if label.strip().lower() not in _SI_LABELS[unit]:
        warn(
            f"{name} is labelled with the unit {label!r}, but its values are taken as "
            f"{unit or 'pure numbers'}; convert them, and correct or drop the label"
        )


def _contents(value: Any) -> Any:
    """The array inside a container, where NumPy would drop its unit or its mask. Otherwise None."""
    if hasattr(value, "dims") and hasattr(value, "attrs"):  # xarray
        return getattr(value, "data", None)
    if hasattr(value, "__dask_graph__") and not hasattr(value, "m_as"):  # pint has this too
        return value.compute()
    if hasattr(getattr(value, "dtype", None), "units"):  # pint inside pandas
        return getattr(value, "array", value).quantity
    return None


def _own_unit(value: Any) -> object:
    if hasattr(value, "iloc"):
        return None  # pandas shows its rows and columns as attributes
    unit = getattr(value, "unit", None)
    return getattr(value, "units", None) if unit is None else unit


def plain_numbers(name: str, value: Any, unit: str, depth: int = 0) -> Any:
    """Something that NumPy reads rightly: in the SI `unit`, with NaN for each masked entry."""
    if type(value) in _PLAIN_TYPES or depth > _MAX_DEPTH:
        return value
    if type(value) is np.ndarray:
        return (
            plain_numbers(name, value.tolist(), unit, depth + 1) if _has_objects(value) else value
        )
    if isinstance(value, str | bytes | dict | type):
        return value
    if isinstance(value, list | tuple):
        if _PLAIN_TYPES.issuperset(map(type, value)):
            return value
        if any(item is value for item in value):
            raise ValueError
        return [plain_numbers(name, item, unit, depth + 1) for item in value]

    own_unit, contents = _own_unit(value), _contents(value)
    if isinstance(own_unit, str):
        if _own_unit(contents) is None:
            _check_label(name, own_unit, unit.removeprefix(AMPLITUDE))
    elif own_unit is not None and contents is None:
        if hasattr(value, "quantity"):  # a column of an astropy table, whose quantity has no mask
            value = _filled(value) * own_unit
        contents = _magnitude(name, value, own_unit, unit)
    if contents is not None:
        return plain_numbers(name, contents, unit, depth + 1)
    if hasattr(value, "__len__") and not (hasattr(value, "__array__") or _is_buffer(value)):
        # Another kind of sequence, such as a deque. A range may be too long to list.
        is_sequence = hasattr(value, "__getitem__") and not isinstance(value, range)
        if is_sequence and not hasattr(value, "keys"):
            return plain_numbers(name, list(value), unit, depth + 1)
    array = _filled(value)
    return plain_numbers(name, array, unit, depth + 1) if array.ndim else array


def _has_objects(array: np.ndarray) -> bool:
    return array.dtype == object and array.size > 0


def _is_buffer(value: Any) -> bool:
    try:
        memoryview(value)
    except TypeError:
        return False
    return True


def _filled(value: Any) -> np.ndarray:
    """A base-class array, with NaN under the mask of `numpy.ma` or of astropy."""
    array = np.asanyarray(value)
    mask = getattr(array, "mask", False)
    data = np.asarray(getattr(array, "unmasked", array))
    return np.where(mask, np.nan, data) if data.dtype.kind in "iufcO" and np.any(mask) else data
