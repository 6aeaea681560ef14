"""Adaptive Chebyshev panels for one mode's quantities as functions of aspect, or of u0.

Each panel interpolates direct roots at the Chebyshev points, and is then compared with further
direct roots where its error peaks. One that fails is halved. One that cannot be halved, or is not
worth halving, is marked unusable, and the kernel solves its points directly.
"""

import math
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._input.arrays import Array
from . import calls

_TERMS = calls.PANEL_TERMS
MAX_VARIABLE = calls.cell_edge(calls.CELL_COUNT)
# In cells. Half an octave from the pole at aspect 0, 16 terms reach rounding.
_FIRST_WIDTH = 1 << (calls.CELL_BITS - 1)
# The error goes as the next Chebyshev polynomial. These are some of its peaks, with both ends.
_CHECKS = np.cos(np.pi / _TERMS * np.array([0, 2, 5, 7, 9, 11, 14, 16]))


class _Allowance(NamedTuple):
    """A quantity may err by `tolerance` times the sum of its own size and its usual size.

    The usual size, which it has unless it happens to vanish, is x^x_power / aspect^aspect_power.
    The tolerances sit just above the direct roots' rounding. That grows with the mode's number of
    nodes, once for each of the `derivatives` of the root that are involved.
    """

    tolerance: float
    x_power: float
    aspect_power: int
    derivatives: int


_ALLOWANCES = {
    calls.KC_A: _Allowance(2e-15, 1, 0, 0),
    calls.Q: _Allowance(6e-15, -math.inf, 0, 0),
    calls.ITERATIONS: _Allowance(0, 0, 0, 0),
    calls.CHARACTERISTIC: _Allowance(4e-15, 2, 0, 0),
    calls.SLOPE: _Allowance(1e-13, 1, 1, 1),
    # It only scales a step that is near rounding.
    calls.NEWTON_GAIN: _Allowance(1e-9, -math.inf, 0, 0),
    calls.WALL_VALUE: _Allowance(1e-13, 0, 1, 1),
    calls.WALL_TANGENTIAL: _Allowance(1e-13, 2, 1, 1),
    calls.WALL_NORMAL: _Allowance(1e-13, 2, 1, 1),
    calls.WALL_VALUE_SLOPE: _Allowance(1e-11, 0, 2, 2),
    calls.WALL_TANGENTIAL_SLOPE: _Allowance(1e-11, 2, 2, 2),
    calls.WALL_NORMAL_SLOPE: _Allowance(1e-11, 2, 2, 2),
}
# The rounding has doubled at about this many nodes, n + 2p; empirical.
_NODES_TO_DOUBLE = 50


class _Rule(NamedTuple):
    samples: Array
    """The nodes and then the checks, on [-1, 1]."""
    to_chebyshev: Array
    to_powers: Array
    """It is not merged with the one before: their product would amplify rounding."""
    to_checks: Array


@cache
def _rule() -> _Rule:
    from numpy.polynomial import chebyshev, polynomial

    nodes = chebyshev.chebpts1(_TERMS)
    # The polynomials are orthogonal over the nodes.
    to_chebyshev = chebyshev.chebvander(nodes, _TERMS - 1).astype(float) * (2 / _TERMS)
    to_chebyshev[:, 0] /= 2
    to_powers = np.zeros((_TERMS, _TERMS))
    for degree, unit in enumerate(np.eye(_TERMS)):
        to_powers[degree, : degree + 1] = chebyshev.cheb2poly(unit)
    to_checks = polynomial.polyvander(_CHECKS, _TERMS - 1).T
    return _Rule(np.concatenate([nodes, _CHECKS]), to_chebyshev, to_powers, to_checks)


def roots_to_start(low: float, high: float) -> int:
    """About how many direct roots the first round of panels takes."""
    return (_TERMS + _CHECKS.size) * (2 + int(2 * math.log2(high / low)))


class _Panel(NamedTuple):
    first_cell: int
    left: float
    right: float
    terms: Array
    """By quantity and power."""
    passed: bool


