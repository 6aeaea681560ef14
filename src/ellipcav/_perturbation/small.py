"""A small sample, to first order, with its depolarisation.

The change is -½ Σ (α_e η_e + α_m η_m) over the three axes. η is the filling factor of one component
of a field, and α = χ / (1 + N χ), with χ the susceptibility relative to the filling and N the
depolarisation factor.

Where the wave's length or depth inside the sample matters, ε and μ are each multiplied by
F(y) = 2 (tan y - y) / ((y² - 1) tan y + y), with y the wavenumber inside times a radius. For a
sphere that is the dipole term of Mie's solution. For another shape, one radius gives the right eddy
currents when y is small, and another the right surface resistance when it is large.
"""

import math

import numpy as np

from .._input.arrays import Array, Complexes
from .._physics.dispersion import wavenumber
from .._samples.fields import component_fillings
from .._samples.regions import Region, gauss
from .model import Host, Material, per_conductivity

# The mean of (x / half-width)² along x, y and z.
_SECOND_MOMENTS = {"box": [1 / 3] * 3, "cylinder": [1 / 4, 1 / 4, 1 / 3], "ellipsoid": [1 / 5] * 3}
# The radius changes from the first to the second about this |y|.
_CROSSOVER = 3.0
# Below this |y|, F's series is good to rounding, and its closed form loses four digits.
_SMALL_Y = 0.02
# The first order errs by about the change over the relative distance to the other modes.
_LARGE_CHANGE = 5e-3
# Starts for the inverse: sizes and phases of the susceptibility.
_SIZES, _PHASES = np.arange(-4, 16.1, 0.25), np.linspace(-np.pi, 0, 7)
_STARTS, _MAX_STEPS = 3, 60


def _like_ellipsoid(region: Region, length: float) -> Array:
    """The semi-axes of the ellipsoid that stands for a shape.

    It has the same volume, and keeps the long sides while the short ones grow, so that it has the
    right limits for thin discs and long rods. An end plate mirrors a body that stands on it.
    """
    if region.shape == "ellipsoid":
        return region.half
    half = region.half * [1, 1, (1, 2, 1e6)[region.plates_touched(length)]]
    if region.shape == "box":
        # First round the corners, so that a thin plate becomes the ellipse of its own area.
        edge = 1 / np.sum(half**-2)
        half = half * (4 / math.pi) ** ((1 - edge * half**-2) / 2)
    return half * 1.5 ** (half**-2 / np.sum(half**-2))


def _depolarisation(axes: Array) -> Array:
    """DLMF 19.33.7."""
    from scipy import special

    squares = (axes / axes.max()) ** 2
    return (
        np.sqrt(squares.prod())
        / 3
        * special.elliprd(np.roll(squares, 1), np.roll(squares, 2), squares)
    )


def _skin_radii(axes: Array) -> Array:
    """For a field along each axis: twice the volume over the surface integral of sin² of the angle
    between the field and the normal. The field on a body that it cannot enter goes as that sine.
    """
    # These nodes crowd toward both ends of a quadrant, to follow a thin body's edge.
    nodes, weights = gauss(96)
    angle, weights = (
        np.pi / 4 * (1 + np.sin(np.pi / 2 * nodes)),
        weights * np.cos(np.pi / 2 * nodes),
    )
    polar, around = angle[:, None], angle
    unit = np.broadcast_arrays(
        np.sin(polar) * np.cos(around), np.sin(polar) * np.sin(around), np.cos(polar)
    )
    normals = (np.array(unit) / axes[:, None, None]) ** 2
    total, area = normals.sum(axis=0), np.outer(weights * np.sin(angle), weights)
    return 2 / 3 * area.sum() / ((total - normals) / np.sqrt(total) * area).sum(axis=(1, 2))


def _size_factor(y: Complexes) -> Complexes:
    square, tangent = y * y, np.tan(y)
    series = 1 + square * (1 / 10 + square * (9 / 700 + square * 107 / 63000))
    return np.where(np.abs(y) < _SMALL_Y, series, 2 * (tangent - y) / ((square - 1) * tangent + y))


