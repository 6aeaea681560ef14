"""Where a cavity's energy goes, and from a measured Q back to the wall."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls, sweeps
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, choice, real_array, unwrap
from .._input.labels import Modes
from .._input.named_axes import check_pairing
from .._input.walls import ohms_per_depth
from .walls import impedances, lossy_figures, skin_depths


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
        In ohms. If the plates differ from the side wall, it is the mean that gives their loss.
    skin_depth : float or ndarray
        In metres. For a `Wall`, it is that of a smooth metal with the same resistance.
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


def _geometry_factor(body: Body, frequency: Values, ratio: Values) -> Values:
    """`ratio` is the kernels' `side`, `ends` or their sum."""
    return ohms_per_depth(frequency) * body.mu_r / ratio


def _wall_term(body: Body, frequency: Values, side: Values, ends: Values) -> Values:
    """Σ Z / G. Its real part is the walls' 1/Q, and its imaginary part -2 Δf/f (Slater)."""
    of_side, of_ends = impedances(body, frequency)
    return (of_side * side + of_ends * ends) / _geometry_factor(body, frequency, 1.0)


def quality_of_table(body: Body, table: Any) -> Values:
    if body.walls is None:
        return calls.figures_of_table(body, (calls.QUALITY,), table)
    walls = _wall_term(body, *calls.figures_of_table(body, _GEOMETRY, table))
    with np.errstate(divide="ignore"):
        return 1 / (walls.real + body.loss_tangent)


def complex_frequency(body: Body, mode: Modes, method: str, workers: int) -> Values:
    frequency, side, ends = calls.figures(body, _GEOMETRY, mode, method, workers, sweeps)
    walls = _wall_term(body, frequency, side, ends)
    in_filling = np.real((1 - 1j * body.loss_tangent) ** -0.5)
    shifted = frequency * in_filling * (1 - walls.imag / 2)
    return unwrap(shifted * (1 + 0.5j * (walls.real + body.loss_tangent)))


def split_losses(body: Body, mode: Modes, method: str, workers: int) -> Losses:
    frequency, side, ends, total, side_wall, end_plates = lossy_figures(
        body, _GEOMETRY + _PARTS, mode, method, workers
    )
    side_depth, end_depth = skin_depths(body, frequency)
    skin_depth = unwrap(side_depth + (end_depth - side_depth) * ends / (side + ends))
    with np.errstate(divide="ignore", over="ignore"):
        dielectric = unwrap(np.divide(1, body.loss_tangent + 0 * frequency))
    return Losses(
        total=total,
        side_wall=side_wall,
        end_plates=end_plates,
        dielectric=dielectric,
        geometry_factor=_geometry_factor(body, frequency, side + ends),
        surface_resistance=ohms_per_depth(frequency) * skin_depth,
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


def surface_resistance(body: Body, mode: Modes, measured_q: ArrayLike, of: str) -> Values:
    frequency, side, ends = calls.figures(body, _GEOMETRY, mode, "auto", 1, sweeps)
    known = body.loss_tangent + np.zeros_like(frequency)
    limit = "1 / loss_tangent that the filling sets"
    if choice("of", of, "all", "end_plates", "side_wall") == "all":
        unknown = side + ends
    else:
        is_ends = of == "end_plates"
        unknown, others = (ends, (side, 0.0)) if is_ends else (side, (0.0, ends))
        known = known + _wall_term(body, frequency, *others).real
        limit = f"that the {'side wall' if is_ends else 'end plates'} and the filling set"
        limit = f"{1 / known:.9g} {limit}" if not np.ndim(known) and known else limit
    rest = _loss_beyond(known, body, measured_q, limit)
    return unwrap(_geometry_factor(body, frequency, unknown) * rest)
