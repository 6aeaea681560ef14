"""The space that a sample takes in a cavity, and rules to integrate over it."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .._calls.calls import Body
from .._input.arrays import Array, Values
from .._input.parameters import PLATE_SLACK
from .sample import Sample

MAX_NODES = 2_000_000
# An outline is checked at so many points, which finds its farthest to 3e-7.
_OUTLINE = np.linspace(0, 2 * np.pi, 4097)
# The volume over that of the box around it.
_FULLNESS = {"box": 1.0, "cylinder": math.pi / 4, "ellipsoid": math.pi / 6}


@lru_cache(maxsize=64)
def gauss(order: int) -> tuple[Array, Array]:
    """Nodes on [-1, 1], and weights that add up to 1."""
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return nodes, weights / 2


def disc_rule(radial: int, angular: int) -> tuple[Array, Array, Array]:
    """Radii, angles and weights that add up to 1, for the unit disc."""
    nodes, weights = gauss(radial)
    angles = 2 * np.pi * (np.arange(angular) + 0.5) / angular
    radius = np.sqrt((nodes + 1) / 2)
    return radius.repeat(angular), np.tile(angles, radial), weights.repeat(angular) / angular


class Region(NamedTuple):
    shape: str
    """A sheet is a cylinder that fills the cross-section."""
    centre: Array
    half: Array

    @property
    def volume(self) -> float:
        return 8 * _FULLNESS[self.shape] * float(self.half.prod())

    def orders(self, mode: object, kc: float, kz: float) -> list[int]:
        """Gauss's rule needs a node for each radian of half-size, and a few more."""
        phases = self.half * [kc, kc, kz]
        if self.shape == "ellipsoid":
            phases[2] += phases[:2].max()
        orders = [7 + int(5 * min(phase, 1) + 1.2 * phase) for phase in phases.tolist()]
        across = orders[0] * orders[1] if self.shape == "box" else 4 * max(orders[:2]) ** 2 // 3
        if across * orders[2] > MAX_NODES or max(orders) > 2000:
            raise ValueError(
                f"a sample of size {tuple((2 * self.half).tolist())} spans too many wavelengths of "
                f"{mode}: it needs {across * orders[2]:,} points, and the limit is {MAX_NODES:,}, "
                "or 2,000 along an edge"
            )
        return orders

    def _across(self, orders: list[int]) -> tuple[Array, Array, Array]:
        """x, y and weights for the unit square or disc."""
        if self.shape == "box":
            (x, along_x), (y, along_y) = gauss(orders[0]), gauss(orders[1])
            x, y, across = x.repeat(y.size), np.tile(y, x.size), np.outer(along_x, along_y).ravel()
        else:
            radius, angle, across = disc_rule(max(orders[:2]) * 2 // 3, 2 * max(orders[:2]))
            x, y = radius * np.cos(angle), radius * np.sin(angle)
        return x, y, across

    def columns(self, orders: list[int]) -> tuple[Array, Array, Values, Array]:
        """x and y from the centre, the half-height there, and weights that add up to 1."""
        if self.shape != "ellipsoid":
            x, y, weights = self._across(orders)
            return self.half[0] * x, self.half[1] * y, self.half[2], weights
        # The mean over a column is even in its height, so half of a rule in the height serves.
        height, weights = (each[orders[2] :] for each in gauss(2 * orders[2]))
        _, angle, _ = disc_rule(1, 2 * max(orders[:2]))
        x, y = (np.outer(np.sqrt(1 - height**2), f(angle)).ravel() for f in (np.cos, np.sin))
        weights = (6 * weights * height**2 / angle.size).repeat(angle.size)
        return self.half[0] * x, self.half[1] * y, self.half[2] * height.repeat(angle.size), weights

    def rule(self, orders: list[int]) -> tuple[list[Array], Array]:
        """x, y and z, which broadcast, and weights of that shape which add up to 1."""
        (x, y, across), (z, weights) = self._across(orders), gauss(orders[2])
        x, y = x[:, None], y[:, None]
        if self.shape == "ellipsoid":
            x, y, weights = (
                x * np.sqrt(1 - z * z),
                y * np.sqrt(1 - z * z),
                1.5 * weights * (1 - z * z),
            )
        points = [self.centre[axis] + self.half[axis] * unit for axis, unit in enumerate((x, y, z))]
        return points, across[:, None] * weights

    def column_at(self, s: Array, t: Array) -> tuple[Array, Array, Values]:
        """x, y and the half-height there, for the square [-1, 1]² bent onto the outline."""
        height: Values = self.half[2]
        if self.shape == "ellipsoid":
            # The half-height has a square root at the rim, which these sines undo.
            height = height * np.cos(np.pi / 2 * s) * np.cos(np.pi / 2 * t)
            s, t = np.sin(np.pi / 2 * s), np.sin(np.pi / 2 * t)
        if self.shape != "box":
            s, t = s * np.sqrt(1 - t * t / 2), t * np.sqrt(1 - s * s / 2)
        return self.centre[0] + self.half[0] * s, self.centre[1] + self.half[1] * t, height

    def gaps(self, length: float) -> Array:
        """To the lower and the upper plate. One that is only rounding is 0."""
        gaps = np.array([self.centre[2], length - self.centre[2]]) - self.half[2]
        return np.where(gaps > 1e-9 * length, gaps, 0.0)

    def fills_section(self, body: Body) -> bool:
        misfit = np.abs(self.centre[:2]) + np.abs(self.half[:2] - [body.a, body.b])
        return self.shape == "cylinder" and bool(np.all(misfit <= 1e-9 * self.half[:2]))

    def reach(self, body: Body) -> float:
        """How far out its outline goes, where the side wall is at 1."""
        if self.shape == "box":
            x, y = np.abs(self.centre[:2]) + self.half[:2]
        else:
            x = self.centre[0] + self.half[0] * np.cos(_OUTLINE)
            y = self.centre[1] + self.half[1] * np.sin(_OUTLINE)
        return float(np.hypot(x / body.a, y / body.b).max())


def check_sample(sample: object) -> None:
    if not isinstance(sample, Sample):
        raise TypeError(
            f"sample must be a Sample, as in Sample((1e-3, 2e-3, 1e-3)), not {sample!r}"
        )


def region_of(body: Body, sample: Sample) -> Region:
    """Once the sample is known to lie inside the cavity, which is a single one."""
    check_sample(sample)
    centre = np.array(sample.centre or (0.0, 0.0, body.length / 2))
    region = Region(sample.shape, centre, np.array(sample.size) / 2)
    if sample.shape == "sheet":
        region = Region("cylinder", centre, np.array([body.a, body.b, region.half[2]]))
    elif region.reach(body) > 1 + PLATE_SLACK:
        raise ValueError(
            f"the sample pokes through the side wall: it reaches {region.reach(body):.6g} times as "
            f"far out as the ellipse with a = {body.a:g}, b = {body.b:g} m"
        )
    bottom, top = centre[2] - region.half[2], centre[2] + region.half[2]
    if max(-bottom, top - body.length) > PLATE_SLACK / 2 * body.length:
        raise ValueError(
            f"the sample pokes through an end plate: it spans z = {bottom:g} to {top:g} m, "
            f"outside 0 <= z <= {body.length:g} m"
        )
    return region
