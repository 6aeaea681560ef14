"""The polarisations that a box or a cylinder can hold, and their overlaps with the cavity's waves.

They are products of the sample's own standing waves across z and along it, so that an overlap is
two matrix products. Across z those are the free patterns u, which are flat at the outline, and the
bound ones v, which are 0 there.
"""

from typing import NamedTuple, Self

import numpy as np

from .._input.arrays import Array
from .elements import standing_waves
from .mesh import Mesh
from .waves import Drive, Patterns, over


class Section(NamedTuple):
    k: Array
    """Of the free patterns."""
    values: Array
    """Applied to a pattern psi at the sample's nodes, each row gives ∫ u psi."""
    turned: Array
    """Each row gives the overlap of the normalised ∇u with z × ∇psi."""
    bound: Array
    """Each gives that of the normalised z × ∇v, over kc². By Green's theorem it needs no slope."""

    @classmethod
    def of(cls, mesh: Mesh, size: float) -> Self:
        (bound_k, bound), (k, free) = standing_waves(
            mesh.inner_stiffness, mesh.inner_mass, size, mesh.ray_count
        )
        k[0] = 0
        turned, bound = (free * over(k)).T @ mesh.turning, (bound / bound_k).T
        return cls(k, free.T @ mesh.inner_mass, turned, bound @ mesh.inner_mass[: -mesh.ray_count])


class Axis(NamedTuple):
    """Along z: the sample's wavenumbers, the cavity's, and the overlaps of their waves."""

    k: Array
    kz: Array
    across: Array
    """For the currents across z, with a row for each of the sample's waves."""
    along: Array


def _each(left: Array, arrays: Array) -> Array:
    """left @ arrays, as one product."""
    return np.tensordot(left, arrays, (1, 1)).transpose(1, 0, 2)


class Currents:
    """Those of one field, E or H. They are orthonormal.

    An array of them has the axes (current, pattern, wave along z). Its patterns are the free ones
    for gradients, the free ones again for closed currents that run along z, and the bound ones for
    closed currents across it. H is the dual of E, with TE and TM, and sines and cosines, exchanged.
    """

    def __init__(
        self,
        section: Section,
        own: Patterns,
        other: Patterns,
        axis: Axis,
        smooth: Axis | None = None,
    ) -> None:
        """`own` are the patterns of the field's gradients: TM for E, and TE for H. H's gradients
        need continuous cosines, and `smooth` has those."""
        self._axis, self._static, self._is_magnetic = axis, smooth or axis, smooth is not None
        self.free, self._k = section.k.size, section.k[:, None]
        self.shape = 2 * self.free + len(section.bound), axis.k.size
        turn = np.arctan2(axis.k, self._k)
        self._cos, self._sin = np.where(self._k > 0, np.cos(turn), axis.k == 0), np.sin(turn)
        self._values = section.values @ own.inside
        self._turned = np.r_[
            section.turned @ other.inside * over(other.k), section.bound @ other.inside * other.k
        ]
        self._kc, self._other_kc = own.k[:, None], other.k[:, None]

    def _slants(self, axis: Axis) -> tuple[Array, Array]:
        """kc / k and kz / k."""
        inverse = over(np.hypot(self._kc, axis.kz))
        return self._kc * inverse, axis.kz * inverse

    def drive(self, currents: Array, *, is_smooth: bool = True) -> Drive:
        """Without `is_smooth`, the gradients have the modes' own waves along z."""
        gradient, closed, flat = np.split(currents, [self.free, 2 * self.free], axis=1)
        across = self._cos * gradient - self._sin * closed
        along = _each(self._values.T, self._sin * gradient + self._cos * closed)
        other = _each(self._turned.T, np.concatenate([across, flat], axis=1)) @ self._axis.across
        across = over(self._kc) * _each(self._values.T, self._k * across)
        axis = self._static if is_smooth else self._axis
        by_kc, by_kz = self._slants(axis)
        static = by_kc * (across @ axis.across) + by_kz * (along @ axis.along)
        by_kc, by_kz = self._slants(axis := self._axis)
        same = by_kc * (along @ axis.along) - by_kz * (across @ axis.across)
        return Drive(
            static, np.concatenate([-other, same] if self._is_magnetic else [same, other], 1)
        )

    def field(self, amplitudes: Drive) -> Array:
        """The transpose of `drive`: the field in the sample, from the waves' amplitudes."""
        static, modes = amplitudes
        if self._is_magnetic:
            other, same = -modes[:, : self._other_kc.size], modes[:, self._other_kc.size :]
        else:
            same, other = np.split(modes, [self._kc.size], axis=1)
        by_kc, by_kz = self._slants(axis := self._static)
        across, along = by_kc * static @ axis.across.T, by_kz * static @ axis.along.T
        by_kc, by_kz = self._slants(axis := self._axis)
        across, along = across - by_kz * same @ axis.across.T, along + by_kc * same @ axis.along.T
        turned, flat = np.split(_each(self._turned, other @ axis.across.T), [self.free], axis=1)
        across = self._k * _each(self._values, over(self._kc) * across) + turned
        along = _each(self._values, along)
        parts = self._cos * across + self._sin * along, self._cos * along - self._sin * across, flat
        return np.concatenate(parts, axis=1)

    def of_modes(self, indices: list[int]) -> Array:
        """The fields of these modes in the sample."""
        count = len(indices)
        modes = np.zeros((count, self._kc.size + self._other_kc.size, self._axis.kz.size))
        modes.reshape(count, -1)[range(count), indices] = 1
        return self.field(Drive(np.zeros((count, self._kc.size, self._static.kz.size)), modes))

    def depolarisation(self) -> Array:
        """Between the gradients of one pattern, with a block for each."""
        axis = self._static
        charges = (self._k * self._cos)[..., None] * axis.across
        charges += self._sin[..., None] * axis.along * axis.kz
        spread = self._values**2 @ over(self._kc**2 + axis.kz**2)
        return (charges * spread[:, None]) @ charges.transpose(0, 2, 1)

    def induction(self) -> Array:
        """Roughly, of each current on itself."""
        axis, squares = self._axis, self._values**2
        same, other = (1 / (kc**2 + axis.kz**2 + 1) for kc in (self._kc, self._other_kc))
        along = squares @ same @ axis.along.T**2
        across, flat = np.split(self._turned**2 @ other @ axis.across.T**2, [self.free])
        across += self._k**2 * (squares @ (same * over(self._kc) ** 2) @ axis.across.T**2)
        cos, sin = self._cos**2, self._sin**2
        return np.r_[cos * across + sin * along, cos * along + sin * across, flat]
