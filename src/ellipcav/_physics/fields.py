"""A cavity mode's E and H, from psi and its gradient.

With k² = kc² + kz², and n = (∂psi/∂y, -∂psi/∂x) the gradient turned by a right angle:
    TM:  E ∝ (-kz ∇psi sin, kc² psi cos),   H ∝ i k (n cos, 0)
    TE:  H ∝ i (kz ∇psi cos, kc² psi sin),  E ∝ k (n sin, 0)
The sine and cosine are of kz z. Each field stores half of the 1 J on average.
"""

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._input.arrays import Values, extent
from .._input.domain import FAMILIES, is_tm
from .._input.labels import Mode
from .._section.eigenfunction import eigenfunction
from .._section.roots import cutoff
from .coordinates import float_arrays, from_major_frame, to_major_frame

if TYPE_CHECKING:
    from .._devices.cavity import Cavity

# How far past an end plate, as a part of the length, a point is on it but for rounding.
PLATE_SLACK = 1e-14


def _axial_factors(cavity: "Cavity", m: int, z: Values) -> tuple[Values, Values]:
    height = z / cavity.length
    low, high = extent(np.asarray(height))
    if low < -PLATE_SLACK or high > 1 + PLATE_SLACK:
        height = np.where(np.abs(height - 0.5) <= 0.5 + PLATE_SLACK, height, np.nan)
    phase = m * np.pi * height
    return np.sin(phase), np.cos(phase)


def cartesian_fields(
    cavity: "Cavity", mode: str | Mode, x: ArrayLike, y: ArrayLike, z: ArrayLike
) -> tuple[Values, Values]:
    family, n, p, m = cavity._cavity_indices(mode)
    x, y, z = float_arrays(cavity, x=x, y=y, z=z)
    shape = np.broadcast_shapes(cavity.shape, *map(np.shape, (x, y, z)))
    electric, magnetic = np.zeros((*shape, 3), complex), np.zeros((*shape, 3), complex)

    major, section = cavity.major, (FAMILIES[family], n, p, cavity.aspect)
    psi, *gradient = eigenfunction(*section, *to_major_frame(cavity, x / major, y / major))
    psi_x, psi_y = from_major_frame(cavity, *gradient)
    sine, cosine = _axial_factors(cavity, m, z)
    kc, kz = cutoff(*section) / major, m * np.pi / cavity.length
    k = np.hypot(kc, kz)
    # psi is for a unit major axis: it scales as 1 / major, and its gradient as 1 / major².
    scale = np.sqrt((4 if m else 2) / cavity.length) / (k * kc * major**2)
    e_scale = scale / np.sqrt(cavity._permittivity)
    h_scale = scale / np.sqrt(cavity._permeability)

    if is_tm(family):
        own, other = electric.real, magnetic.imag
        along, axial, turned = -e_scale * kz * sine, e_scale * cosine, h_scale * k * cosine
    else:
        own, other = magnetic.imag, electric.real
        along, axial, turned = h_scale * kz * cosine, h_scale * sine, e_scale * k * sine
    np.multiply(along, psi_x, out=own[..., 0])
    np.multiply(along, psi_y, out=own[..., 1])
    np.multiply(axial * (kc * kc * major), psi, out=own[..., 2])
    np.multiply(turned, psi_y, out=other[..., 0])
    np.multiply(-turned, psi_x, out=other[..., 1])
    outside = np.isnan(own[..., 2])
    if outside.any():
        electric[outside] = magnetic[outside] = complex(np.nan, np.nan)
    return electric, magnetic
