"""An ellipsoid's dipoles and quadrupoles in closed form, and what the cavity adds to their field.

With a the semi-axes and s a direction, each figure of the shape is a mean over s that involves
|s / a|. A Gaussian integral turns each mean into one integral like that of DLMF 19.33.7.
"""

import math
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array
from .._input.domain import FAMILIES
from .._input.labels import trusted_mode
from .._samples.fields import at_nodes
from .._samples.regions import Region
from .waves import Drive, Empty, Patterns, Waves, exact_heights, exact_patterns, over, tm_among

# Ewald's window has fallen to exp(-_DECAY) at the last mode, whose k is at least the second.
_DECAY, _LEAST_BOUND = 10.0, 3.0
_GOLDEN = (1 + math.sqrt(5)) / 2
# An icosahedron's corners, at the radius where their mean is exact for a cubic over the unit ball.
_POINTS = np.array(
    [np.roll([0, y, z * _GOLDEN], turn) for turn in range(3) for y in (-1, 1) for z in (-1, 1)]
) * math.sqrt(0.6 / (1 + _GOLDEN**2))
_NEXT, _LAST = [1, 2, 0], [2, 0, 1]


class Multipoles(NamedTuple):
    """Three dipoles and six quadrupoles. They are the same for E and for H, but for `radii`."""

    gradients: Array
    """Each quadrupole's current is this matrix times the position over the semi-axes."""
    poles: Array
    induction: Array
    """Of each dipole on itself."""
    radii: Array
    """For E and for H, a row for each current as `EllipsoidPoles` needs it."""
    resonance: float
    """The least refractive index at which the eddy currents resonate."""


def multipoles(axes: Array) -> Multipoles:
    s = np.exp(np.arange(math.log(axes.min() ** 2) - 60, math.log(axes.max() ** 2) + 60, 0.5))
    shrunk = 1 / (1 + s / axes[:, None] ** 2)
    weights = 0.5 * s * np.sqrt(shrunk.prod(axis=0))
    factors = shrunk @ weights / (2 * axes**2)
    induction = (weights.sum() / 2 - shrunk @ (s * weights) / (4 * axes**2)) * 2 / 5
    # The means of s_i² s_j² over |s / a|², and over |s / a|.
    second, first = (
        (shrunk * each) @ shrunk.T * (1 + 2 * np.eye(3))
        for each in (weights / 6, weights / s**0.5 / 16)
    )

    # A field's curl drives closed currents, which belong to the other field's dipole.
    stretching, vectors = np.linalg.eigh(3 * second / np.outer(axes, axes))
    pairs = axes[_NEXT] ** -2 + axes[_LAST] ** -2
    gradients = np.zeros((6, 3, 3))
    gradients[:3, range(3), range(3)] = vectors.T
    gradients[range(3, 6), _NEXT, _LAST] = 1 / (axes[_NEXT] * np.sqrt(pairs))
    gradients[range(3, 6), _LAST, _NEXT] = 1 / (axes[_LAST] * np.sqrt(pairs))

    eddy = np.sqrt(2 / pairs)
    # A thin skin's loss is that of the tangential H, which is known on an ellipsoid.
    normals, areas = first.sum(axis=1) / axes**2, axes**-2 @ first
    magnetic = 2 / 3 / (normals[_NEXT] + normals[_LAST])
    electric = 6 * (areas[_NEXT] / axes[_NEXT] ** 2 + areas[_LAST] / axes[_LAST] ** 2) / pairs**2
    # Three times the volume over the surface.
    depth = 1 / normals.sum()
    # A sphere's quadrupole has nearly the size factor of a dipole with two thirds of its radius.
    quadrupole = [2 / 3 * depth, 2 / 3 * depth, 1]
    radii = [
        np.r_[np.c_[eddy, [depth] * 3, depth / skin], [quadrupole] * 6]
        for skin in (electric, magnetic)
    ]
    resonance = np.sqrt(10 / (eddy**2 * (1 - factors + 0.35 * depth / magnetic)).max())
    poles = np.r_[stretching, 3 * second[_NEXT, _LAST] * pairs] - quadrupole[0] ** 2 / 10
    poles = np.r_[factors - induction, poles]
    return Multipoles(math.sqrt(5) * gradients, poles, induction, np.array(radii), resonance)


def _currents_at(found: Multipoles, points: Array) -> Array:
    """With the axes (current, point, component), at positions over the semi-axes."""
    uniform = np.broadcast_to(np.eye(3)[:, None], (3, *points.shape))
    return np.r_[uniform, points @ found.gradients.transpose(0, 2, 1)]


def _free_space(points: Array, time: float, bound: float) -> Array:
    """The windowed field of each dipole on itself, per volume, if there were no walls."""
    apart = (points[:, None] - points).reshape(-1, 3)
    distance = np.linalg.norm(apart, axis=1)
    # With k = 1 midway between two nodes, this rule takes the principal value.
    per_unit = 4 + int(distance.max())
    k = (np.arange(int(bound * per_unit))[:, None] + 0.5) / per_unit
    x = np.maximum(k * distance, 1e-3)
    first = (np.sin(x) / x - np.cos(x)) / x**2
    along = (
        first[..., None]
        - (3 * first - np.sin(x) / x)[..., None] * (apart * over(distance)[:, None]) ** 2
    )
    kernel = (along * (k * k)[..., None] - (np.sin(x) / x)[..., None]).mean(axis=1) / (k * k - 1)
    return (k * k * np.exp((1 - k * k) * time) * kernel).sum(axis=0) / (2 * np.pi**2 * per_unit)


