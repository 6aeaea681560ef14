"""The few currents that a mode excites in a sample, whatever its material.

The currents x obey (1/χ + A) x = e, with e the mode's field. Davidson's method builds one basis for
a ladder of lossy susceptibilities at once. Gradients and closed currents are kept apart in it, so
that a closed current has no charge, and the skin effect survives at any χ.
"""

from typing import NamedTuple

import numpy as np

from .._input.arrays import Array, Complexes, Values
from .channels import LARGE
from .currents import Currents
from .waves import Drive

# Training ends when the rest would change no response by more than this share.
_SETTLED = 2e-4
# A round adds up to so many gradients, and as many closed currents.
_ROUNDS, _MOST_NEW = 9, 5
# A neighbour whose field in the sample is this nearly orthogonal to the mode's is not trained.
_APART = 0.01
# A weak sample keeps only the directions that have this share of some solution's square.
_USED = 1e-7


class Trained(NamedTuple):
    basis: Array
    """Currents for which A is diagonal."""
    poles: Array
    solutions: Complexes
    """In the basis, with a row for each susceptibility and source."""
    error: float


class _Cases(NamedTuple):
    """A row for each source and susceptibility. The working mode's come first."""

    sources: Array
    inverses: Array
    """Of χ, over i."""
    distances: Array
    """From the working mode's k² to the source's."""
    of_own: Values
    """The working mode's row with the same χ."""

    @classmethod
    def of(cls, sources: Array, distances: Array, inverses: Array) -> "_Cases":
        # Deep in a high order's evanescent zone, the field underflows.
        sources = sources.reshape(len(sources), -1) + 1e-40
        sizes = np.linalg.norm(sources, axis=1)
        kept = np.flatnonzero(np.abs(sources @ sources[0]) >= _APART * sizes * sizes[0])[:3]
        which, of_own = np.divmod(np.arange(kept.size * inverses.size), inverses.size)
        return cls(sources[kept[which]], inverses[of_own, None], distances[kept[which]], of_own)

    def solve(self, basis: Array, matrix: Array) -> tuple[Complexes, Array]:
        """The solutions in the basis, and what the errors of their two parts are measured by."""
        poles, turn = np.linalg.eigh(matrix)
        along = self.sources @ basis.T @ turn
        solutions = along / (poles + 1j * self.inverses)
        responses = np.sum(along * solutions, axis=1)
        # The closed currents carry a conductor's loss, which is a small part of its response.
        scales = np.abs([responses, responses.imag])
        # A neighbour matters as far as it mixes with the working mode.
        mixing = np.abs(solutions @ along[0]) ** 2 * scales[0] / scales[0, self.of_own]
        return solutions @ turn.T, scales * np.maximum(1, self.distances**2 / (mixing + 1e-200))


def _times(left: Complexes, right: Array) -> Complexes:
    real, imaginary = np.split(np.r_[left.real, left.imag] @ right, 2)
    return real + 1j * imaginary


def _directions(vectors: Complexes, weights: Array, least: float, known: Array) -> Array:
    """The chief orthonormal directions of some vectors, beside the known ones."""
    vectors = vectors * (weights**0.5 / (np.linalg.norm(vectors, axis=1) + 1e-200))[:, None]
    vectors = np.r_[vectors.real, vectors.imag]
    vectors -= vectors @ known.T @ known
    squares, turn = np.linalg.eigh(vectors @ vectors.T)
    is_kept = squares > max(least, squares[-1] * 1e-11)
    found = (turn[:, is_kept] / np.sqrt(squares[is_kept])).T[::-1] @ vectors
    found -= found @ known.T @ known
    return np.linalg.solve(np.linalg.cholesky(found @ found.T), found)


def train(
    currents: Currents, detuning: Array, nearest: dict[int, float], inverses: Array
) -> Trained:
    """`nearest` has the indices and detunings of the working mode and its neighbours, and
    `inverses` the sizes of 1/χ."""
    cases = _Cases.of(currents.of_modes(list(nearest)), np.array([*nearest.values()]), inverses)
    free, induction = currents.free, currents.induction()
    blocks = currents.depolarisation() + induction[:free, :, None] * np.eye(currents.shape[1])
    values, vectors = np.linalg.eigh(blocks)
    diagonal = np.r_[np.abs(values), induction[free:]][..., None] + cases.inverses[:, 0]
    parts = slice(values.size), slice(values.size, None)

    def eased(residuals: Complexes) -> Complexes:
        """A rough inverse of 1/χ + A."""
        rest = residuals.T.copy().reshape(diagonal.shape)
        rest[:free] = (vectors.transpose(0, 2, 1) @ rest[:free].view(float)).view(complex)
        rest /= diagonal
        rest[:free] = (vectors @ rest[:free].view(float)).view(complex)
        return rest.reshape(-1, len(residuals)).T

    basis = images = np.zeros((0, cases.sources.shape[1]))
    residuals: Complexes = cases.sources + 0j
    scales = np.zeros(0)
    for rounds_left in range(_ROUNDS, -1, -1):
        corrections = eased(residuals)
        products = (residuals.conj() * corrections).real
        errors = np.array([products[:, part].sum(axis=1) for part in parts])
        errors = np.abs(errors) / (scales if scales.size else errors.sum(axis=0))
        if errors.max() < _SETTLED or not rounds_left:
            break
        new = []
        for part, error in zip(parts, errors, strict=True):
            least = max(1e-3 * _SETTLED, 3e-4 * error.max())
            found = _directions(corrections[:, part], error, least, basis[:, part])[:_MOST_NEW]
            new.append(np.zeros((len(found), basis.shape[1])))
            new[-1][:, part] = found
        if not len(added := np.concatenate(new)):
            break
        static, modes = currents.drive(added.reshape(-1, *currents.shape))
        image = currents.field(Drive(static, modes / -detuning)).reshape(added.shape)
        basis, images = np.r_[basis, added], np.r_[images, image]
        matrix = images @ basis.T
        solutions, scales = cases.solve(basis, matrix)
        residuals = cases.sources - _times(solutions, images)
        residuals -= _times(1j * cases.inverses * solutions, basis)

    kept = np.eye(len(basis))
    if scales[0, : inverses.size].max() < LARGE:
        is_gradient, weights = basis[:, parts[0]].any(axis=1), scales[0, cases.of_own] / scales[0]
        weights *= (
            np.abs(np.sum(solutions * (cases.sources @ basis.T), axis=1)) / scales[0, cases.of_own]
        )
        kept = np.concatenate(
            [
                _directions(solutions * each, weights, _USED, kept[:0])
                for each in (is_gradient, ~is_gradient)
            ]
        )
    poles, turn = np.linalg.eigh(kept @ matrix @ kept.T)
    turn = kept.T @ turn
    return Trained(
        (turn.T @ basis).reshape(-1, *currents.shape), poles, solutions @ turn, errors.max()
    )
