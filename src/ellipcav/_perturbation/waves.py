"""A complete set of the empty cavity's fields, and how a sample's currents drive them.

Each is a pattern of the cross-section times a standing wave along z. With g the gradient of the
pattern over kc, s and c the normalised sine and cosine of kz z, and k² = kc² + kz²:

| Pattern psi  | Kind     | E                        | H                       |
|--------------|----------|--------------------------|-------------------------|
| 0 on a wall  | gradient | (kc g s, kz psi c) / k   |                         |
|              | TM       | (-kz g s, kc psi c) / k  | -z × g c                |
| flat there   | TE       | z × g s                  | (-kz g c, -kc psi s) / k|
|              | gradient |                          | (kc g c, -kz psi s) / k |

A set may hold a wave in part, with a weight. The unit of length is the working mode's wavelength
over 2π, so that its k is 1.
"""

from typing import NamedTuple

import numpy as np

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Array, Complexes, Values
from .._input.domain import FAMILIES, is_tm
from .._input.labels import Indices, format_label
from .._section.cutoffs import Cutoffs, cutoffs_below

# No set lists more exact patterns than the first, or more exact modes than the second.
_MOST_PATTERNS, _MOST_MODES = 700, 60_000


def over(k: Array) -> Array:
    """1 / k, or 0 for a constant, which has no gradient."""
    return np.divide(1, k, out=np.zeros(k.shape), where=k > 0)


class Empty(NamedTuple):
    """The empty cavity and its working mode, in the mode's unit of length."""

    body: Body
    """With perfect walls and no filling."""
    own: Indices
    kc: float

    @property
    def volume(self) -> float:
        return np.pi * self.body.a * self.body.b * self.body.length

    def can_list(self, bound: float, half_waves: float) -> bool:
        count = calls.estimate_count(self.body.aspect, bound * self.body.major)
        return count <= _MOST_PATTERNS and count * half_waves <= _MOST_MODES

    def roots_below(self, bound: float) -> Cutoffs:
        """The working mode's alone, if the bound is 0."""
        if bound:
            return cutoffs_below(self.body.aspect, 0.0, bound * self.body.major)
        return Cutoffs._make(
            np.array([each]) for each in (*self.own[:3], self.kc * self.body.major)
        )

    def patterns(self, roots: Cutoffs, points: Complexes) -> tuple[Array, Complexes]:
        """psi and its gradient, with a row for each point x + iy and a column for each root."""
        body = self.body
        # A mesh's points on the wall may lie just outside it.
        points = points / np.maximum(np.hypot(points.real / body.a, points.imag / body.b), 1)
        found = np.empty((3, points.size, roots.x.size))
        for column, (family, n, p) in enumerate(np.transpose(roots[:3]).tolist()):
            found[..., column] = calls.pattern(body, family, n, p, points.real, points.imag)[:3]
        return found[0] / body.major, (found[1] + 1j * found[2]) / body.major**2


class Patterns(NamedTuple):
    """Those of one kind. Each array has a column for each, times the root of its weight."""

    k: Array
    inside: Array
    """Values at the sample's nodes."""
    on_wall: Array
    """H's part at the side wall's points, times the root of the length that each stands for:
    the normal part of g for TM, or else the tangential part and then psi."""

    def joined(self, other: "Patterns") -> "Patterns":
        return Patterns._make(np.hstack(pair) for pair in zip(self, other, strict=True))


class Heights(NamedTuple):
    """Standing waves along z, in the same way."""

    k: Array
    sines: Array
    """Values at the sample's Gauss points."""
    cosines: Array
    on_plates: Array
    """The cosines at the two plates."""

    def joined(self, other: "Heights") -> "Heights":
        return Heights._make(np.hstack(pair) for pair in zip(self, other, strict=True))


