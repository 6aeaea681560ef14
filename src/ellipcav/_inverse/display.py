"""How a fit or an identification is shown and compared."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from .._devices.cavity import Cavity
from .._input.arrays import Array
from .._messages.text import html_table, length_unit


def fitted_values(cavity: Cavity, errors: dict[str, float]) -> str:
    unit, size = length_unit(cavity.major)
    parts = []
    for name, error in errors.items():
        scale, suffix = (1.0, "") if name == "eps_r" else (size, f" {unit}")
        spread = "" if math.isnan(error) else f" ± {error / scale:.2g}"
        parts.append(f"{name} = {getattr(cavity, name) / scale:.6g}{spread}{suffix}")
    return ", ".join(parts)


def residual_table(labels: Sequence[str | None], residuals: Array, caption: str) -> str:
    columns = {
        "mode": [label or "none" for label in labels],
        "relative residual": [f"{each:+.2e}" for each in residuals],
    }
    return html_table(columns.items(), caption)


def are_equal(first: Iterable[Any], second: Iterable[Any]) -> bool:
    """Field by field. A NaN marks what is unknown, and equals another."""
    for one, other in zip(first, second, strict=True):
        if isinstance(one, dict) and one.keys() == other.keys():
            one, other = (np.array([each[key] for key in one]) for each in (one, other))
        is_array = isinstance(one, np.ndarray | float)
        if not (np.array_equal(one, other, equal_nan=True) if is_array else one == other):
            return False
    return True
