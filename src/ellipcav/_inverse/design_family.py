"""The cavities that meet one target, for any arrays of the other dimensions.

The frequency falls as any one dimension grows, so there is one answer or none. None is NaN here.
"""

import numpy as np

from .._input.arrays import Array, Values
from .._input.domain import thinnest_aspect
from .._input.labels import Mode
from .._physics.dispersion import axial_wavenumber, remainder
from .._section.roots import cutoff, solve

# Bisection alone would end within 60 steps.
_MAX_STEPS = 80
_ROUNDING = 1e-15


def _aspect_for(mode: Mode, wanted: Array, per_minor: Array) -> Array:
    """Where kc·a, or kc·b if `per_minor`, is as wanted, by Newton's method in log(aspect)."""
    low = np.full(wanted.shape, np.log(thinnest_aspect(mode.n, mode.p)))
    high, found = np.zeros_like(low), np.zeros_like(low)
    active = np.flatnonzero(wanted > 0)
    for _ in range(_MAX_STEPS):
        if not active.size:
            break
        at, power = found[active], per_minor[active]
        root = solve(mode.family, mode.n, mode.p, np.exp(at))
        # kc·a falls with the aspect and kc·b rises, so with this sign the miss always rises.
        sign = 2 * power - 1
        miss = sign * np.log(root.kc_a * np.exp(power * at) / wanted[active])
        slope = sign * (np.exp(at) * root.slope / root.kc_a + power)
        low[active], high[active] = np.where(miss > 0, [low[active], at], [at, high[active]])
        trial = at - miss / np.maximum(slope, 1e-300)
        is_inside = (low[active] < trial) & (trial < high[active])
        trial = np.where(is_inside, trial, (low[active] + high[active]) / 2)
        going = (np.abs(miss) > _ROUNDING) & (high[active] - low[active] > _ROUNDING)
        active = active[going]
        found[active] = trial[going]
    return np.where(wanted > 0, np.exp(found), np.nan)


def _free_axis(mode: Mode, kc: Values, fixed: Values) -> Array:
    """The semi-axis that gives this cut-off wavenumber beside the fixed one."""
    wanted = np.asarray(kc * fixed)
    is_major = wanted < cutoff(mode.family, mode.n, mode.p, 1.0) * (1 - _ROUNDING)
    aspect = _aspect_for(mode, wanted.ravel(), is_major.ravel() * 1.0).reshape(wanted.shape)
    return np.where(is_major, fixed / aspect, fixed * aspect)


def meet_target(
    mode: Mode, k: Values, a: Values, b: Values, length: Values, aspect: Values
) -> tuple[Values, Values, Values]:
    """a, b and length for the wavenumber k. Of the last four arguments, two are None."""
    with np.errstate(divide="ignore", invalid="ignore"):
        if length is not None:
            kc = remainder(k, axial_wavenumber(mode.m, length))
            if aspect is None:
                free = _free_axis(mode, kc, b if a is None else a)
                return free if a is None else a, free if b is None else b, length
            a = cutoff(mode.family, mode.n, mode.p, aspect) / kc
        if aspect is not None:
            a, b = b / aspect if a is None else a, a * aspect if b is None else b
        if length is None:
            major = np.maximum(a, b)
            kc = cutoff(mode.family, mode.n, mode.p, np.minimum(a, b) / major) / major
            length = axial_wavenumber(mode.m, 1) / remainder(k, kc)
    return a, b, length
