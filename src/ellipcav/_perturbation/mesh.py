"""A mesh of the cavity's cross-section that follows a sample's outline.

Its nodes lie on rings and rays. The rings grow from a slit along the sample's longer side to its
outline, and on to the wall. They crowd toward the outline from both sides. The origin is the
sample's centre, and the unit of length is the mode's wavelength over 2π.
"""

import math
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes, Values
from .._samples.regions import gauss
from .elements import Line, graded, graded_outward, line

# An element's outer side turns by at most this angle, and so does the ray across it.
_TURN = math.pi / 3.9
# Its sides on the wall and on the outline are at most this long, in up to so many elements.
_PHASE, _OUTLINE_PHASE, _MOST_RAYS = 3.5, 0.9, 16
# A long element gets a higher degree.
_DEGREES_PER_RADIAN, _MOST_DEGREE = 1.1, 7
# The most graded elements: along half a side, within the outline and beyond it.
_SIDE_STEPS, _INNER_STEPS, _OUTER_STEPS = 4, 4, 6
# A sample whose half-width is over this many times its finest ring gets one step more.
_THIN = 600
# Higher degrees are used up to so many nodes: in a ring, and in all. The time goes as their cube.
_ROUND_RAYS, _ROD_RAYS, _MOST_NODES = 48, 32, 950
# The Gauss points in each element of the wall.
_WALL_POINTS = 10
# The elements at a box's corner are at most this share of a mean of its half-widths.
_CORNER = 0.5
# A sample that touches the wall is given a gap of this share of its least half-width.
_LEAST_GAP = 1e-6


class Outline(NamedTuple):
    """A rectangle or an ellipse inside the wall. Points are x + iy."""

    is_box: bool
    half: Array
    centre: Array
    wall: Array
    """The semi-axes."""

    def unit(self, turn: Array) -> Complexes:
        """The point of the unit square or circle after so many quarter turns."""
        if not self.is_box:
            return np.exp(0.5j * np.pi * turn)
        side = np.round(turn)
        return (1 + 2j * (turn - side)) * 1j ** (side.astype(int) % 4)

    def inside(self, turn: Array, share: Values) -> Complexes:
        """At this share of the way from the outline to the slit."""
        inset = self.half.min() ** 2 / (self.half.min() if self.is_box else self.half)
        return _stretched(
            self.unit(turn), *(self.half[:, None] - np.outer(inset, share))[..., None]
        )

    def normals(self, turn: Array) -> Complexes:
        """A box's fan out from each side, so that they meet at its corners."""
        unit = self.unit(turn)
        return unit if self.is_box else _stretched(unit, *self.half[::-1])

    def wall_angles(self, turn: Array) -> Array:
        """The rising parameters of the wall's points that these normals meet."""
        place = _stretched(self.inside(turn, 0)[0] + complex(*self.centre), *1 / self.wall)
        pace = _stretched(self.normals(turn), *1 / self.wall)
        pace /= np.abs(pace)
        along, room = (place * pace.conj()).real, np.maximum(1 - np.abs(place) ** 2, 0)
        angles = np.angle(place + (np.sqrt(along**2 + room) - along) * pace)
        return angles[0] + np.append(0, np.cumsum(np.diff(angles) % (2 * np.pi)))

    def on_wall(self, angle: Array) -> Complexes:
        return _stretched(np.exp(1j * angle), *self.wall) - complex(*self.centre)


def _stretched(point: Complexes, along_x: Values, along_y: Values) -> Complexes:
    return point.real * along_x + 1j * point.imag * along_y


class Mesh(NamedTuple):
    """The nodes of the sample come first, and those of the wall last."""

    stiffness: Array
    mass: Array
    nodes: Complexes
    """Those of the sample, with those of its outline last. The next three are over the sample."""
    inner_stiffness: Array
    inner_mass: Array
    turning: Array
    """∫ ∇u · (z × ∇v)"""
    ray_count: int
    """The number of nodes on the outline, and on the wall."""
    wall: Complexes
    """Gauss points."""
    line: Array
    """The length of wall that each stands for."""
    on_wall: Array
    """From the wall's nodes to the value at those points, and to the slope along the wall."""
    along_wall: Array


def _ray_edges(outline: Outline) -> Array:
    """In quarter turns. They crowd at corners, and are split where the wall needs that."""
    half = outline.half
    if outline.is_box:
        corner = _CORNER * (half.prod() * half.min()) ** (1 / 3)
        sides = [graded(each, corner, _SIDE_STEPS) / each for each in half]
        edges = np.r_[(1 - sides[1][:0:-1]) / 2, (1 + sides[0]) / 2]
    else:
        edges = (
            graded(1.0, half.min() / half.max(), _SIDE_STEPS)
            if half.max() > 2 * half.min()
            else np.arange(2.0)
        )
        edges = edges if half[0] > half[1] else 1 - edges[::-1]
    edges = np.r_[edges[:-1], 2 - edges[:0:-1]]
    edges = np.r_[edges, edges + 2, 4]
    most = max(edges.size + 2, _MOST_RAYS)
    while True:
        normals, angles = outline.normals(edges), outline.wall_angles(edges)
        excess = np.maximum.reduce(
            [
                np.angle(normals[1:] / normals[:-1]) / _TURN,
                np.diff(angles) / _TURN,
                np.abs(np.diff(outline.on_wall(angles))) / _PHASE,
                np.abs(np.diff(outline.inside(edges, 0)[0])) / _OUTLINE_PHASE,
            ]
        )
        # The slit's two lips must match, so a split is mirrored in it.
        half_way = np.searchsorted(edges, 2) if outline.half[1] > outline.half[0] else 0
        if outline.half[0] != outline.half[1]:
            excess = np.maximum(excess, np.roll(excess[::-1], half_way))
        is_split = excess > max(1, 0.8 * excess.max())
        if (
            not is_split.any()
            or edges.size > most
            or (edges.size > _MOST_RAYS and excess.max() < 1.6)
        ):
            return edges
        edges = np.sort(np.r_[edges, (edges[1:] + edges[:-1])[is_split] / 2])


