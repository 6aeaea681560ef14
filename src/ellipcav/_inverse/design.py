"""The cavity that has given frequencies.

At a fixed ratio b / a, each mode's k² = (x / major)² + (mπ / length)² is linear in 1 / a² and in
1 / length². So every design is at most a search in that one ratio, for a place where the linear
equations agree. The search covers the whole domain and needs no starting point.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from .._devices.cavity import Cavity
from .._input.arrays import Array, Values, positive_number
from .._input.domain import check_aspect, thinnest_aspect
from .._input.labels import Mode, as_mode, cavity_indices
from .._input.parameters import MAX_LENGTH, MIN_LENGTH, checked_value
from .._messages.text import format_frequency
from .._physics.tube import require_single
from .._section.roots import cutoff
from .grid_zeros import find_zeros

Frequencies: TypeAlias = Mapping[Any, float] | Iterable[tuple[str | Mode, float]]

_POINTS_PER_OCTAVE = 40


def labelled_frequencies(name: str, given: Frequencies) -> tuple[list[str | Mode], Array]:
    """The labels and frequencies of a mapping, or of a sequence of pairs."""
    try:
        pairs = [
            (mode, value) for mode, value in (given.items() if hasattr(given, "items") else given)
        ]
    except (TypeError, ValueError):
        raise TypeError(
            f"{name} must map labels to frequencies in Hz, as in {{'eTE111': 9.5e9}}, not {given!r}"
        ) from None
    if not pairs:
        raise ValueError(f"{name} is empty; give at least one mode and its frequency")
    for mode, _ in pairs:
        cavity_indices(mode, is_round=True)
    hertz = [positive_number(f"the frequency of {mode}", value, "Hz") for mode, value in pairs]
    if not 1e-30 <= min(hertz) <= max(hertz) <= 1e30:
        raise ValueError(f"{name} holds {hertz}, but frequencies must be from 1e-30 to 1e30 Hz")
    return [mode for mode, _ in pairs], np.array(hertz)


@dataclass(frozen=True)
class _Problem:
    modes: list[Mode]
    k2: Array
    a: float | None
    b: float | None
    length: float | None

    def equations(self, ratio: Values) -> Array:
        """By ratio and mode: the factors on each linear unknown, then what they must add up to."""
        aspect = np.minimum(ratio, 1 / ratio)
        x = np.stack([cutoff(mode.family, mode.n, mode.p, aspect) for mode in self.modes], axis=-1)
        ratio = np.asarray(ratio)[..., None]
        transverse = (x / np.maximum(ratio, 1)) ** 2 / self.k2
        axial = (np.pi * np.array([mode.m for mode in self.modes])) ** 2 / self.k2 + 0 * ratio
        a = self.a or (self.b / ratio if self.b else None)
        columns, rest = [], np.ones_like(transverse)
        for factor, size in ((transverse, a), (axial, self.length)):
            if size is None:
                columns.append(factor)
            else:
                rest = rest - factor / size**2
        return np.stack([*columns, rest], axis=-1)

    def mismatch(self, ratio: Values) -> Values:
        """Zero where the equations agree. The unknowns' columns are scaled to length 1."""
        matrix = self.equations(ratio)
        matrix[..., :-1] /= np.linalg.norm(matrix[..., :-1], axis=-2, keepdims=True)
        return np.linalg.det(matrix)

    def dimensions(self, ratio: float) -> tuple[float, float, float] | None:
        """a, b and length at a ratio where the equations agree, if they are all real and finite."""
        matrix = self.equations(ratio)
        scale = np.linalg.norm(matrix[:, :-1], axis=0)
        unknowns = np.zeros(0)
        if scale.size:
            unknowns = np.linalg.lstsq(matrix[:, :-1] / scale, matrix[:, -1], rcond=None)[0] / scale
        if np.any(unknowns <= 0):
            return None
        sizes = iter((unknowns**-0.5).tolist())
        a = self.a or (self.b / ratio if self.b else next(sizes))
        found = a, self.b or a * ratio, self.length or next(sizes)
        return found if MIN_LENGTH <= min(found) <= max(found) <= MAX_LENGTH else None

    def thinnest(self) -> float:
        return max(thinnest_aspect(mode.n, mode.p) for mode in self.modes)

    def ratios(self) -> list[float]:
        """Those at which the equations agree: a >= b first, and the roundest first."""
        octaves = -math.log2(self.thinnest())
        grid = np.geomspace(self.thinnest(), 1, 2 + int(_POINTS_PER_OCTAVE * octaves))
        if self.a or self.b:
            grid = np.concatenate([grid, 1 / grid[-2::-1]])
        found = find_zeros(self.mismatch, grid, self.mismatch(grid), 4e-15)
        return sorted(found, key=lambda ratio: (ratio > 1, abs(math.log(ratio))))


