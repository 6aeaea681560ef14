"""An ellipsoid's model, from its multipoles."""

import numpy as np

from .._input.arrays import Array
from .._samples.regions import Region
from . import loading
from .channels import NEGLIGIBLE, as_rows, block_diagonal, detunings, nearest_modes, reduce_modes
from .ellipsoid import Ellipsoid
from .model import WALL_ERROR, Model
from .waves import Empty

# The share of the energy that may be held at the empty cavity's frequency.
_LEFT_OUT = 3e-5
# Each field has three dipoles, six quadrupoles and one current for the rest.
_CURRENTS = 10
_DIPOLES = np.r_[:3, _CURRENTS : _CURRENTS + 3]


def _echo(ellipsoid: Ellipsoid, detuning: Array) -> tuple[Array, Array]:
    """The field that the walls send back to the dipoles, as vectors and values."""
    (e_static, electric), (h_static, magnetic) = (
        (as_rows(part[:3]) for part in drive) for drive in (ellipsoid.electric, ellipsoid.magnetic)
    )
    both = np.r_[electric, magnetic]
    echo = both / -detuning @ both.T
    echo[:3, 3:] = electric * (ellipsoid.waves.k.ravel() / -detuning) @ magnetic.T
    echo[3:, :3] = echo[:3, 3:].T
    static = e_static, h_static
    echo += block_diagonal(*(each @ each.T - np.diag(ellipsoid.free_space) for each in static))
    # No response is far above 1 / N, or 1 / (1 - N).
    poles = ellipsoid.multipoles.poles[:3]
    scale = np.tile(np.abs(poles * (1 - poles)) ** 0.5, 2)
    values, vectors = np.linalg.eigh(echo / np.outer(scale, scale))
    is_kept = np.abs(values) > NEGLIGIBLE
    couplings = np.zeros((2 * _CURRENTS, is_kept.sum()))
    couplings[_DIPOLES] = scale[:, None] * vectors[:, is_kept]
    return couplings, values[is_kept]


def ellipsoid_model(empty: Empty, region: Region, k: float) -> Model:
    ellipsoid = Ellipsoid(empty, region)
    waves, found = ellipsoid.waves, ellipsoid.multipoles
    nearest = nearest_modes(waves)
    detuning = detunings(waves, nearest, ellipsoid.is_complete)
    if ellipsoid.is_complete:
        # The window moves with the frequency, which leaves this beside the working mode's pole.
        detuning.flat[waves.own] = -1 / ellipsoid.time
    # One more current of each field stands for the rest, and drives the working mode alone.
    drives = [ellipsoid.electric.modes, ellipsoid.magnetic.modes, ellipsoid.magnetic.static]
    electric, magnetic, gradients = (np.pad(as_rows(each), ((0, 1), (0, 0))) for each in drives)
    electric[-1, waves.own], magnetic[-1, waves.own] = np.sqrt(ellipsoid.rests.sum(axis=1))
    rests = ellipsoid.rests @ found.poles[:3] / (ellipsoid.rests.sum(axis=1) + 1e-300)
    poles = np.c_[[found.poles] * 2, rests].ravel()
    radii = np.pad(found.radii, ((0, 0), (0, 1), (0, 0)), "edge").reshape(-1, 3)
    # Each pole's error, from the next order in the size and from a wall's image.
    of_shape = 0.1 * found.induction.max() * np.r_[[region.half.max() ** 2] * 3, [2.5] * 6]
    of_shape[:3] += np.minimum(ellipsoid.image_doubt, found.poles[:3])
    doubts = np.c_[[of_shape] * 2, rests / 2].ravel()

    own = np.append(electric[:, waves.own], magnetic[:, waves.own])
    typical = block_diagonal(*(own / (np.abs(poles) + 0.1)).reshape(2, 1, -1))
    reduced = reduce_modes(
        waves, list(nearest), detuning, electric, magnetic, gradients, typical + 0j, _LEFT_OUT
    )
    # The dipoles' own induction stores energy, of which the window holds only the long waves' part.
    held = region.volume / (6 * np.pi**1.5 * ellipsoid.time**0.5) * ellipsoid.is_complete
    reduced.forms[2, _DIPOLES, _DIPOLES] += 2 * np.tile(np.maximum(found.induction - held, 0), 2)
    if ellipsoid.is_complete:
        reduced = reduced.with_coupling(*_echo(ellipsoid, detuning.ravel()))
    return Model(
        "sphere" if np.ptp(region.half) <= 1e-3 * region.half.max() else "ellipsoid",
        loading.EllipsoidPoles(reduced.compiled(), poles, _CURRENTS, doubts, radii),
        k,
        2 * region.half.min(),
        empty.volume,
        wall_error=WALL_ERROR,
        resonance=found.resonance,
        roughness=ellipsoid.roughness,
        is_complete=ellipsoid.is_complete,
        slenderness=region.half.max() / region.half.min(),
        neighbours=reduced.labels,
    )
