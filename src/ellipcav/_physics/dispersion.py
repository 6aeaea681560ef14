"""The dispersion relation k² = kc² + kz², and the wavenumbers in it.

They may be in 1/m or, with the major semi-axis as the unit of length, pure numbers.
"""

import math

import numpy as np

from .._input.arrays import Values


def wavenumber(frequency: Values, speed: Values) -> Values:
    return 2 * math.pi / speed * frequency


def frequency_of(k: Values, speed: Values) -> Values:
    return speed / (2 * math.pi) * k


def axial_wavenumber(m: Values, length: Values) -> Values:
    """kz for m half waves."""
    return math.pi / length * m


def total_wavenumber(kc: Values, kz: Values) -> Values:
    return np.hypot(kc, kz)


def squared_remainder(k: Values, part: Values) -> Values:
    """kz² if the part is kc, or kc² if it is kz. It is negative for an evanescent wave."""
    return (k - part) * (k + part)


def remainder(k: Values, part: Values) -> Values:
    """The root of `squared_remainder`, or 0 where that is negative."""
    return np.sqrt(np.maximum(squared_remainder(k, part), 0))