class Ellipsoid:
    """The walls' echo is the sum over the modes less that over free space, in the same window."""

    def __init__(self, empty: Empty, region: Region) -> None:
        body, axes = empty.body, region.half
        self.multipoles = found = multipoles(axes)
        distance, extent = _nearest_wall(empty, region)
        bound = max(2 * _DECAY / distance, 2 * _LEAST_BOUND)
        while bound >= _LEAST_BOUND and not empty.can_list(bound, bound * body.length / math.pi):
            bound *= 0.9
        self.is_complete, time = bound >= _LEAST_BOUND, _DECAY / bound**2
        self.time = time
        # The window blurs a wall that is nearer than the root of this time, and the image in it.
        self.roughness, blur = (
            min(1, 2 * math.exp(-rate * distance**2 / time) + (not self.is_complete))
            for rate in (0.25, 0.6)
        )
        image = region.volume / (16 * math.pi * distance**3)
        self.image_doubt = image * (blur + 3 * (extent / distance) ** 4)

        roots = empty.roots_below(self.is_complete * bound)
        m = (
            np.arange(int(bound * body.length / math.pi) + 1)
            if self.is_complete
            else np.array([empty.own.m])
        )
        count = min(32 + int(3 * max(bound, 1) * body.major), 4000)
        angle = 2 * np.pi * np.arange(count) / count
        line = np.hypot(body.a * np.sin(angle), body.b * np.cos(angle)) * 2 * np.pi / count
        wall, points = (
            body.a * np.cos(angle) + 1j * body.b * np.sin(angle),
            region.centre + axes * _POINTS,
        )
        weights = np.exp((empty.kc**2 - (roots.x / body.major) ** 2) * time * self.is_complete)
        tm, te, slopes = exact_patterns(empty, roots, weights, points[:, :2] @ [1, 1j], wall, line)
        # H's gradients also have the constant pattern, which is no mode's.
        level = self.is_complete * np.exp(empty.kc**2 * time / 2) / np.sqrt(np.pi * body.a * body.b)
        inside, on_wall = np.full((len(points), 1), level), level * np.r_[0 * line, line**0.5]
        te = te.joined(Patterns(np.zeros(1), inside, on_wall[:, None]))
        slopes, is_tm = np.pad(slopes, ((0, 0), (0, 1))), np.append(tm_among(roots), False)
        weights = np.exp((empty.own.m**2 - m**2.0) * (np.pi / body.length) ** 2 * time)
        heights = exact_heights(body.length, m, weights, points[:, 2])
        self.waves = Waves(empty, roots, m, tm, te, heights)
        self.free_space = region.volume * _free_space(points, time, bound)

        currents = _currents_at(found, _POINTS) * math.sqrt(region.volume) / len(_POINTS)
        across, drives = (currents[..., 0] - 1j * currents[..., 1])[..., None], []
        for own, is_own, side, axial, sign in (
            (tm, is_tm, heights.sines, heights.cosines, 1),
            (te, ~is_tm, heights.cosines, -heights.sines, -1),
        ):
            kc, per_k = own.k[:, None], over(np.hypot(own.k[:, None], heights.k))
            gradient = (across * slopes[:, is_own]).real.transpose(0, 2, 1) @ side
            turned = -(across * slopes[:, ~is_own]).imag.transpose(0, 2, 1) @ side
            along = (currents[..., 2:] * own.inside).transpose(0, 2, 1) @ axial
            modes = [(kc * along - heights.k * gradient) * per_k, sign * turned][::sign]
            static = (kc * gradient + heights.k * along) * per_k
            drives.append(Drive(static, np.concatenate(modes, 1)))
        self.electric, self.magnetic = drives

        # The working mode's own overlaps are exact. What its field has beyond them is the rest.
        mode = trusted_mode(FAMILIES[empty.own.family], *empty.own[1:])
        nodes, weights, fields = at_nodes(body, mode, region)
        units = (nodes - region.centre) / axes
        currents, rests = _currents_at(found, units), []
        for drive, field, constant in zip(
            drives, fields, (body.permittivity, body.permeability), strict=True
        ):
            field = field * math.sqrt(constant * region.volume / 2)
            overlaps = np.einsum("p,npc,pc->n", weights, currents, field)
            rough = drive.modes.reshape(len(currents), -1)[:, self.waves.own]
            rough[:] = np.copysign(1, rough @ overlaps) * overlaps
            linear = weights @ field + units @ (5 * (weights * units.T) @ field)
            rests.append(weights @ (field - linear) ** 2)
        self.rests = np.array(rests)
        """For E and for H, each component's share of the energy."""


def _nearest_wall(empty: Empty, region: Region) -> tuple[float, float]:
    """Its distance from the centre, and how far the ellipsoid extends toward it."""
    body, angle = empty.body, np.linspace(0, 2 * np.pi, 1441)
    normal = np.array([np.cos(angle), np.sin(angle)])
    distances = np.hypot(body.a * normal[0], body.b * normal[1]) - region.centre[:2] @ normal
    extents = np.append(np.hypot(*(region.half[:2, None] * normal)), region.half[2])
    distances = np.append(distances, region.gaps(body.length).min() + region.half[2])
    nearest = np.argmin(distances - extents)
    return distances[nearest], extents[nearest]
