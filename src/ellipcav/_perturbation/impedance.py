"""From a change of 1/Q and of the shift to a good conductor's surface impedance.

A surface impedance Z acts as if a perfect conductor lay deeper by the complex depth Z / iωμ, and
the shift is linear in that depth while it is small.
"""

import math
from functools import lru_cache

import numpy as np

from .._input.arrays import Array, Complexes
from .._messages.notices import warn
from . import cautions
from .host import Host
from .model import Model

# The shift is differenced at these real depths, over the thickness.
_DEPTHS = np.array([1e-4, 2e-4, 3e-4])


def _superconductors(depths: Array) -> Complexes:
    return np.c_[-(depths**-2.0), np.zeros((depths.size, 2))] + 0j


@lru_cache(maxsize=16)
def _series(model: Model) -> Array:
    """The shift's first three coefficients, in rising powers of the depth."""
    shifts = model.kernel.shifts(_superconductors(_DEPTHS * model.thickness)).real
    return np.linalg.solve(
        np.vander(_DEPTHS, increasing=True), shifts
    ) / model.thickness ** np.arange(3)


def surface_impedance(host: Host, loss: Array, shift_change: Array) -> Complexes:
    model = host.model
    if model.kind == "sheet":
        raise ValueError(
            "a conducting sheet that fills the cross-section is an end plate, and no sample; "
            "give the cavity the length up to it, and use surface_resistance(of='end_plates')"
        )
    shift, slope, bend = _series(model)
    if not slope < 0:
        raise ValueError(f"{host.mode} cannot be followed to a conductor of this size and place")
    perfect = host.outcome(_superconductors(_DEPTHS[:1] * model.thickness))
    # The sample has a loss, and the walls' change is judged beside the measured one.
    cautions.check(host, perfect._replace(shift=perfect.shift * (1 + 1e-3j), empty_loss=0.0))
    own_loss = loss - perfect.wall_change
    if perfect.empty_loss:
        cautions.check_balance(model, perfect._replace(change=0.5j * own_loss), True, 0)
    depth = (shift_change + 0.5j * (1 + shift) * own_loss) / slope
    size = np.abs(depth).max(initial=0) * 2**0.5
    if (
        error := max(abs(2 * bend / slope) * size, (4 * size / model.thickness) ** 2)
    ) > cautions.SKIN_TOLERANCE:
        warn(
            f"the field enters about {size / model.k:.2g} m into the sample, which is not far "
            f"below its thickness, so the impedance may be off by {cautions.about(error)}; "
            "solve for the conductivity instead"
        )
    if np.any(own_loss < 0):
        warn(
            "the surface resistance is negative, since the change in 1/Q is below the "
            f"{perfect.wall_change[0]:.3g} of a perfect conductor; check the empty cavity's Q"
        )
    return 2j * math.pi * host.frequency * (1 + shift) * host.body.permeability * depth / model.k
