"""The resonant cavity."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from .._calls.solver import Method
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.domain import check_u0
from .._input.labels import Mode
from .._input.materials import MU_0
from .._input.named_axes import check_pairing
from .._input.parameters import checked_value
from .._kernels.scalar import FREQUENCY, FREQUENCY_GRADIENT, LOSSES, QUALITY, QUALITY_GRADIENT
from .._physics import coordinates as _coordinates
from .._physics import fields as _fields
from .._physics.spectrum import Spectrum, cavity_spectrum
from .._physics.tube import Tube, require_single
from .._samples import sample as _sample
from .._samples.sample import Sample, SampleFields


class Losses(NamedTuple):
    """Where a mode's energy goes. The reciprocals of the three parts add up to that of `total`."""

    total: Values
    """The unloaded Q."""
    side_wall: Values
    """The Q if only the side wall had loss."""
    end_plates: Values
    """The Q if only the two end plates had loss."""
    dielectric: Values
    """The Q if only the filling had loss: 1 / loss_tangent."""
    geometry_factor: Values
    """G, the wall's Q times its surface resistance, in ohms. It does not depend on the metal."""
    surface_resistance: Values
    """In ohms."""
    skin_depth: Values
    """In metres."""
    shape_factor: Values
    """The wall's Q·δ/λ, over mu_r, with λ in the filling. It depends on the shape alone."""


