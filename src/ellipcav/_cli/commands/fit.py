"""The `fit` command: a cavity from labelled peaks, or the candidates for unlabelled ones."""

import math
from functools import partial
from typing import Any

import ellipcav as ec

from ..._messages.notices import warn
from ..options import Uncertainty, cavity_of
from ..reading.measurements import ColumnNames, Measurement, read_measurements, stated_uncertainties
from ..reading.source import Source, source_of
from ..writing.report import Column, Report, report_of
from . import pictures
from .tables import FREQUENCY, MODE


def _candidates(peaks: list[float], nominal: ec.Cavity, tolerance: float) -> Report:
    nothing = [ec.Candidate("none", math.nan, math.nan)]
    found = zip(peaks, ec.candidate_modes(peaks, nominal, tolerance=tolerance), strict=True)
    rows = [(peak, *candidate) for peak, candidates in found for candidate in candidates or nothing]
    columns = Column("peak", "Hz"), MODE, FREQUENCY, Column("relative offset", "", "+.2e")
    return report_of(dict(zip(columns, zip(*rows, strict=True), strict=True)))


def _uncertainties(
    found: list[Measurement], given: Uncertainty | None, source: Source
) -> list[float] | None:
    if given is None:
        return stated_uncertainties(found, source)
    if any(each.uncertainty for each in found):
        warn(f"--uncertainty takes the place of the uncertainties in {source.name}")
    return [given.size / each.hertz if given.in_hertz else given.size for each in found]


def fitted_sizes(result: ec.Fit | ec.Identification) -> dict[Column, float]:
    summary = {}
    for name, error in result.standard_errors.items():
        unit = "" if name == "eps_r" else "m"
        summary[Column(name, unit, ".7g")] = getattr(result.cavity, name)
        summary[Column(f"{name} standard error", unit, ".3g")] = error
    return summary


def fit(values: dict[str, Any]) -> Report:
    """Fit a cavity to measured frequencies, starting from the nominal one.

    The file is CSV, text or a workbook, with a column of mode labels and one of
    frequencies. Without labels, this lists each peak's candidates; keep one row
    for each peak, and that list is a file to fit.
    """
    nominal = cavity_of(values)
    if values["circular"] and nominal.a != nominal.b:
        radius = (nominal.a + nominal.b) / 2
        warn(f"--circular starts from a = b = {radius * 1e3:g} mm, the mean of the two")
        nominal = nominal.replace(a=radius, b=radius)
    columns = ColumnNames._make(values[f"{name}_column"] for name in ColumnNames._fields)
    source = source_of(values["file"], values)
    found = read_measurements(source, columns, nominal)
    hertz = [each.hertz for each in found]
    if not found[0].label:
        return _candidates(hertz, nominal, values["tolerance"])
    result = ec.fit(
        [(each.label, each.hertz) for each in found],
        nominal,
        vary=values["vary"].lower().replace("-", "_").replace(",", " ").split(),
        uncertainty=_uncertainties(found, values["uncertainty"], source),
        circular=values["circular"],
        wall_shift=values["wall_shift"],
    )
    summary = fitted_sizes(result)
    summary[Column("rms relative residual", "", ".3g")] = result.rms
    table = {
        MODE: result.labels,
        Column("measured", "Hz", ".6f"): hertz,
        Column("fitted", "Hz", ".6f"): hertz * (1 + result.residuals),
        Column("relative residual", "", "+.2e"): result.residuals,
    }
    return report_of(
        table, summary=summary, draw=partial(pictures.residuals, result.labels, result.residuals)
    )
