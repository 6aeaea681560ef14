"""Many points of one mode: the choice between cold starts, seeded Newton steps and interpolation.

The compiled calls are handed this module, and turn to it once a call is large enough.
"""

import math
import sys

import numpy as np

from .._input.arrays import Array
from .._input.domain import FAMILIES
from . import calls
from .options import LEAST_SWEEP
from .panels import MAX_VARIABLE, Fitter, roots_to_start

# Cutting panels into pieces takes some tens of microseconds, which this many points repay.
_LEAST_FOR_PIECES = 4000
# Halving panels may take up to half as many roots as the sweep has points, or this many.
_LEAST_BUDGET = 2000


def _pays(method: str, points: int, roots: int) -> bool:
    return points > (1 if method == "interpolate" else roots + LEAST_SWEEP)


def fit_panels(
    family: int,
    n: float,
    p: float,
    coordinate: int,
    quantities: tuple[int, ...],
    method: str,
    points: int,
    low: float,
    high: float,
) -> calls.Panels | None:
    """`low` and `high` are the extent of the aspects, or of u0 if that is the coordinate."""
    by_u0, seeds = coordinate == calls.FROM_U0, method == "direct"
    aspects = (math.tanh(low), math.tanh(high)) if by_u0 else (low, high)
    if math.isnan(n + p) or not low <= high:
        return None
    # A seeded point still costs about a fifth of a cold one.
    if not _pays(method, points, roots_to_start(*aspects) * (2 if seeds else 1)):
        return None

    def fit(variable: int, fitted: tuple[int, ...], ends: tuple[float, float]) -> Fitter:
        fitter = Fitter(FAMILIES[family], n, p, variable, fitted)
        fitter.cover(*ends, budget=max(points // 2, _LEAST_BUDGET))
        return fitter

    in_pieces = points >= _LEAST_FOR_PIECES and not seeds
    if by_u0 and not seeds and high < MAX_VARIABLE:
        # Panels in u0 itself spare each point a tanh.
        fitter = fit(calls.FROM_U0, quantities, (low, high))
        if fitter.is_complete():
            return fitter.panels(calls.FROM_PANEL_VARIABLE, seeds, in_pieces)
    # The kernel makes q from kc·a, which unlike q does not vanish on the circle.
    answers = tuple(dict.fromkeys(calls.KC_A if name == calls.Q else name for name in quantities))
    fitted = (calls.KC_A, calls.CHARACTERISTIC, calls.NEWTON_GAIN) if seeds else answers
    return fit(calls.FROM_ASPECT, fitted, aspects).panels(coordinate, seeds, in_pieces)


def solve_mode_by_mode(
    family: int,
    n: Array,
    p: Array,
    form: Array,
    coordinate: int,
    quantities: tuple[int, ...],
    method: str,
    workers: int,
    tolerate_failure: bool,
    outputs: list[Array],
) -> bool:
    """Where n and p broadcast against a grid of shapes, sweep each mode. Return whether it did."""
    modes, shape = np.broadcast(n, p), outputs[0].shape
    points = outputs[0].size // modes.size
    if points < LEAST_SWEEP or not _pays(method, points, 2 * LEAST_SWEEP):
        return False
    lengths = (1,) * (len(shape) - modes.ndim) + modes.shape
    forms = np.broadcast_to(form, shape)
    for index, (one_n, one_p) in zip(np.ndindex(lengths), modes, strict=True):
        part = tuple(i if size > 1 else slice(None) for i, size in zip(index, lengths, strict=True))
        root = FAMILIES[family], one_n, one_p, forms[part], coordinate
        found = calls.roots(
            *root, quantities, method, workers, sys.modules[__name__], tolerate_failure
        )
        for output, values in zip(outputs, found if len(outputs) > 1 else [found], strict=True):
            output[part] = values
    return True