class Fitter:
    def __init__(
        self, family: str, n: float, p: float, variable: int, quantities: tuple[int, ...]
    ) -> None:
        self._mode, self._variable, self._quantities = (family, n, p), variable, quantities
        self._nodes = n + 2 * p
        self._kept: list[_Panel] = []

    def cover(self, low: float, high: float, budget: int) -> None:
        """Fit from `low` to `high`, halving panels for up to `budget` more direct roots."""
        # An end on a cell's edge, as the circle is, joins the panel before it.
        stop = calls.cell_at(math.nextafter(high, 0)) + 1
        first = min(calls.cell_at(low), stop - 1)
        spans = _divide(first, stop, -(-(stop - first) // _FIRST_WIDTH))
        while spans:
            left = [max(calls.cell_edge(start), low) for start, _ in spans]
            right = [min(calls.cell_edge(end), high) for _, end in spans]
            terms, passed = self._fit(np.array(left)[:, None], np.array(right)[:, None])
            failed = {
                i for i, (start, end) in enumerate(spans) if not passed[i] and end - start > 1
            }
            budget -= 2 * len(failed) * _rule().samples.size
            if budget < 0 or len(self._kept) + len(spans) + len(failed) > calls.MAX_PANELS:
                failed = set()
            self._kept += [
                _Panel(start, left[i], right[i], terms[:, i], passed[i])
                for i, (start, _) in enumerate(spans)
                if i not in failed
            ]
            spans = [half for i in sorted(failed) for half in _divide(*spans[i], 2)]
        self._kept.sort(key=lambda panel: panel.first_cell)

    def _fit(self, left: Array, right: Array) -> tuple[Array, NDArray[np.bool_]]:
        """Terms by quantity, panel and power, and which panels pass their check."""
        rule = _rule()
        form = np.minimum(
            np.maximum((right + left + (right - left) * rule.samples) / 2, left), right
        )
        wanted = tuple(dict.fromkeys((*self._quantities, calls.KC_A)))
        found = calls.roots(*self._mode, form, self._variable, wanted, "auto", 1, None, True)
        solved = dict(zip(wanted, found if len(wanted) > 1 else [found], strict=True))
        if calls.ITERATIONS in solved:
            solved[calls.ITERATIONS] *= 0  # an interpolated point takes no steps
        values = np.array([solved[name] for name in self._quantities])
        # Taking out a typical value first keeps its rounding out of the higher terms.
        typical = values[..., _TERMS // 2, None]
        departure = values - typical
        terms = (departure[..., :_TERMS] @ rule.to_chebyshev) @ rule.to_powers
        error = np.abs(terms @ rule.to_checks - departure[..., _TERMS:])
        terms[..., :1] += typical

        allowances = np.array([_ALLOWANCES[name] for name in self._quantities])
        tolerance, x_power, aspect_power, derivatives = allowances.T[..., None, None]
        usual = solved[calls.KC_A][:, _TERMS:] ** x_power / form[:, _TERMS:] ** aspect_power
        growth = (1 + self._nodes / _NODES_TO_DOUBLE) ** derivatives
        allowed = tolerance * growth * (np.abs(values[..., _TERMS:]) + usual)
        return terms, (error <= allowed).all(axis=(0, 2))

    def is_complete(self) -> bool:
        return all(panel.passed for panel in self._kept)

    def panels(self, coordinate: int, seeds: bool, in_pieces: bool) -> calls.Panels:
        """`coordinate` is how the kernels are to read the sweep's shapes."""
        kept = self._kept
        # A panel too narrow to resolve is a constant.
        widths = [each.right - each.left for each in kept]
        scales = [
            2 / w if w > 1e-15 * each.right else 0.0 for w, each in zip(widths, kept, strict=True)
        ]
        panels = calls.Panels(
            coordinate,
            self._quantities,
            [each.first_cell for each in kept],
            np.array([(each.left + each.right) / 2 for each in kept]),
            np.array(scales),
            np.array([each.terms for each in kept]),
            np.array([each.passed for each in kept], np.uint8),
            seeds,
        )
        if in_pieces:
            panels.cut_into_pieces(kept[0].left, kept[-1].right)
        return panels


def _divide(start: int, stop: int, parts: int) -> list[tuple[int, int]]:
    """Nearly equal spans of cells. Wide ones meet at the edges of pieces."""
    grain = 1 << calls.PIECE_BITS if stop - start >= 4 << calls.PIECE_BITS else 1
    inner = ((start + (stop - start) * i // parts) // grain * grain for i in range(1, parts))
    return list(pairwise([start, *inner, stop]))
