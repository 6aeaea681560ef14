"""E and H of a guide's forward wave.

With the wave impedance Z, a transverse field A grad(psi) carries A² kc² / 2Z if it is E, and
A² kc² Z / 2 if it is H. That field's axial part is i A kc² psi / β, since it has no divergence.
"""

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array
from .._input.domain import is_tm
from .._input.labels import Mode, mode_indices
from .._input.named_axes import check_pairing
from .._messages.text import format_frequency
from . import waves
from .dispersion import frequency_of

# A wave that has grown by this many nepers, on its way back to a source at z < 0, would overflow.
_MOST_GROWTH = 600.0


def guide_fields(
    body: Body, mode: str | Mode, frequency: ArrayLike, x: ArrayLike, y: ArrayLike, z: ArrayLike
) -> tuple[Values, Values]:
    family, n, p, _ = mode_indices(mode, body.is_round, True)
    given = {"x": x, "y": y, "z": z}
    check_pairing({"frequency": frequency, **given}, body.named_axes)
    point = {name: real_array(name, value, "m") for name, value in given.items()}
    wave, (gamma, *_) = waves.lossy_wave(body, mode, frequency)
    shape = broadcast_shape(guide=body, frequency=wave.frequency, **point)
    check_range("z", point["z"], -1e30, 1e30)
    if np.any(is_cut_off := wave.phase == 0):
        cutoffs = frequency_of(np.hypot(wave.wavenumber, wave.decay), body.speed)
        asked, cutoff = (
            format_frequency(np.broadcast_to(each, np.shape(is_cut_off))[is_cut_off][0])
            for each in (wave.frequency, cutoffs)
        )
        raise ValueError(
            f"frequency = {asked} must be above the cut-off of {mode}, {cutoff}, for a wave to "
            "carry 1 W"
        )
    check_range(
        "z times the attenuation", np.asarray(point["z"] * gamma.real), -_MOST_GROWTH, np.inf
    )

    # The pattern is that of a major semi-axis of 1.
    psi, psi_x, psi_y, kc_a = calls.pattern(body, family, n, p, point["x"], point["y"])
    impedance = waves.wave_impedance(body, mode, wave).real
    ratio = impedance if is_tm(family) else 1 / impedance
    travel = np.exp(-gamma * point["z"])
    size = np.sqrt(2 * ratio) / (kc_a * body.major) * travel
    own, other = np.empty((2, *shape, 3), complex)
    own[..., 0], own[..., 1] = size * psi_x, size * psi_y
    own[..., 2] = 1j * size * kc_a**2 / (body.major * wave.phase) * psi
    # H is z × E / Z in a TM mode, and E is Z H × z in a TE mode.
    turn = (1 if is_tm(family) else -1) / ratio
    other[..., 0], other[..., 1], other[..., 2] = (
        -turn * own[..., 1],
        turn * own[..., 0],
        0 * own[..., 2],
    )
    return (own, other) if is_tm(family) else (other, own)
