"""A measured trace, with its fits and labels."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from .._input.arrays import Array, Complexes
from .._messages.text import frequency_unit
from .._traces.resonances import Resonance, checked_trace
from ._axes import axes_or_new, typeset

# Labels stand at least this share of the axis apart.
_LABEL_GAP = 0.022


def _decibels(s: Complexes) -> Array:
    return 20 * np.log10(np.where(s == 0, np.nan, np.abs(s)))


def _spread(places: Array, gap: float) -> Array:
    """Ascending places, pushed apart equally to the left and the right."""
    steps = gap * np.arange(places.size)
    rest = places - steps
    return steps + (np.maximum.accumulate(rest) + np.minimum.accumulate(rest[::-1])[::-1]) / 2


def trace(
    frequency: ArrayLike,
    s: ArrayLike,
    resonances: Sequence[Resonance] = (),
    *,
    labels: Sequence[str | None] | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A trace in decibels, with the fit of each resonance.

    Parameters
    ----------
    frequency, s : array_like
        As for `find_resonances`.
    resonances : list of Resonance
    labels : list of str or None, optional
        One for each resonance, as from `identify`. The default is each one's loaded Q.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import numpy as np, ellipcav as ec
    >>> f = np.linspace(9.99e9, 10.01e9, 401)
    >>> s = 0.5 / (1 + 2j * 5000 * (f / 1e10 - 1)) + 0.05j
    >>> ax = ec.plot.trace(f, s, ec.find_resonances(f, s))
    >>> plt.show()
    """
    hertz, values = checked_trace(frequency, s)
    if not all(isinstance(each, Resonance) for each in resonances):
        raise TypeError(f"resonances must be a list from find_resonances, not {resonances!r}")
    if labels is None:
        texts = [f"$Q_L$ = {each.loaded_q:,.0f}" for each in resonances]
    elif len(labels) == len(resonances):
        texts = [typeset(label) if label else "no mode" for label in labels]
    else:
        raise ValueError(f"labels has {len(labels)} entries for {len(resonances)} resonances")
    unit, size = frequency_unit(hertz[-1])
    axes: Axes = axes_or_new(ax)
    axes.plot(hertz / size, _decibels(values), color="0.6", linewidth=0.8, label="measured")
    axes.set_ylim(axes.get_ylim())
    ordered = sorted(zip(resonances, texts, strict=True), key=lambda pair: pair[0].frequency)
    centres = np.array([each.frequency for each, _ in ordered]) / size
    places = _spread(centres, min(_LABEL_GAP, 1 / (centres.size + 1)) * np.ptp(hertz) / size)
    for (each, text), centre, place in zip(ordered, centres, places, strict=True):
        name = "fitted" if centre == centres[0] else None
        axes.plot(each.curve[0] / size, _decibels(each.curve[1]), "C3", linewidth=1.2, label=name)
        axes.axvline(centre, color="C3", linewidth=0.5, linestyle=":")
        axes.annotate(
            text,
            (centre, 1),
            (place, 1.04),
            axes.get_xaxis_transform(),
            arrowprops={"arrowstyle": "-", "linewidth": 0.5, "shrinkB": 0, "relpos": (0.5, 0)},
            rotation=90,
            ha="center",
            va="bottom",
            fontsize="small",
        )
    axes.ticklabel_format(axis="x", useOffset=False)
    axes.set(xlabel=f"frequency ({unit})", ylabel="$|S|$ (dB)")
    axes.legend(loc="lower right")
    return axes
