"""The `fields` command: one point, a sample, or a grid that fills the cavity."""

import math
from functools import partial
from typing import Any, BinaryIO

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array
from ..._input.labels import as_mode
from ..._messages.progress import track
from ..._messages.text import length_unit
from ..options import MAX_ROWS, cavity_of
from ..writing.report import CHUNK_ROWS, Column, Report
from . import pictures

_VTK_GRID = (41, 41, 41)
_COLUMNS = [
    *(Column(axis, "m", ".6g") for axis in "xyz"),
    *(Column(f"E{axis}", "V/m", ".6g") for axis in "xyz"),
    *(Column(f"Im H{axis}", "A/m", ".6g") for axis in "xyz"),
]


def _grid_points(cavity: ec.Cavity, counts: tuple[int, ...], span: slice) -> Array:
    """Rows of x, y and z, with x changing fastest. A square is bent to fit the wall exactly."""
    indices = np.unravel_index(np.arange(span.start, span.stop), counts, order="F")
    s, t, w = (
        (2 * index - (count - 1)) / max(count - 1, 1)
        for index, count in zip(indices, counts, strict=True)
    )
    x, y = cavity.a * s * np.sqrt(1 - t * t / 2), cavity.b * t * np.sqrt(1 - s * s / 2)
    return np.column_stack([x, y, cavity.length * (w + 1) / 2])


def _amplitudes(cavity: ec.Cavity, mode: ec.Mode, points: Array) -> tuple[Array, Array, Array]:
    electric, magnetic = cavity.fields(mode, *points.T)
    return points, electric.real, magnetic.imag


def _write_vtk(cavity: ec.Cavity, mode: ec.Mode, counts: tuple[int, ...], out: BinaryIO) -> None:
    """A structured grid in VTK's legacy format, whose binary numbers are big-endian."""
    total = math.prod(counts)
    headers = (
        f"# vtk DataFile Version 3.0\n{mode} for 1 J stored: m, E in V/m, Im H in A/m\nBINARY\n"
        f"DATASET STRUCTURED_GRID\nDIMENSIONS {' '.join(map(str, counts))}\n"
        f"POINTS {total} double\n",
        f"POINT_DATA {total}\nVECTORS E double\n",
        # VTK's readers load only the first VECTORS unless told otherwise, but every FIELD array.
        f"FIELD FieldData 1\nH 3 {total} double\n",
    )
    with track("values", 3 * total) as advance:
        for part, header in enumerate(headers):
            out.write(header.encode())
            for start in range(0, total, CHUNK_ROWS):
                points = _grid_points(cavity, counts, slice(start, min(start + CHUNK_ROWS, total)))
                values = _amplitudes(cavity, mode, points)[part] if part else points
                out.write(values.astype(">f8").tobytes())
                advance(len(points))
            out.write(b"\n")


def _sample_summary(cavity: ec.Cavity, mode: ec.Mode, sample: ec.Sample) -> dict[Column, float]:
    summary = {}
    for name, over in zip("EH", cavity.sample_fields(mode, sample), strict=True):
        summary[Column(f"{name} homogeneity", "", ".6f")] = over.homogeneity
        summary[Column(f"{name} filling factor", "", ".6g")] = over.filling_factor
        for axis, part in zip("xyz", over.direction, strict=True):
            summary[Column(f"{name} direction {axis}", "", "z.4f")] = part
    return summary


def _why_outside(cavity: ec.Cavity, x: float, y: float, z: float) -> str:
    unit, size = length_unit(cavity.major)
    causes = []
    if math.hypot(x / cavity.a, y / cavity.b) > 1:
        causes.append(
            f"x = {x / size:g} {unit}, y = {y / size:g} {unit} lies beyond the side wall, whose "
            f"semi-axes are {cavity.a / size:g} and {cavity.b / size:g} {unit}"
        )
    if not 0 <= z <= cavity.length:
        causes.append(
            f"z = {z / size:g} {unit} lies beyond the end plates, at z = 0 and "
            f"{cavity.length / size:g} {unit}"
        )
    return f"--at is outside the cavity: {', and '.join(causes)}"


def fields(values: dict[str, Any]) -> Report:
    """Give a mode's E and H for 1 J stored, at a point or on a grid.

    E is real and H imaginary. An output file that ends in .vtk opens in ParaView.
    """
    cavity = cavity_of(values)
    mode = as_mode(values["mode"], cavity.a == cavity.b)
    point = values["at"] or (0.0, 0.0, cavity.length / 2)
    at_point = _amplitudes(cavity, mode, np.array([point]))
    if np.isnan(at_point[1]).any():
        raise ValueError(_why_outside(cavity, *point))
    counts = tuple(values["grid"] or (_VTK_GRID if values["format"] == "vtk" else ()))
    if not 1 <= math.prod(counts) <= MAX_ROWS:
        raise ValueError(
            f"--grid makes {math.prod(counts):,} points, but must make 1 to {MAX_ROWS:,}"
        )
    sample = ec.Sample(values["sample"], point, values["shape"]) if values["sample"] else None

    def rows(span: slice) -> list[Array]:
        parts = (
            _amplitudes(cavity, mode, _grid_points(cavity, counts, span)) if counts else at_point
        )
        return list(np.hstack(parts).T)

    return Report(
        _COLUMNS,
        math.prod(counts),
        rows,
        summary=_sample_summary(cavity, mode, sample) if sample else {},
        draw=partial(
            pictures.cross_sections, cavity, mode, values["field"] or "EH", point[2], sample
        ),
        write_vtk=partial(_write_vtk, cavity, mode, counts),
    )
