"""The fields over a sample, which is taken not to disturb them."""

import math
from typing import NamedTuple

import numpy as np

from .._calls import calls
from .._calls.calls import Body
from .._input.arrays import Array
from .._input.labels import Mode
from .._messages.text import brief_fields
from .extremes import Extremes, find_extremes, wavenumbers
from .regions import Region, region_of
from .sample import Sample, Triple


class FieldOverSample(NamedTuple):
    """E or H over a sample. Amplitudes are peak values in V/m or A/m, for 1 J in the cavity.

    Attributes
    ----------
    homogeneity : float
        The least amplitude over the greatest: 1 for a uniform field, and 0 across a node.
    variation : float
        The rms departure of the field from its mean vector, over `rms`: 0 for a uniform field.
    direction : tuple of float
        The unit vector along which the field has most of its energy, its largest part positive.
    filling_factor : float
        The share of the cavity's electric, or magnetic, energy that lies in the sample.
    rms, minimum, maximum : float
        Of the amplitude.

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity, sample = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 1e-3))
    >>> round(cavity.sample_fields("eTE112", sample).magnetic.filling_factor, 6)
    0.000758
    """

    homogeneity: float
    variation: float
    direction: Triple
    filling_factor: float
    rms: float
    minimum: float
    maximum: float

    def __repr__(self) -> str:
        return brief_fields(self)


class SampleFields(NamedTuple):
    """Both fields over a sample, from `Cavity.sample_fields`.

    Attributes
    ----------
    electric, magnetic : FieldOverSample

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity, sample = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 1e-3))
    >>> [round(part) for part in cavity.sample_fields("eTE111", sample).electric.direction]
    [0, 1, 0]
    """

    electric: FieldOverSample
    magnetic: FieldOverSample


NO_FIELDS = SampleFields(*[FieldOverSample(0.0, 0.0, (0.0, 0.0, 0.0), 0.0, 0.0, 0.0, 0.0)] * 2)


def at_nodes(body: Body, mode: str | Mode, region: Region) -> tuple[Array, Array, list[Array]]:
    """Rows of a rule's nodes, weights that add up to 1, and the real E and imaginary H there."""
    points, weights = region.rule(region.orders(mode, *wavenumbers(body, mode)))
    electric, magnetic = calls.fields(body, mode, *points)
    nodes = np.stack(np.broadcast_arrays(*points), axis=-1).reshape(-1, 3)
    return nodes, weights.ravel(), [electric.real.reshape(-1, 3), magnetic.imag.reshape(-1, 3)]


def _summarise(
    vectors: Array, weights: Array, extremes: Extremes, energy_scale: float
) -> FieldOverSample:
    moments = vectors.T @ (weights[:, None] * vectors)
    mean_square = float(moments.trace())
    departure = float((weights @ np.square(vectors - weights @ vectors)).sum())
    direction = np.linalg.eigh(moments)[1][:, -1].tolist()
    x, y, z = (math.copysign(1, max(direction, key=abs)) * part + 0.0 for part in direction)
    return FieldOverSample(
        extremes.least / extremes.greatest if extremes.greatest else 0.0,
        math.sqrt(departure / mean_square) if mean_square else 0.0,
        (x, y, z),
        energy_scale * mean_square,
        math.sqrt(mean_square),
        extremes.least,
        extremes.greatest,
    )


def sample_fields(body: Body, mode: str | Mode, sample: Sample) -> SampleFields:
    region = region_of(body, sample)
    _, weights, fields = at_nodes(body, mode, region)
    # From the mean square of E, and of H, to the filling factor.
    scales = [constant * region.volume / 2 for constant in (body.permittivity, body.permeability)]
    parts = zip(fields, find_extremes(body, mode, region), scales, strict=True)
    return SampleFields._make(
        _summarise(field, weights, ends, scale) for field, ends, scale in parts
    )
