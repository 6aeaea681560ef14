"""The empty cavity around a sample: from SI units to a model's pure numbers, and back.

A change is the complex number Δf/f + (i/2) Δ(1/Q), between the empty and the loaded cavity. A shift
is the loaded cavity's complex frequency over the empty one's, less 1, if the walls had no loss.
"""

import math
from typing import NamedTuple

import numpy as np

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Array, Complexes
from .._input.labels import Mode, as_mode, mode_indices
from .._input.materials import EPSILON_0
from .._physics.walls import skin_depths
from .._samples.regions import check_sample
from .._samples.sample import Sample
from .models import model_of

# In the order of a material's columns.
UNKNOWNS = ("eps_r", "mu_r", "conductivity")


class Outcome(NamedTuple):
    """What some materials do, with a row for each."""

    susceptibilities: Complexes
    """The columns are eps_r's, mu_r's and the conductivity's."""
    shift: Complexes
    change: Complexes
    wall_change: Array
    """The walls' part of Δ(1/Q)."""
    empty_loss: float
    """Their 1/Q without the sample."""
    drift: Array
    doubt: Array
    mixing: Array


class Host:
    def __init__(self, body: Body, mode: str | Mode, sample: Sample, is_magnetic: bool) -> None:
        mode_indices(mode, body.is_round)
        check_sample(sample)
        self.body, self.mode = body, as_mode(mode, body.is_round)
        is_magnetic = is_magnetic and sample.shape in ("box", "cylinder")
        self.model = model_of((body.a, body.b, body.length), self.mode, sample, is_magnetic)
        # Asking for Q too brings any warning about the walls.
        lossless = calls.figures(body, (calls.FREQUENCY, calls.QUALITY), mode)[0]
        frequency = lossless * (1 - 1j * body.loss_tangent) ** -0.5
        self.frequency, self._damping = frequency.real, frequency.imag / frequency.real
        # A material is these times its susceptibilities, plus the filling.
        eps_r = body.eps_r * (1 - 1j * body.loss_tangent)
        self._filling = np.array([eps_r, body.mu_r, 0])
        self.units = np.array([eps_r, body.mu_r, 2j * math.pi * frequency * EPSILON_0 * eps_r])

    def susceptibilities(self, materials: Complexes) -> Complexes:
        return (materials - self._filling) / self.units

    def materials(self, susceptibilities: Complexes, column: int) -> Complexes:
        return self._filling[column] + self.units[column] * susceptibilities

    def _depths(self, relative_shift: Array) -> Array:
        """Rows of the side wall's and the plates' skin depths, as `side` and `ends` need them. One
        more row at the end is the empty cavity's."""
        frequency = self.frequency * (1 + np.append(relative_shift, 0))
        return np.transpose(skin_depths(self.body, frequency)) * (self.model.k / self.body.mu_r)

    def outcome(self, susceptibilities: Complexes, shift: Complexes | None = None) -> Outcome:
        kernel = self.model.kernel
        shift = kernel.shifts(susceptibilities) if shift is None else shift
        details, turned = kernel.details(susceptibilities, shift), shift * (1 + 1j * self._damping)
        depths = self._depths(turned.real)
        empty = float(depths[-1] @ self.model.empty_walls)
        # Perfect walls have no loss, even where their field has overflowed.
        walls = (
            np.sum(depths[:-1] * details[:, :2], axis=1) - empty
            if depths.any()
            else 0 * turned.real
        )
        loss = (turned.imag - self._damping * turned.real) / (1 + turned.real) + walls / 2
        return Outcome(
            susceptibilities, shift, turned.real + 1j * loss, walls, empty, *details.T[2:]
        )

    def measurements(self, change: Complexes) -> Complexes:
        """Rows of the shift if the walls had no loss, and of its slopes in `side` and `ends`."""
        depths = self._depths(change.real)
        per_loss = 1j * (1 + change.real) / (1 + 1j * self._damping)
        loss = change.imag + depths[-1] @ self.model.empty_walls / 2
        return np.c_[change.real + per_loss * loss, -per_loss[:, None] / 2 * depths[:-1]]
