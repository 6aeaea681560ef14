"""The modes that unlabelled peaks may be."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, fraction, positive_number, real_array
from .._messages.notices import warn
from .._physics.spectrum import UNITS_HINT, Spectrum, is_far_below_all_modes

# Peaks within this ratio of the one before share a spectrum, if it is not too large.
_CLUSTER_RATIO = 1.2


class Candidate(NamedTuple):
    """A mode that a measured peak may be, from `candidate_modes`.

    Attributes
    ----------
    label : str
    frequency : float
        The mode's, in Hz.
    offset : float
        (frequency - peak) / peak.

    Examples
    --------
    >>> import ellipcav as ec
    >>> [[candidate]] = ec.candidate_modes([10e9], ec.Cavity(10.5e-3, 6.5e-3, 28e-3))
    >>> round(candidate.offset, 5)
    0.00323
    """

    label: str
    frequency: float
    offset: float


def _spectra(cavity: Cavity, peaks: Array, width: float) -> Iterator[tuple[Array, Spectrum]]:
    """Runs of the ascending peaks, each with a spectrum that covers them."""
    try:
        yield peaks, cavity.spectrum(f_min=peaks[0] * (1 - width), f_max=peaks[-1] * (1 + width))
    except ValueError as error:
        if peaks.size == 1:
            raise ValueError(f"the peak at {peaks[0]:g} Hz, tolerance {width:g}: {error}") from None
        for part in np.split(peaks, [1 + np.argmax(np.diff(peaks))]):
            yield from _spectra(cavity, part, width)


def _near(peak: float, spectrum: Spectrum, labels: list[str], width: float) -> list[Candidate]:
    offsets = spectrum.frequency / peak - 1
    near = sorted(np.flatnonzero(np.abs(offsets) <= width), key=lambda i: abs(offsets[i]))
    return [Candidate(labels[i], float(spectrum.frequency[i]), float(offsets[i])) for i in near]


def candidate_modes(
    peaks: ArrayLike, nominal: Cavity, *, tolerance: float = 0.02
) -> list[list[Candidate]]:
    """The modes that each of some unlabelled peaks may be.

    Parameters
    ----------
    peaks : array_like
        Frequencies in Hz.
    nominal : Cavity
        A single one.
    tolerance : float
        How far a mode may lie from a peak, as a share of it, below 1.

    Returns
    -------
    list of list of Candidate
        For each peak, the nearest first.

    Examples
    --------
    >>> import ellipcav as ec
    >>> found = ec.candidate_modes([10.01e9, 14.4e9], ec.Cavity(10.5e-3, 6.5e-3, 28e-3))
    >>> [[each.label for each in peak] for peak in found]
    [['eTE111'], ['oTE111', 'eTM010']]
    """
    require_cavity("nominal", nominal, single_for="a search for candidates")
    listed = np.atleast_1d(real_array("peaks", peaks, "Hz"))
    if listed.ndim > 1:
        raise ValueError(
            f"peaks must be a list of frequencies, not an array of shape {listed.shape}"
        )
    hertz = [positive_number("a peak", peak) for peak in listed]
    width = fraction("tolerance", tolerance)
    distinct = np.unique(hertz)
    too_low = is_far_below_all_modes(nominal, distinct)
    if too_low.any():
        warn(f"the peak at {distinct[0]:g} Hz is far below every mode; {UNITS_HINT}")
    distinct = distinct[~too_low]
    found: dict[float, list[Candidate]] = {}
    gaps = np.flatnonzero(distinct[1:] > _CLUSTER_RATIO * distinct[:-1])
    for cluster in np.split(distinct, gaps + 1) if distinct.size else ():
        for run, spectrum in _spectra(nominal, cluster, width):
            labels = spectrum.labels
            found |= {peak: _near(peak, spectrum, labels, width) for peak in run.tolist()}
    return [list(found.get(peak, ())) for peak in hertz]
