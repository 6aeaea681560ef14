"""A result for one mode, for a list of them, or for an array of labels that broadcasts.

A result is a number, an array, or a tuple of results.
"""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from .arrays import broadcast_shape, unwrap
from .labels import Mode, Modes


def _each_part(combine: Callable[[list[Any]], Any], results: Sequence[Any]) -> Any:
    """A plain tuple of numbers inside a named one is a vector, and so is one part."""
    first = results[0]
    if not hasattr(first, "_make"):
        return combine(list(results))
    return first._make(_each_part(combine, parts) for parts in zip(*results, strict=True))


def stacked(results: Sequence[Any], shape: tuple[int, ...], blank: Any) -> Any:
    """On leading axes of this shape. `blank` is any result, and None among them stands for NaN."""

    def stack(parts: list[Any]) -> Any:
        return np.reshape(
            np.array(parts[1:], np.result_type(*map(np.asarray, parts[:2]))),
            shape + np.shape(parts[0]),
        )

    missing = _each_part(lambda parts: np.full(np.shape(parts[0]), np.nan), [blank])
    return _each_part(stack, [blank, *(missing if each is None else each for each in results)])


def _any_mode(is_guide: bool) -> str:
    return "eTM01" if is_guide else "eTM010"


def by_label(labels: np.ndarray, one: Callable[[Any], Any], is_guide: bool = False) -> Any:
    """Each point has its own mode, and an empty label gives NaN."""
    if not all(
        isinstance(each, str | Mode)
        for each in labels.flat[: None if labels.dtype == object else 1]
    ):
        raise TypeError(f"an array of modes must hold labels such as 'eTE111', not {labels!r}")
    names, which = np.unique(labels.astype(str), return_inverse=True)
    which, merged = which.reshape(labels.shape), None
    for index, name in [(i, name) for i, name in enumerate(names.tolist()) if name] or [(-1, "")]:
        found = one(name or _any_mode(is_guide))

        def merge(parts: list[Any], is_own: Any = which == index) -> Any:
            broadcast_shape(modes=is_own, result=parts[-1])
            return unwrap(np.where(is_own, parts[-1], parts[0] if len(parts) > 1 else np.nan))

        if type(found) is tuple:
            merged = tuple(
                merge(list(parts)) for parts in zip(*filter(None, (merged, found)), strict=True)
            )
        else:
            merged = _each_part(merge, [found] if merged is None else [merged, found])
    return merged


def for_modes(mode: Modes, one: Callable[[Any], Any], is_guide: bool = False) -> Any:
    """`one` takes a single mode. A list adds a leading axis."""
    if type(mode) is str:
        return one(mode)
    if isinstance(mode, np.ndarray):
        return by_label(mode, one, is_guide)
    if not isinstance(mode, list | tuple):
        return one(mode)
    results = [one(each) for each in mode]
    return stacked(results, (len(mode),), results[0] if mode else one(_any_mode(is_guide)))
