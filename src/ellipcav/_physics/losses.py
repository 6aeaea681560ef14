"""Where a cavity's energy goes, and from a measured Q back to the wall."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls, sweeps
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.labels import Modes
from .._input.materials import MU_0
from .._input.named_axes import check_pairing


class Losses(NamedTuple):
    """Where a mode's energy goes. The reciprocals of the three parts add up to that of `total`.

    Attributes
    ----------
    total : float or ndarray
        The unloaded Q.
    side_wall, end_plates : float or ndarray
        The Q if only the side wall, or only the two end plates, had loss.
    dielectric : float or ndarray
        The Q if only the filling had loss: 1 / loss_tangent.
    geometry_factor : float or ndarray
        G, the wall's Q times its surface resistance, in ohms. It does not depend on the metal.
    surface_resistance : float or ndarray
        In ohms.
    skin_depth : float or ndarray
        In metres.
    shape_factor : float or ndarray
        The wall's Q·δ/λ, over mu_r, with λ in the filling. It depends on the shape alone.

    Examples
    --------
    >>> import ellipcav as ec
    >>> round(ec.Cavity(10.5e-3, 6.5e-3, 28e-3).losses("eTE111").geometry_factor, 1)
    240.9
    """

    total: Values
    side_wall: Values
    end_plates: Values
    dielectric: Values
    geometry_factor: Values
    surface_resistance: Values
    skin_depth: Values
    shape_factor: Values


_GEOMETRY = calls.FREQUENCY, calls.SIDE, calls.ENDS
_PARTS = calls.QUALITY, calls.SIDE_QUALITY, calls.END_QUALITY


def _ohms_per_depth(frequency: Values) -> Values:
    """A wall's surface resistance over its skin depth."""
    return np.pi * MU_0 * frequency


def _geometry_factor(body: Body, frequency: Values, ratio: Values) -> Values:
    """`ratio` is the kernels' `side`, `ends` or their sum."""
    return _ohms_per_depth(frequency) * body.mu_r / ratio


def skin_depths(body: Body, frequency: Values) -> tuple[Values, Values]:
    """Of the side wall and of the end plates."""
    depth = body.skin * body.mu_r / frequency**0.5
    return depth, depth


def split_losses(body: Body, mode: Modes, method: str, workers: int) -> Losses:
    frequency, side, ends, total, side_wall, end_plates = calls.figures(
        body, _GEOMETRY + _PARTS, mode, method, workers, sweeps
    )
    skin_depth = skin_depths(body, frequency)[0]
    with np.errstate(divide="ignore", over="ignore"):
        dielectric = unwrap(np.divide(1, body.loss_tangent + 0 * frequency))
    return Losses(
        total=total,
        side_wall=side_wall,
        end_plates=end_plates,
        dielectric=dielectric,
        geometry_factor=_geometry_factor(body, frequency, side + ends),
        surface_resistance=_ohms_per_depth(frequency) * skin_depth,
        skin_depth=skin_depth,
        shape_factor=frequency / (body.speed * (side + ends)),
    )


def _loss_beyond(known: Values, body: Body, measured_q: ArrayLike, limit: str) -> Values:
    """The part of 1/Q that the `known` part leaves."""
    check_pairing({"measured_q": measured_q}, body.named_axes)
    quality = real_array("measured_q", measured_q)
    broadcast_shape(cavity=known, measured_q=quality)
    check_range("measured_q", quality, 1e-30, np.inf)
    rest = np.divide(1, quality, dtype=float) - known
    # The Q of perfect walls comes back as the known part only to rounding.
    rounding = 1e-15 * known
    if np.any(rest < -rounding):
        worst = np.broadcast_to(quality, rest.shape).flat[np.nanargmin(rest)]
        raise ValueError(f"measured_q = {worst:.15g} is above the limit {limit}")
    return np.where(rest <= rounding, 0, rest)


def surface_resistance(body: Body, mode: Modes, measured_q: ArrayLike) -> Values:
    frequency, side, ends = calls.figures(body, _GEOMETRY, mode, "auto", 1, sweeps)
    known = body.loss_tangent + np.zeros_like(frequency)
    rest = _loss_beyond(known, body, measured_q, "1 / loss_tangent that the filling sets")
    return unwrap(_geometry_factor(body, frequency, side + ends) * rest)
