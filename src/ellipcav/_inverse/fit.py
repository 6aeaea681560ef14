"""From measured frequencies back to the cavity, with the errors of its dimensions."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, fraction, read_only, real_array
from .._input.labels import Mode, as_mode, lacks_parity
from .._input.wrapped_numbers import DimensionError
from .._messages.notices import warn
from .display import are_equal, fitted_values, residual_table
from .least_squares import PARAMETERS, REACH, LeastSquares, Minimum
from .targets import Frequencies, labelled_frequencies

# Relative residuals below this are rounding.
_ROUNDING = 1e-12
# A second minimum fits as well as the best if its χ² is within this of it: two standard deviations.
_AS_GOOD = 4.0
# Residuals are far beyond their uncertainty if chance would make them so large this seldom.
_UNLIKELY = 1e-3
# The least singular value, of slopes that are about 1, with which the data fix the parameters.
_DETERMINED = 1e-9


class Fit(NamedTuple):
    """The cavity that best explains some measured frequencies, from `fit`.

    Attributes
    ----------
    cavity : Cavity
    labels : tuple of str
    residuals : ndarray
        (model - measured) / measured, for each label.
    rms : float
        Of the residuals, without weights.
    standard_errors : dict
        Of each fitted parameter, in its own unit. NaN if nothing shows the measurements' scatter.
        They leave out the walls' shift of about 1/2Q; see `wall_shift` in `fit`.
    covariance : ndarray
        Of the parameters, in the order of `standard_errors`.

    Examples
    --------
    >>> import ellipcav as ec
    >>> result = ec.fit({"eTE111": 10.0e9}, ec.Cavity(10.5e-3, 6.5e-3, 28e-3), vary="eps_r")
    >>> round(result.cavity.eps_r, 5), result.standard_errors
    (1.00646, {'eps_r': nan})
    """

    cavity: Cavity
    labels: tuple[str, ...]
    residuals: Array
    rms: float
    standard_errors: dict[str, float]
    covariance: Array

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Fit) and are_equal(self, other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    def _summary(self) -> str:
        values = fitted_values(self.cavity, self.standard_errors)
        return f"{values}; {len(self.labels)} modes, rms {self.rms:.2g}"

    def __repr__(self) -> str:
        return f"Fit({self._summary()})"

    def _repr_html_(self) -> str:
        return residual_table(self.labels, self.residuals, self._summary())


def _check_parameters(vary: str | Iterable[str]) -> list[str]:
    names = [vary] if isinstance(vary, str) or not isinstance(vary, Iterable) else list(vary)
    if not names or any(name not in PARAMETERS or names.count(name) > 1 for name in names):
        raise ValueError(f"vary = {vary!r} must name some of {', '.join(PARAMETERS)}, once each")
    return names


def _uncertainties(given: Any, labels: Sequence[str | Mode], hertz: Array) -> Array:
    """The relative standard deviation of each frequency."""
    if hasattr(given, "keys") and all(isinstance(key, str | Mode) for key in given.keys()):  # noqa: SIM118
        by_mode = {as_mode(label, True): value for label, value in given.items()}
        if missing := [str(label) for label in labels if as_mode(label, True) not in by_mode]:
            raise ValueError(f"uncertainty has no entry for {', '.join(missing)}")
        given = [by_mode[as_mode(label, True)] for label in labels]
    try:
        values, per = real_array("uncertainty", given), np.ones_like(hertz)
    except DimensionError:
        values, per = real_array("uncertainty", given, "Hz"), hertz
    if values.shape not in ((), hertz.shape):
        raise ValueError(
            f"uncertainty has the shape {values.shape}, but must be one number, or one for each of "
            f"the {hertz.size} frequencies"
        )
    relative = np.array([fraction("uncertainty", value) for value in values / per])
    if relative.min() < 1e-30:
        raise ValueError(f"uncertainty = {relative.min():g} must be at least 1e-30")
    return relative


def _is_tied(circular: object, labels: Sequence[str | Mode], nominal: Cavity, axes: int) -> bool:
    """Whether a = b throughout. `axes` is how many of the two are varied."""
    if not isinstance(circular, bool | np.bool_):
        raise TypeError(f"circular must be True or False, not {circular!r}")
    is_round = nominal.a == nominal.b
    if circular:
        if not (axes or is_round):
            raise ValueError(
                "a circular fit that varies neither a nor b needs them equal, but a = "
                f"{nominal.a:g} and b = {nominal.b:g}"
            )
        return True
    if is_round and axes == 2 and (bare := next(filter(lacks_parity, labels), None)):
        warn(f"the label {bare} has no parity, which only a circle allows, so the fit ties a = b")
        return True
    return is_round and not axes


def _slopes(problem: LeastSquares, cavity: Cavity) -> tuple[Array, Array]:
    """The residuals' slopes in the independent unknowns, and each varied parameter's in those."""
    names = [name for name in problem.names if not (problem.tied and name == "b")]
    directions = np.eye(len(PARAMETERS))[:, [PARAMETERS.index(name) for name in names]]
    if problem.tied:
        directions[PARAMETERS.index("b")] = directions[PARAMETERS.index("a")]
    varied = directions[[PARAMETERS.index(name) for name in problem.names]]
    return problem.sensitivity(cavity) @ directions, varied


def _check_determined(problem: LeastSquares, cavity: Cavity) -> None:
    slopes, varied = _slopes(problem, cavity)
    names, unknowns = problem.names, slopes.shape[1]
    _, singular, directions = np.linalg.svd(np.linalg.qr(slopes / _norms(slopes), mode="r"))
    if singular.size == unknowns and singular[-1] > _DETERMINED:
        return
    if len(names) == len(PARAMETERS):
        reason = "a larger cavity with a lower eps_r has the very same frequencies"
    elif singular.size < unknowns:
        reason = f"{singular.size} frequencies cannot fix {unknowns} parameters"
    else:
        parts = zip(names, varied @ directions[-1], strict=True)
        blind = [name for name, part in parts if abs(part) > 1e-6]
        reason = f"some change of {' and '.join(blind)} leaves all these modes where they are"
    raise ValueError(
        f"the data cannot determine {', '.join(names)}: {reason}; vary fewer, or add other modes"
    )


def _norms(slopes: Array) -> Array:
    return np.maximum(np.linalg.norm(slopes, axis=1, keepdims=True), 1e-300)


def _squeezed(cavity: Cavity, ellipticity: float) -> Cavity:
    minor = "b" if cavity.b <= cavity.a else "a"
    return cavity.replace(**{minor: cavity.major * (1 - ellipticity)})


def _response(problem: LeastSquares, cavity: Cavity) -> Array:
    """How the logarithm of each varied parameter follows each weighted residual."""
    slopes, varied = _slopes(problem, cavity)
    return varied @ np.linalg.pinv(slopes * problem.weights[:, None])


def _place_for_errors(problem: LeastSquares, cavity: Cavity, scatter: float) -> Cavity:
    """Where to take the slopes that give the standard errors: at the fit itself, if they serve.

    Modes with n other than 1 feel a slight ellipticity e at second order alone, so that their
    slopes would give it an infinite error on the circle. If the residuals go as e², χ² rises by 1
    at the e whose slopes give an error of e / 2.
    """
    if problem.tied or not {"a", "b"} <= set(problem.names) or cavity.aspect < 0.9:
        return cavity
    if _is_regular(problem, _squeezed(cavity, 0)):
        return cavity
    a, b = map(problem.names.index, "ab")
    for ellipticity in np.geomspace(max(1 - cavity.aspect, 1e-7), 0.1, 80):
        trial = cavity if ellipticity == 1 - cavity.aspect else _squeezed(cavity, ellipticity)
        response = _response(problem, trial)
        if not scatter * np.linalg.norm(response[a] - response[b]) > ellipticity / 2:
            break
    if trial is not cavity:
        warn(
            "the fit is round within its error, and these modes feel a slight ellipticity only at "
            "second order, so the errors of a and b are rough; if the cavity is round, tie a = b "
            "with the option 'circular'"
        )
    return trial


def _is_regular(problem: LeastSquares, cavity: Cavity) -> bool:
    """Whether the slopes there determine the parameters."""
    try:
        _check_determined(problem, cavity)
    except ValueError:
        return False
    return True


def _describe(problem: LeastSquares, minimum: Minimum) -> str:
    cavity = problem.cavity(minimum.logs)
    values = fitted_values(cavity, dict.fromkeys(problem.names, math.nan))
    return f"{values} (rms {math.sqrt(np.mean(problem.residuals(cavity) ** 2)):.2g})"


def _best(minima: list[Minimum]) -> Minimum:
    """The least cost within reach. Of those that tie to rounding, the nearest to the nominal."""
    inside = [minimum for minimum in minima if not minimum.at_reach]
    if not inside:
        raise ValueError(
            f"no fit lies within a factor of {REACH:g} of the nominal cavity; check the labels, "
            "that sizes are in metres, and that frequencies are in Hz"
        )
    limit = (math.sqrt(inside[0].cost) * (1 + 1e-9) + _ROUNDING) ** 2
    ties = [minimum for minimum in inside if minimum.cost <= limit]
    return min(ties, key=lambda minimum: float(np.linalg.norm(minimum.logs)))


def _report_rivals(
    problem: LeastSquares, minima: list[Minimum], best: Minimum, variance: float, errors: Array
) -> None:
    """`errors` are those of the varied parameters' logarithms."""
    varied = [PARAMETERS.index(name) for name in problem.names]
    listed = [best]
    for minimum in minima:
        apart = (np.abs(minimum.logs - other.logs)[varied] for other in listed)
        is_new = all(np.any(gap > np.fmax(errors, 1e-6)) for gap in apart)
        if is_new and minimum.cost <= best.cost + _AS_GOOD * variance:
            listed.append(minimum)
    if len(listed) > 1:
        chosen, *others = (_describe(problem, minimum) for minimum in listed)
        warn(
            f"several cavities fit about equally well. This is the one with {chosen}, but there is "
            f"also {', and '.join(others)}. Measure another mode to tell them apart"
        )


