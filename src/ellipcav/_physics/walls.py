"""The figures that depend on the walls, whichever way those were given."""

from typing import NamedTuple

import numpy as np

from .._calls import calls, sweeps
from .._calls.calls import Body
from .._input.arrays import Values
from .._input.labels import Modes
from .._input.materials import warn_about
from .._input.walls import Wall, ohms_per_depth
from .._messages.notices import warn

# A wall is a small disturbance while its impedance is under this share of the filling's.
_SMALL_IMPEDANCE = 0.02
# The relative step for a resistance's slope, which then has about ten digits.
_STEP = 1e-5


class _Skins(NamedTuple):
    """As `Body.skin` at one frequency, and the power of frequency that each depth goes as."""

    side_skin: Values
    end_skin: Values
    side_exponent: Values = 0.0
    end_exponent: Values = 0.0


def impedances(body: Body, frequency: Values) -> tuple[Values, Values]:
    """Of the side wall and of the end plates."""
    side, ends = body.walls or (Wall(body.wall),) * 2
    of_side = side.surface_impedance(frequency)
    found = of_side, of_side if ends is side else ends.surface_impedance(frequency)
    if body.walls is None:
        return found
    largest = np.maximum(*np.abs(np.broadcast_arrays(*found)))
    if np.any(largest > _SMALL_IMPEDANCE * body.permeability * body.speed):
        warn(
            f"the wall's impedance reaches {np.nanmax(largest):.3g} ohms, but its effect is taken "
            f"to first order, which needs under {_SMALL_IMPEDANCE:.0%} of the filling's"
        )
    return found


def skin_depths(body: Body, frequency: Values) -> tuple[Values, Values]:
    """Of the side wall and of the end plates: those of smooth metals with the same loss."""
    if body.walls is None:
        depth = body.skin * body.mu_r / frequency**0.5
        return depth, depth
    side, ends = (np.real(each) / ohms_per_depth(frequency) for each in impedances(body, frequency))
    return side, ends


def _skins(body: Body, frequency: Values, with_exponents: bool) -> _Skins:
    depths = skin_depths(body, frequency)
    skins = [depth * frequency**0.5 / body.mu_r for depth in depths]
    if not with_exponents:
        return _Skins(*skins)
    lower, higher = (skin_depths(body, frequency * (1 + step)) for step in (-_STEP, _STEP))
    exponents = [
        (high - low) / (2 * _STEP * np.where(depth > 0, depth, np.inf))
        for low, depth, high in zip(lower, depths, higher, strict=True)
    ]
    return _Skins(*skins, *exponents)


def lossy_figures(
    body: Body,
    wanted: tuple[int, ...],
    mode: Modes,
    method: str = "auto",
    workers: int = 1,
    frequency: Values = None,
) -> Values:
    """As `calls.figures`. A `frequency` makes the body a guide."""
    rest = method, workers, sweeps, frequency is not None, frequency
    if body.walls is None:
        warn_about(body.wall)
        return calls.figures(body, wanted, mode, *rest)
    hertz = calls.figures(body, (calls.FREQUENCY,), mode, *rest)
    with_exponents = calls.QUALITY_BY_A in wanted
    if not isinstance(mode, list | tuple):
        return calls.figures(body, wanted, mode, *rest, _skins(body, hertz, with_exponents))
    # Each mode meets the wall at a frequency of its own.
    results = np.empty((len(wanted), *hertz.shape))
    for row, each in enumerate(mode):
        skins = _skins(body, hertz[row], with_exponents)
        results[:, row] = calls.figures(body, wanted, each, *rest, skins)
    return tuple(results) if len(wanted) > 1 else results[0]
