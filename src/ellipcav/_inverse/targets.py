"""Frequencies with the labels of their modes, as `design` and `fit` take them."""

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._input.arrays import Array, check_range, positive_number, real_array
from .._input.labels import Mode, mode_indices

Frequencies: TypeAlias = Mapping[Any, ArrayLike] | Iterable[tuple[str | Mode, ArrayLike]]


def labelled_pairs(name: str, given: Frequencies) -> list[tuple[str | Mode, ArrayLike]]:
    """From a mapping, or from a sequence of pairs."""
    try:
        pairs = [
            (mode, value) for mode, value in (given.items() if hasattr(given, "items") else given)
        ]
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must map labels to frequencies in Hz, as in {{'eTE111': 9.5e9}}, not {given!r}"
        ) from None
    if not pairs:
        raise ValueError(f"{name} is empty; give at least one mode and its frequency")
    for mode, _ in pairs:
        mode_indices(mode, is_round=True)
    return pairs


def target_array(mode: str | Mode, value: object) -> Array:
    name = f"the frequency of {mode}"
    hertz = real_array(name, value, "Hz")
    if not hertz.ndim:
        positive_number(name, hertz)
    check_range(name, hertz, 1e-30, 1e30, "it is in Hz")
    return hertz


def labelled_frequencies(name: str, given: Frequencies) -> tuple[list[str | Mode], Array]:
    """The labels, and a single frequency for each."""
    pairs = labelled_pairs(name, given)
    hertz = [
        positive_number(f"the frequency of {mode}", target_array(mode, f)) for mode, f in pairs
    ]
    return [mode for mode, _ in pairs], np.array(hertz)
