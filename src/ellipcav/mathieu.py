"""Mathieu functions of integer order, in the normalisation and signs of DLMF chapter 28.

Angles are in radians. `n`, `q` and the argument broadcast, and a NaN in any of them gives NaN in
that element alone. `dv=1` or `du=1` differentiates in the argument. `dq=1` gives the total
derivative in q, in which the characteristic value moves too. Both together give the mixed one.
"""

import math
import numbers
import sys

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._calls.parameter_groups import run_groups
from ._calls.threads import Poll
from ._input.arrays import (
    MAX_POINTS,
    Array,
    Values,
    broadcast_shape,
    check_range,
    check_whole,
    real_array,
    unwrap,
)
from ._input.domain import MAX_ORDER, MAX_Q
from ._input.named_axes import check_pairing
from ._kernels import scalar, vector

__all__ = [
    "ce",
    "ce_coefficients",
    "characteristic_a",
    "characteristic_b",
    "mc",
    "modified_ce",
    "modified_se",
    "ms",
    "se",
    "se_coefficients",
]

_MAX_U, _MAX_PHASE = scalar.LIMITS["u"], scalar.LIMITS["phase"]
_LARGEST = sys.float_info.max
_MIN_RADIAL_Q = 1e-300

# For each kind of function: the least q, the argument's name, and its limits.
_DOMAINS = {
    scalar.EIGENVALUE: (-MAX_Q, "", 0.0, 0.0),
    scalar.ANGULAR: (-MAX_Q, "v", -_LARGEST, _LARGEST),
    scalar.FIRST_KIND: (0.0, "u", -_MAX_U, _MAX_U),
    scalar.SECOND_KIND: (_MIN_RADIAL_Q, "u", -_MAX_U, _MAX_U),
    scalar.MODIFIED: (0.0, "u", -_MAX_U, _MAX_U),
}


def _choice(name: str, value: object, first: int) -> bool:
    """Whether `value`, which must be `first` or the integer after it, is the latter."""
    if not (type(value) is int or isinstance(value, numbers.Integral)):
        raise TypeError(f"{name} must be the integer {first} or {first + 1}, not {value!r}")
    if value not in (first, first + 1):
        raise ValueError(f"{name} = {value} must be {first} or {first + 1}")
    return bool(value != first)


def _check_parameters(odd: bool, n: Array, q: Array, least_q: float) -> float:
    """Return the greatest q."""
    check_whole("order n", n, odd, MAX_ORDER, "odd functions start at order 1" if odd else "")
    return check_range("q", q, least_q, MAX_Q)[1]


def _check_phase(q: Values, u: Values) -> None:
    phase = 2 * np.sqrt(q, dtype=float) * np.sinh(np.abs(u, dtype=float))
    if np.any(phase > _MAX_PHASE):
        worst = np.nanargmax(phase)
        q, u = (np.broadcast_to(values, np.shape(phase)).flat[worst] for values in (q, u))
        raise ValueError(
            f"u = {u:g} with q = {q:g} is past the limit 2 sqrt(q) sinh|u| <= {_MAX_PHASE:g}, "
            "beyond which a double holds no digit of the phase"
        )


def _evaluate(
    kind: int, odd: bool, n: ArrayLike, q: ArrayLike, argument: ArrayLike, d_argument: int, dq: int
) -> Values:
    least_q, name, low, high = _DOMAINS[kind]
    by_argument, by_q = _choice("d" + name, d_argument, 0), _choice("dq", dq, 0)
    if (
        type(n) is int
        and isinstance(q, float)
        and isinstance(argument, float)
        and odd <= n <= MAX_ORDER
        and least_q <= q <= MAX_Q
        and not 0 < q < _MIN_RADIAL_Q
        and low <= argument <= high
        and (name != "u" or 2 * math.sqrt(q) * math.sinh(abs(argument)) <= _MAX_PHASE)
    ):
        return scalar.function_one(kind, odd, by_argument, by_q, n, q, argument)

    check_pairing({"n": n, "q": q, name: argument})
    n, q = real_array("order n", n), real_array("q", q)
    argument = real_array(name, argument, "rad" if name == "v" else "")
    output = np.empty(broadcast_shape(**{"n": n, "q": q} | ({name: argument} if name else {})))
    greatest_q = _check_parameters(odd, n, q, least_q)
    if kind == scalar.FIRST_KIND:
        check_range("q", q[q > 0], _MIN_RADIAL_Q, MAX_Q, "the first kind also takes q = 0")
    reach = max(map(abs, check_range(name, argument, low, high)))
    if name == "u" and 2 * math.sqrt(greatest_q) * math.sinh(reach) > _MAX_PHASE:
        _check_phase(q, argument)
    if not output.ndim and not math.isnan(float(n) + float(q)):
        return scalar.function_one(kind, odd, by_argument, by_q, int(n), float(q), float(argument))

    def kernel(
        starts: NDArray[np.intp],
        sets: list[Array],
        points: list[Array],
        results: list[Array],
        poll: Poll,
    ) -> None:
        vector.function_points(
            kind, odd, by_argument, by_q, starts, sets[0], sets[1], points[0], results[0], poll
        )

    run_groups(kernel, [n, q], [argument], [output])
    return unwrap(output)


