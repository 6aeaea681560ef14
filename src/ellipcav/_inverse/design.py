"""The cavity that has given frequencies."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._devices.cavity import Cavity
from .._input.arrays import Array, Values, broadcast_shape, positive_number, real_array, unwrap
from .._input.domain import check_aspect
from .._input.labels import Mode, as_mode
from .._input.named_axes import check_pairing
from .._input.parameters import MAX_LENGTH, MIN_LENGTH, checked_value
from .._messages.progress import track
from .._physics.dispersion import wavenumber
from .._physics.tube import body_of
from .design_failures import check_determined, why_not
from .design_family import meet_target
from .design_search import Problem
from .targets import Frequencies, labelled_pairs, target_array

# A design is checked to meet its targets this closely.
_TOLERANCE = 1e-11


def _checked_aspect(aspect: ArrayLike) -> Values:
    ratio = real_array("aspect", aspect)
    if not ratio.ndim:
        positive_number("aspect", ratio)
    check_aspect(ratio)
    return unwrap(ratio.astype(float))


def _ratio(fixed: dict[str, Values]) -> Values:
    """b / a, or None if it is free."""
    return fixed["aspect"] if fixed["a"] is None or fixed["b"] is None else fixed["b"] / fixed["a"]


def _at(index: tuple[int, ...]) -> str:
    return f" at index {index[0] if len(index) == 1 else index}" if index else ""


def _failure(problem: Problem, ratio: float | None, speed: float, where: str) -> ValueError:
    return ValueError(f"no cavity has these frequencies{where}: {why_not(problem, ratio, speed)}")


def _design_family(
    mode: Mode, hertz: Values, fixed: dict[str, Values], filling: Cavity, materials: dict[str, Any]
) -> Cavity:
    k = wavenumber(hertz, filling.wave_speed)
    sizes = dict(zip(("a", "b", "length"), meet_target(mode, k, **fixed), strict=True))
    given = sum(value for value in (k, *fixed.values()) if value is not None)
    missed = np.zeros(np.shape(given), bool)
    for size in sizes.values():
        missed |= ~((size >= MIN_LENGTH) & np.less_equal(size, MAX_LENGTH))
    if not np.any(missed & ~np.isnan(given)):
        cavity = Cavity(**sizes, **materials)
        missed = np.abs(cavity.frequency(mode) / hertz - 1) > _TOLERANCE
        if not np.any(missed):
            return cavity
    index = tuple(np.argwhere(missed & ~np.isnan(given))[0].tolist())

    def there(value: Values) -> Values:
        return None if value is None else float(np.broadcast_to(value, np.shape(missed))[index])

    a, b, length = (there(fixed[name]) for name in ("a", "b", "length"))
    problem = Problem([mode], np.array([there(k) ** 2]), a, b, length)
    raise _failure(problem, there(_ratio(fixed)), there(filling.wave_speed), _at(index))


def _design_one(
    modes: list[Mode], hertz: Array, speed: float, fixed: dict[str, Values], where: str
) -> tuple[float, ...]:
    k, ratio = wavenumber(hertz, speed), _ratio(fixed)
    problem = Problem(modes, k**2, fixed["a"], fixed["b"], fixed["length"])
    for candidate in [ratio] if ratio else problem.ratios():
        if sizes := problem.dimensions(candidate):
            empty = Cavity(*sizes)
            if np.all(
                np.abs(wavenumber(empty.frequency(modes), empty.wave_speed) / k - 1) < _TOLERANCE
            ):
                return sizes
    raise _failure(problem, ratio, speed, where)


def _design_each(
    modes: list[Mode],
    hertz: list[Array],
    speed: Values,
    fixed: dict[str, Values],
    shape: tuple[int, ...],
) -> Array:
    """a, b and length on a leading axis, by a search for each element."""
    given = {name: value for name, value in fixed.items() if value is not None}
    numbers = np.stack(
        [np.broadcast_to(each, shape) for each in (*given.values(), speed, *hertz)], -1
    )
    sizes = np.full((*shape, 3), np.nan)
    with track("cavities", math.prod(shape)) as advance:
        for index in np.ndindex(shape):
            if not np.isnan(numbers[index]).any():
                own, (own_speed, *targets) = np.split(numbers[index], [len(given)])
                there = fixed | dict(zip(given, own.tolist(), strict=True))
                sizes[index] = _design_one(modes, np.array(targets), own_speed, there, _at(index))
            advance(1)
    return np.moveaxis(sizes, -1, 0)


def design(
    targets: Frequencies,
    *,
    a: ArrayLike | None = None,
    b: ArrayLike | None = None,
    length: ArrayLike | None = None,
    aspect: ArrayLike | None = None,
    **materials: Any,
) -> Cavity:
    """The cavity in which one to three modes have given frequencies.

    Every number may be an array, and the result is then a sweep. With two or three targets, each
    element takes a millisecond or two. It does not design a `Waveguide`.

    Parameters
    ----------
    targets : mapping, or sequence of pairs
        From labels to frequencies in Hz.
    a, b, length : array_like, optional
        The dimensions that are fixed, in metres. Leave one free for each target.
    aspect : array_like, optional
        Fixes b / a, from 1e-4 to 1.
    **materials
        The keywords of `Cavity`.

    Returns
    -------
    Cavity
        If several fit, the roundest with a >= b, or failing that the roundest with b > a.

    Raises
    ------
    ValueError
        If no cavity fits, at any element. The message says why.

    Examples
    --------
    >>> import ellipcav as ec
    >>> found = ec.design({"eTE111": 9.5e9, "eTM010": 14e9}, length=28e-3)
    >>> round(found.a * 1e3, 3), round(found.b * 1e3, 3)
    (11.362, 6.703)
    >>> (ec.design({"eTE111": 9.5e9}, a=10.5e-3, aspect=[0.3, 0.6, 1.0]).length * 1e3).round(3)
    array([36.217, 35.157, 33.31 ])
    """
    pairs = labelled_pairs("targets", targets)
    given = {"a": a, "b": b, "length": length, "aspect": aspect}
    named_axes = check_pairing(
        {f"the frequency of {mode}": f for mode, f in pairs} | given | materials
    )
    filling = Cavity(1.0, 1.0, 1.0, **materials)
    fixed = {
        name: None if size is None else checked_value(name, size)
        for name, size in (("a", a), ("b", b), ("length", length))
    }
    free = [name for name, size in fixed.items() if size is None]
    if aspect is not None:
        if a is not None and b is not None:
            raise ValueError(f"aspect = {aspect} cannot be given with both a and b")
        free.remove("b" if b is None else "a")
    fixed["aspect"] = None if aspect is None else _checked_aspect(aspect)
    hertz = [target_array(mode, value) for mode, value in pairs]
    shape = broadcast_shape(
        **fixed, materials=filling, **{f"target {i + 1}": f for i, f in enumerate(hertz)}
    )
    is_round = bool(np.all(_ratio(fixed) == 1))
    modes = [as_mode(label, is_round) for label, _ in pairs]
    check_determined(modes, free, tied=aspect is not None)

    if len(modes) == 1:
        cavity = _design_family(modes[0], hertz[0].astype(float), fixed, filling, materials)
    else:
        sizes = _design_each(modes, hertz, filling.wave_speed, fixed, shape)
        cavity = Cavity(*map(unwrap, sizes), **materials)
    body_of(cavity).named_axes = named_axes
    return cavity
