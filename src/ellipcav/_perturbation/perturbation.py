"""The public calls for a sample: their arguments, and rows that have no answer."""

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
from .._input.labels import Mode
from .._input.named_axes import check_pairing
from .._messages.notices import warn
from .._messages.text import brief_fields
from .._samples.sample import Sample
from . import cautions
from .host import UNKNOWNS, Host
from .impedance import surface_impedance
from .inverse import explain, gain

# A perfect conductor is taken to have this many S/m.
_LARGEST = {"eps_r": 1e12, "mu_r": 1e12, "conductivity": 1e30}
_VACUUM = {"eps_r": 1.0, "mu_r": 1.0, "conductivity": 0.0}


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

    def __repr__(self) -> str:
        return brief_fields(self)


def _checked_material(name: str, value: ArrayLike) -> Complexes:
    array = complex_array(name, value, "S/m" if name == "conductivity" else "")
    if name == "conductivity":
        array = np.where(array == np.inf, _LARGEST[name], array)
    check_range(
        f"abs({name})", np.abs(array), 0.0 if name == "conductivity" else 1e-12, _LARGEST[name]
    )
    return array


def _checked_changes(**given: ArrayLike) -> dict[str, Values]:
    arrays = {name: real_array(name, value) for name, value in given.items()}
    broadcast_shape(**arrays)
    for name, values in arrays.items():
        check_range(name, values, -0.999, 10.0, "it is a pure number")
    return arrays


class _Rows:
    """Some arrays broadcast into the columns of one table, without the rows that have a NaN."""

    def __init__(self, **arrays: np.ndarray) -> None:
        self._shape = broadcast_shape(**arrays)
        table = np.empty((*self._shape, len(arrays)), complex)
        for column, array in enumerate(arrays.values()):
            table[..., column] = array
        self._is_known = ~np.isnan(table).any(axis=-1)
        self.table = table[self._is_known]

    def result(self, values: Complexes, failure: str = "") -> Complexes:
        """In the arrays' shape. One bad row must not cost a long run all the others."""
        if lost := int(np.sum(~np.isfinite(values))):
            if not self._shape:
                raise ValueError(failure)
            warn(f"{failure}, at {lost:,} of {self._is_known.size:,} elements, which are NaN")
        whole = np.full(self._shape, complex(np.nan, np.nan))
        whole[self._is_known] = np.where(np.isfinite(values), values, complex(np.nan, np.nan))
        return whole


def perturbation(body: Body, mode: str | Mode, sample: Sample, **given: ArrayLike) -> Perturbation:
    check_pairing(given)
    rows = _Rows(**{name: _checked_material(name, given[name]) for name in UNKNOWNS})
    host = Host(body, mode, sample, bool(np.any(rows.table[:, 1] != body.mu_r)))
    for name, values in zip(UNKNOWNS, rows.table.T, strict=True):
        if (gain(name, values) > 0).any():
            warn(f"{name} has gain; with exp(+iωt), a lossy eps_r or mu_r is written as 4 - 0.1j")
    with np.errstate(all="ignore"):
        outcome = host.outcome(host.susceptibilities(rows.table))
        cautions.check(host, outcome)
    change = rows.result(outcome.change, "the mode cannot be followed to so strong a sample")
    return Perturbation(unwrap(change.real + 0.0), unwrap(2 * change.imag + 0.0))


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
    others = {
        name: np.asarray(default)
        if (value := given[name]) is None
        else _checked_material(name, value)
        for name, default in _VACUUM.items()
    }
    rows = _Rows(**_checked_changes(**measured), **others)
    change, known = rows.table[:, 0] + 0.5j * rows.table[:, 1], rows.table[:, 2:]
    host = Host(body, mode, sample, unknown == "mu_r" or bool(np.any(known[:, 1] != body.mu_r)))
    found = change
    if change.size:
        with np.errstate(all="ignore"):
            found, outcome = explain(host, change, host.susceptibilities(known), unknown)
            cautions.check(host, outcome)
    return unwrap(rows.result(found, f"no {unknown} explains this shift and this change in 1/Q"))


def sample_impedance(body: Body, mode: str | Mode, sample: Sample, **given: ArrayLike) -> Values:
    check_pairing(given)
    rows = _Rows(**_checked_changes(**given))
    with np.errstate(all="ignore"):
        found = surface_impedance(Host(body, mode, sample, False), *rows.table.real.T)
    return unwrap(rows.result(found + 0j))