class SmallSample:
    def __init__(self, host: Host, region: Region) -> None:
        self._host, self._region = host, region
        self._electric, self._magnetic = component_fillings(host.body, host.mode, region)
        axes = _like_ellipsoid(region, host.body.length)
        self._is_sphere = region.shape == "ellipsoid" and np.ptp(axes) <= 1e-9 * axes.max()
        self._factors = _depolarisation(axes)
        moments = _SECOND_MOMENTS[region.shape] * region.half**2
        # Eddy currents in the plane across the field give χ = k² / (1/<y²> + 1/<z²>) = y² / 10.
        self._eddy_radii = np.sqrt(10 / (1 / np.roll(moments, 1) + 1 / np.roll(moments, 2)))
        self._skin_radii = self._eddy_radii if self._is_sphere else _skin_radii(axes)

    def _inner_wavenumber(self, material: Material) -> Complexes:
        host = self._host
        ratio = (
            material.permittivity(host.frequency)
            * material.mu_r
            / (host.body.eps_r * host.body.mu_r)
        )
        return wavenumber(host.frequency, host.body.speed) * np.sqrt(ratio)

    def change(self, material: Material) -> Complexes:
        host = self._host
        inner = self._inner_wavenumber(material)[..., None]
        radii = self._eddy_radii[:1]
        if not self._is_sphere:
            deep = 1 / (1 + np.abs(inner * self._eddy_radii / _CROSSOVER) ** 4)
            radii = deep * self._eddy_radii + (1 - deep) * self._skin_radii
        outer = wavenumber(host.frequency, host.body.speed) * np.sqrt(host.eps_r / host.body.eps_r)
        # Over the filling's own factor, so that a sample of the filling changes nothing.
        factor = _size_factor(inner * radii) / _size_factor(
            outer * self._eddy_radii[: radii.shape[-1]]
        )
        total = np.zeros(inner.shape[:-1], complex)
        for relative, fillings in (
            (material.permittivity(host.frequency) / host.eps_r, self._electric),
            (material.mu_r / host.body.mu_r, self._magnetic),
        ):
            susceptibility = relative[..., None] * factor - 1
            total -= susceptibility / (1 + self._factors * susceptibility) @ fillings / 2
        return total

    def _with_susceptibility(self, known: Material, unknown: str, value: Complexes) -> Material:
        """The unknown is the filling's, times 1 plus this. A conductivity adds to eps_r alone."""
        if unknown == "conductivity":
            return known._replace(conductivity=value / per_conductivity(self._host.frequency))
        filling = self._host.eps_r if unknown == "eps_r" else self._host.body.mu_r
        return known._replace(**{unknown: filling * (1 + value)})

    def _starts(self, change: Complexes, known: Material, unknown: str) -> Complexes:
        """From a table over the passive half-plane: the best few basins for each change."""
        table = 10 ** _SIZES[:, None] * np.exp(1j * _PHASES)
        typical = Material._make(np.full(table.shape, np.nanmean(each)) for each in known)
        changes, starts = self.change(self._with_susceptibility(typical, unknown, table)), []
        for some in np.array_split(change, 1 + change.size // 2000):
            misses = np.nan_to_num(np.abs(changes - some[:, None, None]), nan=np.inf)
            least = np.pad(misses.min(axis=-1), ((0, 0), (1, 1)), constant_values=np.inf)
            is_basin = (least[:, 1:-1] <= least[:, :-2]) & (least[:, 1:-1] < least[:, 2:])
            ranked = np.where(is_basin, least[:, 1:-1], np.inf)
            sizes = np.argsort(ranked, axis=1)[:, :_STARTS]
            phases = np.take_along_axis(misses.argmin(axis=-1), sizes, axis=1)
            starts.append(
                np.where(np.take_along_axis(is_basin, sizes, 1), table[sizes, phases], np.nan)
            )
        return np.concatenate(starts).T

    def solutions(self, change: Complexes, known: Material, unknown: str) -> Complexes:
        """Newton's method in two real unknowns, since the radius depends on |y|."""
        starts = self._starts(change, known, unknown)
        values, found = starts.ravel().copy(), np.full(starts.size, np.nan, complex)
        active = np.flatnonzero(~np.isnan(values))
        for _ in range(_MAX_STEPS):
            if not active.size:
                break
            rows, value = active % change.size, values[active]
            size = 1e-6 * (np.abs(value) + 0.01)
            trials = value + size * np.array([[0], [1], [1j]])
            given = Material._make(np.broadcast_to(each[rows], trials.shape) for each in known)
            here, along, across = self.change(self._with_susceptibility(given, unknown, trials))
            miss, along, across = here - change[rows], (along - here) / size, (across - here) / size
            step = ((miss.conj() * across).imag + 1j * (along.conj() * miss).imag) / (
                along.conj() * across
            ).imag
            # A long step would overshoot where the change saturates.
            values[active] = value - step / np.maximum(
                np.abs(step) / (0.7 * np.abs(value) + 0.3), 1
            )
            is_done = (
                np.abs(miss)
                <= 1e-11 * np.abs(change[rows]) + 1e-15 * (self._electric + self._magnetic).sum()
            )
            found[active[is_done]] = values[active[is_done]]
            active = active[~is_done & (np.abs(values[active]) < 1e20)]
        given = Material._make(np.broadcast_to(each, starts.shape) for each in known)
        material = self._with_susceptibility(given, unknown, found.reshape(starts.shape))
        # Past its own first resonance, any sample has further solutions without end.
        y = self._inner_wavenumber(material) * self._eddy_radii.max()
        return np.where(
            np.abs(y.real) - 2 * np.abs(y.imag) < 2.5, getattr(material, unknown), np.nan
        )

    def cautions(self, material: Material, change: Complexes) -> list[str]:
        found, largest = [], np.fmax.reduce(np.abs(change), initial=0)
        if largest > _LARGE_CHANGE:
            found.append(
                f"the shift is large, {largest:.1%}, and a small sample's first order holds only "
                f"below about {_LARGE_CHANGE:.1%}"
            )
        inner = self._inner_wavenumber(material)
        # Only the directions in which there is a field count.
        has_field = np.maximum(self._electric, self._magnetic) > 0.01 * max(
            *self._electric, *self._magnetic
        )
        widest, thinnest = self._eddy_radii[has_field].max(), self._region.half.min()
        depth = 1 / np.maximum(np.abs(inner.imag), 1e-300)
        between = (np.abs(inner) * widest > 1) & (depth > thinnest / 5)
        is_wave = np.abs(inner.real) > 2 * np.abs(inner.imag)
        if not self._is_sphere and np.any(between & ~is_wave):
            found.append(
                f"the skin depth, {depth[between & ~is_wave][0]:.3g} m, is near the size of the "
                "sample, and between its two limits the model is exact only for a sphere"
            )
        if np.any(is_wave & (np.abs(inner) * widest > (2.5 if self._is_sphere else 1))):
            found.append("the sample is not small beside the wavelength inside it")
        return found