def _report_excess(labels: Sequence[str], in_sigmas: Array, spare: int) -> None:
    from scipy import special

    chi_squared = float(in_sigmas @ in_sigmas)
    if special.chdtrc(max(spare, 1), chi_squared) < _UNLIKELY:
        worst, factor = int(np.argmax(np.abs(in_sigmas))), math.sqrt(chi_squared / max(spare, 1))
        warn(
            f"the residuals are far beyond the stated uncertainty: {labels[worst]} is off by "
            f"{abs(in_sigmas[worst]):,.0f} σ, and the standard errors are about {factor:,.1f} "
            "times too small; check the labels and the uncertainty"
        )


def lowering(cavity: Cavity, modes: list[Mode]) -> Array:
    """Each mode's frequency with the cavity's own walls, over that with perfect ones."""
    return cavity.complex_frequency(modes).real / cavity.frequency(modes)


def fit(
    measured: Frequencies,
    nominal: Cavity,
    *,
    vary: str | Iterable[str] = ("a", "b", "length"),
    uncertainty: ArrayLike | Mapping[Any, float] | None = None,
    circular: bool = False,
    wall_shift: bool = False,
) -> Fit:
    """Fit a cavity to labelled frequencies, by least squares on the relative residuals.

    It finds the best minimum with each parameter within a factor of 30 of its nominal value.

    Parameters
    ----------
    measured : mapping, or sequence of pairs
        From labels to frequencies in Hz.
    nominal : Cavity
        It holds whatever is not varied, and says whether a or b is the larger. A `Waveguide` is
        not taken.
    vary : str or iterable of str
        Some of "a", "b", "length" and "eps_r".
    uncertainty : array_like or mapping, optional
        The relative standard deviation of all the frequencies, or of each, in order or by label. A
        quantity may also be a frequency. Without it, the standard errors come from the residuals.
    circular : bool
        Whether to tie a = b.
    wall_shift : bool
        Whether to allow for the reactance of the nominal cavity's walls. It lowers a real frequency
        by about 1/2Q, which is 50 ppm at Q = 10,000. Without it the sizes come out that much too
        large, which their standard errors do not show.

    Returns
    -------
    Fit

    Raises
    ------
    ValueError
        If the data cannot determine the parameters, or no fit lies within reach.

    Warns
    -----
    ResultWarning
        If another cavity fits about as well, or the residuals are far beyond `uncertainty`.

    Examples
    --------
    >>> import ellipcav as ec
    >>> measured = {"eTE111": 10.010e9, "eTE112": 13.640e9, "oTE111": 14.180e9, "eTM010": 14.598e9}
    >>> result = ec.fit(measured, ec.Cavity(10.5e-3, 6.5e-3, 28e-3))
    >>> round(result.cavity.b * 1e3, 4), round(result.standard_errors["b"] * 1e3, 4)
    (6.5174, 0.0016)
    """
    labels, hertz = labelled_frequencies("measured", measured)
    require_cavity("nominal", nominal, single_for="a fit")
    names = _check_parameters(vary)
    axes = [name for name in names if name in ("a", "b")]
    tied = _is_tied(circular, labels, nominal, len(axes))
    if tied and axes:
        names = list(dict.fromkeys([*"ab", *names])) if len(axes) == 1 else names
        radius = (nominal.a + nominal.b) / 2
        nominal = nominal.replace(a=radius, b=radius)
    modes = [as_mode(label, tied) for label in labels]
    sigmas = None if uncertainty is None else _uncertainties(uncertainty, labels, hertz)
    weights = np.ones(hertz.size) if sigmas is None else sigmas.min() / sigmas
    problem = LeastSquares(nominal, modes, hertz, weights, names, tied)

    # On the circle, modes can respond alike that do not on any ellipse.
    is_round = not tied and nominal.aspect > 0.9
    _check_determined(problem, _squeezed(nominal, 0.1) if is_round else nominal)
    minima = problem.minima()
    if wall_shift:
        lossless = hertz / lowering(problem.cavity(_best(minima).logs), modes)
        problem = replace(problem, hertz=lossless)
        minima = problem.minima()
    best = _best(minima)
    cavity = problem.cavity(best.logs)
    residuals = problem.residuals(cavity)

    spare = hertz.size - len(names) + bool(tied and axes)
    own_scatter = math.sqrt(best.cost / spare) if spare else math.nan
    scatter = own_scatter if sigmas is None else float(sigmas.min())
    place = _place_for_errors(problem, cavity, scatter)
    response = scatter * _response(problem, place)
    if place is cavity and not _is_regular(problem, cavity):
        # A minimum that cannot reach the data lies on a fold, where the slopes are dependent.
        warn(
            "no cavity has exactly these frequencies, and at the nearest one their slopes give no "
            "standard errors; measure another mode"
        )
        response *= math.nan
    variance = np.nanmax([scatter, own_scatter, _ROUNDING]) ** 2
    _report_rivals(problem, minima, best, variance, np.linalg.norm(response, axis=1))
    canonical = tuple(mode.label for mode in modes)
    if sigmas is not None:
        _report_excess(canonical, residuals / sigmas, spare)

    response *= [[getattr(cavity, name)] for name in names]
    covariance = response @ response.T
    return Fit(
        cavity,
        canonical,
        read_only(residuals),
        math.sqrt(np.mean(residuals**2)),
        dict(zip(names, np.sqrt(np.diag(covariance)).tolist(), strict=True)),
        read_only(covariance),
    )
