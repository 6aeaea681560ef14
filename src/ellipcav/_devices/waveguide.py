"""The hollow waveguide."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls.solver import Method
from .._input.arrays import Values, broadcast_shape, check_range, real_array, unwrap
from .._input.domain import is_tm
from .._input.labels import Mode
from .._input.named_axes import check_pairing
from .._kernels.scalar import FREQUENCY, LOSSES
from .._physics.spectrum import CutoffSpectrum, guide_spectrum
from .._physics.tube import Tube

# A guide's mode is a cavity's with m half waves in this length, for any real m.
_LENGTH = 1.0


class _Wave(NamedTuple):
    """A mode at one frequency between perfect walls. Of `phase` and `decay`, one is zero."""

    frequency: Values
    wavenumber: Values
    phase: Values
    decay: Values


class Waveguide(Tube):
    """An elliptical tube of metal, with the arguments of `Cavity` less the length.

    A `mode` is a label such as "eTE11", or a `Mode` without m. A `frequency` is in Hz, and
    broadcasts with the guide's own arrays. Waves go as exp(iωt - γz).
    """

    __slots__ = ()
    _ARGUMENTS = ("a", "b", "wall", "eps_r", "mu_r", "loss_tangent")

    def __init__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        *,
        wall: str | ArrayLike = "copper",
        eps_r: ArrayLike = 1.0,
        mu_r: ArrayLike = 1.0,
        loss_tangent: ArrayLike = 0.0,
    ) -> None:
        Tube.__init__(self, a, b, _LENGTH, wall, eps_r, mu_r, loss_tangent)

    def cutoff_frequency(
        self, mode: str | Mode, *, method: Method = "auto", workers: int = 1
    ) -> Values:
        """The frequency below which the mode does not propagate, in Hz."""
        return self._figure(FREQUENCY, *self._guide_indices(mode), 0, method, workers)

    def spectrum(
        self, *, f_max: float | None = None, count: int | None = None, f_min: float = 0.0
    ) -> CutoffSpectrum:
        """The modes in order of cut-off, chosen as in `Cavity.spectrum`."""
        return guide_spectrum(self, f_min, f_max, count)

    def propagation_constant(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """γ = α + iβ in 1/m, with α the `attenuation`. Below cut-off it is real."""
        wave = self._wave(mode, frequency)
        wall, dielectric, decay = self._attenuations(mode, wave)
        return unwrap(wall + dielectric + decay + 1j * wave.phase)

    def guide_wavelength(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """2π/β in metres. It is inf at and below cut-off, where the phase does not advance."""
        with np.errstate(divide="ignore"):
            return unwrap(2 * np.pi / self._wave(mode, frequency).phase)

    def wave_impedance(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """Transverse E over H without loss, in ohms. It is complex: reactive below cut-off."""
        wave = self._wave(mode, frequency)
        intrinsic = self._permeability * self.wave_speed
        ratio = (wave.phase + wave.decay) / wave.wavenumber
        tm = is_tm(self._guide_indices(mode)[0])
        with np.errstate(divide="ignore"):
            size = intrinsic * ratio if tm else intrinsic / ratio
        impedance = np.array(np.where(wave.decay > 0, 0, size), complex)
        impedance.imag = np.where(wave.decay > 0, -size if tm else size, 0)
        return unwrap(impedance)

    def attenuation(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """The field's decay in Np/m: from loss above cut-off, and evanescent below it."""
        return unwrap(sum(self._attenuations(mode, self._wave(mode, frequency))))

    def wall_attenuation(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """The wall's part of the attenuation in Np/m. It is 0 below cut-off."""
        return unwrap(self._attenuations(mode, self._wave(mode, frequency))[0])

    def dielectric_attenuation(self, mode: str | Mode, frequency: ArrayLike) -> Values:
        """The filling's part of the attenuation in Np/m. It is 0 below cut-off."""
        return unwrap(self._attenuations(mode, self._wave(mode, frequency))[1])

    def _wave(self, mode: str | Mode, frequency: ArrayLike) -> _Wave:
        check_pairing({"frequency": frequency}, self._named_axes)
        f = real_array("frequency", frequency, "Hz")
        broadcast_shape(guide=self, frequency=f)
        check_range("frequency", f, 1e-30, 1e30, "it is positive, in Hz")
        f, cutoff = f.astype(float), self.cutoff_frequency(mode)
        per_hertz = 2 * np.pi / self.wave_speed
        excess = (f - cutoff) * (f + cutoff)
        phase, decay = (per_hertz * np.sqrt(np.maximum(sign * excess, 0)) for sign in (1, -1))
        return _Wave(f, per_hertz * f, phase, decay)

    def _attenuations(self, mode: str | Mode, wave: _Wave) -> tuple[Values, Values, Values]:
        """The wall's part, the filling's, and the evanescent decay."""
        self._warn_about_wall()
        half_waves = unwrap(wave.phase * _LENGTH / np.pi)
        side = self._figure(LOSSES, *self._guide_indices(mode), half_waves, "auto", 1)[1]
        wall = side * self._columns[4] / np.sqrt(wave.frequency)
        loss = wall + self.loss_tangent
        # To first order α = k² loss / 2β, which diverges at cut-off. There γ² is k² times
        # i loss - wall, so α is finite. That value caps α, and is a floor under the decay.
        at_cutoff = wave.wavenumber * np.sqrt((np.hypot(loss, wall) - wall) / 2)
        with np.errstate(divide="ignore", invalid="ignore"):
            per_loss = np.minimum(wave.wavenumber**2 / (2 * wave.phase), at_cutoff / loss)
        per_loss = np.where((loss == 0) | (wave.decay > 0), 0, per_loss)
        decay = np.where(wave.decay > 0, np.maximum(wave.decay, at_cutoff), 0)
        return wall * per_loss, self.loss_tangent * per_loss, decay
