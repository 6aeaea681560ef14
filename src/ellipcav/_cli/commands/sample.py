"""The `sample` command: from a material to its shift, or back."""

from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array, check_range
from ..._input.labels import as_mode
from ..._messages.text import some_of
from ..._perturbation.host import UNKNOWNS
from ..._physics.walls import ohms_per_depth
from ..options import cavity_of
from ..reading.headings import named_column
from ..reading.runs import Run, read_run
from ..reading.source import source_of
from ..units import parse_number
from ..writing.report import Column, Report, copied_columns, report_of
from . import pictures

_SHIFT, _LOSS = Column("relative shift", "", ".6e"), Column("inverse Q change", "", ".6e")
_USUAL_Q = 1e4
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


def _reference_row(name: str | None, run: Run, count: int) -> int:
    """From a row's number, or from a column's value there, as in T=4.2."""
    heading, _, wanted = (name or "1").rpartition("=")
    if not heading:
        if not (wanted.isdecimal() and 0 < int(wanted) <= count):
            raise ValueError(
                f"--reference {name} must be a row's number from 1 to {count}, or a column and "
                "its value there, as in --reference temperature=4.2"
            )
        return int(wanted) - 1
    headings = [heading for heading, _ in run.others]
    if (column := named_column(headings, heading)) is None:
        listed = some_of(headings) or "none"
        raise ValueError(f"--reference {name} names none of the copied columns, which are {listed}")
    cells = run.others[column][1]
    rows = np.flatnonzero([cell == wanted.strip() for cell in cells])
    if not rows.size:
        with suppress(ValueError):
            rows = np.flatnonzero(pictures.as_numbers(cells) == parse_number(wanted))
    if rows.size != 1:
        raise ValueError(f"--reference {name} must match one row, but it matches {rows.size}")
    return int(rows[0])


def _impedance_columns(
    cavity: ec.Cavity, mode: ec.Mode, specimen: ec.Sample, values: dict[str, Any], run: Run
) -> tuple[dict[Column, Any], dict[Column, Any]]:
    """What was measured, and the surface impedance against the reference row."""
    if values["sample_conductivity"] is not None or values["sample_eps_r"] or values["sample_mu_r"]:
        raise ValueError("a surface impedance needs no material, so give no --sample- option")
    count = max((each.size for each in run.values.values()), default=1)
    row = _reference_row(values["reference"], run, count)
    if values["frequency"] is not None and values["empty_frequency"] is None:
        # Only the change of the shift counts, so any frequency close by will do.
        values = values | {"empty_frequency": np.broadcast_to(values["frequency"], count)[row]}
    if not (change := _measured_change(values)):
        raise ValueError(
            "--solve-for needs a measurement, as in --shift 4e-5 --inverse-q-change 2e-6"
        )
    shift = np.broadcast_to(change[0], count)
    if np.isnan(shift[row]):
        raise ValueError(
            f"the reference, row {row + 1}, has no shift; name another with --reference"
        )
    ohms = cavity.sample_impedance(mode, specimen, change[1], shift - shift[row])
    results = {Column("Rs", "ohm", ".5g"): ohms.real}
    if values["file"]:
        hertz = cavity.frequency(mode) if values["frequency"] is None else values["frequency"]
        results[Column("Xs change", "ohm", ".5g")] = ohms.imag
        results[Column("penetration depth change", "m", ".5g")] = ohms.imag / (
            2 * ohms_per_depth(hertz)
        )
    return {_SHIFT._replace(name="shift change"): shift - shift[row], _LOSS: change[1]}, results


def _material_columns(name: str, found: Any) -> dict[Column, Any]:
    unit = "S/m" if name == "conductivity" else ""
    columns = {
        Column(f"Re {name}", unit, ".6g"): np.real(found),
        Column(f"Im {name}", unit, ".6g"): np.imag(found),
    }
    if name == "eps_r":
        with np.errstate(divide="ignore", invalid="ignore"):
            columns[Column("loss tangent", "", ".4g")] = 0 - np.divide(
                np.imag(found), np.real(found)
            )
    return columns


def _known_material(values: dict[str, Any]) -> dict[str, Any]:
    """A column of losses goes with the real part, whether that is a column or an option."""
    known = {name: given for name in UNKNOWNS if (given := values[f"sample_{name}"]) is not None}
    losses = [("loss tangent", "eps_r"), *((f"im {name}", name) for name in UNKNOWNS)]
    for column, name in losses:
        if column in values and not (column == "loss tangent" and "im eps_r" in values):
            if name not in known or np.any(np.imag(known[name])):
                raise ValueError(
                    f"the file's column of the {column} needs a real {name}, from another column "
                    f"or from {_option('sample_' + name)}"
                )
            scale = -known[name] if column == "loss tangent" else 1
            known[name] = known[name] + 1j * scale * values[column]
    return known


def sample(values: dict[str, Any]) -> Report:
    """Go from a sample's material to its shift, or from a measurement to the material.

    Give the material, or else a measurement: --shift and --inverse-q-change, or
    the frequency and Q with and without the sample. The columns of --file stand
    for the options of the same names, and any others are copied to the output.

    --solve-for impedance gives a good conductor's Rs. For a file it also gives the
    changes of Xs and of the penetration depth, against the --reference row.
    """
    cavity, specimen, run = cavity_of(values), _sample_of(values), Run({}, [])
    mode = as_mode(values["mode"], cavity.a == cavity.b)
    if values["file"]:
        run = read_run(
            source_of(values["file"], values), cavity.frequency(mode), values["empty_q"] or _USUAL_Q
        )
    if twice := [_option(name) for name in run.values if values.get(name) is not None]:
        raise ValueError(f"{twice[0]} is also a column of {values['file']}; give it once")
    values = values | run.values
    known = _known_material(values)
    inputs: dict[Column, Any] = {}
    if values["solve_for"] == "impedance":
        inputs, results = _impedance_columns(cavity, mode, specimen, values, run)
    elif values["reference"]:
        raise ValueError("--reference is for --solve-for impedance")
    elif change := _measured_change(values):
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
    copied = copied_columns(run.others, table)
    height = (specimen.centre or (0, 0, cavity.length / 2))[2]
    draw = partial(pictures.cross_sections, cavity, mode, "EH", height, specimen)
    if values["file"]:
        draw = partial(pictures.run, copied | table, {key: table[key] for key in results})
    return report_of(copied | table, draw=draw)
