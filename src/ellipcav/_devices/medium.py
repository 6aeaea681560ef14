"""A guide's mode as a medium of scikit-rf."""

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
    gamma = waves.propagation_constant(body, mode, frequency.f)
    with np.errstate(divide="ignore", invalid="ignore"):
        if is_tm(family):
            z0 = gamma / (1j * frequency.w * body.permittivity * (1 - 1j * body.loss_tangent))
        else:
            z0 = 1j * frequency.w * body.permeability / gamma
    return skrf.media.DefinedGammaZ0(frequency, z0_port=z0_port, z0=z0, gamma=gamma)
