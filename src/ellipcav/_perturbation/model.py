"""A sample's model. Its unit of length is the mode's wavelength over 2π."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._input.arrays import Array
from . import loading

# The relative error of the change in the walls' loss, where a model is not exact.
WALL_ERROR = 0.02


@dataclass(frozen=True, eq=False)
class Model:
    """The kernel, and what is needed to say where it holds."""

    kind: str
    """sheet, prism, ellipsoid or sphere"""
    kernel: loading.Loading
    k: float
    """In 1/m."""
    thickness: float
    volume: float = 0.0
    """The cavity's."""
    filling: float = 0.0
    """The sample's share of it."""
    wall_error: float = 0.0
    """The relative error of the change in the walls' loss."""
    resonance: float = math.inf
    """About the refractive index, over the filling's, at which the sample itself resonates."""
    roughness: float = 0.0
    """The relative error of the other modes' field."""
    is_complete: bool = True
    """Whether the other modes were few enough to list."""
    coarseness: float = 1.0
    """How many times too wide the elements at the rim are, for a skin current."""
    closeness: float = 0.0
    """Above 1, the gap to a plate is too narrow for a thin skin's series."""
    slenderness: float = 1.0
    """The greatest width over the least: across z for a prism."""
    training_error: float = 0.0
    neighbours: list[str] = field(default_factory=list)

    @cached_property
    def empty_walls(self) -> Array:
        """The kernel's `side` and `ends` without the sample."""
        return self.kernel.details(np.zeros((1, 3), complex), np.zeros(1, complex))[0, :2]
