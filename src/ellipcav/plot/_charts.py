"""Frequency and Q against the shape of the cross-section."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from matplotlib.axes import Axes

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, choice, real_array
from .._input.domain import check_aspect, check_u0
from .._input.labels import Mode, as_mode, lacks_parity
from .._messages.notices import warn
from .._messages.text import format_frequency, frequency_unit
from ._axes import axes_or_new
from ._curves import draw_curves

Modes = str | Mode | Iterable[str | Mode] | None

_POINTS = 400
_LOWEST_MODES = 8
_MOST_CURVES = 1000
_SPANS = {"u0": (0.05, 1.6), "aspect": (0.05, 1.0)}
_TITLES = {"u0": "$u_0$  (aspect $= \\tanh u_0$)", "aspect": "aspect (minor / major axis)"}


def _rising_pair(name: str, value: object, unit: str = "") -> Array:
    ends = real_array(name, value, unit)
    if ends.shape != (2,) or not (np.isfinite(ends).all() and ends[0] < ends[1]):
        raise ValueError(f"{name} = {value!r} must be two finite numbers, the lower first")
    return ends


def _sweep(cavity: Cavity, against: str, span: object) -> tuple[Array, Cavity]:
    """The horizontal axis, and the cavities along it."""
    ends = _rising_pair("span", _SPANS[against] if span is None else span)
    (check_u0 if against == "u0" else check_aspect)(ends)
    x = np.linspace(ends[0], ends[1], _POINTS)
    minor = cavity.major * (np.tanh(x) if against == "u0" else x)
    return x, cavity.replace(a=cavity.major, b=minor)


def _named(cavity: Cavity, modes: str | Mode | Iterable[str | Mode]) -> list[Mode]:
    """A circle's label without parity stands for both modes into which an ellipse splits it."""
    chosen = []
    for label in [modes] if isinstance(modes, str | Mode) else modes:
        chosen.append(mode := as_mode(label, cavity.a == cavity.b))
        if lacks_parity(label):
            chosen.append(Mode("o" + mode.family[1:], mode.n, mode.p, mode.m))
    if not chosen:
        raise ValueError("modes is empty; name at least one, or pass None for the lowest")
    return chosen


def _modes_in_window(sweep: Cavity, low: float, high: float) -> tuple[list[Mode], float]:
    """All that enter it, and its top, which is lowered if they are too many.

    Every frequency falls as the aspect rises, though never faster than 1 / aspect.
    """
    thinnest, roundest = (sweep.replace(b=b) for b in sweep.b[[0, -1]])
    found = roundest.spectrum(f_min=low * thinnest.b / roundest.b, f_max=high, count=50_000)
    modes = [mode for mode in found if not low or thinnest.frequency(mode) >= low]
    if len(modes) > _MOST_CURVES or len(found) == 50_000:
        high = roundest.frequency(modes[: _MOST_CURVES + 1][-1]) * (1 - 1e-12) if modes else 0
        if high <= low:
            raise ValueError(f"more than {_MOST_CURVES:,} modes cross the band; narrow the span")
        warn(f"the chart stops at {format_frequency(high)}, to hold at most {_MOST_CURVES:,} modes")
        modes = [mode for mode in modes[:_MOST_CURVES] if roundest.frequency(mode) <= high]
    return modes, high


def _finish(ax: Axes, cavity: Cavity, against: str, x: Array, title: str) -> Axes:
    ax.set(xlabel=_TITLES[against], ylabel=title)
    here = getattr(cavity, against)
    if x[0] < here < x[-1]:
        ax.axvline(here, color="0.3", linewidth=0.8, linestyle=":")
        ax.annotate(
            "this cavity",
            (here, 1),
            (0, 3),
            xycoords=("data", "axes fraction"),
            textcoords="offset points",
            ha="center",
            fontsize="small",
            color="0.3",
        )
    return ax


def mode_chart(
    cavity: Cavity,
    modes: Modes = None,
    *,
    against: str = "u0",
    span: tuple[float, float] | None = None,
    band: tuple[float, float] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """Frequency against the shape, with the cavity's major axis and length held fixed.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    modes : iterable of str or Mode, optional
        The default is every mode that enters the window, up to 1,000.
    against : {"u0", "aspect"}
        The horizontal axis.
    span : two floats, optional
        Its range.
    band : two floats, optional
        The range of frequency, in Hz. The default reaches just past the lowest eight modes.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ellipcav as ec
    >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
    >>> ax = ec.plot.mode_chart(cavity, against="aspect", band=(12e9, 16e9))
    >>> plt.show()
    """
    require_cavity("cavity", cavity, single_for="a chart")
    against = choice("against", against, *_SPANS)
    x, sweep = _sweep(cavity, against, span)
    low, high = (0.0, np.inf) if band is None else _rising_pair("band", band, "Hz").tolist()
    if modes is None:
        if band is None:
            ends = cavity, sweep.replace(b=sweep.b[-1])
            high = 1.02 * max(end.spectrum(count=_LOWEST_MODES).frequency[-1] for end in ends)
        chosen, high = _modes_in_window(sweep, low, high)
        if not chosen:
            raise ValueError(f"band = {band!r} holds no mode over this span; it is in Hz")
    else:
        chosen = _named(cavity, modes)
    curves = sweep.frequency(chosen)
    if high == np.inf:
        # Most frequencies diverge on a thin ellipse, which would flatten all that matters.
        own = cavity.frequency(chosen).max()
        high = min(1.25 * max(own, curves[:, -1].max()), 1.03 * curves.max())
    low = low or max(curves.min() - 0.05 * abs(high - curves.min()), 0)

    unit, size = frequency_unit(cavity.frequency("eTE111"))
    axes: Axes = axes_or_new(ax)
    axes.set_ylim(low / size, high / size)
    draw_curves(axes, x, chosen, list(curves / size))
    return _finish(axes, cavity, against, x, f"frequency ({unit})")


def quality_chart(
    cavity: Cavity,
    modes: Modes = None,
    *,
    against: str = "u0",
    span: tuple[float, float] | None = None,
    shape_factor: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """The unloaded Q against the shape, with the cavity's major axis and length held fixed.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    modes : iterable of str or Mode, optional
        The default is the cavity's lowest eight.
    against : {"u0", "aspect"}
        The horizontal axis.
    span : two floats, optional
        Its range.
    shape_factor : bool
        Whether to draw Q·δ/λ, which depends on neither the size nor the metal.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ellipcav as ec
    >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
    >>> ax = ec.plot.quality_chart(cavity, ["eTE111", "oTE111"])
    >>> plt.show()
    """
    require_cavity("cavity", cavity, single_for="a chart")
    is_perfect = cavity.conductivity == np.inf and cavity.end_plates is None
    if not shape_factor and is_perfect and not cavity.loss_tangent:
        raise ValueError("wall = inf makes every Q infinite; pass shape_factor=True to plot Q·δ/λ")
    against = choice("against", against, *_SPANS)
    x, sweep = _sweep(cavity, against, span)
    chosen = _named(cavity, cavity.spectrum(count=_LOWEST_MODES) if modes is None else modes)
    curves = sweep.losses(chosen).shape_factor if shape_factor else sweep.quality_factor(chosen)
    axes: Axes = axes_or_new(ax)
    draw_curves(axes, x, chosen, curves)
    return _finish(
        axes, cavity, against, x, r"$Q\,\delta/\lambda$" if shape_factor else "unloaded $Q$"
    )
