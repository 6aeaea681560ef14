"""The domains of the Mathieu functions, and the errors for what lies outside them."""

import sys

import numpy as np

from .._calls import calls
from .._input.arrays import Array, check_range, check_whole
from .._input.domain import MAX_ORDER, MAX_Q, MAX_RANK
from .._kernels import scalar

_MIN_RADIAL_Q, _MAX_U, _MAX_PHASE, _MAX_A, _MAX_MARCHED, _MAX_V = (
    scalar.LIMITS[name] for name in ("radial q", "u", "phase", "a", "marched", "v")
)


def _check_phase(q: Array, u: Array) -> None:
    phase = 2 * np.sqrt(q, dtype=float) * np.sinh(np.abs(u, dtype=float))
    if np.any(phase > _MAX_PHASE):
        worst = np.nanargmax(phase)
        at_q, at_u = (np.broadcast_to(values, np.shape(phase)).flat[worst] for values in (q, u))
        raise ValueError(
            f"u = {at_u:g} with q = {at_q:g} is past the limit 2 sqrt(q) sinh|u| <= "
            f"{_MAX_PHASE:g}, beyond which a double holds no digit of the phase"
        )


def check_domain(kind: int, odd: bool, n: Array, q: Array, argument: Array) -> None:
    """The compiled call turns to this wherever its own quick look leaves a doubt."""
    if kind in (calls.SOLUTION, calls.FLOQUET):
        check_range("v", argument, -_MAX_V, _MAX_V)
    if kind == calls.SOLUTION:
        check_range("a", n, -_MAX_MARCHED, _MAX_MARCHED)
        check_range("q", q, -_MAX_MARCHED, _MAX_MARCHED)
        return
    if kind in (calls.REAL_EIGENVALUE, calls.FLOQUET):
        check_range("nu", n, -MAX_ORDER, MAX_ORDER)
    else:
        check_whole("order n", n, odd, MAX_ORDER, "odd functions start at order 1" if odd else "")
    if kind == calls.RADIAL_ZERO:
        check_range("q", q, _MIN_RADIAL_Q, MAX_Q, "the zeros move out to infinity as q falls to 0")
        check_whole("p", argument, 1, MAX_RANK, "zeros are counted from 1, and u = 0 is not one")
        return
    if kind not in (calls.FIRST_KIND, calls.SECOND_KIND, calls.MODIFIED):
        check_range("q", q, -MAX_Q, MAX_Q)
        check_range("v", argument, -sys.float_info.max, sys.float_info.max)
        return
    check_range("q", q, _MIN_RADIAL_Q if kind == calls.SECOND_KIND else 0.0, MAX_Q)
    if kind == calls.FIRST_KIND:
        check_range("q", q[q > 0], _MIN_RADIAL_Q, MAX_Q, "the first kind also takes q = 0")
    check_range("u", argument, -_MAX_U, _MAX_U)
    _check_phase(q, argument)


def check_exponent_domain(a: Array, q: Array) -> None:
    check_range("a", a, -_MAX_A, _MAX_A)
    check_range("q", q, -MAX_Q, MAX_Q)
