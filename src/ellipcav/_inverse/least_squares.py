"""Every local minimum of a fit to labelled frequencies.

At a fixed ratio b / a, each squared frequency is linear in 1 / major², 1 / length² and 1 / eps_r,
and the sum of squares has a single minimum in those. So a scan of that one ratio finds every basin.
Each is then polished on its own side of the kink at a = b, which is a bound there.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._devices.cavity import Cavity
from .._input.arrays import Array
from .._input.domain import thinnest_aspect
from .._input.labels import Mode
from .._physics.dispersion import axial_wavenumber, wavenumber
from .._section.roots import cutoff

PARAMETERS = ("a", "b", "length", "eps_r")
_A, _B, _LENGTH, _EPS_R = range(len(PARAMETERS))
# The fit may move each parameter from its nominal value by this factor, either way.
REACH = 30.0

_POINTS_PER_OCTAVE = 24
# Many modes feel a slight ellipticity only at second order, so basins crowd toward the circle.
_NEAR_CIRCLE = np.geomspace(1e-4, 0.05, 16)
_MOST_BASINS = 6
# The linear algebra of the scan holds this many numbers at a time.
_SCAN_CHUNK = 1 << 20


class Minimum(NamedTuple):
    cost: float
    """The sum of the squared, weighted residuals."""
    logs: Array
    """The logarithms of a, b, length and eps_r over their nominal values."""
    at_reach: bool


@dataclass(frozen=True)
class LeastSquares:
    nominal: Cavity
    modes: list[Mode]
    hertz: Array
    weights: Array
    names: list[str]
    """What is varied."""
    tied: bool
    """Whether a = b throughout."""

    def cavity(self, logs: Array) -> Cavity:
        a, b, length, eps_r = (self._start() * np.exp(logs)).tolist()
        # On the bound between the two sides, the axes differ by rounding alone.
        if abs(a - b) < 1e-14 * a:
            a = b = a if "b" in self.names else b
        return self.nominal.replace(a=a, b=b, length=length, eps_r=eps_r)

    def residuals(self, cavity: Cavity) -> Array:
        return cavity.frequency(self.modes) / self.hertz - 1

    def sensitivity(self, cavity: Cavity) -> Array:
        """The derivative of each residual in the logarithm of each of PARAMETERS."""
        sizes = cavity.a, cavity.b, cavity.length
        by_size = np.transpose(cavity.frequency_gradient(self.modes)) * sizes
        # Frequency goes as 1 / size and as 1 / sqrt(eps_r).
        return np.column_stack([by_size, by_size.sum(axis=1) / 2]) / self.hertz[:, None]

    def minima(self) -> list[Minimum]:
        """The best first. Where a and b are both free, the larger one stays the larger."""
        found = [
            self._polish(start, upright)
            for upright in self._sides()
            for start in self._starts(upright)
        ]
        return sorted(found, key=lambda minimum: minimum.cost)

    def _start(self) -> Array:
        return np.array([getattr(self.nominal, name) for name in PARAMETERS])

    def _free_axes(self) -> int:
        return ("a" in self.names) + ("b" in self.names)

    def _sides(self) -> list[bool]:
        """For each side of the kink to search, whether b is the major axis there."""
        if self._free_axes() == 1:
            limit = math.log(REACH)
            tilt = math.log(self.nominal.b / self.nominal.a)
            return [upright for upright in (False, True) if (-tilt if upright else tilt) < limit]
        return [self.nominal.b > self.nominal.a]

    def _aspects(self, upright: bool) -> Array:
        """The grid to scan on one side, from the thinnest to the roundest."""
        if self.tied or not self._free_axes():
            return np.array([self.nominal.aspect])
        ratio = self.nominal.b / self.nominal.a
        centre, reach = 1 / ratio if upright else ratio, REACH ** self._free_axes()
        low, high = max(centre / reach, self._thinnest()), min(centre * reach, 1.0)
        low = min(low, high)
        grid = np.geomspace(low, high, 2 + int(_POINTS_PER_OCTAVE * math.log2(high / low)))
        return np.unique(np.concatenate([grid, np.clip(1 - _NEAR_CIRCLE, low, high)]))

    def _thinnest(self) -> float:
        # The margin keeps the ratio of two rounded lengths inside the domain.
        return max(thinnest_aspect(mode.n, mode.p) for mode in self.modes) * (1 + 1e-9)

    def _scan(self, aspect: Array, upright: bool) -> tuple[Array, Array]:
        """At each aspect, nearly the least cost and the logs at which it lies."""
        nominal, start = self.nominal, self._start()
        major_axis, minor_axis = (_B, _A) if upright else (_A, _B)
        roots = {(mode.family, mode.n, mode.p): None for mode in self.modes}
        solved = {root: cutoff(*root, aspect) for root in roots}
        x = np.stack([solved[mode.family, mode.n, mode.p] for mode in self.modes], axis=-1)
        major = np.full(aspect.size, start[major_axis])
        if self._free_axes() == 1 and PARAMETERS[major_axis] in self.names:
            major = start[minor_axis] / aspect
        # The two parts of (model / measured)², which a size or eps_r multiplies by a factor.
        k = wavenumber(self.hertz, nominal.wave_speed)
        transverse = (x / major[:, None] / k) ** 2
        axial = (
            axial_wavenumber(np.array([mode.m for mode in self.modes]), nominal.length) / k
        ) ** 2
        parts = np.stack(np.broadcast_arrays(transverse, axial), axis=-1)

        free = np.array([self._free_axes() == 2, "length" in self.names])
        if "eps_r" not in self.names:
            directions = np.eye(2)[:, free]
        else:
            directions = np.eye(2) if free.any() else np.ones((2, 1))
        factors = np.ones((aspect.size, 2))
        if directions.size:
            weighted = parts @ directions * self.weights[:, None]
            scale = np.linalg.norm(weighted, axis=1, keepdims=True)
            wanted = (1 - parts.sum(axis=-1)) * self.weights
            steps = (np.linalg.pinv(weighted / scale) @ wanted[..., None])[..., 0] / scale[:, 0]
            factors = np.clip(1 + steps @ directions.T, REACH**-3, REACH**3)
        residuals = np.sqrt((parts * factors[:, None]).sum(axis=-1)) - 1

        logs = np.zeros((aspect.size, len(PARAMETERS)))
        if "eps_r" in self.names:
            logs[:, _EPS_R] = -np.log(factors[:, np.argmin(free)])
        size, logs[:, _LENGTH] = (-(np.log(factors) + logs[:, [_EPS_R]]) / 2).T
        logs[:, major_axis] = size + np.log(major / start[major_axis])
        logs[:, minor_axis] = size + np.log(major * aspect / start[minor_axis])
        return np.square(residuals * self.weights).sum(axis=-1), logs

    def _starts(self, upright: bool) -> Iterator[Array]:
        aspect = self._aspects(upright)
        pieces = np.array_split(aspect, 1 + aspect.size * len(self.modes) // _SCAN_CHUNK)
        scans = [self._scan(piece, upright) for piece in pieces if piece.size]
        cost, logs = map(np.concatenate, zip(*scans, strict=True))
        padded = np.concatenate([[np.inf], cost, [np.inf]])
        basins = np.flatnonzero((cost <= padded[:-2]) & (cost < padded[2:]))
        for index in basins[np.argsort(cost[basins])][:_MOST_BASINS]:
            # Start beside the circle, where the slope in the aspect may vanish.
            yield logs[index - 1 if index and aspect[index] == 1 else index]

    def _variables(self, upright: bool) -> tuple[Array, Array, Array]:
        """Columns of the changes in the logs that the optimiser makes, and their bounds."""
        unit, limit = np.eye(len(PARAMETERS)), math.log(REACH)
        major, minor = (_B, _A) if upright else (_A, _B)
        # The change in log(minor / major) that reaches the circle, and the thinnest ellipse.
        to_circle = math.log(self._start()[major] / self._start()[minor])
        to_thinnest = to_circle + math.log(self._thinnest())
        variables = [
            (unit[i], -limit, limit) for i in (_LENGTH, _EPS_R) if PARAMETERS[i] in self.names
        ]
        if self._free_axes() == 2:
            variables.append((unit[_A] + unit[_B], -limit, limit))
            if not self.tied:
                variables.append((unit[minor], to_thinnest, to_circle))
        elif PARAMETERS[minor] in self.names:
            variables.append((unit[minor], max(to_thinnest, -limit), min(to_circle, limit)))
        elif PARAMETERS[major] in self.names:
            variables.append((unit[major], max(-to_circle, -limit), min(-to_thinnest, limit)))
        directions, low, high = map(np.array, zip(*variables, strict=True))
        return directions.T, low, high

    def _polish(self, start: Array, upright: bool) -> Minimum:
        from scipy import optimize  # slow to import, and most programs never need it

        directions, low, high = self._variables(upright)

        def residuals(variables: Array) -> Array:
            return self.residuals(self.cavity(directions @ variables)) * self.weights

        def jacobian(variables: Array) -> Array:
            cavity = self.cavity(directions @ variables)
            slopes = self.sensitivity(cavity)
            if upright and cavity.a == cavity.b:
                slopes[:, [_A, _B]] = slopes[
                    :, [_B, _A]
                ]  # they came from the other side of the kink
            return slopes @ directions * self.weights[:, None]

        first = np.clip(np.linalg.lstsq(directions, start, rcond=None)[0], low, high)
        tolerances: dict[str, Any] = dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15)
        result = optimize.least_squares(
            residuals, first, jacobian, (low, high), "dogbox", max_nfev=200, **tolerances
        )
        logs = directions @ result.x
        return Minimum(2 * result.cost, logs, np.abs(logs).max() > 0.999 * math.log(REACH))
