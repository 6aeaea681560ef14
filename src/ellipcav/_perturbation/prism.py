"""A box or a cylinder in the cavity: the waves around it, and the currents that it can carry.

The long waves are the cavity's exact modes. The short ones, which follow the sample's edges and
its images in the walls, come from finite elements. A smooth window shares out those in between.
"""

import math
from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Values
from .._samples.regions import Region
from .currents import Axis, Currents, Section
from .elements import Line, graded_outward, line, outflow, standing_waves
from .mesh import Mesh, Outline, degrees_for, make_mesh
from .waves import Empty, Heights, Patterns, Waves, exact_heights, exact_patterns, over

# The window is 1 up to the first of these wavenumbers, and 0 from the second on.
_WINDOW = 1.1, 2.2
_MOST_HALF_WAVES = 80
# The elements at a face are this share of the thickness, or down to half of that in a thick body.
_FINEST = 0.025
# A film would need them below the first of these shares of its half-width, and gets the second.
_FILM, _FILM_RIM = 3.5e-4, 1e-3
# A round rod has no edges, so that a higher degree pays.
_DEGREE, _ROD_DEGREE = 2, 3
# Along z: the most graded elements, and the longest.
_STEPS, _LONGEST = 7, 4.0


def _window(k: Array) -> Array:
    share = np.clip((k - _WINDOW[0]) / (_WINDOW[1] - _WINDOW[0]), 0, 1)
    return np.cos(np.pi / 2 * share) ** 2 * (share < 1)


def _mesh_patterns(mesh: Mesh, size: float, has_window: bool) -> tuple[list[Patterns], Array]:
    """Those of TM and of TE modes, and the wavenumbers of all before the window."""
    found, root, rim = [], np.sqrt(mesh.line)[:, None], slice(-mesh.ray_count, None)
    both = standing_waves(mesh.stiffness, mesh.mass, size, mesh.ray_count)
    for is_tm, (k, vectors) in zip((True, False), both, strict=True):
        kept = slice(-mesh.ray_count if is_tm else None)
        weights = 1 - has_window * _window(k)
        if not is_tm:
            k[0], weights[0] = 0, 1
        k, vectors = k[weights > 0], (vectors * np.sqrt(weights))[:, weights > 0]
        if is_tm:
            flow = outflow(mesh.stiffness[rim, kept], mesh.mass[rim, kept], k, vectors)
            on_wall = np.linalg.pinv((root * mesh.on_wall).T) @ flow / k
        else:
            on_wall = np.r_[
                root * mesh.along_wall @ vectors[rim] * over(k), root * mesh.on_wall @ vectors[rim]
            ]
        found.append(Patterns(k, vectors[: mesh.nodes.size], on_wall))
    return found, np.sort(np.append(both[0][0], both[1][0][1:]))


class _Column(NamedTuple):
    """Elements from plate to plate."""

    whole: Line
    rows: Values
    """The Gauss points in the sample."""
    nodes: slice
    """Its nodes."""

    @classmethod
    def around(
        cls,
        gaps: Array,
        height: float,
        finest: tuple[float, float],
        size: float,
        degree: int,
        has_waves: bool,
    ) -> "_Column":
        """`finest` is for the inside and the outside. Without `has_waves`, the gaps
        need not resolve the wavelength."""

        def steps(span: float, first: float, most_pieces: int) -> Array:
            lengths = np.diff(graded_outward(span, first, _STEPS, size))
            pieces = np.minimum(np.ceil(lengths / _LONGEST), most_pieces).astype(int)
            return np.repeat(lengths / pieces, pieces)

        below, above = (
            steps(gap, finest[1], 12 if has_waves else 1) if gap else np.zeros(0) for gap in gaps
        )
        lower, upper = (steps(height / 2, finest[0] if gap else height / 2, 3) for gap in gaps)
        lengths = np.r_[below[::-1], lower, upper[::-1], above]
        degrees = degrees_for(lengths, degree)
        whole, last = line(lengths, degrees), lengths.size - above.size
        rows = (below.size <= whole.elements) & (whole.elements < last)
        return cls(whole, rows, slice(sum(degrees[: below.size]), sum(degrees[:last]) + 1))

    def waves(self, rows: Values, nodes: slice) -> tuple[Array, Array]:
        """Wavenumbers and nodal values, on a part of the line whose other nodes are held at 0."""
        root = np.sqrt(self.whole.weights[rows, None])
        values, slopes = (root * each[rows, nodes] for each in self.whole[1:3])
        [(k, part)] = standing_waves(slopes.T @ slopes, values.T @ values, (root**2).sum(), 0)
        vectors = np.zeros((self.whole.nodes.size, k.size))
        vectors[nodes] = part
        return k, vectors

    def inside(self, k: Array, vectors: Array) -> tuple[Array, Array]:
        """Values, and slopes over k, at the sample's points, times the roots of their weights."""
        root = np.sqrt(self.whole.weights[self.rows, None])
        values, slopes = (root * each[self.rows] @ vectors for each in self.whole[1:3])
        return values, slopes * over(k)


def _own_waves(column: _Column, held: Values) -> tuple[Array, Array, Array]:
    """The sample's, which are 0 at an end that is held and flat at one that is not."""
    nodes = slice(column.nodes.start + held[0], column.nodes.stop - held[1])
    k, vectors = column.waves(column.rows, nodes)
    k[0] *= any(held)
    return k, *column.inside(k, vectors)


