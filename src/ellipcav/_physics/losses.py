"""Where a cavity's energy goes, and from a measured Q back to the wall."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, choice, real_array, unwrap
from .._input.labels import Modes
from .._input.named_axes import check_pairing
from .._messages.text import brief_fields
from .walls import ohms_per_depth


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

    def __repr__(self) -> str:
        return brief_fields(self)


_COMPLEX = calls.FREQUENCY, calls.QUALITY, calls.WALL_SHIFT
_GEOMETRY = calls.FREQUENCY, calls.SIDE, calls.ENDS
_PARTS = calls.QUALITY, calls.SIDE_QUALITY, calls.END_QUALITY, calls.SKIN_DEPTH


def _geometry_factor(body: Body, frequency: Values, ratio: Values) -> Values:
    """`ratio` is the kernels' `side`, `ends` or their sum."""
    return ohms_per_depth(frequency) * body.mu_r / ratio


def complex_frequency(body: Body, mode: Modes, method: str, workers: int) -> Values:
    frequency, quality, shift = calls.figures(body, _COMPLEX, mode, method, workers)
    in_filling = ((1 - 1j * body.loss_tangent) ** -0.5).real
    return frequency * in_filling * (1 + shift) * (1 + 1j * (0.5 / quality))


def split_losses(body: Body, mode: Modes, method: str, workers: int) -> Losses:
    frequency, side, ends, total, side_wall, end_plates, skin_depth = calls.figures(
        body, _GEOMETRY + _PARTS, mode, method, workers
    )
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
    # The walls' own impedance has no part in the geometry, and the unknown one must not warn.
    bare = calls.make_body(body.a, body.b, body.length, "perfect", body.eps_r, body.mu_r)
    frequency, side, ends = calls.figures(bare, _GEOMETRY, mode)
    if isinstance(mode, list | tuple):
        # The whole sweep may have more axes than the sizes do.
        axes = tuple(range(1, 2 + len(body.shape) - frequency.ndim))
        frequency, side, ends = (np.expand_dims(each, axes) for each in (frequency, side, ends))
    known = body.loss_tangent + np.zeros_like(frequency) + np.zeros(body.shape)
    limit = "1 / loss_tangent that the filling sets"
    of = choice("of", of, "all", "end_plates", "side_wall")
    if of == "all":
        unknown = side + ends
    else:
        is_ends = of == "end_plates"
        unknown, other, surface = (ends, side, body.side) if is_ends else (side, ends, body.ends)
        resistance = calls.impedance(surface, frequency)[0]
        known = known + resistance / _geometry_factor(body, frequency, other)
        limit = f"that the {'side wall' if is_ends else 'end plates'} and the filling set"
        limit = f"{1 / known:.9g} {limit}" if not np.ndim(known) and known else limit
    rest = _loss_beyond(known, body, measured_q, limit)
    return unwrap(_geometry_factor(body, frequency, unknown) * rest)
