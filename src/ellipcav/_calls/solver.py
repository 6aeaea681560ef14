"""Arrays of roots: the choice between cold starts, seeded Newton steps and interpolation."""

import math
from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from .._input.arrays import Array
from .._input.domain import describe_root, q_limit_error
from .._kernels import scalar, vector
from .panels import MAX_VARIABLE, build_panels, roots_to_start
from .threads import Poll, never_stop, thread_count

Method: TypeAlias = Literal["auto", "direct", "interpolate"]

METHODS = ("auto", "direct", "interpolate")
UNUSED = np.zeros(1)
# Building panels costs this many cold roots of a low mode, beyond the roots that it solves.
_PANEL_OVERHEAD = 400


def check_options(method: object, workers: object) -> int:
    """Return the number of threads."""
    if not isinstance(method, str) or method not in METHODS:
        raise ValueError(f"method = {method!r} must be one of {', '.join(map(repr, METHODS))}")
    return thread_count(workers)


def panels_may_pay(method: str, points: int, roots: int = 0) -> bool:
    """Whether to build panels for this many points of one mode, if they take `roots` to build."""
    return points > (1 if method == "interpolate" else 2 * roots + _PANEL_OVERHEAD)


class Solver(NamedTuple):
    """Computes some quantities for chunks of roots of one family."""

    family: int
    quantities: tuple[int, ...]
    coordinate: int = vector.FROM_ASPECT
    panels: vector.Panels | None = None
    tolerate_failure: bool = False

    def with_panels(
        self, n: float, p: float, method: str, points: int, low: float, high: float
    ) -> "Solver":
        """A solver for many points of the one mode (n, p), if `method` and their number favour it.

        `low` and `high` are the extent of the aspects, or of u0 if that is the coordinate.
        """
        by_u0 = self.coordinate == vector.FROM_U0
        aspects = (math.tanh(low), math.tanh(high)) if by_u0 else (low, high)
        if math.isnan(n + p + low) or not panels_may_pay(method, points, roots_to_start(*aspects)):
            return self
        seeds = method == "direct"

        def build(
            coordinate: int, fitted: tuple[int, ...], low: float, high: float
        ) -> vector.Panels:
            direct = Solver(self.family, (scalar.KC_A, *fitted), coordinate, tolerate_failure=True)
            solve = partial(direct.solve, np.array([n], float), np.array([p], float))
            return build_panels(solve, fitted, n + 2 * p, low, high, max(points // 2, 2000), seeds)

        if by_u0 and not seeds and high < MAX_VARIABLE:
            # Panels in u0 itself spare each point a tanh.
            panels = build(vector.FROM_U0, self.quantities, low, high)
            if panels.complete:
                return self._replace(coordinate=vector.FROM_PANEL_VARIABLE, panels=panels)
        # The kernel makes q from kc·a, which unlike q does not vanish on the circle.
        answers = tuple(scalar.KC_A if name == scalar.Q else name for name in self.quantities)
        fitted = (scalar.KC_A, scalar.CHARACTERISTIC) if seeds else answers
        return self._replace(panels=build(vector.FROM_ASPECT, fitted, *aspects))

    def solve(self, n: Array, p: Array, shape: Array, guess: Array = UNUSED) -> Array:
        """A row for each quantity, from columns of equal length or of length 1."""
        outputs = np.empty((len(self.quantities), max(n.size, p.size, shape.size)))
        self.fill([n, p, shape, UNUSED, guess], outputs, never_stop)
        return outputs

    def fill(self, columns: Sequence[Array], outputs: Sequence[Array] | Array, poll: Poll) -> None:
        """`columns` are n, p, the shape, the other axis if the shape is an axis, and guesses."""
        n, p, shape, other_axis, guess = columns
        outside, unconverged = vector.solve_points(
            self.family,
            n,
            p,
            self.coordinate,
            shape,
            other_axis,
            guess,
            self.quantities,
            outputs,
            self.panels,
            poll,
        )
        if outside >= 0:
            raise q_limit_error(self.family, *self._point(columns, outside))
        if unconverged >= 0 and not self.tolerate_failure:
            root = describe_root(self.family, *self._point(columns, unconverged))
            raise RuntimeError(f"{root} did not converge; please report it")

    def _point(self, columns: Sequence[Array], index: int) -> tuple[float, float, float]:
        n, p, shape, other = (float(column[index % column.size]) for column in columns[:4])
        if self.coordinate == vector.FROM_AXES:
            return n, p, min(shape, other) / max(shape, other)
        return n, p, math.tanh(shape) if self.coordinate == vector.FROM_U0 else shape
