"""A guide's mode at a working frequency: its phase, impedance and attenuation."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Values, broadcast_shape, check_range, real_array
from .._input.domain import is_tm
from .._input.labels import Modes, mode_indices
from .._input.named_axes import check_pairing
from .dispersion import remainder, wavenumber


class Wave(NamedTuple):
    """A mode between perfect walls. Of `phase` and `decay`, one is zero."""

    frequency: Values
    wavenumber: Values
    phase: Values
    decay: Values


class Attenuation(NamedTuple):
    wall: Values
    dielectric: Values
    total: Values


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


def lossy_wave(body: Body, mode: Modes, frequency: ArrayLike) -> tuple[Wave, Attenuation]:
    hertz, wanted = checked_frequency(body, frequency), (calls.CUTOFF, calls.SIDE_QUALITY)
    cutoff, quality = calls.figures(body, wanted, mode, "auto", 1, True, hertz)
    wave, wall = _wave(body, hertz, cutoff), 1 / np.asarray(quality)
    loss = wall + body.loss_tangent
    # To first order α = k² loss / 2β, which diverges at cut-off. There γ² is k² times
    # i loss - wall, so α is finite. That value caps α, and is a floor under the decay.
    at_cutoff = wave.wavenumber * np.sqrt((np.hypot(loss, wall) - wall) / 2)
    with np.errstate(divide="ignore", invalid="ignore"):
        per_loss = np.minimum(wave.wavenumber**2 / (2 * wave.phase), at_cutoff / loss)
    per_loss = np.where((loss == 0) | (wave.decay > 0), 0, per_loss)
    decay = np.where(wave.decay > 0, np.maximum(wave.decay, at_cutoff), 0)
    in_wall, in_filling = wall * per_loss, body.loss_tangent * per_loss
    return wave, Attenuation(in_wall, in_filling, in_wall + in_filling + decay)


def propagation_constant(body: Body, mode: Modes, frequency: ArrayLike) -> Values:
    wave, attenuation = lossy_wave(body, mode, frequency)
    return attenuation.total + 1j * wave.phase


def wave_impedance(body: Body, mode: Modes, wave: Wave) -> Values:
    ratio = (wave.phase + wave.decay) / wave.wavenumber
    listed = mode if isinstance(mode, list | tuple) else [mode]
    tm = np.array([is_tm(mode_indices(each, body.is_round, True).family) for each in listed], bool)
    tm = tm.reshape((-1, *(1,) * (ratio.ndim - 1)) if listed is mode else ())
    with np.errstate(divide="ignore"):
        size = body.permeability * body.speed * np.where(tm, ratio, 1 / ratio)
    impedance = np.array(np.where(wave.decay > 0, 0, size), complex)
    impedance.imag = np.where(wave.decay > 0, np.where(tm, -size, size), 0)
    return impedance
