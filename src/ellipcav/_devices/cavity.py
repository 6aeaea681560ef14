"""The resonant cavity."""

from __future__ import annotations

from functools import partial
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from .._calls import calls
from .._calls.calls import figures, make_body
from .._calls.options import Method
from .._input.arrays import Values, broadcast_shape, real_array
from .._input.domain import check_u0
from .._input.labels import Mode, Modes
from .._input.named_axes import check_pairing
from .._input.parameters import checked_value
from .._perturbation.perturbation import (
    Perturbation,
    perturbation,
    sample_impedance,
    sample_material,
)
from .._physics import coordinates, losses, merits
from .._physics.losses import Losses
from .._physics.spectrum import Spectrum, cavity_spectrum
from .._physics.tube import Tube, body_of, require_single
from .._physics.walls import Wall
from .._samples.extremes import NO_PEAKS, PeakFields, peak_fields
from .._samples.fields import NO_FIELDS, SampleFields, sample_fields
from .._samples.sample import Sample
from .._samples.sweeps import FillingFactors, filling_factors, for_each_cavity

_FREQUENCY, _QUALITY = (calls.FREQUENCY,), (calls.QUALITY,)
_FREQUENCY_GRADIENT = calls.FREQUENCY_BY_A, calls.FREQUENCY_BY_B, calls.FREQUENCY_BY_LENGTH
_QUALITY_GRADIENT = calls.QUALITY_BY_A, calls.QUALITY_BY_B, calls.QUALITY_BY_LENGTH