def _check_determined(modes: list[Mode], free: list[str], tied: bool) -> None:
    """The targets must respond to the free dimensions in independent ways, at an ordinary shape."""
    if len(modes) != len(free):
        surplus = len(free) - len(modes)
        if len(modes) > 3:
            advice = "A cavity has three dimensions, so give at most three targets, or use fit"
        elif surplus > 0:
            advice = f"Fix {surplus} more by giving a, b, length or aspect"
        else:
            advice = f"Free {-surplus} more by leaving out a, b, length or aspect"
        raise ValueError(
            f"{len(modes)} target(s) need as many free dimensions, but the free ones are: "
            f"{', '.join(free) or 'none'}. {advice}"
        )
    probe = Cavity(1.0, 0.6, 1.7)
    slopes = np.array([probe.frequency_gradient(mode) for mode in modes]) * [1.0, 0.6, 1.7]
    by_name = dict(zip(("a", "b", "length"), slopes.T / np.abs(slopes).sum(axis=1), strict=True))
    if tied:
        by_name["a"] = by_name["a"] + by_name["b"]
    if np.linalg.svd([by_name[name] for name in free], compute_uv=False)[-1] < 1e-12:
        raise ValueError(
            f"the frequencies of {', '.join(map(str, modes))} cannot determine {', '.join(free)}: "
            "modes with m = 0 do not depend on the length, and modes that differ only in m say "
            "the same about a and b"
        )


def _cutoff_range(problem: _Problem, ratio: float | None, mode: Mode) -> tuple[float, float]:
    """The least and the greatest kc that the fixed dimensions leave. It falls as an axis grows."""
    fixed = problem.a or problem.b
    if not fixed:
        return 0.0, math.inf
    if ratio:
        others = [fixed * ratio if problem.a else fixed / ratio] * 2
    else:
        others = [fixed / problem.thinnest(), fixed * problem.thinnest()]
    least, greatest = (
        cutoff(mode.family, mode.n, mode.p, min(fixed / other, other / fixed)) / max(fixed, other)
        for other in others
    )
    return least, greatest


def _why_not(problem: _Problem, ratio: float | None, speed: float) -> str:
    def hertz(*wavenumbers: float) -> str:
        return format_frequency(speed * math.hypot(*wavenumbers) / (2 * math.pi))

    for mode, k in zip(problem.modes, np.sqrt(problem.k2), strict=True):
        least, greatest = _cutoff_range(problem, ratio, mode)
        kz = math.pi * (mode.m or 0) / (problem.length or math.inf)
        target = f"the target {hertz(k)} for {mode}"
        if k <= least:
            return f"{target} lies below the cut-off, which is at least {hertz(least)} here"
        if k <= math.hypot(least, kz):
            return f"{target} lies below {hertz(least, kz)}, the least that this length allows"
        if (problem.length or not mode.m) and k > math.hypot(greatest, kz):
            return f"{target} lies above {hertz(greatest, kz)}, its value on the thinnest ellipse"
    return "no aspect within the limits, with a real size and length, meets all the targets at once"


def design(
    targets: Frequencies,
    *,
    a: float | None = None,
    b: float | None = None,
    length: float | None = None,
    aspect: float | None = None,
    **materials: Any,
) -> Cavity:
    """The cavity in which one to three modes have the `targets`, a mapping from labels to Hz.

    Give the dimensions that are fixed, leaving one free for each target; `aspect` fixes b / a.
    `materials` are the keywords of `Cavity`. If several cavities fit, this is the roundest one with
    a >= b, or failing that the roundest with b > a. If none does, a ValueError says why.
    """
    labels, hertz = labelled_frequencies("targets", targets)
    filling = Cavity(1.0, 1.0, 1.0, **materials)
    require_single(filling, "a design")
    a, b, length = (
        None if size is None else checked_value(name, positive_number(name, size, "m"))
        for name, size in (("a", a), ("b", b), ("length", length))
    )
    free = [name for name, size in (("a", a), ("b", b), ("length", length)) if size is None]
    ratio = b / a if a and b else None
    if aspect is not None:
        if ratio:
            raise ValueError(f"aspect = {aspect} cannot be given with both a and b")
        ratio = positive_number("aspect", aspect)
        check_aspect(np.asarray(ratio))
        free.remove("b" if b is None else "a")
    modes = [as_mode(label, ratio == 1) for label in labels]
    _check_determined(modes, free, tied=aspect is not None)

    problem = _Problem(modes, (2 * np.pi * hertz / filling.wave_speed) ** 2, a, b, length)
    for candidate in [ratio] if ratio else problem.ratios():
        if dimensions := problem.dimensions(candidate):
            cavity = Cavity(*dimensions, **materials)
            reached = np.array([cavity.frequency(mode) for mode in modes])
            if np.all(np.abs(reached / hertz - 1) < 1e-11):
                return cavity
    raise ValueError(
        f"no cavity has these frequencies: {_why_not(problem, ratio, filling.wave_speed)}"
    )
