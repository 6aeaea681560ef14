"""A sheet that fills the cross-section, exactly.

The pattern across the cavity, and so kc, is the same in each layer. Along z, let u be the profile
of the transverse E of a TE mode, or of the transverse H of a TM mode. Then u'' + β² u = 0, with
β² = k² - kc² in each layer. u and v = u' / w are continuous, where w is the layer's μ for TE and
its ε for TM. The plates make u = 0 for TE, and v = 0 for TM.
"""

from typing import NamedTuple

import numpy as np

from .._input.arrays import Complexes, Values
from .._input.materials import SPEED_OF_LIGHT
from .._physics.dispersion import axial_wavenumber, squared_remainder, wavenumber
from .._physics.walls import skin_depths
from .._samples.extremes import wavenumbers
from .._samples.regions import Region, gauss
from .._section.roots import wall_integrals
from .model import Host, Material, follow, per_conductivity

# The wall's loss is a small part of the change, so the inverse settles in these rounds.
_WALL_ROUNDS = 4
# Past this many skin depths in the sheet, its two sides are separate cavities.
_OPAQUE = 3.0


class _Layer(NamedTuple):
    beta: Complexes
    weight: Complexes
    mu: Complexes

    def carry(self, u: Values, v: Values, distance: Values) -> tuple[Values, Values]:
        phase = self.beta * distance
        sine = distance * np.sinc(phase / np.pi)  # over β, which may be 0
        return (
            u * np.cos(phase) + v * self.weight * sine,
            v * np.cos(phase) - u * self.beta**2 / self.weight * sine,
        )


