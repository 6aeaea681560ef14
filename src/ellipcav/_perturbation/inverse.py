"""From a measured change to the material that explains it."""

import math
from functools import lru_cache

import numpy as np

from .._input.arrays import Complexes, Values
from .._messages.notices import warn
from .cautions import index_of, past_resonance
from .host import UNKNOWNS, Host, Outcome
from .model import Model

# The search starts from a table over the passive half-plane, with these steps in χ.
_DECADES, _PHASES = 0.25, np.linspace(0, -np.pi, 7)
# The table ends at so many skin depths in a sheet or in any other sample, or at this permeability.
_SHEET_DEPTHS, _DEPTHS, _PERMEABILITY = 100.0, 1e5, 100.0
# Few materials have a permeability above this, or such a permittivity with a large loss.
_LARGE = 100.0
# A superconductor's χ is at least this far below 0.
_SUPERCONDUCTOR = 1e3


@lru_cache(maxsize=16)
def _table(model: Model, is_magnetic: bool, other: complex) -> tuple[Complexes, Complexes]:
    """Trials of one susceptibility, with the other one fixed, and their shifts."""
    depths = _SHEET_DEPTHS if model.kind == "sheet" else _DEPTHS
    largest = _PERMEABILITY if is_magnetic else max((depths / model.thickness) ** 2, 1e4)
    # No trial is -1, where every sample has a pole.
    trials = 10 ** np.arange(-1.9, math.log10(largest), _DECADES)[:, None] * np.exp(1j * _PHASES)
    rows = np.zeros((trials.size, 3), complex)
    rows[:, int(is_magnetic)], rows[:, int(not is_magnetic)] = trials.ravel(), other
    shifts = model.kernel.shifts(rows)
    # Past its own first resonance, any sample has further solutions without end.
    shifts[past_resonance(model, index_of(rows, shifts))] = np.nan
    return trials, shifts.reshape(trials.shape)


def gain(name: str, value: Complexes) -> Values:
    """The part of a value that would feed energy in, as a share of its size."""
    return (-value.real if name == "conductivity" else value.imag) / (np.abs(value) + 1e-300)


def _choose(name: str, solutions: Complexes, conduction: Complexes, is_resonant: Values) -> Values:
    """The rank of the most ordinary solution for each change. Warn if it is odd or has a rival."""
    is_odd, cost, phase = solutions.real < 0, np.abs(solutions), np.abs(np.angle(solutions))
    # A large permittivity is a dielectric's, with little loss, or a conductor's, with nothing else.
    is_rare = (solutions.real > _LARGE) & ((name == "mu_r") | ((phase > 0.1) & (phase < 1.5)))
    if name == "conductivity":
        # It is nearly real, or else a superconductor's. Any other is in truth a permittivity.
        is_odd = (phase > np.pi / 4) & (conduction.real > -_SUPERCONDUCTOR)
        is_rare, cost = np.zeros_like(is_odd), phase
    oddness = 4.0 * is_resonant + 2 * (gain(name, solutions) > 1e-9) + is_odd + 0.5 * is_rare
    oddness[np.isnan(solutions)] = np.inf
    ranks, rows = np.lexsort((cost, oddness), axis=0)[0], np.arange(solutions.shape[1])
    best, least = solutions[ranks, rows], oddness[ranks, rows]
    rivals = (oddness == least) & (np.abs(solutions - best) > 1e-3 * np.abs(best))
    if rivals.any():
        rank, row = np.argwhere(rivals)[0]
        warn(
            f"two materials explain the data: {name} = {best[row]:.6g} is returned, but "
            f"{solutions[rank, row]:.6g} does too; measure another mode to tell them apart"
        )
    if (is_active := least % 4 >= 2).any():
        warn(
            f"no passive material explains the data: {name} = {best[is_active][0]:.6g} has gain; "
            "check the sign of the change in 1/Q, and whether it is above the noise"
        )
    elif (least % 2 >= 1).any():
        flaw = "is mostly imaginary" if name == "conductivity" else "has a negative real part"
        warn(
            f"no ordinary material explains the data: {name} = {best[least % 2 >= 1][0]:.6g} "
            f"{flaw}; check the sample's size, and the sign of the shift"
        )
    return ranks


def explain(
    host: Host, change: Complexes, known: Complexes, name: str
) -> tuple[Complexes, Outcome]:
    """The unknown for each change, or NaN, and what that material does."""
    model, column = host.model, UNKNOWNS.index(name)
    is_magnetic, middle = name == "mu_r", known[len(known) // 2]
    table = _table(model, is_magnetic, middle[0] + middle[2] if is_magnetic else middle[1])
    values, shifts = model.kernel.materials(known, column, host.measurements(change), *table)
    rows = np.repeat(known[None], len(values), axis=0)
    rows[..., column] = values
    is_resonant = past_resonance(model, index_of(rows.reshape(-1, 3), shifts.ravel()))
    solutions = host.materials(values, column)
    best = (
        _choose(name, solutions, rows[..., 2], is_resonant.reshape(values.shape)),
        np.arange(change.size),
    )
    return solutions[best], host.outcome(rows[best], shifts[best])