def _mesh_heights(
    column: _Column, m: Values, weights: Array, has_window: bool
) -> tuple[Heights, Heights]:
    """The set for E and the modes, and the same with the cosines continuous, for H's gradients."""
    whole, every = column.whole, slice(None)
    exact = exact_heights(whole.nodes[-1], m, weights, whole.nodes)
    # The exact sines are interpolated too. A closed current then has no charge, to rounding.
    sines, cosines = column.inside(exact.k, exact.sines)
    cosines[:, m == 0] = column.inside(exact.k, exact.cosines)[0][:, m == 0]
    k, vectors = column.waves(every, slice(1, -1))
    shares = 1 - has_window * _window(k)
    k, vectors = k[shares > 0], (vectors * np.sqrt(shares))[:, shares > 0]
    stiffness, mass = (
        each[:, [0, -1]].T * whole.weights @ each for each in (whole.slopes, whole.values)
    )
    ends = outflow(stiffness, mass, k, vectors) / k * [[-1], [1]]
    heights = Heights(exact.k, sines, cosines, exact.on_plates).joined(
        Heights(k, *column.inside(k, vectors), ends)
    )
    k, vectors = column.waves(every, every)
    k[0] = 0
    cosines, slopes = column.inside(k, vectors)
    return heights, Heights(k, -slopes, cosines, vectors[[0, -1]])


class Prism:
    def __init__(self, empty: Empty, region: Region, refinement: int = 0) -> None:
        body, half, gaps = empty.body, region.half, region.gaps(empty.body.length)
        self.is_rod, is_box = not gaps.any(), region.shape == "box"
        self.thickness = 2 * half[: 2 if self.is_rod else 3].min()
        # The mesh resolves a skin down to a fixed share of this length.
        self.skin_scale = self.thickness * min((half[:2].max() * 2 / self.thickness) ** 0.3 / 2, 1)
        self.is_round_rod = is_round_rod = self.is_rod and not is_box
        finest = _FINEST * self.skin_scale * (1 + 2 * is_round_rod)
        across = finest if finest > _FILM * half[:2].min() else _FILM_RIM * half[:2].min()
        # Below this gap, a slow wave between a conductor and a plate depends on the skin's depth.
        self.closeness = 0.03 * self.skin_scale * (2 * half[:2].max()) ** 2 * over(gaps).max()
        self.coarseness = across / finest
        degree = (_ROD_DEGREE if is_round_rod else _DEGREE) + refinement
        outline = Outline(is_box, half[:2], region.centre[:2], np.array([body.a, body.b]))
        size = 2 * half.max()
        mesh = make_mesh(
            outline,
            (across, half[:2].min() / 2 if is_round_rod else across),
            size,
            degree,
            is_round_rod,
        )

        half_waves = 1 if self.is_rod else _WINDOW[1] * body.length / math.pi
        self.is_complete = half_waves < _MOST_HALF_WAVES and empty.can_list(_WINDOW[1], half_waves)
        roots, centre = empty.roots_below(self.is_complete * _WINDOW[1]), complex(*outline.centre)
        k = roots.x / body.major
        *exact, _ = exact_patterns(
            empty, roots, _window(k), centre + mesh.nodes, centre + mesh.wall, mesh.line
        )
        meshed, meshed_k = _mesh_patterns(mesh, body.major, self.is_complete)
        self._tm, self._te = map(Patterns.joined, exact, meshed)
        # How far the mesh's long waves are from the exact ones.
        self.roughness = 1.0
        if self.is_complete and k.size < meshed_k.size:
            self.roughness = min(3 * np.mean(np.abs(meshed_k[: k.size] / np.sort(k) - 1)), 1)

        if self.is_rod:
            # Nothing varies along z, so the modes of one m mix with no others.
            m = np.array([empty.own.m])
            heights = exact_heights(body.length, m, 1.0, np.zeros(0))
            sine, cosine = np.array([m > 0], float), np.ones((1, 1))
            self._electric = Axis(heights.k, heights.k, sine, cosine)
            self._magnetic = [Axis(heights.k, heights.k, cosine, sine)] * 2
        else:
            m = (
                np.arange(math.ceil(half_waves))
                if self.is_complete
                else np.unique([0, empty.own.m])
            )
            column = _Column.around(
                gaps, 2 * half[2], (finest, across), size, degree, self.is_complete
            )
            weights = _window(m * np.pi / body.length)
            heights, smooth = _mesh_heights(column, m, weights, self.is_complete)
            k, values, slopes = _own_waves(column, gaps == 0)
            self._electric = Axis(
                k, heights.k, values.T @ heights.sines, slopes.T @ heights.cosines
            )
            k, values, slopes = _own_waves(column, (False, False))
            self._magnetic = [
                Axis(k, each.k, values.T @ each.cosines, -slopes.T @ each.sines)
                for each in (heights, smooth)
            ]
        self.waves = Waves(empty, roots, m, self._tm, self._te, heights)
        self._section = Section.of(mesh, half[:2].max())

    def currents(self, is_magnetic: bool) -> Currents:
        if is_magnetic:
            return Currents(self._section, self._te, self._tm, *self._magnetic)
        return Currents(self._section, self._tm, self._te, self._electric)
