"""Every root of a cross-section below a bound, and estimates of how many there are.

Within a family the roots rise with n and with p, if q = 0 is counted as the first root of eTE with
n = 0. So those below a bound fill a staircase in (n, p), and a row of it ends at its first root
above the bound.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._calls.solver import Solver
from .._input.arrays import Array, Values
from .._input.domain import MAX_ORDER, is_odd, is_tm
from .._kernels import scalar
from .._messages.progress import track

_EVEN_TE = 0


class Cutoffs(NamedTuple):
    family: NDArray[np.int64]
    n: NDArray[np.int64]
    p: NDArray[np.int64]
    x: Array


def _solve_row(family: int, n: NDArray[np.int64], row: int, aspect: float, guess: Array) -> Array:
    p = row - ((n == 0) & (family == _EVEN_TE))
    solver = Solver(family, (scalar.KC_A,))
    return solver.solve(n.astype(float), p.astype(float), np.array([aspect]), guess)[0]


def _first_row(family: int, aspect: float, bound: float) -> Array:
    """Its length is unknown, so it grows by doubling. It starts at the family's lowest order."""
    x = np.zeros(1 if family == _EVEN_TE else 0)
    lowest = int(is_odd(family))
    while (start := lowest + x.size) <= MAX_ORDER and (not x.size or x[-1] <= bound):
        n = np.arange(start, min(start + 16 + x.size // 4, MAX_ORDER + 1))
        x = np.append(x, _solve_row(family, n, 1, aspect, np.zeros(1)))
    return x


def _rows_below(family: int, aspect: float, bound: float) -> Iterator[Cutoffs]:
    lowest = int(is_odd(family))
    rows = [_first_row(family, aspect, bound)]
    while count := int(np.searchsorted(rows[-1], bound, side="right")):
        n = np.arange(lowest, lowest + count)
        p = len(rows) - ((n == 0) & (family == _EVEN_TE))
        is_mode = p > 0
        row = np.full(count, family), n, p, rows[-1][:count]
        yield Cutoffs._make(column[is_mode] for column in row)
        # No root of rank p lies below (p - 3/2) π / aspect, and this keeps q within its limit.
        if (len(rows) - 0.5) * math.pi / aspect > bound:
            break
        # The roots of one order lie on a smooth curve in p, which gives the guess.
        guess = np.zeros(1)
        if len(rows) > 3:
            guess = 3 * (rows[-1][:count] - rows[-2][:count]) + rows[-3][:count]
        rows.append(_solve_row(family, n, len(rows) + 1, aspect, guess))


def cutoffs_below(aspect: float, te_bound: float, tm_bound: float) -> Cutoffs:
    """All the roots kc·a up to a bound for each kind, which must lie within `highest_bound`."""
    empty = np.zeros(0, np.int64)
    parts = [Cutoffs(empty, empty, empty, np.zeros(0))]
    expected = estimate_count(aspect, te_bound, False) + estimate_count(aspect, tm_bound, True)
    with track("roots", expected) as advance:
        for family in range(4):
            bound = tm_bound if is_tm(family) else te_bound
            # Only eTE has roots below the cut-off of a strip as wide as the minor axis.
            if bound > (0 if family == _EVEN_TE else math.pi / (2 * aspect)):
                for row in _rows_below(family, aspect, bound):
                    parts.append(row)
                    advance(row.x.size)
    return Cutoffs._make(map(np.concatenate, zip(*parts, strict=True)))


def highest_bound(aspect: float, tm: bool) -> float:
    """Up to here every root has n <= MAX_ORDER. The limits on p and q lie higher still."""
    beyond = np.array([MAX_ORDER + 1])
    return float(_solve_row(2 * tm, beyond, 1, aspect, np.zeros(1))[0]) * (1 - 1e-12)


def lowest_root(aspect: float, tm: bool) -> float:
    return float(_solve_row(2 * tm, np.array([0 if tm else 1]), 1, aspect, np.zeros(1))[0])


def estimate_count(aspect: float, bound: Values, tm: bool) -> Values:
    """About how many TE or TM roots lie below `bound`, from Weyl's law with its perimeter term.

    On a thin ellipse the TE roots of rank 1, π/2 apart, are the larger count.
    """
    perimeter = math.pi * (3 * (1 + aspect) - math.sqrt((3 + aspect) * (1 + 3 * aspect)))
    weyl = bound * (aspect * bound + (-perimeter if tm else perimeter) / math.pi) / 4
    if tm:
        return np.where(bound > math.pi / (2 * aspect), np.maximum(weyl, 0), 0)
    return np.where(bound > 1.84, np.maximum(weyl, 2 * bound / math.pi), 0)
