"""A sample's shape, size and place."""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from .._input.arrays import choice, positive_number, real_array, real_number

Triple = tuple[float, float, float]
SHAPES = ("box", "ellipsoid", "cylinder")


def _triple(name: str, value: object) -> Triple:
    array = real_array(name, value, "m")
    if array.shape != (3,) or not np.isfinite(array).all():
        raise ValueError(f"{name} = {value!r} must be three finite numbers: x, y and z in metres")
    x, y, z = map(float, array)
    return x, y, z


@dataclass(frozen=True)
class Sample:
    """A body with its axes along x, y and z.

    Parameters
    ----------
    size : three floats
        The full widths along x, y and z, in metres.
    centre : three floats, optional
        In the cavity's coordinates. The default is its middle, (0, 0, length / 2).
    shape : {"box", "ellipsoid", "cylinder"}
        A cylinder's axis is along z, and its cross-section may be an ellipse.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.Sample([1e-3, 1e-3, 28e-3], shape="cylinder")
    Sample(size=(0.001, 0.001, 0.028), centre=None, shape='cylinder')
    """

    size: Triple
    centre: Triple | None = None
    shape: str = "box"

    def __post_init__(self) -> None:
        fields = self.__dict__
        if self.centre is not None:
            fields["centre"] = _triple("centre", self.centre)
        if isinstance(self.shape, str) and self.shape == "sheet":
            size = real_array("size", self.size, "m")
            is_wide = size.shape == (3,) and np.all(size[:2] == math.inf)
            if not is_wide or any((self.centre or (0, 0))[:2]):
                raise ValueError("a sheet fills the cross-section; make it with Sample.sheet")
            fields["size"] = math.inf, math.inf, positive_number("thickness", size[2])
            return
        fields["shape"] = choice("shape", self.shape, *SHAPES)
        fields["size"] = _triple("size", self.size)
        if min(self.size) <= 0:
            raise ValueError(f"size = {self.size} must be positive along x, y and z")

    @classmethod
    def sheet(cls, thickness: float, z: float | None = None) -> Self:
        """A flat sheet that fills the cross-section.

        Parameters
        ----------
        thickness : float
            In metres.
        z : float, optional
            The height of its middle. The default is that of the cavity.

        Returns
        -------
        Sample
            With the shape "sheet", and infinite widths.

        Examples
        --------
        >>> import ellipcav as ec
        >>> ec.Sample.sheet(0.5e-3).size
        (inf, inf, 0.0005)
        """
        centre = None if z is None else (0.0, 0.0, real_number("z", z, "m"))
        return cls(
            (math.inf, math.inf, positive_number("thickness", thickness, "m")), centre, "sheet"
        )