def characteristic_a(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Values:
    """The characteristic value a_n(q) of the even functions."""
    return _evaluate(scalar.EIGENVALUE, False, n, q, 0.0, 0, dq)


def characteristic_b(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Values:
    """The characteristic value b_n(q) of the odd functions, n >= 1."""
    return _evaluate(scalar.EIGENVALUE, True, n, q, 0.0, 0, dq)


def ce(n: ArrayLike, q: ArrayLike, v: ArrayLike, *, dv: int = 0, dq: int = 0) -> Values:
    """The even angular function ce_n(v, q), whose square integrates to π over 0 to 2π."""
    return _evaluate(scalar.ANGULAR, False, n, q, v, dv, dq)


def se(n: ArrayLike, q: ArrayLike, v: ArrayLike, *, dv: int = 0, dq: int = 0) -> Values:
    """The odd angular function se_n(v, q), whose square integrates to π over 0 to 2π."""
    return _evaluate(scalar.ANGULAR, True, n, q, v, dv, dq)


def _radial_kind(kind: int) -> int:
    return scalar.SECOND_KIND if _choice("kind", kind, 1) else scalar.FIRST_KIND


def mc(
    n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0, kind: int = 1
) -> Values:
    """The even radial function Mc_n(u, q), which tends to J_n (`kind=1`) or Y_n (2)."""
    return _evaluate(_radial_kind(kind), False, n, q, u, du, dq)


def ms(
    n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0, kind: int = 1
) -> Values:
    """The odd radial function Ms_n(u, q), which tends to J_n (`kind=1`) or Y_n (2)."""
    return _evaluate(_radial_kind(kind), True, n, q, u, du, dq)


def modified_ce(n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0) -> Values:
    """Ce_n(u, q) = ce_n(iu, q), for q >= 0."""
    return _evaluate(scalar.MODIFIED, False, n, q, u, du, dq)


def modified_se(n: ArrayLike, q: ArrayLike, u: ArrayLike, *, du: int = 0, dq: int = 0) -> Values:
    """Se_n(u, q) = -i se_n(iu, q), for q >= 0."""
    return _evaluate(scalar.MODIFIED, True, n, q, u, du, dq)


def _coefficients(odd: bool, n: ArrayLike, q: ArrayLike, dq: int) -> Array:
    by_q = _choice("dq", dq, 0)
    check_pairing({"n": n, "q": q})
    n, q = real_array("order n", n), real_array("q", q)
    shape = broadcast_shape(n=n, q=q)
    _check_parameters(odd, n, q, -MAX_Q)
    # As complex numbers, the pairs sort and compare in one pass.
    pairs = np.broadcast_to(n.astype(float) + 1j * q.astype(float), shape).ravel()
    distinct, inverse = np.unique(pairs, return_inverse=True)
    series, width = {}, 1
    rows = np.flatnonzero(~np.isnan(distinct))[::-1]
    for row, pair in zip(rows.tolist(), distinct[rows].tolist(), strict=True):
        first, packed = scalar.coefficients_one(odd, by_q, int(pair.real), pair.imag)
        values = np.frombuffer(packed)
        series[row] = slice(first, first + 2 * values.size - 1, 2), values
        width = max(width, series[row][0].stop)
        if width * pairs.size > MAX_POINTS:
            raise ValueError(
                f"{pairs.size:,} series of {width:,} coefficients are past the limit of "
                f"{MAX_POINTS:,} values for one call; pass fewer n and q at a time"
            )
    table = np.zeros((distinct.size, width))
    table[np.isnan(distinct)] = np.nan
    for row, (harmonics, values) in series.items():
        table[row, harmonics] = values
    return table[inverse].reshape(*shape, width)


def ce_coefficients(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Array:
    """The A with ce_n(v, q) = Σ A[..., m] cos(mv). Entries of the other parity are zero."""
    return _coefficients(False, n, q, dq)


def se_coefficients(n: ArrayLike, q: ArrayLike, *, dq: int = 0) -> Array:
    """The B with se_n(v, q) = Σ B[..., m] sin(mv). Entries of the other parity are zero."""
    return _coefficients(True, n, q, dq)
