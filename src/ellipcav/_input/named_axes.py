"""Arrays are paired by position. Refuse those whose own labels would pair them another way."""

from collections.abc import Mapping
from itertools import combinations
from typing import Any, NamedTuple, TypeAlias

import numpy as np


class Axis(NamedTuple):
    name: object
    """xarray's dimension, or None for an axis of pandas."""
    labels: Any
    """A pandas Index, or None."""


# By argument, for those that have named axes.
NamedAxes: TypeAlias = Mapping[str, tuple[Axis, ...]]


def _axes_of(value: Any) -> tuple[Axis, ...]:
    if hasattr(value, "iloc"):
        return tuple(Axis(None, labels) for labels in value.axes)
    indexes = getattr(value, "indexes", {})
    return tuple(Axis(name, indexes.get(name)) for name in getattr(value, "dims", ()))


def _check_pair(first: str, second: str, axes: NamedAxes) -> None:
    names = [[axis.name for axis in axes[argument]] for argument in (first, second)]
    for one, other in zip(axes[first][::-1], axes[second][::-1], strict=False):
        both_named = one.name is not None and other.name is not None
        if both_named and one.name != other.name:
            raise ValueError(
                f"{first} has the dimensions {tuple(names[0])} and {second} has {tuple(names[1])}, "
                "but arrays are paired by position; pass them through xarray.broadcast first, or "
                "use xarray.apply_ufunc"
            )
        if one.labels is None or other.labels is None or one.labels.equals(other.labels):
            continue
        # Two pandas objects with no label in common can only be meant by position.
        if both_named or one.labels.isin(other.labels).any():
            raise ValueError(
                f"{first} and {second} have different labels along "
                f"{repr(one.name) if both_named else 'their index'}, but arrays are paired by "
                "position; align them first, or pass their .values"
            )


def check_pairing(given: Mapping[str, object], earlier: NamedAxes | None = None) -> NamedAxes:
    """Check the arguments against each other and against `earlier` ones, and return all axes."""
    axes = dict(earlier or {})
    for name, value in given.items():
        if type(value) not in (float, int, str, np.ndarray) and (found := _axes_of(value)):
            axes[name] = found
    for first, second in combinations(axes, 2):
        _check_pair(first, second, axes)
    return axes
