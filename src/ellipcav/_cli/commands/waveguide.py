"""The `waveguide` command: cut-offs, and how each mode propagates."""

import math
from functools import partial
from typing import Any

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array
from ..._input.labels import as_mode
from ..._messages.notices import warn
from ..options import MAX_ROWS, Span, materials_of, semi_axes
from ..writing.report import Column, Report
from . import pictures
from .tables import FREQUENCY, MODE, band_of

_DECIBELS_PER_NEPER = 20 / math.log(10)
# The search for a mode's peak E takes longer the higher the mode is.
_MOST_POWERS = 200
_WAVE = [
    Column("beta", "rad/m", ".6g"),
    Column("guide wavelength", "m", ".6g"),
    Column("Re Z", "ohm", ".6g"),
    Column("Im Z", "ohm", ".6g"),
    Column("attenuation", "Np/m", ".6g"),
    Column("attenuation", "dB/m", ".6g"),
    Column("group delay", "s/m", ".6g"),
    Column("power limit", "W", ".6g"),
]


def _frequencies(values: dict[str, Any]) -> Array | None:
    given = values["frequency"]
    if not isinstance(given, Span):
        return None if given is None else np.array([given])
    if values["points"] < 2:
        raise ValueError(f"--points {values['points']} must be at least 2")
    return np.linspace(given.first, given.last, values["points"])


def _wave(guide: ec.Waveguide, mode: ec.Mode, hertz: Array, breakdown: float | None) -> list[Array]:
    gamma, impedance = guide.propagation_constant(mode, hertz), guide.wave_impedance(mode, hertz)
    with np.errstate(divide="ignore"):
        delay = 1 / guide.group_velocity(mode, hertz)
    unknown = np.where(np.isfinite(delay), np.nan, 0)
    return [
        gamma.imag,
        guide.guide_wavelength(mode, hertz),
        impedance.real,
        impedance.imag,
        gamma.real,
        gamma.real * _DECIBELS_PER_NEPER,
        delay,
        unknown if breakdown is None else guide.power_limit(mode, hertz, breakdown),
    ]


def waveguide(values: dict[str, Any]) -> Report:
    """List a waveguide's cut-offs and, at --frequency, how each mode propagates.

    Name the modes, or else get all in a band.
    """
    guide, hertz = ec.Waveguide(*semi_axes(values), **materials_of(values)), _frequencies(values)
    if not values["modes"]:
        found = guide.spectrum(**band_of(values))
        modes, cutoffs = found.modes, found.frequency
    elif any(values[name] is not None for name in ("f_min", "f_max", "count")):
        raise ValueError("give either modes, or a band by --f-min, --f-max and --count")
    else:
        modes = [as_mode(mode, guide.a == guide.b) for mode in values["modes"]]
        cutoffs = guide.cutoff_frequency(modes)
    points, is_range = 1 if hertz is None else hertz.size, isinstance(values["frequency"], Span)
    if len(modes) * points > MAX_ROWS:
        raise ValueError(f"the modes and --points make over {MAX_ROWS:,} rows")
    columns = [MODE, FREQUENCY._replace(name="cut-off"), *[FREQUENCY] * is_range]
    if hertz is not None:
        # A mistake should come before any output.
        _wave(guide, modes[0] if modes else as_mode("eTE11"), hertz[[0, -1]], values["breakdown"])
        columns += _WAVE
        if np.any(cutoffs[_MOST_POWERS:] < hertz.max()):
            warn(f"the power limit is given for the first {_MOST_POWERS} modes only")

    def rows(span: slice) -> list[Any]:
        index, point = np.divmod(np.arange(span.start, span.stop), points)
        listed = [[modes[i].label for i in index], cutoffs[index]]
        if hertz is None:
            return listed
        parts = np.split(hertz[point], np.flatnonzero(np.diff(index)) + 1)
        waves = [
            _wave(guide, modes[i], part, values["breakdown"] if i < _MOST_POWERS else None)
            for i, part in enumerate(parts, index[0])
        ]
        return [*listed, *[hertz[point]] * is_range, *np.hstack(waves)]

    summary = {}
    if values["single_mode_band"]:
        ends = (Column(f"single-mode band {end}", "Hz", ".9f") for end in ("from", "to"))
        summary = dict(zip(ends, guide.single_mode_band(), strict=True))
    span = values["frequency"] if is_range else None
    draw = partial(pictures.attenuation, guide, modes, cutoffs, span)
    if values["field"]:
        if len(modes) != 1 or points != 1 or hertz is None:
            raise ValueError("--field draws one mode at one --frequency")
        draw = partial(pictures.guide_section, guide, modes[0], hertz[0], values["field"])
    return Report(columns, len(modes) * points, rows, summary, draw if modes else None)