class Cavity(Tube):
    """An elliptical cylinder closed by flat plates at z = 0 and z = length.

    It is immutable, so it copies its arrays. Any of the numbers may be an array: they broadcast to
    a sweep, and each result has its shape. In an array, NaN marks a missing element.

    Parameters
    ----------
    a, b : array_like
        The semi-axes along x and y, in metres. Either may be the larger, by a factor of up to 1e4.
    length : array_like
        In metres. Each size is from 1e-15 to 1e15.
    wall : str, array_like or Wall
        A name in `METALS`, a conductivity in S/m, which may be inf, or a `Wall`.
    end_plates : str, array_like or Wall, optional
        For both plates, if they differ from the side wall.
    eps_r, mu_r : array_like
        The filling's relative permittivity and permeability.
    loss_tangent : array_like
        The filling's dielectric loss tangent.

    Examples
    --------
    >>> import ellipcav as ec
    >>> ec.Cavity(10.5e-3, [6.5e-3, 10.5e-3], 28e-3, wall="silver").quality_factor("eTE111").round()
    array([ 9607., 12263.])
    """

    __slots__ = ()
    _ARGUMENTS = ("a", "b", "length", "wall", "end_plates", "eps_r", "mu_r", "loss_tangent")

    def __init__(
        self,
        a: ArrayLike,
        b: ArrayLike,
        length: ArrayLike,
        *,
        wall: str | ArrayLike | Wall = "copper",
        end_plates: str | ArrayLike | Wall | None = None,
        eps_r: ArrayLike = 1.0,
        mu_r: ArrayLike = 1.0,
        loss_tangent: ArrayLike = 0.0,
    ) -> None:
        self._body = make_body(a, b, length, wall, eps_r, mu_r, loss_tangent, end_plates)

    @classmethod
    def from_u0(cls, a: ArrayLike, u0: ArrayLike, length: ArrayLike, **materials: Any) -> Self:
        """The cavity with b = a tanh(u0).

        Parameters
        ----------
        a : array_like
            The major semi-axis, in metres.
        u0 : array_like
            The wall's elliptic coordinate, from 1e-4 to inf.
        length : array_like
            In metres.
        **materials
            The constructor's keywords.

        Returns
        -------
        Cavity

        Examples
        --------
        >>> import ellipcav as ec
        >>> round(ec.Cavity.from_u0(10.5e-3, 0.7235, 28e-3).aspect, 4)
        0.6191
        """
        named_axes = check_pairing({"a": a, "u0": u0, "length": length, **materials})
        major, coordinate = checked_value("a", a), real_array("u0", u0)
        broadcast_shape(a=major, u0=coordinate)
        check_u0(coordinate)
        cavity = cls(major, major * np.tanh(coordinate, dtype=float), length, **materials)
        body_of(cavity).named_axes = {
            "b" if k == "u0" else k: axes for k, axes in named_axes.items()
        }
        return cavity

    @property
    def length(self) -> Values:
        """The distance between the end plates, in metres."""
        return self._body.length

    @property
    def end_plates(self) -> Values:
        """The plates' metal, conductivity or `Wall`, or None if they are like the side wall."""
        return self._body.end_plates

    def frequency(self, mode: Modes, *, method: Method = "auto", workers: int = 1) -> Values:
        """The resonant frequency with perfect walls.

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
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> cavity.frequency(["eTE111", "eTM010"]).round(-3) / 1e9
        array([10.032272, 14.634231])
        """
        return figures(self._body, _FREQUENCY, mode, method, workers)

    def quality_factor(self, mode: Modes, *, method: Method = "auto", workers: int = 1) -> Values:
        """The unloaded Q, to first order in the loss of the walls and of the filling.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result, and share their roots.
        method, workers
            As in `root`.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> round(cavity.quality_factor("eTE111"), 2)
        9217.41
        """
        return figures(self._body, _QUALITY, mode, method, workers)

    def complex_frequency(
        self, mode: Modes, *, method: Method = "auto", workers: int = 1
    ) -> Values:
        """f' + i f'', with Q = f' / 2f'', and with the shift from the wall's reactance in f'.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        method, workers
            As in `root`.

        Returns
        -------
        complex or ndarray
            In Hz, to first order in the wall's impedance.

        Examples
        --------
        >>> import ellipcav as ec
        >>> found = ec.Cavity(10.5e-3, 6.5e-3, 28e-3).complex_frequency("eTE111")
        >>> round(found.real / 1e9, 8), round(found.real / (2 * found.imag))
        (10.03172798, 9217)
        """
        return losses.complex_frequency(self._body, mode, method, workers)

    def frequency_gradient(
        self, mode: Modes, *, method: Method = "auto", workers: int = 1
    ) -> tuple[Values, Values, Values]:
        """The exact derivatives of the frequency.

        Labels follow the major axis, so there is a kink at a = b, where this is the a > b limit.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result, and share their roots.
        method, workers
            As in `root`.

        Returns
        -------
        by_a, by_b, by_length : float or ndarray
            In Hz/m.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> [round(slope / 1e9, 2) for slope in cavity.frequency_gradient("eTE111")]
        [-670.17, -21.34, -102.03]
        """
        return figures(self._body, _FREQUENCY_GRADIENT, mode, method, workers)

    def quality_factor_gradient(
        self, mode: Modes, *, method: Method = "auto", workers: int = 1
    ) -> tuple[Values, Values, Values]:
        """The exact derivatives of Q, with the kink of `frequency_gradient`.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result, and share their roots.
        method, workers
            As in `root`.

        Returns
        -------
        by_a, by_b, by_length : float or ndarray
            In 1/m. They are 0 with perfect walls. The slope of a `Wall`'s own function comes from
            a difference, and has about ten digits.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> [round(slope) for slope in cavity.quality_factor_gradient("eTE111")]
        [-589, 831884, -28299]
        """
        return figures(self._body, _QUALITY_GRADIENT, mode, method, workers)

    def losses(self, mode: Modes, *, method: Method = "auto", workers: int = 1) -> Losses:
        """Q split by cause, with the geometry factor, surface resistance and skin depth.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result, and share their roots.
        method, workers
            As in `root`.

        Returns
        -------
        Losses

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> losses = cavity.losses("eTE111")
        >>> round(losses.side_wall), round(losses.end_plates)
        (10519, 74517)
        """
        return losses.split_losses(self._body, mode, method, workers)

    def surface_resistance(self, mode: Modes, measured_q: ArrayLike, *, of: str = "all") -> Values:
        """The wall's surface resistance that explains a measured Q.

        It holds for any wall, cold or superconducting. The filling's loss is taken out first.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
        measured_q : array_like
            The unloaded Q, up to 1 / loss_tangent. It broadcasts with the result for `mode`.
        of : {"all", "end_plates", "side_wall"}
            Which surface is unknown. The loss of the other, as this cavity has it, is taken out
            too.

        Returns
        -------
        float or ndarray
            In ohms.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> round(cavity.surface_resistance("eTE111", measured_q=30_000), 5)
        0.00803
        """
        return losses.surface_resistance(self._body, mode, measured_q, of)

    def spectrum(
        self, *, f_max: float | None = None, count: int | None = None, f_min: float = 0.0
    ) -> Spectrum:
        """Every mode in a band, or the first so many, sorted by frequency.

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
        Spectrum

        Raises
        ------
        ValueError
            For a sweep, past `MAX_MODES` = 2,000,000 modes, or if a mode has n > 2000.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> cavity.spectrum(f_min=12e9, f_max=15e9).labels
        ['eTE112', 'oTE111', 'eTM010']
        """
        return cavity_spectrum(self, f_min, f_max, count)

    def fields(
        self, mode: str | Mode, x: ArrayLike, y: ArrayLike, z: ArrayLike
    ) -> tuple[Values, Values]:
        """E and H for 1 J stored, as peak phasors for exp(+iωt). E is real and H is imaginary.

        Parameters
        ----------
        mode : str or Mode
        x, y, z : array_like
            In metres, from the middle of the plate at z = 0. They broadcast with a sweep.

        Returns
        -------
        E, H : ndarray
            In V/m and A/m, complex, of shape (..., 3), and NaN outside the walls.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> E, H = cavity.fields("eTE112", 0.0, 0.0, 14e-3)
        >>> abs(H).round()
        array([780193.,      0.,      0.])
        """
        return calls.fields(self._body, mode, x, y, z)

    def elliptic_fields(
        self, mode: str | Mode, u: ArrayLike, v: ArrayLike, z: ArrayLike
    ) -> tuple[Values, Values]:
        """As `fields`, in elliptic coordinates, which a circle does not have.

        Parameters
        ----------
        mode : str or Mode
        u, v : array_like
            As in `to_cartesian`.
        z : array_like
            In metres.

        Returns
        -------
        E, H : ndarray
            With components along u, v and z.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> E, H = cavity.elliptic_fields("eTE111", cavity.u0, 1.0, 14e-3)
        >>> (abs(E) / 1e6).round()  # on the wall, E is normal to it
        array([226.,   0.,   0.])
        """
        check_pairing({"u": u, "v": v, "z": z}, self._body.named_axes)
        fields = self.fields(mode, *self.to_cartesian(u, v), z)
        return coordinates.to_elliptic_components(self._body, u, v, *fields)

    def to_cartesian(self, u: ArrayLike, v: ArrayLike) -> tuple[Values, Values]:
        """From elliptic coordinates to x and y.

        Parameters
        ----------
        u : array_like
            From 0, between the foci, to 350. The wall is at `u0`.
        v : array_like
            In radians from the major axis.

        Returns
        -------
        x, y : float or ndarray
            In metres.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> [round(each, 9) for each in cavity.to_cartesian(cavity.u0, 0.0)]
        [0.0105, 0.0]
        """
        return coordinates.to_cartesian(self._body, u, v)

    def to_elliptic(self, x: ArrayLike, y: ArrayLike) -> tuple[Values, Values]:
        """From x and y to elliptic coordinates.

        Parameters
        ----------
        x, y : array_like
            In metres.

        Returns
        -------
        u, v : float or ndarray
            With u >= 0 and -π <= v <= π.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> [round(each, 4) for each in cavity.to_elliptic(0.0, 6.5e-3)]
        [0.7235, 1.5708]
        """
        return coordinates.to_elliptic(self._body, x, y)

    def form_factor(self, mode: Modes, *, direction: ArrayLike = (0, 0, 1)) -> Values:
        """A haloscope's form factor, ``|∫ E·d dV|² / (V ∫ eps_r |E|² dV)``.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        direction : array_like
            d, that of the static magnetic field, with x, y and z on its last axis. Its length
            does not count.

        Returns
        -------
        float or ndarray

        Examples
        --------
        >>> import ellipcav as ec
        >>> ec.Cavity(0.1, [0.1, 0.05], 0.3).form_factor("TM010").round(5)
        array([0.69166, 0.66596])
        """
        return merits.form_factor(self._body, mode, direction)

    def r_over_q(
        self, mode: Modes, *, x: ArrayLike = 0, y: ArrayLike = 0, beta: ArrayLike = 1
    ) -> Values:
        """An accelerator's R/Q, ``|∫ E_z exp(iωz / βc) dz|² / (ωU)``, with U the stored energy.

        This is the convention of linacs, and twice that of circuits. A TE mode gives 0.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        x, y : array_like
            The beam's place, in metres.
        beta : array_like
            Its speed over that of light in vacuum. All the numbers broadcast.

        Returns
        -------
        float or ndarray
            In ohms, and NaN outside the wall.

        Examples
        --------
        >>> import ellipcav as ec
        >>> round(ec.Cavity(0.23, 0.23, 0.2).r_over_q("TM010"), 3)
        220.335
        """
        return merits.r_over_q(self._body, mode, x, y, beta)

    def filling_factors(
        self, mode: Modes, sample: Sample, *, centre: ArrayLike | None = None
    ) -> FillingFactors:
        """The shares of the electric and of the magnetic energy that lie in a sample.

        They are those of `sample_fields`, but fast enough for a sweep of cavities or of places.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        sample : Sample
            It must lie inside every cavity.
        centre : array_like, optional
            Other places for it, in metres, with x, y and z on the last axis. The other axes
            broadcast with a sweep.

        Returns
        -------
        FillingFactors

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity, sample = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 1e-3))
        >>> places = [(0, 0, 14e-3), (0, 0, 7e-3)]
        >>> cavity.filling_factors("eTE112", sample, centre=places).magnetic.round(6)
        array([7.58e-04, 4.00e-06])
        """
        return filling_factors(self._body, mode, sample, centre)

    def sample_fields(self, mode: Modes, sample: Sample) -> SampleFields:
        """The homogeneity, direction and filling factor of E and of H over a sample.

        The sample is taken not to disturb the fields.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.
        sample : Sample
            It must lie inside every cavity.

        Returns
        -------
        SampleFields
            In a sweep, each figure is an array, and each cavity takes a few milliseconds.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> over = cavity.sample_fields("eTE112", ec.Sample((1e-3, 2e-3, 1e-3)))
        >>> round(over.magnetic.homogeneity, 4), over.electric.homogeneity
        (0.9867, 0.0)
        """
        return for_each_cavity(self._body, mode, partial(sample_fields, sample=sample), NO_FIELDS)

    def peak_fields(self, mode: Modes) -> PeakFields:
        """The greatest E and H for 1 J stored, where they are, and the mode volumes.

        A cavity that dissipates the power P stores P Q / ω, and its fields go as the root of that.

        Parameters
        ----------
        mode : str, Mode, or a list or tuple of them
            Several modes add a leading axis to the result.

        Returns
        -------
        PeakFields
            In a sweep, each figure is an array, and each cavity takes a few milliseconds.

        Examples
        --------
        >>> import numpy as np, ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> stored = cavity.quality_factor("eTE111") / (2 * np.pi * cavity.frequency("eTE111"))
        >>> round(cavity.peak_fields("eTE111").electric.amplitude * stored**0.5, -2)  # V/m for 1 W
        143400.0
        """
        return for_each_cavity(self._body, mode, peak_fields, NO_PEAKS)

    def perturbation(
        self,
        mode: str | Mode,
        sample: Sample,
        eps_r: ArrayLike = 1,
        mu_r: ArrayLike = 1,
        conductivity: ArrayLike = 0,
    ) -> Perturbation:
        """The shift in frequency and the change in 1/Q that a sample makes.

        It holds to all orders in the material, and includes the change in the walls' loss. A sheet
        is exact. A box or a cylinder is solved by its own poles, which the first call finds and
        later ones reuse. An ellipsoid has its dipoles and quadrupoles in closed form.

        Parameters
        ----------
        mode : str or Mode
        sample : Sample
            It must lie inside the cavity, which must be a single one.
        eps_r, mu_r : array_like
            The sample's, relative to vacuum. Loss is a negative imaginary part.
        conductivity : array_like
            In S/m, up to inf. A superconductor's is σ1 - iσ2. All three broadcast.

        Returns
        -------
        Perturbation

        Warns
        -----
        ResultWarning
            With the cause and the likely error, where the shift may be over 2 % off or the loss
            over 4 %, or 12 % for a thin skin; and if the sample mixes the mode with a neighbour.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
        >>> sphere = ec.Sample((0.8e-3, 0.8e-3, 0.8e-3), shape="ellipsoid")
        >>> [f"{each:.3e}" for each in cavity.perturbation("eTE111", sphere, eps_r=9.4 - 0.05j)]
        ['-1.849e-04', '5.611e-07']
        """
        require_single(self, "a sample")
        return perturbation(
            self._body, mode, sample, eps_r=eps_r, mu_r=mu_r, conductivity=conductivity
        )

    def sample_material(
        self,
        mode: str | Mode,
        sample: Sample,
        relative_shift: ArrayLike,
        inverse_q_change: ArrayLike,
        solve_for: str = "eps_r",
        *,
        eps_r: ArrayLike | None = None,
        mu_r: ArrayLike | None = None,
        conductivity: ArrayLike | None = None,
    ) -> Values:
        """The material that explains a measured shift and change in 1/Q. It inverts `perturbation`.

        Parameters
        ----------
        mode, sample
            As in `perturbation`.
        relative_shift, inverse_q_change : array_like
            Δf/f and Δ(1/Q), from the empty cavity to the loaded one, with the unloaded Q.
        solve_for : {"eps_r", "mu_r", "conductivity"}
        eps_r, mu_r, conductivity : array_like, optional
            The two that are known. The defaults are those of vacuum. All the numbers broadcast.

        Returns
        -------
        complex or ndarray
            In an array, NaN marks an element that no material explains, with a warning.

        Raises
        ------
        ValueError
            If no material explains a single measurement.

        Warns
        -----
        ResultWarning
            As `perturbation` does, and if two materials explain the data or only one with gain.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3, wall="perfect")
        >>> rod = ec.Sample((2e-3, 2e-3, 28e-3), shape="cylinder")
        >>> f"{cavity.sample_material('eTM010', rod, -0.079255, 5.673e-4):.3f}"
        '3.800-0.009j'
        """
        require_single(self, "a sample")
        known = {"eps_r": eps_r, "mu_r": mu_r, "conductivity": conductivity}
        return sample_material(
            self._body, mode, sample, relative_shift, inverse_q_change, solve_for, **known
        )

    def sample_impedance(
        self,
        mode: str | Mode,
        sample: Sample,
        inverse_q_change: ArrayLike,
        shift_change: ArrayLike = 0,
    ) -> Values:
        """The surface impedance of a good conductor or a superconductor, Rs + i ΔXs.

        The skin must be far thinner than the sample. The absolute reactance is lost in the far
        larger shift from the sample's size, so only its change is found. A penetration depth
        changes by ΔXs / (μ0 ω).

        Parameters
        ----------
        mode, sample
            As in `perturbation`, but not a sheet.
        inverse_q_change : array_like
            Δ(1/Q), against the empty cavity. The change in the walls' loss is taken out of it.
        shift_change : array_like
            The relative shift, less that of a reference state such as the coldest point of a run.

        Returns
        -------
        complex or ndarray
            In ohms.

        Warns
        -----
        ResultWarning
            As `perturbation` does, and if the skin is not thin or the resistance is negative.

        Examples
        --------
        >>> import ellipcav as ec
        >>> cavity, plate = ec.Cavity(10.5e-3, 6.5e-3, 28e-3), ec.Sample((1e-3, 2e-3, 0.1e-3))
        >>> f"{cavity.sample_impedance('eTE112', plate, 2e-6, shift_change=-1e-6):.2f}"
        '0.10+0.10j'
        """
        require_single(self, "a sample")
        return sample_impedance(
            self._body, mode, sample, inverse_q_change=inverse_q_change, shift_change=shift_change
        )


def require_cavity(name: str, cavity: object, single_for: str = "") -> None:
    """Check an argument. `single_for` names what cannot be done with a sweep, if anything."""
    if not isinstance(cavity, Cavity):
        given = (
            "a Waveguide, which this call does not take"
            if isinstance(cavity, Tube)
            else repr(cavity)
        )
        raise TypeError(f"{name} must be a Cavity, not {given}")
    if single_for:
        require_single(cavity, single_for)