def exact_patterns(
    empty: Empty, roots: Cutoffs, weights: Array, inside: Complexes, wall: Complexes, line: Array
) -> tuple[Patterns, Patterns, Complexes]:
    """Those of TM and of TE modes, and the weighted gradients of all at the inside points."""
    body, k = empty.body, roots.x / empty.body.major
    values, gradients = (
        each * np.sqrt(weights) for each in empty.patterns(roots, np.append(inside, wall))
    )
    gradients = gradients / k
    normal = wall.real / body.a**2 + 1j * wall.imag / body.b**2
    slopes = gradients[inside.size :] * (np.sqrt(line) * np.abs(normal) / normal)[:, None]
    tangential = np.r_[slopes.imag, values[inside.size :] * np.sqrt(line)[:, None]]
    tm = tm_among(roots)
    return (
        Patterns(k[tm], values[: inside.size, tm], slopes.real[:, tm]),
        Patterns(k[~tm], values[: inside.size, ~tm], tangential[:, ~tm]),
        gradients[: inside.size],
    )


def tm_among(roots: Cutoffs) -> Values:
    return np.array([is_tm(family) for family in roots.family.tolist()], bool)


def exact_heights(length: float, m: Values, weights: Values, z: Array) -> Heights:
    k, amplitude = np.pi * m / length, np.sqrt(np.where(m, 2, 1) / length * weights)
    phase = np.outer(z, k)
    on_plates = amplitude * np.array([np.ones(m.size), 1 - 2 * (m % 2)])
    return Heights(k, amplitude * np.sin(phase), amplitude * np.cos(phase), on_plates)


class Drive(NamedTuple):
    """The overlaps of some currents with the waves. The first axis is that of the currents."""

    static: Array
    """With the gradients of their own field, E or H."""
    modes: Array
    """With that field of the TM and then the TE modes, by pattern and then by height."""


class Waves:
    """The exact patterns and heights come first in their lists."""

    def __init__(
        self, empty: Empty, roots: Cutoffs, m: Values, tm: Patterns, te: Patterns, heights: Heights
    ) -> None:
        self.tm, self.te, self.heights = tm, te, heights
        self.k = np.hypot(np.append(tm.k, te.k)[:, None], heights.k)
        kinds = tm_among(roots)
        rows = np.where(kinds, np.cumsum(kinds) - 1, tm.k.size + np.cumsum(~kinds) - 1)
        self._roots, self._rows, self._m = roots, rows, m
        is_own = np.all(np.transpose(roots[:3]) == empty.own[:3], axis=1)
        self.own = int(rows[is_own][0] * heights.k.size + np.argmax(m == empty.own.m))
        self.k.flat[self.own] = 1.0
        is_mode = kinds[:, None] | (m > 0)
        self.exact = (rows[:, None] * heights.k.size + np.arange(m.size))[is_mode]
        """The flat indices of the exact modes."""

    def label(self, index: int) -> str:
        row, column = divmod(index, self.heights.k.size)
        family, n, p = (int(each[self._rows == row][0]) for each in self._roots[:3])
        return format_label(FAMILIES[family], n, p, int(self._m[column]))

    def wall_forms(self, modes: Array, gradients: Array | None) -> tuple[Array, Array]:
        """∮ H·H over the side wall and over the plates, between fields with these amplitudes."""
        count, split, kz = len(modes), self.tm.k.size, self.heights.k
        modes, kc = modes.reshape(count, -1, kz.size), self.te.k[:, None]
        by_kc, by_kz = (each * over(self.k[split:]) for each in (kc, kz))
        tm, across, axial = -modes[:, :split], -by_kz * modes[:, split:], -by_kc * modes[:, split:]
        if gradients is not None:
            gradients = gradients.reshape(across.shape)
            across, axial = across + by_kc * gradients, axial - by_kz * gradients
        across = across * (kc > 0)
        tangential, value = np.split(self.te.on_wall, 2)
        side = [self.tm.on_wall @ tm + tangential @ across, value @ axial * (kz > 0)]
        ends = [each @ self.heights.on_plates.T for each in (tm, across)]
        return _gram(side), _gram(ends)


def _gram(parts: list[Array]) -> Array:
    rows = np.hstack([part.reshape(len(part), -1) for part in parts])
    return rows @ rows.T
