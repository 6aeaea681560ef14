"""The commands that start from an analyser's trace: peaks and identify."""

from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._messages import notices
from ..._traces.resonances import DEFAULT_KIND
from ..options import cavity_of
from ..reading.measurements import ColumnNames, is_sweep, measurements_in
from ..reading.networks import is_citi, is_touchstone
from ..reading.reader import read_table
from ..reading.source import Source, naming, read_contents, source_of
from ..reading.table import Table
from ..reading.traces import Trace, TraceOptions, read_traces, table_traces
from ..units import FREQUENCY as FREQUENCY_UNITS
from ..writing.report import Column, Report, copied_columns, report_of
from . import pictures
from .fit import fitted_sizes
from .tables import FREQUENCY, MODE

# No list of peaks is longer than this, whether or not it is evenly spaced.
_MOST_PEAKS = 500


def _options(values: dict[str, Any]) -> TraceOptions:
    return TraceOptions._make(values[name] for name in TraceOptions._fields)


def _resonances(trace: Trace, source: Source, values: dict[str, Any]) -> list[ec.Resonance]:
    """Each warning and error names the file and the sweep."""
    kind, sweep = values["kind"], "".join(f", {key} {value}" for key, value in trace.keys.items())
    if trace.is_reflection and not kind:
        kind = "reflection"
        source.tell("took the trace to be a reflection", "kind")
    told: list[str] = []
    listening = notices.listener.set(told.append)
    try:
        with naming(source.name + sweep):
            found = ec.find_resonances(
                trace.frequency, trace.s, kind or DEFAULT_KIND, values["through"]
            )
    finally:
        notices.listener.reset(listening)
    if not found and (sweep or (isinstance(values["file"], list) and values["file"][1:])):
        told.append("no resonances")
    for notice in told:
        notices.warn(f"{source.name}{sweep}: {notice.replace('set the kind', 'set --kind')}")
    return found


def _figures(found: list[ec.Resonance], *names: str) -> dict[Column, list[float]]:
    columns = {
        "frequency": FREQUENCY,
        "frequency_error": Column("frequency error", "Hz", ".3g"),
        "loaded_q": Column("loaded Q", "", ".1f"),
        "loaded_q_error": Column("loaded Q error", "", ".3g"),
        "unloaded_q": Column("unloaded Q", "", ".1f"),
        "unloaded_q_error": Column("unloaded Q error", "", ".3g"),
        "coupling_q": Column("coupling Q", "", ".1f"),
        "coupling_q_error": Column("coupling Q error", "", ".3g"),
    }
    return {columns[name]: [getattr(each, name) for each in found] for name in names or columns}


def peaks(values: dict[str, Any]) -> Report:
    """Find every resonance in one or more traces, with its Q.

    A file is Touchstone, a CITIfile, or a table of frequencies with real and
    imaginary parts, with magnitudes and phases, or with magnitudes alone. A table
    may hold several sweeps. With one resonance in each sweep, the output is a file
    for `ellipcav sample --file`.
    """
    found: list[ec.Resonance] = []
    keys: list[dict[str, Any]] = []
    sweeps = 0
    for name in values["file"]:
        source = source_of(name, values)
        with naming(name):
            traces = read_traces(read_contents(source), source, _options(values))
        for trace in traces:
            own = _resonances(trace, source, values)
            found, sweeps = found + own, sweeps + 1
            keys += [({"file": name} if values["file"][1:] else {}) | trace.keys] * len(own)
    figures = _figures(found)
    headings = dict.fromkeys(heading for each in keys for heading in each)
    copied = copied_columns(((h, [each.get(h, "") for each in keys]) for h in headings), figures)
    draw = partial(pictures.trace, trace.frequency, trace.s, found, None)
    if sweeps > 1:
        curves = _figures(found, "frequency", "loaded_q", "unloaded_q")
        draw = partial(pictures.run, copied, {key: np.array(each) for key, each in curves.items()})
    return report_of(copied | figures, draw=draw, nothing="no resonances")


def _trace_or_peaks(
    source: Source, values: dict[str, Any], nominal: ec.Cavity
) -> Trace | list[float]:
    contents, given = read_contents(source), _options(values)
    is_network = is_touchstone(contents, source.name) or is_citi(contents)
    if is_network or given.form or "," in (given.columns or ""):
        traces = read_traces(contents, source, given)
    else:
        table = read_table(contents, source, Table.count_numbers)
        if not _is_trace(table):
            names = ColumnNames("none", given.columns, "none")
            return [each.hertz for each in measurements_in(table, names, nominal, "--columns")]
        traces = table_traces(table, contents, given)
    if len(traces) > 1:
        raise ValueError(f"it holds {len(traces)} sweeps, but the peaks must come from one")
    return traces[0]


def _is_trace(table: Table) -> bool:
    if table.is_long or len(table.rows) > _MOST_PEAKS:
        return True
    try:
        return is_sweep(table.numbers(table.frequency_column(), units=FREQUENCY_UNITS.units)[:40])
    except ValueError:
        return False


def identify(values: dict[str, Any]) -> Report:
    """Label the peaks of a trace or a list, and size the cavity.

    Give the nominal cavity. The output is a file for `ellipcav fit`.
    """
    nominal, source = cavity_of(values), source_of(values["file"], values)
    with naming(source.name):
        trace = _trace_or_peaks(source, values, nominal)
    found = _resonances(trace, source, values) if isinstance(trace, Trace) else []
    hertz = [each.frequency for each in found] if isinstance(trace, Trace) else trace
    if not hertz:
        raise ValueError(f"{source.name}: the trace holds no resonance")
    flags = {name: values[name] for name in ("circular", "wall_shift")}
    result = ec.identify(hertz, nominal, values["tolerance"], **flags)
    table: dict[Column, Any] = {
        MODE: [label or "none" for label in result.labels],
        Column("measured", "Hz", ".9f"): hertz,
        Column("fitted", "Hz", ".6f"): np.array(hertz) * (1 + result.residuals),
        Column("relative residual", "", "+.2e"): result.residuals,
    }
    draw = partial(pictures.residuals, result.labels, result.residuals)
    if isinstance(trace, Trace):
        table |= _figures(found, "loaded_q", "unloaded_q")
        draw = partial(pictures.trace, trace.frequency, trace.s, found, result.labels)
    return report_of(table, summary=fitted_sizes(result), draw=draw)
