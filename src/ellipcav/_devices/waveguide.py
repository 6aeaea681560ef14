"""The hollow waveguide."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import make_body
from .._calls.options import Method
from .._input.arrays import Values, unwrap
from .._input.labels import Mode, Modes
from .._physics import waves
from .._physics.guide_fields import guide_fields
from .._physics.spectrum import CutoffSpectrum, guide_spectrum
from .._physics.tube import Tube, require_single
from .._physics.walls import Wall
from .medium import medium
from .power_limit import power_limit


class Waveguide(Tube):
    """An elliptical tube of metal, in which waves go as exp(iωt - γz).

    It is immutable, and sweeps as a `Cavity` does. Its modes have no m, as in "eTE11".

    Parameters
    ----------
    a, b, wall, eps_r, mu_r, loss_tangent
        As in `Cavity`.

    Examples
    --------
    >>> import ellipcav as ec
    >>> round(ec.Waveguide(10.5e-3, 6.5e-3, wall="brass").attenuation("eTE11", 12e9), 4)
    0.0251
    """

    __slots__ = ()
    _ARGUMENTS = ("a", "b", "wall", "eps_r", "mu_r", "loss_tangent")

    def __init__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        *,
        wall: str | ArrayLike | Wall = "copper",
        eps_r: ArrayLike = 1.0,
        mu_r: ArrayLike = 1.0,
        loss_tangent: ArrayLike = 0.0,
    ) -> None:
        self._body = make_body(a, b, 1.0, wall, eps_r, mu_r, loss_tangent)

    def cutoff_frequency(self, mode: Modes, *, method: Method = "auto", workers: int = 1) -> Values:
        """The frequency below which the mode does not propagate.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result, and share their roots.
        method, workers
            As in `root`.

        Returns
        -------
        float or ndarray
            In Hz.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.cutoff_frequency("eTE11") / 1e9, 6)
        8.484527
        """
        return calls.figures(self._body, (calls.CUTOFF,), mode, method, workers, True)

    def spectrum(
        self, *, f_max: float | None = None, count: int | None = None, f_min: float = 0.0
    ) -> CutoffSpectrum:
        """Every mode with its cut-off in a band, or the first so many, in order.

        Parameters
        ----------
        f_max : float, optional
            The band's upper end, in Hz, which it includes.
        count : int, optional
            How many modes, exactly, even if that splits a degenerate pair. With `f_max` too, the
            list ends at whichever comes first.
        f_min : float
            The band's lower end, in Hz, which it includes.

        Returns
        -------
        CutoffSpectrum

        Raises
        ------
        ValueError
            For a sweep, past `MAX_MODES` = 2,000,000 modes, or if a mode has n > 2000.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> guide.spectrum(f_max=15e9).labels
        ['eTE11', 'oTE11', 'eTM01']
        """
        return guide_spectrum(self, f_min, f_max, count)

    def propagation_constant(self, mode: Modes, frequency: ArrayLike) -> Values:
        """γ = α + iβ, with the losses. It is finite and smooth through cut-off.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        complex or ndarray
            In 1/m. It is exact for the filling's loss, and γ² is to first order in the wall's.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> guide.propagation_constant("eTE11", [8e9, 12e9]).round(3).tolist()
        [(59.2+0.032j), (0.013+177.867j)]
        """
        return unwrap(waves.lossy_wave(self._body, mode, frequency)[1].gamma)

    def guide_wavelength(self, mode: Modes, frequency: ArrayLike) -> Values:
        """The wavelength along the guide, 2π/β, without loss.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        float or ndarray
            In metres. It is inf at and below cut-off, where the phase does not advance.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.guide_wavelength("eTE11", 12e9), 6)
        0.035328
        """
        with np.errstate(divide="ignore"):
            return unwrap(2 * np.pi / waves.lossless_wave(self._body, mode, frequency).phase)

    def wave_impedance(self, mode: Modes, frequency: ArrayLike) -> Values:
        """Transverse E over transverse H, without loss.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        complex or ndarray
            In ohms. Below cut-off it is imaginary.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> guide.wave_impedance("eTE11", [8e9, 12e9]).round()
        array([  0.+1066.j, 533.   +0.j])
        """
        wave = waves.lossless_wave(self._body, mode, frequency)
        return unwrap(waves.wave_impedance(self._body, mode, wave))

    def attenuation(self, mode: Modes, frequency: ArrayLike) -> Values:
        """α, the real part of `propagation_constant`. Below cut-off the field is evanescent.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        float or ndarray
            In Np/m.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> guide.attenuation(["eTE11", "eTM01"], 16e9).round(4)
        array([0.0105, 0.03  ])
        """
        return unwrap(waves.lossy_wave(self._body, mode, frequency)[1].gamma.real)

    def wall_attenuation(self, mode: Modes, frequency: ArrayLike) -> Values:
        """The wall's part of the attenuation.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        float or ndarray
            In Np/m. It is 0 below cut-off.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.wall_attenuation("eTE11", 12e9), 4)
        0.0132
        """
        return unwrap(waves.lossy_wave(self._body, mode, frequency)[1].wall)

    def dielectric_attenuation(self, mode: Modes, frequency: ArrayLike) -> Values:
        """The filling's part of the attenuation.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        float or ndarray
            In Np/m. It is 0 below cut-off.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.replace(loss_tangent=1e-4).dielectric_attenuation("eTE11", 12e9), 4)
        0.0178
        """
        return unwrap(waves.lossy_wave(self._body, mode, frequency)[1].dielectric)

    def group_velocity(self, mode: Modes, frequency: ArrayLike) -> Values:
        """The speed of a pulse and of its energy, without loss. Its reciprocal is the group delay.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.

        Returns
        -------
        float or ndarray
            In m/s. It is 0 at and below cut-off.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.group_velocity("eTE11", 12e9) / guide.wave_speed, 4)
        0.7072
        """
        wave = waves.lossless_wave(self._body, mode, frequency)
        return unwrap(self._body.speed * wave.phase / wave.wavenumber)

    def single_mode_band(self) -> tuple[Values, Values]:
        """The band in which eTE11 alone propagates.

        Returns
        -------
        low, high : float or ndarray
            In Hz. On the circle they are equal, since oTE11 has the same cut-off.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> [round(each / 1e9, 3) for each in guide.single_mode_band()]
        [8.485, 13.17]
        """
        # The second mode is oTE11 down to an aspect of about a half, and eTE21 below that.
        low, *rivals = self.cutoff_frequency(["eTE11", "oTE11", "eTE21"])
        return unwrap(low), unwrap(np.maximum(np.minimum(*rivals), low))

    def power_limit(self, mode: Modes, frequency: ArrayLike, breakdown: ArrayLike = 3e6) -> Values:
        """The power of a forward wave at which the peak E, anywhere and at any time, breaks down.

        Each different aspect in a sweep costs a search of about a millisecond.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        frequency : array_like
            In Hz. It broadcasts with the guide's own arrays.
        breakdown : array_like
            In V/m. The default is that of dry air at sea level, with no margin.

        Returns
        -------
        float or ndarray
            In watts. It is 0 at and below cut-off.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> round(guide.power_limit("eTE11", 12e9), -3)
        969000.0
        """
        return power_limit(self._body, mode, frequency, breakdown)

    def fields(
        self, mode: str | Mode, frequency: ArrayLike, x: ArrayLike, y: ArrayLike, z: ArrayLike = 0.0
    ) -> tuple[Values, Values]:
        """E and H of a forward wave that carries 1 W at z = 0, as peak phasors.

        The pattern is that of perfect walls, times exp(-γz) with the loss. At z = 0 the transverse
        parts are real, and the axial part is imaginary.

        Parameters
        ----------
        mode : str or Mode
        frequency : array_like
            In Hz, above cut-off.
        x, y, z : array_like
            In metres, with x and y from the axis. All the numbers broadcast.

        Returns
        -------
        E, H : ndarray
            In V/m and A/m, complex, of shape (..., 3), and NaN outside the wall.

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> E, H = guide.fields("eTE11", 12e9, 0.0, 0.0)
        >>> abs(E).round()
        array([   0., 3048.,    0.])
        """
        return guide_fields(self._body, mode, frequency, x, y, z)

    def medium(self, mode: str | Mode, frequency: Any, *, z0_port: ArrayLike | None = None) -> Any:
        """The mode as a medium of scikit-rf, whose lines cascade with other networks.

        It needs the extra "rf", and a single guide.

        Parameters
        ----------
        mode : str or Mode
        frequency : skrf.Frequency
        z0_port : array_like, optional
            The impedance of its networks' ports, in ohms. The default is the wave's own, with loss.
            If the band then reaches below cut-off, the networks are in travelling waves.

        Returns
        -------
        skrf.media.Media

        Examples
        --------
        >>> import ellipcav as ec
        >>> guide = ec.Waveguide(10.5e-3, 6.5e-3)
        >>> import skrf
        >>> line = guide.medium("eTE11", skrf.Frequency(10, 12, 3, "GHz")).line(2, "m")
        >>> line.s_db[:, 1, 0].round(2)
        array([-0.33, -0.26, -0.23])
        """
        require_single(self, "a medium")
        return medium(self._body, mode, frequency, z0_port)
