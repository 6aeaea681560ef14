"""The cavity's countless modes, reduced to the few channels that a sample's currents drive.

The currents' poles hold the other modes' response at the empty cavity's frequency. The channels add
how that changes with the shift: the working mode and its neighbours exactly, and the rest through
Ritz vectors of the fields that the currents excite.
"""

from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes, Values
from .loading import Channels
from .waves import Waves

# Up to so many modes within this relative distance in k² are neighbours.
_MOST_NEIGHBOURS, _NEAR = 4, 0.06
# There are at most so many Ritz vectors below the working mode, and so many above it.
_MOST_RITZ = 7
# Past this change in k², the fields at the empty cavity's frequency are not typical.
LARGE = 0.02
# A coupling is dropped if it would change a response by less than this share.
NEGLIGIBLE = 2e-5


def as_rows(array: Array) -> Array:
    return array.reshape(len(array), -1)


def block_diagonal(first: Array, second: Array) -> Array:
    found = np.zeros(np.add(first.shape, second.shape), first.dtype)
    found[: len(first), : first.shape[1]], found[len(first) :, first.shape[1] :] = first, second
    return found


def nearest_modes(waves: Waves) -> dict[int, float]:
    """The indices of the working mode and then of its neighbours, with their distances."""
    others = waves.exact[waves.exact != waves.own]
    distances = np.abs(waves.k.flat[others] ** 2 - 1)
    nearest = np.argsort(distances, kind="stable")[:_MOST_NEIGHBOURS]
    return {waves.own: 0.0} | {
        int(others[i]): distances[i] for i in nearest if distances[i] < _NEAR
    }


def detunings(waves: Waves, nearest: dict[int, float], is_complete: bool) -> Array:
    """k² - 1 of each mode, and inf for the nearest. Without the exact modes, those of the mesh are
    too rough to resonate, and are moved out of the way."""
    found = waves.k**2 + (-1 if is_complete else 1)
    found.flat[list(nearest)] = np.inf
    return np.where(np.abs(found) < 1e-9, 1e-9, found)


def _ritz_vectors(
    sources: Array, drives: Array, detuning: Array, offsets: Array, left_out: float
) -> tuple[Array, Array]:
    """Rows of the modes' amplitudes, and their detunings. Those below the working mode are kept
    apart from those above, so that no vector's frequency falls between them."""
    found = []
    sources = sources @ drives
    for side in (detuning < 0, (detuning > 0) & (detuning < np.inf)):
        own = detuning[side]
        fields = np.compress(side, sources, axis=1)
        fields /= own + np.sign(own[:1]) * offsets[:, None] if offsets.any() else own
        squares, turn = np.linalg.eigh(fields * (1 + own) @ fields.T)
        basis = turn[:, squares > max(left_out, 1e-12 * squares[-1])][:, -_MOST_RITZ:].T @ fields
        basis = np.linalg.solve(np.linalg.cholesky(basis @ basis.T), basis)
        values, turn = np.linalg.eigh(basis * own @ basis.T)
        vectors = np.zeros((len(basis), detuning.size))
        vectors[:, side] = turn.T @ basis
        found.append((vectors, values))
    return np.r_[found[0][0], found[1][0]], np.r_[found[0][1], found[1][1]]


class Reduced(NamedTuple):
    """The arguments of `Channels`, and the neighbours' labels."""

    is_squared: bool
    labels: list[str]
    detuning: Array
    frozen: Array
    couplings: Array
    forms: Array

    def with_coupling(self, vectors: Array, values: Array) -> "Reduced":
        """With Σ value · vector vector added to A, by channels that do not depend on frequency."""
        return self._replace(
            detuning=np.append(self.detuning, np.full(values.size, np.inf)),
            frozen=np.append(self.frozen, values),
            couplings=np.c_[self.couplings, vectors],
            forms=np.pad(self.forms, ((0, 0), (0, values.size), (0, values.size))),
        )

    def compiled(self) -> Channels:
        return Channels(self.is_squared, len(self.labels), *self[2:])


def reduce_modes(
    waves: Waves,
    nearest: list[int],
    detuning: Array,
    electric: Array,
    magnetic: Values,
    gradients: Values,
    samples: Complexes,
    left_out: float,
) -> Reduced:
    """`electric` and `magnetic` have each current's overlaps with the modes, and `gradients` those
    of the magnetic ones with H's gradients. `samples` are rows of typical currents, for a unit
    amplitude of the working mode. Without magnetic currents, None stands for the middle two.
    The Ritz vectors may leave out the share `left_out` of the whole energy.
    """
    detuning = detuning.ravel()
    k = waves.k.ravel()
    count, is_squared = len(electric), magnetic is None
    # H's overlaps times k drive a mode as E's do.
    drives = electric if is_squared else np.r_[electric, magnetic * k]
    size = np.abs(drives[:, nearest]).max(axis=0)
    nearest = [index for index, each in zip(nearest, size, strict=True) if each >= 1e-5 * size[0]]

    # About the change in k² that each sample of currents brings.
    changes = np.tile(np.abs(samples @ drives[:, nearest[0]]), 2) + 1e-200
    sources = np.r_[samples.real, samples.imag] / np.maximum(changes, 1)[:, None]
    offsets = np.zeros(changes.size)
    if changes.max() > LARGE:
        sources, offsets = np.r_[sources, sources], np.r_[offsets, changes / (1 + changes)]
    others = detuning.copy()
    others[waves.own] = np.inf
    vectors, values = _ritz_vectors(sources, drives, others, offsets, left_out)
    exact = np.zeros((len(nearest), k.size))
    exact[range(len(nearest)), nearest] = 1
    vectors, values = np.r_[exact, vectors], np.r_[k[nearest] ** 2 - 1, values]
    is_ritz, root = np.arange(values.size) >= len(nearest), np.sqrt(1 + values)
    couplings = drives @ vectors.T
    couplings[count:] /= root

    # The amplitudes of each mode's H, and the slope in frequency of all that the poles hold.
    fields = np.r_[electric * (k / detuning), vectors * k]
    if is_squared:
        frozen = np.divide(1, values, out=0 * values, where=is_ritz)
        drift = fields[:count] @ fields[:count].T - couplings * (frozen * root) ** 2 @ couplings.T
    else:
        turned = magnetic / detuning
        mixed = electric * ((1 + k * k) * k / detuning) @ turned.T
        slopes = [fields[:count] @ fields[:count].T, turned * (k * k) @ turned.T]
        drift = np.block([[2 * slopes[0], mixed], [mixed.T, 2 * slopes[1]]])
        # Each mode is a pair, with the frequencies ±k, whose H have opposite signs.
        half = fields[count:] / (root[:, None] * 2**0.5)
        fields = np.r_[fields[:count], turned, half, -half]
        signs = np.where(np.arange(len(drives)) < count, 1, -1)[:, None]
        couplings = np.c_[couplings, signs * couplings] / 2**0.5
        values = np.r_[values / (1 + root), -1 - root]
        frozen = np.divide(1, values, out=0 * values, where=np.tile(is_ritz, 2))
        drift -= couplings * (frozen**2 * (1 + values)) @ couplings.T
        padded = np.zeros((len(fields), gradients.shape[1]))
        padded[count : len(drives)] = -gradients
        gradients = padded
    side, ends = waves.wall_forms(fields, gradients)
    forms = np.array([side, ends, np.pad(drift, (0, values.size))])
    forms[:2] /= 2 if is_squared else 1
    return Reduced(
        is_squared, list(map(waves.label, nearest[1:])), values, frozen, couplings, forms
    )
