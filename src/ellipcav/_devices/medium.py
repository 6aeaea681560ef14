"""A guide's mode as a medium of scikit-rf."""

from functools import partial
from typing import Any

import numpy as np

from .._calls.calls import Body
from .._input.domain import is_tm
from .._input.extras import import_extra
from .._input.labels import Mode, mode_indices
from .._physics import waves


def medium(body: Body, mode: str | Mode, frequency: Any, z0_port: Any) -> Any:
    skrf = import_extra("skrf", "scikit-rf", "rf", "Waveguide.medium")
    if not isinstance(frequency, skrf.Frequency):
        raise TypeError(
            "frequency must be a skrf.Frequency, such as a network's, not "
            f"{type(frequency).__name__}"
        )
    family = mode_indices(mode, body.is_round, True).family
    wave, (gamma, *_) = waves.lossy_wave(body, mode, frequency.f)
    # With no loss, scikit-rf would divide by a β of 0 up to cut-off, and by γ at it.
    gamma = gamma + 1j * wave.wavenumber * np.where(gamma, 1e-14 * (gamma.imag == 0), 1e-5)
    if is_tm(family):
        z0 = gamma / (1j * frequency.w * body.permittivity * (1 - 1j * body.loss_tangent))
    else:
        z0 = 1j * frequency.w * body.permeability / gamma
    found = skrf.media.DefinedGammaZ0(frequency, z0_port=z0_port, z0=z0, gamma=gamma)
    if z0_port is None and np.any(wave.phase == 0):
        # scikit-rf's default of power waves divides by Re z0, which an evanescent mode lacks.
        for name in ("line", "match", "short", "open"):
            setattr(found, name, partial(_in_travelling_waves, getattr(found, name)))
    return found


def _in_travelling_waves(make: Any, *arguments: Any, **options: Any) -> Any:
    return make(*arguments, **{"s_def": "traveling"} | options)
