"""The cavity that meets two or three targets.

At a fixed ratio b / a, each mode's k² is linear in 1 / a² and in 1 / length². So a design is at
most a search in that one ratio, for a place where the linear equations agree. The search covers the
whole domain and needs no starting point.
"""

import math
from dataclasses import dataclass

import numpy as np

from .._input.arrays import Array, Values
from .._input.domain import thinnest_aspect
from .._input.labels import Mode
from .._input.parameters import MAX_LENGTH, MIN_LENGTH
from .._physics.dispersion import axial_wavenumber
from .._section.roots import cutoff
from .grid_zeros import find_zeros

_POINTS_PER_OCTAVE = 40
# The rounding of a determinant whose columns have length 1.
_MISMATCH_NOISE = 4e-15


@dataclass(frozen=True)
class Problem:
    modes: list[Mode]
    k2: Array
    a: float | None
    b: float | None
    length: float | None

    def equations(self, ratio: Values) -> Array:
        """By ratio and mode: the factors on each linear unknown, then what they must add up to."""
        aspect = np.minimum(ratio, 1 / ratio)
        x = np.stack([cutoff(mode.family, mode.n, mode.p, aspect) for mode in self.modes], axis=-1)
        ratio = np.asarray(ratio)[..., None]
        transverse = (x / np.maximum(ratio, 1)) ** 2 / self.k2
        axial = (
            axial_wavenumber(np.array([mode.m for mode in self.modes]), 1) ** 2 / self.k2
            + 0 * ratio
        )
        a = self.a or (self.b / ratio if self.b else None)
        columns, rest = [], np.ones_like(transverse)
        for factor, size in ((transverse, a), (axial, self.length)):
            if size is None:
                columns.append(factor)
            else:
                rest = rest - factor / size**2
        return np.stack([*columns, rest], axis=-1)

    def mismatch(self, ratio: Values) -> Values:
        """Zero where the equations agree. The unknowns' columns are scaled to length 1."""
        matrix = self.equations(ratio)
        matrix[..., :-1] /= np.linalg.norm(matrix[..., :-1], axis=-2, keepdims=True)
        return np.linalg.det(matrix)

    def dimensions(self, ratio: float) -> tuple[float, float, float] | None:
        """a, b and length at a ratio where the equations agree, if they are all real and finite."""
        matrix = self.equations(ratio)
        scale = np.linalg.norm(matrix[:, :-1], axis=0)
        unknowns = np.zeros(0)
        if scale.size:
            unknowns = np.linalg.lstsq(matrix[:, :-1] / scale, matrix[:, -1], rcond=None)[0] / scale
        if np.any(unknowns <= 0):
            return None
        sizes = iter((unknowns**-0.5).tolist())
        a = self.a or (self.b / ratio if self.b else next(sizes))
        found = a, self.b or a * ratio, self.length or next(sizes)
        return found if MIN_LENGTH <= min(found) <= max(found) <= MAX_LENGTH else None

    def thinnest(self) -> float:
        return max(thinnest_aspect(mode.n, mode.p) for mode in self.modes)

    def ratios(self) -> list[float]:
        """Those at which the equations agree: a >= b first, and the roundest first."""
        octaves = -math.log2(self.thinnest())
        grid = np.geomspace(self.thinnest(), 1, 2 + int(_POINTS_PER_OCTAVE * octaves))
        if self.a or self.b:
            grid = np.concatenate([grid, 1 / grid[-2::-1]])
        found = find_zeros(self.mismatch, grid, self.mismatch(grid), _MISMATCH_NOISE)
        return sorted(found, key=lambda ratio: (ratio > 1, abs(math.log(ratio))))
