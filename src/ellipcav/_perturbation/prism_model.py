"""A box's or a cylinder's model, from its trained currents."""

import math

import numpy as np

from .._input.arrays import Array, Complexes
from .._samples.regions import Region
from . import loading
from .channels import NEGLIGIBLE, as_rows, block_diagonal, detunings, nearest_modes, reduce_modes
from .model import WALL_ERROR, Model
from .prism import Prism
from .training import train
from .waves import Empty

# A thin skin's series passes through the response at these complex depths, over `skin_scale`.
_ANCHORS = np.array([1 / 14, 1 / 28]) / np.sqrt(1j)
# The relative error of the poles: of a body with edges, and of a round rod.
_EDGE_ERROR, _ROD_ERROR = 7e-3, 3e-4
# The share of the energy that may be held at the empty cavity's frequency, which is an error.
_ROD_LEFT_OUT, _LEFT_OUT, _MAGNETIC_LEFT_OUT = 1e-6, 3e-5, 3e-4
# The sizes of 1/χ that the magnetic currents are trained for, and how many couple to the electric.
_MAGNETIC_INVERSES, _COUPLED = np.array([3, 0.3, 0.03, 0.003]), 8


def prism_model(
    empty: Empty, region: Region, k: float, is_magnetic: bool, refinement: int
) -> Model:
    prism = Prism(empty, region, refinement)
    waves, currents = prism.waves, prism.currents(is_magnetic=False)
    nearest = nearest_modes(waves)
    detuning = detunings(waves, nearest, prism.is_complete)
    depths = _ANCHORS * prism.skin_scale
    least = min(abs(depths[-1]) ** 2, 0.01)
    electric = train(
        currents, detuning, nearest, np.geomspace(1, least, int(1.5 - math.log10(least)))
    )
    drives = as_rows(currents.drive(electric.basis).modes)
    poles, error = electric.poles, electric.error

    if is_magnetic:
        dual = prism.currents(is_magnetic=True)
        magnetic = train(dual, detuning, nearest, _MAGNETIC_INVERSES)
        gradients, modes = map(as_rows, dual.drive(magnetic.basis, is_smooth=False))
        typical = block_diagonal(electric.solutions, magnetic.solutions)
        reduced = reduce_modes(
            waves, list(nearest), detuning, drives, modes, gradients, typical, _MAGNETIC_LEFT_OUT
        )
        driven = modes * (waves.k / -detuning).ravel() @ drives.T
        reduced = reduced.with_coupling(*_cross_coupling(driven, magnetic.solutions))
        poles, error = np.append(poles, magnetic.poles), max(error, magnetic.error)
    else:
        left_out = _ROD_LEFT_OUT if prism.is_rod else _LEFT_OUT
        reduced = reduce_modes(
            waves, list(nearest), detuning, drives, None, None, electric.solutions, left_out
        )

    responses, powers = 1 / (electric.poles - depths[:, None] ** 2), np.vander(_ANCHORS, 3)
    series = np.linalg.lstsq(
        np.r_[powers.real, powers.imag], np.r_[responses.real, responses.imag], None
    )[0]
    closed = (electric.basis * currents.induction() ** 0.5)[:, currents.free :]
    doubts = poles * (_ROD_ERROR if prism.is_round_rod else _EDGE_ERROR)
    return Model(
        "prism",
        loading.PrismPoles(
            reduced.compiled(), poles, len(drives), doubts, prism.skin_scale, series.T
        ),
        k,
        prism.thickness,
        # A rod meets only the modes of its own m, which are as many as in half a wavelength.
        empty.volume * (math.pi / empty.body.length if prism.is_rod else 1),
        filling=region.volume / empty.volume,
        wall_error=0.0 if prism.is_round_rod else WALL_ERROR,
        resonance=1 / (np.linalg.norm(as_rows(closed), 2) + 1e-30),
        roughness=prism.roughness,
        coarseness=prism.coarseness,
        slenderness=region.half[:2].max() / region.half[:2].min(),
        closeness=prism.closeness,
        training_error=error,
        neighbours=reduced.labels,
    )


def _cross_coupling(driven: Array, solutions: Complexes) -> tuple[Array, Array]:
    """`driven` has the E of each magnetic current along each electric one. Return it as vectors and
    values, for those combinations of the magnetic currents that the solutions need."""
    solutions = solutions / np.linalg.norm(solutions, axis=1, keepdims=True)
    _, shares, chief = np.linalg.svd(np.r_[solutions.real, solutions.imag], full_matrices=False)
    sizes = np.linalg.norm(chief @ driven, axis=1)
    kept = np.flatnonzero(shares / shares[0] * sizes * sizes.max() > NEGLIGIBLE)[:_COUPLED]
    # Equal sizes keep the two terms from cancelling.
    balance, chief = np.sqrt(sizes[kept, None]), chief[kept]
    pairs = [np.c_[chief @ driven / balance, sign * chief * balance] for sign in (1, -1)]
    return np.concatenate(pairs).T, np.repeat([0.5, -0.5], kept.size)
