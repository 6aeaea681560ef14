"""A sample's size and place."""

import math
from dataclasses import dataclass

import numpy as np

from .._calls.calls import Body
from .._input.arrays import Array, real_array
from .._input.parameters import PLATE_SLACK

Triple = tuple[float, float, float]


def _triple(name: str, value: object) -> Triple:
    array = real_array(name, value, "m")
    if array.shape != (3,) or not np.isfinite(array).all():
        raise ValueError(f"{name} = {value!r} must be three finite numbers: x, y and z in metres")
    x, y, z = map(float, array)
    return x, y, z


@dataclass(frozen=True)
class Sample:
    """A box with its edges along x, y and z.

    Parameters
    ----------
    size : three floats
        The full widths along x, y and z, in metres.
    centre : three floats, optional
        In the cavity's coordinates. The default is its middle, (0, 0, length / 2).

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.Sample([1e-3, 2e-3, 1e-3]).size
    (0.001, 0.002, 0.001)
    """

    size: Triple
    centre: Triple | None = None

    def __post_init__(self) -> None:
        self.__dict__["size"] = _triple("size", self.size)
        if min(self.size) <= 0:
            raise ValueError(f"size = {self.size} must be positive along x, y and z")
        if self.centre is not None:
            self.__dict__["centre"] = _triple("centre", self.centre)


def sample_box(body: Body, sample: Sample) -> tuple[Array, Array]:
    """The box's centre and half-sizes, once it is known to lie inside the cavity."""
    if not isinstance(sample, Sample):
        raise TypeError(
            f"sample must be a Sample, as in Sample((1e-3, 2e-3, 1e-3)), not {sample!r}"
        )
    centre = np.array(sample.centre or (0.0, 0.0, body.length / 2))
    half = np.array(sample.size) / 2
    x, y = (np.abs(centre) + half)[:2]
    if math.hypot(x / body.a, y / body.b) > 1 + PLATE_SLACK:
        raise ValueError(
            f"the sample pokes through the side wall: its corner at |x| = {x:g}, |y| = {y:g} m "
            f"is outside the ellipse with a = {body.a:g}, b = {body.b:g} m"
        )
    bottom, top = centre[2] - half[2], centre[2] + half[2]
    if max(-bottom, top - body.length) > PLATE_SLACK / 2 * body.length:
        raise ValueError(
            f"the sample pokes through an end plate: it spans z = {bottom:g} to {top:g} m, "
            f"outside 0 <= z <= {body.length:g} m"
        )
    return centre, half
