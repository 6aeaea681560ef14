"""The `sample` command: from a material to its shift, or back."""

from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array, check_range
from ..._input.labels import as_mode
from ..._perturbation.host import UNKNOWNS
from ..options import cavity_of
from ..reading.runs import Run, read_run
from ..writing.report import Column, Report, report_of
from . import pictures

_SHIFT, _LOSS = Column("relative shift", "", ".6e"), Column("inverse Q change", "", ".6e")
_CHANGES = ("shift", "inverse_q_change")
_RESONANCES = ("empty_frequency", "empty_q", "frequency", "q")


def _option(name: str) -> str:
    return "--" + name.replace("_", "-")


def _sample_of(values: dict[str, Any]) -> ec.Sample:
    if values["size"]:
        return ec.Sample(values["size"], values["at"], values["shape"] or "box")
    if values["shape"] or any((values["at"] or (0, 0))[:2]):
        raise ValueError("a sheet fills the cross-section, so it takes no --shape, and --at 0 0 Z")
    return ec.Sample.sheet(values["thickness"], values["at"] and values["at"][2])


def _measured_change(values: dict[str, Any]) -> tuple[Array, Array] | None:
    """The shift and the change in 1/Q, from whichever set of options gives them."""
    ways = [way for way in (_CHANGES, _RESONANCES) if any(values[n] is not None for n in way)]
    if not ways:
        return None
    if len(ways) > 1:
        raise ValueError("give either the shift and the change in 1/Q, or the frequencies and Qs")
    if lacking := [_option(name) for name in ways[0] if values[name] is None]:
        raise ValueError(f"the measurement lacks {' and '.join(lacking)}")
    if ways[0] is _CHANGES:
        return values["shift"], values["inverse_q_change"]
    for name in _RESONANCES:
        check_range(name.replace("_", " "), np.asarray(values[name]), 1.0, np.inf)
    empty_frequency, empty_q, frequency, q = (values[name] for name in _RESONANCES)
    return frequency / empty_frequency - 1, 1 / q - 1 / empty_q


def _material_columns(name: str, found: Any) -> dict[Column, Any]:
    unit = "S/m" if name == "conductivity" else ""
    columns = {
        Column(f"Re {name}", unit, ".6g"): np.real(found),
        Column(f"Im {name}", unit, ".6g"): np.imag(found),
    }
    if name == "eps_r":
        columns[Column("loss tangent", "", ".4g")] = -np.imag(found) / np.real(found)
    return columns


def sample(values: dict[str, Any]) -> Report:
    """Go from a sample's material to its shift, or from a measurement to the material.

    Give the material, or else a measurement: --shift and --inverse-q-change, or
    the frequency and Q with and without the sample. The columns of --file stand
    for the options of the same names, and any others are copied to the output.
    """
    cavity, specimen, run = cavity_of(values), _sample_of(values), Run({}, {})
    mode = as_mode(values["mode"], cavity.a == cavity.b)
    if values["file"]:
        run = read_run(values["file"], values["sheet"], values["unit"])
    if twice := [_option(name) for name in run.values if values.get(name) is not None]:
        raise ValueError(f"{twice[0]} is also a column of {values['file']}; give it once")
    values = values | run.values
    known = {name: given for name in UNKNOWNS if (given := values[f"sample_{name}"]) is not None}
    inputs: dict[Column, Any] = {}
    if change := _measured_change(values):
        unknown = values["solve_for"] or "eps_r"
        inputs = dict(zip((_SHIFT, _LOSS), change, strict=True))
        found = cavity.sample_material(mode, specimen, *change, unknown, **known)
        results = _material_columns(unknown, found)
    elif known and not values["solve_for"]:
        for name, given in known.items():
            inputs |= _material_columns(name, given)
        results = dict(
            zip((_SHIFT, _LOSS), cavity.perturbation(mode, specimen, **known), strict=True)
        )
    else:
        raise ValueError(
            "give a material, as in --sample-eps-r 9.4-0.05j, or a measurement, as in "
            "--shift -1e-3 --inverse-q-change 2e-6; --solve-for needs a measurement"
        )
    columns = inputs | results
    table = dict(
        zip(columns, np.broadcast_arrays(*map(np.atleast_1d, columns.values())), strict=True)
    )
    taken = {column.heading for column in table}
    copied = {Column(name): cells for name, cells in run.others.items() if name not in taken}
    height = (specimen.centre or (0, 0, cavity.length / 2))[2]
    draw = partial(pictures.cross_sections, cavity, mode, "EH", height, specimen)
    if values["file"]:
        column, across = next(p for p in (copied | table).items() if isinstance(p[1], np.ndarray))
        draw = partial(pictures.run, (column.heading, across), {key: table[key] for key in results})
    return report_of(copied | table, draw=draw)
