"""The choice of a model for a sample, and what is said about its answer."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._calls.calls import Body
from .._input.arrays import (
    Complexes,
    Values,
    broadcast_shape,
    check_range,
    choice,
    complex_array,
    real_array,
    unwrap,
)
from .._input.labels import Mode, as_mode, mode_indices
from .._input.named_axes import check_pairing
from .._messages.notices import warn
from .._messages.text import format_frequency
from .._physics.neighbours import nearest_to
from .._samples.regions import region_of
from .._samples.sample import Sample
from .model import UNKNOWNS, Host, Material, Model
from .rod import Rod
from .sheet import Sheet
from .small import SmallSample

# A perfect conductor is taken to have this many S/m.
_LARGEST = {"eps_r": 1e12, "mu_r": 1e12, "conductivity": 1e30}
# A neighbour within this many times the change is within reach.
_REACH = 5.0


class Perturbation(NamedTuple):
    """What a sample does to a resonance, from `Cavity.perturbation`.

    Attributes
    ----------
    relative_shift : float or ndarray
        Δf/f, of the loaded cavity over the empty one.
    inverse_q_change : float or ndarray
        Δ(1/Q), of the unloaded Q.

    Examples
    --------
    >>> import ellipcav as ec
    >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3, wall="perfect")
    >>> round(cavity.perturbation("eTE111", ec.Sample.sheet(0.5e-3), eps_r=2).relative_shift, 4)
    -0.0179
    """

    relative_shift: Values
    inverse_q_change: Values


def _model(body: Body, mode: str | Mode, sample: Sample) -> tuple[Host, Model]:
    mode_indices(mode, body.is_round)
    host, region = Host.of(body, as_mode(mode, body.is_round)), region_of(body, sample)
    if region.half.min() < 1e-12 * body.major:
        raise ValueError(f"size = {sample.size} must be at least 1e-12 of the cavity's width")
    if sample.shape == "sheet":
        return host, Sheet(host, region)
    spans = sample.shape != "ellipsoid" and region.plates_touched(body.length) == 2
    return host, (Rod if spans and host.mode.m == 0 else SmallSample)(host, region)


def _checked_material(name: str, value: ArrayLike) -> Complexes:
    array = complex_array(name, value, "S/m" if name == "conductivity" else "")
    broadcast_shape(**{name: array})
    if name == "conductivity":
        array = np.where(array == np.inf, _LARGEST[name], array)
    check_range(
        f"abs({name})", np.abs(array), 0.0 if name == "conductivity" else 1e-12, _LARGEST[name]
    )
    return array


def _flattened(**arrays: np.ndarray) -> tuple[tuple[int, ...], Values, list[Complexes]]:
    """The broadcast shape, which of its elements have no NaN, and each array at those."""
    shape = broadcast_shape(**arrays)
    columns = [np.broadcast_to(array, shape).ravel().astype(complex) for array in arrays.values()]
    known = ~np.isnan(sum(columns))
    return shape, known, [column[known] for column in columns]


def _unflattened(shape: tuple[int, ...], known: Values, values: Complexes) -> Complexes:
    whole = np.full(known.size, complex(np.nan, np.nan))
    whole[known] = values
    return whole.reshape(shape)


def _gain(name: str, value: Complexes) -> Values:
    """The part of a value that would feed energy in, as a share of its size."""
    return (-value.real if name == "conductivity" else value.imag) / np.maximum(
        np.abs(value), 1e-300
    )


def _caution(host: Host, model: Model, material: Material, change: Complexes) -> None:
    for caution in model.cautions(material, change):
        warn(caution)
    reach = _REACH * np.fmax.reduce(np.abs(change), initial=0) * host.frequency
    if isinstance(model, SmallSample) and reach:
        nearest = nearest_to(host.body, host.mode)
        if nearest.gap < reach:
            warn(
                f"the neighbouring mode {nearest.label} is {format_frequency(nearest.gap)} away, "
                f"within reach of the shift, and the sample may mix it with {host.mode}"
            )


def perturbation(body: Body, mode: str | Mode, sample: Sample, **given: ArrayLike) -> Perturbation:
    check_pairing(given)
    arrays = {name: _checked_material(name, given[name]) for name in UNKNOWNS}
    shape, known, columns = _flattened(**arrays)
    host, model = _model(body, mode, sample)
    material = Material(*columns)
    for name, values in material._asdict().items():
        if np.any(_gain(name, values) > 0):
            warn(f"{name} has gain; with exp(+iωt), a lossy eps_r or mu_r is written as 4 - 0.1j")
    with np.errstate(all="ignore"):
        change = model.change(material) if known.any() else np.zeros(0, complex)
        _caution(host, model, material, change)
    if lost := int(np.sum(~np.isfinite(change))):
        _refuse_or_warn(shape, lost, "the mode cannot be followed to so strong a sample")
    change = _unflattened(shape, known, change)
    return Perturbation(unwrap(change.real + 0.0), unwrap(2 * change.imag + 0.0))


def _refuse_or_warn(shape: tuple[int, ...], count: int, reason: str) -> None:
    """One bad row must not cost a long run all the others."""
    if not shape:
        raise ValueError(reason)
    warn(f"{reason}, at {count:,} of {int(np.prod(shape)):,} elements, which are NaN")


def _choose(name: str, solutions: Complexes) -> Complexes:
    """The most ordinary solution for each change. Say so if it is odd, or has a rival."""
    has_gain = _gain(name, solutions) > 1e-9
    is_negative = solutions.real < 0 if name != "conductivity" else np.zeros(solutions.shape, bool)
    oddness = np.where(np.isnan(solutions), np.inf, 2.0 * has_gain + is_negative)
    order = np.lexsort((np.abs(solutions), oddness), axis=0)
    solutions, oddness = (np.take_along_axis(each, order, 0) for each in (solutions, oddness))
    best = solutions[0]
    rivals = (oddness == oddness[0]) & (np.abs(solutions - best) > 1e-3 * np.abs(best))
    if rivals.any():
        rank, row = np.argwhere(rivals)[0]
        warn(
            f"two materials explain the data: {name} = {best[row]:.6g} is returned, but "
            f"{solutions[rank, row]:.6g} does too; measure another mode to tell them apart"
        )
    if (active := (oddness[0] >= 2) & ~np.isnan(best)).any():
        warn(
            f"no passive material explains the data: {name} = {best[active][0]:.6g} has gain; "
            "check the sign of the change in 1/Q, and whether it is above the noise"
        )
    elif (oddness[0] == 1).any():
        warn(
            f"no ordinary material explains the data: {name} = {best[oddness[0] == 1][0]:.6g} has "
            "a negative real part; check the sample's size, and the sign of the shift"
        )
    return best


def sample_material(
    body: Body,
    mode: str | Mode,
    sample: Sample,
    relative_shift: ArrayLike,
    inverse_q_change: ArrayLike,
    solve_for: str,
    **given: ArrayLike | None,
) -> Values:
    unknown = choice("solve_for", solve_for, *UNKNOWNS)
    if given[unknown] is not None:
        raise ValueError(f"{unknown} is what is solved for, so it cannot be given too")
    measured = {"relative_shift": relative_shift, "inverse_q_change": inverse_q_change}
    check_pairing(measured | given)
    data = {name: real_array(name, value) for name, value in measured.items()}
    for name, values in data.items():
        check_range(name, values, -0.999, 10.0, "it is a pure number")
    defaults = {"eps_r": 1.0, "mu_r": 1.0, "conductivity": 0.0}
    others = {
        name: _checked_material(name, default if (value := given[name]) is None else value)
        for name, default in defaults.items()
    }
    shape, known, (shift, loss, *columns) = _flattened(**data, **others)
    host, model = _model(body, mode, sample)
    material, change = Material(*columns), shift + 0.5j * loss
    if not known.any():
        return unwrap(_unflattened(shape, known, change))
    with np.errstate(all="ignore"):
        found = _choose(unknown, model.solutions(change, material, unknown))
        material = material._replace(**{unknown: found})
        if not isinstance(model, SmallSample):
            # The way back may have ended on another mode's branch.
            is_right = np.abs(model.change(material) - change) <= 1e-4 * np.abs(change) + 1e-12
            found = np.where(is_right, found, np.nan)
        _caution(host, model, material.select(~np.isnan(found)), change[~np.isnan(found)])
    if lost := int(np.isnan(found).sum()):
        _refuse_or_warn(shape, lost, f"no {unknown} explains this shift and this change in 1/Q")
    return unwrap(_unflattened(shape, known, found))
