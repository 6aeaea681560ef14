"""What a cavity is built for: a haloscope's form factor, and an accelerator's R/Q."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.domain import FAMILIES, is_odd, is_tm
from .._input.labels import Indices, Mode, Modes, mode_indices
from .._input.materials import SPEED_OF_LIGHT
from .._input.mode_arrays import for_modes
from .._input.named_axes import check_pairing
from .dispersion import axial_wavenumber, total_wavenumber

_PLAIN, _LEAST_BETA = frozenset({int, float}), 1e-9


def _of_section(quantity: int, mode: Indices, aspect: Values) -> Values:
    """A polynomial may take a square below zero by rounding."""
    family = FAMILIES[mode.family]
    return abs(calls.roots(family, mode.n, mode.p, aspect, calls.FROM_ASPECT, (quantity,)))


def _full(values: Values, body: Body, shape: tuple[int, ...]) -> Values:
    """With this shape, and NaN where the length is missing."""
    if not shape:
        return float(values)
    values = values + 0 * body.length if np.ndim(body.length) else values
    return values if np.shape(values) == shape else values + np.zeros(shape)


def _squares(direction: ArrayLike) -> tuple[Values, ...]:
    """Of the unit vector's parts."""
    vector = real_array("direction", direction).astype(float)
    if vector.shape[-1:] != (3,) or np.isinf(vector).any() or not np.all(np.any(vector, axis=-1)):
        raise ValueError(f"direction = {direction!r} must be three finite numbers, not all zero")
    squares = np.square(vector / np.abs(vector).max(axis=-1, keepdims=True))
    return tuple(map(unwrap, np.moveaxis(squares / squares.sum(axis=-1, keepdims=True), -1, 0)))


_kept_squares = lru_cache(maxsize=64)(_squares)


def form_factor(body: Body, mode: Modes, direction: ArrayLike) -> Values:
    """Only TM with m = 0 has a mean E along z, and only TE with m odd has one across.

    The latter's mean of sin(kz z) is 2 / mπ, and its mean square is a half.
    """
    is_plain = type(direction) is tuple and _PLAIN.issuperset(map(type, direction))
    x, y, z = (_kept_squares if is_plain else _squares)(direction)  # type: ignore[arg-type]
    shape, aspect = (
        body.shape if is_plain else broadcast_shape(cavity=body, direction=z),
        body.aspect,
    )

    def one(label: str | Mode) -> Values:
        mode = mode_indices(label, body.is_round)
        if is_tm(mode.family):
            share = z * (mode.m == 0)
        else:
            # An even mode's E lies along the minor axis, and an odd one's along the major.
            along_x = (body.b > body.a) != is_odd(mode.family)
            share = (along_x * x + (1 - along_x) * y) * (mode.m % 2 * 8 / (mode.m * math.pi) ** 2)
        return _full(_of_section(calls.OVERLAP, mode, aspect) * (share / body.eps_r), body, shape)

    return for_modes(mode, one)


def _sinc(x: Values) -> Values:
    x = x + 1e-300
    return (math.sin(x) if type(x) is float else np.sin(x)) / x


def r_over_q(body: Body, mode: Modes, x: Values, y: Values, beta: Values) -> Values:
    """For 1 J, a TM mode has E_z = psi cos(kz z) (kc / k) sqrt((2 or 4) / (ε length))."""
    shape, is_on_axis = body.shape, type(x) in _PLAIN and type(y) in _PLAIN and x == y == 0
    if not (is_on_axis and type(beta) in _PLAIN and _LEAST_BETA <= beta <= 1):
        check_pairing({"x": x, "y": y, "beta": beta}, body.named_axes)
        x, y, beta = real_array("x", x, "m"), real_array("y", y, "m"), real_array("beta", beta)
        shape = broadcast_shape(cavity=body, x=x, y=y, beta=beta)
        check_range("beta", beta, _LEAST_BETA, 1.0, "it is the particle's speed over that of light")
    major, aspect = body.major, body.aspect
    scale = body.length / (body.permittivity * body.speed) / major

    def one(label: str | Mode) -> Values:
        mode = mode_indices(label, body.is_round)
        if is_on_axis:
            square = _of_section(calls.CENTRE, mode, aspect)
        else:
            square = calls.pattern(body, mode.family, mode.n, mode.p, x, y)[0] ** 2
        if not is_tm(mode.family):
            return _full(0 * square, body, shape)
        # The wavenumbers are times the major semi-axis, and the phases are over half the length.
        k = kc = _of_section(calls.KC_A, mode, aspect)
        if mode.m:
            k = total_wavenumber(kc, axial_wavenumber(mode.m, body.length / major))
        phase, own = (
            k * (body.speed / SPEED_OF_LIGHT / 2 * body.length / major / beta),
            mode.m * math.pi / 2,
        )
        transit = _sinc(phase - own)  # the mean of cos(kz z) exp(iωz / βc), if m = 0
        if mode.m:
            transit = transit * (math.sqrt(2) * kc * phase / (k * (phase + own)))
        return _full(square * transit**2 * (2 * scale) / k, body, shape)

    return for_modes(mode, one)