class Cavity(Tube):
    """An elliptical cylinder closed by flat plates at z = 0 and z = length. It is immutable.

    `a` and `b` are the semi-axes along x and y, in metres; either may be the larger. `wall` is a
    name in `METALS` or a conductivity in S/m. Any of the numbers may be an array: they broadcast
    to a sweep, and each result has its shape.

    A `mode` is a label such as "eTE111", or a `Mode`. `method` and `workers` are those of `root`.
    """

    __slots__ = ()
    _ARGUMENTS = ("a", "b", "length", "wall", "eps_r", "mu_r", "loss_tangent")

    def __init__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        length: ArrayLike,
        *,
        wall: str | ArrayLike = "copper",
        eps_r: ArrayLike = 1.0,
        mu_r: ArrayLike = 1.0,
        loss_tangent: ArrayLike = 0.0,
    ) -> None:
        Tube.__init__(self, a, b, length, wall, eps_r, mu_r, loss_tangent)

    @classmethod
    def from_u0(cls, a: ArrayLike, u0: ArrayLike, length: ArrayLike, **materials: Any) -> Self:
        """The cavity with major semi-axis `a` and b = a tanh(u0)."""
        named_axes = check_pairing({"a": a, "u0": u0, "length": length, **materials})
        major, coordinate = checked_value("a", a), real_array("u0", u0)
        broadcast_shape(a=major, u0=coordinate)
        check_u0(coordinate)
        cavity = cls(major, major * np.tanh(coordinate, dtype=float), length, **materials)
        cavity._named_axes = {"b" if k == "u0" else k: axes for k, axes in named_axes.items()}
        return cavity

    @property
    def length(self) -> Values:
        """The distance between the end plates, in metres."""
        return self._columns[2]

    def frequency(self, mode: str | Mode, *, method: Method = "auto", workers: int = 1) -> Values:
        """The resonant frequency with perfect walls, in Hz."""
        return self._figure(FREQUENCY, *self._cavity_indices(mode), method, workers)

    def quality_factor(
        self, mode: str | Mode, *, method: Method = "auto", workers: int = 1
    ) -> Values:
        """The unloaded Q, from the loss in the walls and in the filling."""
        self._warn_about_wall()
        return self._figure(QUALITY, *self._cavity_indices(mode), method, workers)

    def frequency_gradient(
        self, mode: str | Mode, *, method: Method = "auto", workers: int = 1
    ) -> tuple[Values, Values, Values]:
        """The exact derivatives of the frequency in a, b and length, in Hz/m.

        Labels follow the major axis, so there is a kink at a = b, where this is the a > b limit.
        """
        return self._figure(FREQUENCY_GRADIENT, *self._cavity_indices(mode), method, workers)

    def quality_factor_gradient(
        self, mode: str | Mode, *, method: Method = "auto", workers: int = 1
    ) -> tuple[Values, Values, Values]:
        """The exact derivatives of Q in a, b and length, in 1/m. They are 0 with perfect walls."""
        self._warn_about_wall()
        return self._figure(QUALITY_GRADIENT, *self._cavity_indices(mode), method, workers)

    def losses(self, mode: str | Mode, *, method: Method = "auto", workers: int = 1) -> Losses:
        """Q split by cause, with the geometry factor, surface resistance and skin depth."""
        self._warn_about_wall()
        frequency, side, ends = self._figure(LOSSES, *self._cavity_indices(mode), method, workers)
        reactance = np.pi * np.asarray(frequency) * MU_0
        skin_depth = 1 / np.sqrt(reactance * self.conductivity)
        side_loss, end_loss = skin_depth * side / self.mu_r, skin_depth * ends / self.mu_r
        dielectric_loss = self.loss_tangent + 0 * skin_depth
        with np.errstate(divide="ignore", over="ignore"):
            figures = (
                1 / (side_loss + end_loss + dielectric_loss),
                1 / side_loss,
                1 / end_loss,
                1 / dielectric_loss,
                reactance * self.mu_r / (side + ends),
                reactance * skin_depth,
                skin_depth,
                frequency / (self.wave_speed * (side + ends)),
            )
        return Losses._make(map(unwrap, figures))

    def surface_resistance(self, mode: str | Mode, measured_q: ArrayLike) -> Values:
        """The wall's surface resistance in ohms that explains a measured unloaded Q.

        It holds for any wall, cold or superconducting. The filling's loss is taken out first.
        """
        check_pairing({"measured_q": measured_q}, self._named_axes)
        quality = real_array("measured_q", measured_q)
        broadcast_shape(cavity=self, measured_q=quality)
        check_range("measured_q", quality, 1e-30, np.inf)
        wall_loss = np.divide(1, quality, dtype=float) - self.loss_tangent
        # The Q of perfect walls comes back as 1 / loss_tangent only to rounding.
        rounding = 1e-15 * self.loss_tangent
        if np.any(wall_loss < -rounding):
            worst = np.broadcast_to(quality, wall_loss.shape).flat[np.nanargmin(wall_loss)]
            raise ValueError(
                f"measured_q = {worst:.15g} is above the limit 1 / loss_tangent that the filling "
                "sets"
            )
        geometry_factor = self.replace(wall="perfect").losses(mode).geometry_factor
        return unwrap(geometry_factor * np.where(wall_loss <= rounding, 0, wall_loss))

    def spectrum(
        self, *, f_max: float | None = None, count: int | None = None, f_min: float = 0.0
    ) -> Spectrum:
        """Every mode from `f_min` up to `f_max`, or the first `count` of them, sorted by frequency.

        With both, it ends at whichever comes first. The limit is `MAX_MODES`.
        """
        return cavity_spectrum(self, f_min, f_max, count)

    def fields(
        self, mode: str | Mode, x: ArrayLike, y: ArrayLike, z: ArrayLike
    ) -> tuple[Values, Values]:
        """E in V/m and H in A/m for 1 J stored, each of shape (..., 3), and NaN outside the walls.

        They are peak phasors for exp(+iωt), with E real and H imaginary.
        """
        return _fields.cartesian_fields(self, mode, x, y, z)

    def elliptic_fields(
        self, mode: str | Mode, u: ArrayLike, v: ArrayLike, z: ArrayLike
    ) -> tuple[Values, Values]:
        """As `fields`, at elliptic coordinates and with components along u, v and z."""
        check_pairing({"u": u, "v": v, "z": z}, self._named_axes)
        fields = self.fields(mode, *self.to_cartesian(u, v), z)
        return _coordinates.to_elliptic_components(self, u, v, *fields)

    def to_cartesian(self, u: ArrayLike, v: ArrayLike) -> tuple[Values, Values]:
        """x and y at the elliptic coordinates u >= 0 and v, which is 0 along the major axis."""
        return _coordinates.to_cartesian(self, u, v)

    def to_elliptic(self, x: ArrayLike, y: ArrayLike) -> tuple[Values, Values]:
        """u >= 0 and -π <= v <= π at the point (x, y)."""
        return _coordinates.to_elliptic(self, x, y)

    def sample_fields(self, mode: str | Mode, sample: Sample) -> SampleFields:
        """The homogeneity, direction and filling factor of E and of H over a box."""
        return _sample.sample_fields(self, mode, sample)


def require_cavity(name: str, cavity: object, single_for: str = "") -> None:
    """Check an argument. `single_for` names what cannot be done with a sweep, if anything."""
    if not isinstance(cavity, Cavity):
        raise TypeError(f"{name} must be a Cavity, not {cavity!r}")
    if single_for:
        require_single(cavity, single_for)