def degrees_for(lengths: Array, least: int) -> list[int]:
    return np.minimum(least + _DEGREES_PER_RADIAN * lengths, _MOST_DEGREE).astype(int).tolist()


def _ring(rings: Complexes, degree: int, around: Line) -> tuple[Complexes, Complexes, Array]:
    """Between two rings: the nodes, ∫ conj(D u) D v with D = d/dx + i d/dy, and ∫ u v."""
    across = line(np.ones(1), [degree])
    nodes = (rings[0] + np.outer(across.nodes, rings[1] - rings[0])).ravel()
    values = np.kron(across.values, around.values)
    by_ring, by_ray = np.kron(across.slopes, around.values), np.kron(across.values, around.slopes)
    outward, onward = by_ring @ nodes, by_ray @ nodes
    area = (outward.conj() * onward).imag
    root = np.sqrt(np.abs(area) * np.outer(across.weights, around.weights).ravel())
    slopes = (by_ray.T * outward - by_ring.T * onward) * (root / area)
    return nodes, slopes.conj() @ slopes.T, (values.T * root**2) @ values


def _closed_line(edges: Array, degree: int, points: int = 0) -> Line:
    found = line(np.diff(edges), [degree] * (edges.size - 1), points)
    closing = np.eye(found.nodes.size - 1)[[*range(found.nodes.size - 1), 0]]
    return Line(found.nodes[:-1], found.values @ closing, found.slopes @ closing, *found[3:])


def make_mesh(
    outline: Outline, finest: tuple[float, float], size: float, degree: int, is_smooth: bool
) -> Mesh:
    """`finest` has the widths of the rings just inside and outside the outline, `size` is the
    sample's greatest, and `degree` is the elements' least. `is_smooth`: it has no edges."""
    edges = _ray_edges(outline)
    # A curved outline needs a higher degree, while its elements are few.
    higher = not outline.is_box and (degree + 1) * (edges.size - 1) <= _ROUND_RAYS
    around = _closed_line(edges, degree + higher)
    turn, rays = around.nodes, around.nodes.size
    angles, start = outline.wall_angles(edges), outline.inside(turn, 0)[0]
    ray = outline.on_wall(np.interp(turn, edges, angles)) - start
    is_touching = np.abs(ray) < _LEAST_GAP * outline.half.min()
    ray[is_touching] = (
        _LEAST_GAP * outline.half.min() * np.exp(1j * np.angle(outline.normals(turn)))[is_touching]
    )
    length, direction = np.abs(ray), ray / np.abs(ray)
    steps = _INNER_STEPS + (outline.half.min() > _THIN * finest[0])
    depths = graded(outline.half.min(), finest[0], steps)[:0:-1] / outline.half.min()
    rings = np.r_[
        outline.inside(turn, depths),
        start + graded_outward(length, finest[1], max(_OUTER_STEPS, 220 // rays), size) * direction,
    ]
    degree_around, degree = degree + higher, degree + (is_smooth and rays <= _ROD_RAYS)
    widths = np.abs(np.diff(rings, axis=0)).max(axis=1)
    while (
        rays * sum(degrees := degrees_for(widths, degree)) > _MOST_NODES
        and max(degrees) > degree + 1
    ):
        widths *= 0.9

    # The two lips of the slit are one line, whose nodes are numbered by their places along it.
    along = rings[0].real + rings[0].imag
    order, slit = np.argsort(along), np.empty(rays, int)
    slit[order] = np.cumsum(np.diff(along[order], prepend=along.min()) > 1e-9 * outline.half.max())
    numbers = np.r_[slit, slit.max() + 1 + np.arange(sum(degrees) * rays)]
    nodes = np.empty(numbers[-1] + 1, complex)
    products, mass = np.zeros((nodes.size,) * 2, complex), np.zeros((nodes.size,) * 2)
    for index, first in enumerate(rays * np.cumsum([0, *degrees[:-1]])):
        if index == depths.size:
            count = numbers[first] + rays
            inner, inner_mass = products[:count, :count].copy(), mass[:count, :count].copy()
        own = numbers[first : first + rays * (degrees[index] + 1)]
        nodes[own], *parts = _ring(rings[index : index + 2], degrees[index], around)
        for whole, part in zip((products, mass), parts, strict=True):
            np.add.at(whole, np.ix_(own, own), part)

    # The exact modes need the wall's true shape, and a finer rule than the elements do.
    on_wall = _closed_line(angles, degree_around, _WALL_POINTS)
    angle = (
        angles[:-1, None] + np.diff(angles)[:, None] * (gauss(_WALL_POINTS)[0] + 1) / 2
    ).ravel()
    pace = np.abs(_stretched(1j * np.exp(1j * angle), *outline.wall))
    return Mesh(
        stiffness=products.real,
        mass=mass,
        nodes=nodes[:count],
        inner_stiffness=inner.real,
        inner_mass=inner_mass,
        turning=-inner.imag,
        ray_count=rays,
        wall=outline.on_wall(angle),
        line=pace * on_wall.weights,
        on_wall=on_wall.values,
        along_wall=on_wall.slopes / pace[:, None],
    )
