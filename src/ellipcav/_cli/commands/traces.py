"""The commands that start from an analyser's trace: peaks and identify."""

from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._messages.notices import warn
from ..options import cavity_of
from ..reading.grid import MAX_GRID_BYTES, Grid, grid_in
from ..reading.layout import ColumnNames
from ..reading.measurements import Source, is_sweep, measurements_in
from ..reading.spreadsheet import decode, is_touchstone, is_workbook, naming, read_bytes
from ..reading.traces import Trace, TraceOptions, frequency_column, table_trace, touchstone_trace
from ..writing.report import Column, Report, report_of
from . import pictures
from .tables import FREQUENCY, MODE

# No list of peaks is longer than this, whether or not it is evenly spaced.
_MOST_PEAKS = 500


def _is_touchstone(data: bytes, values: dict[str, Any]) -> bool:
    return not is_workbook(data, values["sheet"]) and is_touchstone(values["file"], decode(data))


def _read_trace(data: bytes, values: dict[str, Any], grid: Grid | None = None) -> Trace:
    """`grid` is the file's table, if that has been parsed already."""
    given = TraceOptions._make(values[name] for name in TraceOptions._fields)
    if grid is None and _is_touchstone(data, values):
        return touchstone_trace(data, given)
    return table_trace(grid or grid_in(data, given.file, values["sheet"]), given)


def _trace_if_any(data: bytes, values: dict[str, Any]) -> Trace | None:
    """None for a list of peaks."""
    if values["form"] or "," in (values["columns"] or "") or _is_touchstone(data, values):
        return _read_trace(data, values)
    grid = None
    try:
        grid = grid_in(data, values["file"], values["sheet"])
        is_trace = len(grid.rows) > _MOST_PEAKS or is_sweep(grid.numbers(frequency_column(grid)))
    except ValueError:
        is_trace = data.count(b"\n") > _MOST_PEAKS  # so that the right reader names the fault
    return _read_trace(data, values, grid) if is_trace else None


def _is_dip(found: ec.Resonance) -> bool:
    frequency, level = found.curve[0], np.abs(found.curve[1])
    return bool(np.interp(found.frequency, frequency, level) < min(level[0], level[-1]))


def _resonances(trace: Trace, values: dict[str, Any]) -> list[ec.Resonance]:
    name, given = values["file"], values["kind"]
    if trace.is_reflection and not given:
        warn(f"{name}: took the trace to be a reflection; --kind names another")
    kind = given or ("reflection" if trace.is_reflection else "transmission")
    found = ec.find_resonances(trace.frequency, trace.s, kind, values["through"])
    if not (given or trace.is_reflection) and found and all(map(_is_dip, found)):
        warn(f"{name}: took these dips to be a transmission; --kind names another")
    return found


def _figures(found: list[ec.Resonance], *names: str) -> dict[Column, list[float]]:
    columns = {
        "frequency": FREQUENCY,
        "frequency_error": Column("frequency error", "Hz", ".3g"),
        "loaded_q": Column("loaded Q", "", ".1f"),
        "loaded_q_error": Column("loaded Q error", "", ".3g"),
        "unloaded_q": Column("unloaded Q", "", ".1f"),
        "unloaded_q_error": Column("unloaded Q error", "", ".3g"),
    }
    return {columns[name]: [getattr(each, name) for each in found] for name in names or columns}


def peaks(values: dict[str, Any]) -> Report:
    """Find every resonance in a trace, with its Q.

    The file is Touchstone, or a table of frequencies with real and imaginary parts,
    with magnitudes and phases, or with magnitudes alone.
    """
    with naming(values["file"]):
        trace = _read_trace(read_bytes(values["file"], MAX_GRID_BYTES), values)
        found = _resonances(trace, values)
    draw = partial(pictures.trace, trace.frequency, trace.s, found, None)
    return report_of(_figures(found), draw=draw, nothing="no resonances")


def identify(values: dict[str, Any]) -> Report:
    """Label the peaks of a trace or a list, and size the cavity.

    Give the nominal cavity. The output is a file for `ellipcav fit`.
    """
    nominal, name = cavity_of(values), values["file"]
    with naming(name):
        data = read_bytes(name, MAX_GRID_BYTES)
        if (trace := _trace_if_any(data, values)) is not None:
            found = _resonances(trace, values)
            hertz = [each.frequency for each in found]
        else:
            columns = ColumnNames("none", values["columns"], "none")
            source = Source(name, values["sheet"], columns, values["unit"])
            hertz = [each.hertz for each in measurements_in(data, source, nominal)]
        if not hertz:
            raise ValueError("the trace holds no resonance")
    result = ec.identify(hertz, nominal, values["tolerance"], circular=values["circular"])
    table: dict[Column, Any] = {
        MODE: [label or "none" for label in result.labels],
        Column("measured", "Hz", ".9f"): hertz,
        Column("fitted", "Hz", ".6f"): np.array(hertz) * (1 + result.residuals),
        Column("relative residual", "", "+.2e"): result.residuals,
    }
    draw = partial(pictures.residuals, result.labels, result.residuals)
    if trace is not None:
        table |= _figures(found, "loaded_q", "unloaded_q")
        draw = partial(pictures.trace, trace.frequency, trace.s, found, result.labels)
    sizes = {
        Column(size, "m", ".7g"): getattr(result.cavity, size) for size in ("a", "b", "length")
    }
    return report_of(table, summary=sizes, draw=draw)
