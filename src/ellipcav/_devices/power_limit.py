"""The power at which a guide's E breaks down.

A transverse E with the peak E0 carries E0² S / 2Z, where S is the integral of its square over that
peak's. A TM mode's axial E lags by a quarter period, so each part peaks alone.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from .._calls.calls import Body, make_body
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.domain import FAMILIES, is_tm
from .._input.labels import Mode, Modes, mode_indices
from .._input.mode_arrays import for_modes
from .._input.named_axes import check_pairing
from .._messages.progress import track
from .._physics import waves
from .._physics.dispersion import squared_remainder
from .._samples.extremes import peak_fields


@lru_cache(maxsize=256)
def _mode_areas(family: int, n: int, p: int, aspect: float) -> tuple[float, float]:
    """S of the transverse and of the axial E, from the mode volumes of a cavity of unit length."""
    cavity = make_body(1.0, aspect, 1.0)
    peaks = peak_fields(cavity, Mode(FAMILIES[family], n, p, 0 if is_tm(family) else 1))
    if is_tm(family):
        return peaks.magnetic.mode_volume, peaks.electric.mode_volume
    return 2 * peaks.electric.mode_volume, np.inf


def power_limit(body: Body, mode: Modes, frequency: ArrayLike, breakdown: ArrayLike) -> Values:
    check_pairing({"frequency": frequency, "breakdown": breakdown}, body.named_axes)
    hertz, field = (
        waves.checked_frequency(body, frequency),
        real_array("breakdown", breakdown, "V/m"),
    )
    broadcast_shape(guide=body, frequency=hertz, breakdown=field)
    check_range("breakdown", field, 1e-30, 1e30, "it is positive, in V/m")
    return for_modes(mode, lambda each: unwrap(_power_limit(body, each, hertz, field)), True)


def _power_limit(body: Body, mode: str | Mode, hertz: Values, field: Values) -> Values:
    family, n, p, _ = mode_indices(mode, body.is_round, True)
    wave = waves.lossless_wave(body, mode, hertz)
    aspects, places = np.unique(body.aspect, return_inverse=True)
    areas = np.full((aspects.size, 2), np.nan)
    with track("shapes", aspects.size) as advance:
        for index in np.flatnonzero(~np.isnan(aspects) & np.any(wave.phase > 0)):
            areas[index] = _mode_areas(family, n, p, float(aspects[index]))
            advance(1)
    across, axial = (each[places].reshape(np.shape(body.aspect)) for each in areas.T)
    with np.errstate(divide="ignore", invalid="ignore"):
        area = np.minimum(
            across, axial * wave.phase**2 / squared_remainder(wave.wavenumber, wave.phase)
        )
        power = area * (body.major * field) ** 2 / (2 * waves.wave_impedance(body, mode, wave).real)
    return np.where(wave.phase == 0, 0 * field, power)
