"""A guide's mode at a working frequency: its phase, impedance and attenuation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array
from .._input.domain import is_tm
from .._input.labels import Modes, mode_indices
from .._input.mode_arrays import for_modes
from .._input.named_axes import check_pairing
from .dispersion import remainder, wavenumber


class Wave(NamedTuple):
    """A mode between perfect walls. Of `phase` and `decay`, one is zero."""

    frequency: Values
    wavenumber: Values
    phase: Values
    decay: Values


class Losses(NamedTuple):
    gamma: Values
    wall: Values
    dielectric: Values
    """These two are the parts of α above cut-off."""


def checked_frequency(body: Body, frequency: ArrayLike) -> Values:
    check_pairing({"frequency": frequency}, body.named_axes)
    hertz = real_array("frequency", frequency, "Hz")
    broadcast_shape(guide=body, frequency=hertz)
    check_range("frequency", hertz, 1e-30, 1e30, "it is positive, in Hz")
    return hertz.astype(float, copy=False)


def _wave(body: Body, frequency: Values, cutoff: Values) -> Wave:
    # The difference is taken in Hz, where it is exactly zero at cut-off.
    phase, decay = remainder(frequency, cutoff), remainder(cutoff, frequency)
    return Wave(frequency, *(wavenumber(each, body.speed) for each in (frequency, phase, decay)))


def lossless_wave(body: Body, mode: Modes, frequency: ArrayLike) -> Wave:
    hertz = checked_frequency(body, frequency)
    cutoff = calls.figures(body, (calls.CUTOFF,), mode, "auto", 1, True, hertz)
    return _wave(body, hertz, cutoff)


def lossy_wave(body: Body, mode: Modes, frequency: ArrayLike) -> tuple[Wave, Losses]:
    """Both losses go into γ², where they stay finite at cut-off:

        γ² = kc² - k² (1 - i tan δ) + k² (i / Q + 2 Δf/f).

    The last two are what the side wall does to a cavity's mode with the same kz.
    """
    hertz = checked_frequency(body, frequency)
    wanted = calls.CUTOFF, calls.FREQUENCY, calls.SIDE_QUALITY, calls.WALL_SHIFT
    cutoff, at_wall, quality, shift = calls.figures(body, wanted, mode, "auto", 1, True, hertz)
    wave, k2 = _wave(body, hertz, cutoff), wavenumber(at_wall, body.speed) ** 2
    with np.errstate(divide="ignore", invalid="ignore"):
        wall, filling = np.divide(k2, quality) + 0.0, wave.wavenumber**2 * body.loss_tangent
        gamma = np.sqrt(wave.decay**2 - wave.phase**2 + 2 * k2 * shift + 1j * (wall + filling))
        per_loss = np.where(
            (wave.decay > 0) | (wall + filling == 0), 0, gamma.real / (wall + filling)
        )
    return wave, Losses(gamma, wall * per_loss, filling * per_loss)


def wave_impedance(body: Body, mode: Modes, wave: Wave) -> Values:
    """Without loss."""
    ratio = (wave.phase + wave.decay) / wave.wavenumber
    tm = for_modes(
        mode, lambda each: float(is_tm(mode_indices(each, body.is_round, True).family)), True
    )
    if isinstance(mode, list | tuple):
        tm = tm.reshape(-1, *(1,) * (ratio.ndim - 1))
    with np.errstate(divide="ignore"):
        size = body.permeability * body.speed * np.where(tm, ratio, 1 / ratio)
    impedance = np.array(np.where(wave.decay > 0, 0, size), complex)
    impedance.imag = np.where(wave.decay > 0, np.where(tm, -size, size), 0)
    return impedance