class Sheet:
    def __init__(self, host: Host, region: Region) -> None:
        self._host, self._is_tm = host, host.mode.family.endswith("TM")
        self._kc, self._kz = wavenumbers(host.body, host.mode)
        bottom, self._thickness = region.centre[2] - region.half[2], 2 * region.half[2]
        self._gaps = bottom, host.body.length - bottom - self._thickness
        self._at_plate = (1.0, 0.0) if self._is_tm else (0.0, 1.0)

    def _layers(self, ratio: Complexes, eps_r: Values, mu_r: Values) -> tuple[_Layer, _Layer]:
        """The filling and the sheet, at this complex frequency over the empty cavity's."""
        host = self._host
        vacuum = wavenumber(host.complex_frequency(ratio), SPEED_OF_LIGHT)

        def layer(eps: Values, mu: Values) -> _Layer:
            beta = np.sqrt(squared_remainder(vacuum * np.sqrt(eps * mu + 0j), self._kc))
            return _Layer(beta, (eps if self._is_tm else mu) + 0 * beta, mu + 0 * beta)

        return layer(host.eps_r, host.body.mu_r), layer(eps_r, mu_r)

    def _mismatch(self, ratio: Complexes, eps_r: Values, mu_r: Values) -> Complexes:
        """The Wronskian of the solutions that start from the two plates."""
        filling, sheet = self._layers(ratio, eps_r, mu_r)
        u, v = sheet.carry(*filling.carry(*self._at_plate, self._gaps[0]), self._thickness)
        far_u, far_v = filling.carry(*self._at_plate, -self._gaps[1])
        return u * far_v - v * far_u

    def _wall_loss(self, ratio: Complexes, eps_r: Values, mu_r: Values) -> Values:
        """The walls' part of 1/Q: each skin depth times ∮|H|² over 2 ∫ mu_r |H|²."""
        body, mode, kc2 = self._host.body, self._host.mode, self._kc**2
        filling, sheet = self._layers(ratio, eps_r, mu_r)
        below = filling.carry(*self._at_plate, self._gaps[0])
        above, far = (
            sheet.carry(*below, self._thickness),
            filling.carry(*self._at_plate, -self._gaps[1]),
        )
        # Each gap's solution starts from its own plate, which is stable if the gap is cut off.
        scale = (above[0] * far[0].conj() * kc2 + above[1] * far[1].conj()) / (
            kc2 * np.abs(far[0]) ** 2 + np.abs(far[1]) ** 2
        )
        axial = across = energy = 0.0
        for layer, start, length in (
            (filling, self._at_plate, self._gaps[0]),
            (sheet, below, self._thickness),
            (filling, [scale * each for each in self._at_plate], -self._gaps[1]),
        ):
            phase = np.fmax.reduce(np.abs(layer.beta * length), initial=0)
            nodes, weights = gauss(8 + int(min(1.2 * phase, 400)))
            u, v = layer.carry(start[0], start[1], length * (nodes[:, None] + 1) / 2)
            # H is u grad(psi) in a TM mode. In a TE mode it is v grad(psi) and kc² u psi / mu.
            of_gradient = abs(length) * weights @ np.abs(u if self._is_tm else v) ** 2
            of_value = 0 if self._is_tm else abs(length) * weights @ np.abs(kc2 * u / layer.mu) ** 2
            axial, across = axial + of_value, across + of_gradient
            energy = energy + layer.mu.real * (of_value + kc2 * of_gradient)
        walls = wall_integrals(mode.family, mode.n, mode.p, body.aspect)
        side = (
            axial * walls.value / body.major
            + across * (walls.tangential + walls.normal) / body.major**3
        )
        ends = kc2 * (1 + np.abs(scale) ** 2)
        side_depth, end_depth = skin_depths(body, self._host.complex_frequency(ratio).real)
        return (side_depth * side + end_depth * ends) / (2 * energy)

    def _wall_change(self, ratio: Complexes, eps_r: Values, mu_r: Values) -> Values:
        empty = self._wall_loss(np.ones(1, complex), self._host.eps_r, self._host.body.mu_r)
        return self._wall_loss(ratio, eps_r, mu_r) - empty

    def _spacing(self) -> float:
        """The relative distance in k² to the nearest mode with another m."""
        step = axial_wavenumber(1, self._host.body.length)
        return step * max(2 * self._kz - step, step) / (self._kc**2 + self._kz**2)

    def change(self, material: Material) -> Complexes:
        host, body = self._host, self._host.body

        def blend(ratio: Complexes, share: Values) -> tuple[Complexes, Complexes]:
            eps_r = material.permittivity(host.complex_frequency(ratio))
            return host.eps_r + share * (eps_r - host.eps_r), body.mu_r + share * (
                material.mu_r - body.mu_r
            )

        eps, mu = material.permittivity(host.frequency) / host.eps_r, material.mu_r / body.mu_r
        contrast = np.abs(eps * mu - 1) + np.abs(mu - 1) + np.abs(eps - 1)
        # A TM mode's E_z inside goes as 1 / eps, and so changes most while eps is still small.
        strength = contrast * max(
            2 * self._thickness / body.length / min(self._spacing(), 1), self._is_tm
        )
        start = np.ones(eps.shape, complex)
        ratio = follow(
            lambda ratio, share: self._mismatch(ratio, *blend(ratio, share)), start, strength
        )
        return host.change_of(ratio) + 0.5j * self._wall_change(ratio, *blend(ratio, 1))

    def solutions(self, change: Complexes, known: Material, unknown: str) -> Complexes:
        host, wall = self._host, np.zeros(change.shape)
        is_mu = unknown == "mu_r"
        start, other_start = (host.eps_r, host.body.mu_r)[:: -1 if is_mu else 1]
        for _ in range(_WALL_ROUNDS):
            ratio = host.ratio_of(change - 0.5j * wall)
            frequency = host.complex_frequency(ratio)
            other = known.permittivity(frequency) if is_mu else known.mu_r

            def mismatch(
                value: Complexes, share: Values, ratio: Values = ratio, other: Values = other
            ) -> Complexes:
                pair = value, other_start + share * (other - other_start)
                return self._mismatch(1 + share * (ratio - 1), *pair[:: -1 if is_mu else 1])

            strength = (
                20 * np.abs(ratio - 1) / min(self._spacing(), 1)
                + np.abs(other / other_start - 1)
                + 1
            )
            value = follow(mismatch, np.full(change.shape, start, complex), strength)
            wall = self._wall_change(ratio, *(value, other)[:: -1 if is_mu else 1])
        if unknown == "conductivity":
            value = (value - known.eps_r) / per_conductivity(frequency)
        elif unknown == "eps_r":
            value = value - known.conductivity * per_conductivity(frequency)
        return value[None]

    def cautions(self, material: Material, change: Complexes) -> list[str]:
        layers = self._layers(
            np.ones(1, complex), material.permittivity(self._host.frequency), material.mu_r
        )
        if np.any(
            np.abs(layers[1].beta.imag) * self._thickness > _OPAQUE + self._kc * self._thickness
        ):
            return ["the sheet is thicker than a few skin depths, so it cuts the cavity in two"]
        return []
