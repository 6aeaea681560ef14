"""Samples in sweeps of cavities, or in many places."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import Body, make_body
from .._input.arrays import Array, Values, broadcast_shape, real_array, unwrap
from .._input.domain import is_tm
from .._input.labels import Mode, Modes, mode_indices
from .._input.mode_arrays import for_modes, stacked
from .._messages.progress import track
from .._messages.text import brief_fields
from .extremes import wavenumbers
from .regions import Region, check_sample, region_of
from .sample import Sample

_POINTS_AT_A_TIME = 100_000


class FillingFactors(NamedTuple):
    """The shares of a mode's energies that lie in a sample, from `Cavity.filling_factors`.

    Attributes
    ----------
    electric, magnetic : float or ndarray

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity, half = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample.sheet(14e-3, z=7e-3)
    >>> round(cavity.filling_factors("eTE111", half).electric, 12)
    0.5
    """

    electric: Values
    magnetic: Values

    def __repr__(self) -> str:
        return brief_fields(self)


def _rows(body: Body, shape: tuple[int, ...]) -> Array:
    """a, b, length, eps_r and mu_r for each point."""
    numbers = body.a, body.b, body.length, body.eps_r, body.mu_r
    return np.stack([np.broadcast_to(each, shape).ravel() for each in numbers], axis=-1)


def _bare(a: Values, b: Values, length: Values, eps_r: Values, mu_r: Values) -> Body:
    return make_body(a, b, length, "perfect", eps_r, mu_r)


def for_each_cavity(body: Body, mode: Modes, one: Callable[[Body, Any], Any], blank: Any) -> Any:
    """`one` takes a single cavity and a single mode, and `blank` is like its result."""
    if not (body.shape or isinstance(mode, np.ndarray)):
        return for_modes(mode, lambda each: one(body, each))
    if isinstance(mode, list | tuple):
        return for_modes(mode, lambda each: for_each_cavity(body, each, one, blank))
    labels = np.asarray(mode, object)
    shape, results = broadcast_shape(cavity=body, modes=labels), []
    with track("cavities", math.prod(shape)) as advance:
        for row, label in zip(
            _rows(body, shape).tolist(), np.broadcast_to(labels, shape).flat, strict=True
        ):
            is_missing = label == "" or math.isnan(sum(row))
            results.append(None if is_missing else one(_bare(*row), label))
            advance(1)
    return stacked(results, shape, blank)


def _check_inside(rows: Array, centres: Array, sample: Sample) -> None:
    """The box around it clears most places at once. `region_of` judges the rest."""
    half = np.where(np.isinf(sample.size), 0, sample.size) / 2
    reach = np.hypot(*((np.abs(centres[:, :2]) + half[:2]) / rows[:, :2]).T)
    is_doubtful = (reach > 1) | (np.abs(centres[:, 2] - rows[:, 2] / 2) + half[2] > rows[:, 2] / 2)
    is_doubtful |= (sample.shape == "sheet") & centres[:, :2].any(axis=1)
    for row, centre in zip(rows[is_doubtful].tolist(), centres[is_doubtful].tolist(), strict=True):
        region_of(_bare(*row), Sample(sample.size, tuple(centre), sample.shape))


def _mean_squared_sine(kz: Values, middle: Values, half: Values) -> Values:
    """Of sin(kz z) over middle ± half, with no cancellation at a node."""
    angle = 2 * kz * half
    series = angle**2 / 6 * (1 - angle**2 / 20 * (1 - angle**2 / 42 * (1 - angle**2 / 72)))
    deficit = np.where(angle < 0.1, series, 1 - np.sinc(angle / math.pi))
    return np.sin(kz * middle) ** 2 * (1 - deficit) + deficit / 2


def _in_sheet(rows: Array, z: Array, mode: str | Mode, thickness: float) -> Array:
    """The pattern across the section integrates to 1, so only z is left."""
    body = _bare(*rows.T)
    (kc, kz), indices = wavenumbers(body, mode), mode_indices(mode, body.is_round)
    sine2 = _mean_squared_sine(kz, z, thickness / 2)
    axial = 1 - sine2 if is_tm(indices.family) else sine2
    own = (kz**2 * (1 - axial) + kc**2 * axial) / (kz**2 + kc**2)
    parts = [own, axial] if is_tm(indices.family) else [axial, own]
    return np.array(parts) * (2 if indices.m else 1) * thickness / body.length


def _in_body(rows: Array, centres: Array, mode: str | Mode, region: Region) -> Array:
    """A field's square is linear in sin²(kz z), so each column has its mean at one height."""
    kc, kz = wavenumbers(_bare(*rows.T), mode)
    x, y, half, weights = region.columns(region.orders(mode, kc.max(), kz.max()))
    found = np.empty((2, len(rows)))
    for some in np.array_split(
        np.arange(len(rows)), min(1 + len(rows) * x.size // _POINTS_AT_A_TIME, len(rows))
    ):
        body, (x0, y0, z0) = _bare(*rows[some].T[..., None]), centres[some].T[..., None]
        sine2 = np.clip(_mean_squared_sine(kz[some, None], z0, half), 0, 1)
        z = np.arcsin(np.sqrt(sine2)) / np.maximum(kz[some, None], 1e-300)
        electric, magnetic = calls.fields(body, mode, x0 + x, y0 + y, z)
        for index, (field, constant) in enumerate(
            ((electric.real, body.permittivity), (magnetic.imag, body.permeability))
        ):
            found[index, some] = np.einsum("ijk,ijk->ij", field, field) @ weights * constant[:, 0]
    return found * region.volume / 2


def filling_factors(
    body: Body, mode: Modes, sample: Sample, centre: ArrayLike | None
) -> FillingFactors:
    check_sample(sample)
    if centre is None and sample.centre is None:
        centre = np.multiply.outer(body.length, [0, 0, 0.5])
    places = real_array("centre", sample.centre if centre is None else centre, "m")
    if places.shape[-1:] != (3,) or np.isinf(places).any():
        raise ValueError(
            f"centre has the shape {places.shape}, but must be finite x, y and z on a last axis"
        )
    shape = broadcast_shape(cavity=body, centre=places[..., 0])
    rows, centres = _rows(body, shape), np.broadcast_to(places, (*shape, 3)).reshape(-1, 3)
    is_known = ~np.isnan(rows.sum(axis=1) + centres.sum(axis=1))
    rows, centres = rows[is_known], centres[is_known]
    _check_inside(rows, centres, sample)

    def one(label: str | Mode) -> FillingFactors:
        mode_indices(label, body.is_round)
        found = np.full((2, is_known.size), np.nan)
        if rows.size and sample.shape == "sheet":
            found[:, is_known] = _in_sheet(rows, centres[:, 2], label, sample.size[2])
        elif rows.size:
            region = Region(sample.shape, np.zeros(3), np.array(sample.size) / 2)
            found[:, is_known] = _in_body(rows, centres, label, region)
        return FillingFactors._make(unwrap(each.reshape(shape)) for each in found)

    return for_modes(mode, one)
