"""Curves whose names stand in the right margin, and follow them when the view changes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.lines import Line2D
from matplotlib.text import Annotation

from .._input.arrays import Array
from .._input.labels import Mode
from ._axes import typeset

# In points. Names shrink to the least size as they crowd, and past that only some are shown.
_FONT_SIZE, _LEAST_FONT_SIZE = 10.0, 6.5
_LINE_SPACING = 1.25
# From Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = {"eTE": "#0072B2", "oTE": "#009E73", "eTM": "#D55E00", "oTM": "#AA4499"}
# With more curves than this, they are thinner and a legend names the families.
_MANY = 30


def _thinned(anchors: dict[Annotation, Array], axis: int, gap: float) -> dict[Annotation, Array]:
    """Those that lie at least `gap` past the last one kept."""
    kept, last = {}, -np.inf
    for name in sorted(anchors, key=lambda name: anchors[name][axis]):
        if anchors[name][axis] >= last + gap:
            kept[name], last = anchors[name], anchors[name][axis]
    return kept


def _spread(heights: Array, gap: float) -> Array:
    """Heights as near to those given as can be, `gap` apart and within [0, 1]."""
    order = np.argsort(heights, kind="stable")
    steps = gap * np.arange(heights.size)
    lowered = heights[order] - steps
    # The mean of the tightest rising sequences above and below shares each overlap evenly.
    rising = (np.maximum.accumulate(lowered) + np.minimum.accumulate(lowered[::-1])[::-1]) / 2
    spread = np.empty(heights.size)
    spread[order] = np.clip(rising, 0.01, 0.99 - steps[-1]) + steps
    return spread


def _rightmost_in_view(points: Array) -> Array | None:
    """Of a line through points in fractions of the Axes, by clipping each segment to the view."""
    start, change = points[:-1], np.diff(points, axis=0)
    with np.errstate(divide="ignore", invalid="ignore"):
        ends = np.stack([-start / change, (1 - start) / change])
    # A segment that runs along an axis is inside all the way, or nowhere.
    inside = np.where((start >= 0) & (start <= 1), np.inf, -np.inf)
    enter = np.where(change == 0, -inside, ends.min(axis=0)).max(axis=1).clip(min=0)
    leave = np.where(change == 0, inside, ends.max(axis=0)).min(axis=1).clip(max=1)
    seen = enter <= leave
    if not seen.any():
        return None
    visible = np.vstack([start[seen] + at[seen, None] * change[seen] for at in (enter, leave)])
    return visible[np.argmax(visible[:, 0])]


class _Names(Artist):
    """Draws nothing itself, but places the names whenever the view changes or is drawn."""

    def __init__(self, ax: Axes, lines: list[Line2D], modes: Sequence[Mode]) -> None:
        super().__init__()
        self._ax, self._lines = ax, lines
        self._names = [self._name(line, mode) for line, mode in zip(lines, modes, strict=True)]
        self.set(zorder=-np.inf, in_layout=False)

    def _name(self, line: Line2D, mode: Mode) -> Annotation:
        colour = line.get_color()
        leader = {"arrowstyle": "-", "color": colour, "lw": 0.5, "relpos": (0, 0.5), "shrinkB": 0}
        return self._ax.annotate(
            typeset(mode),
            (0, 0),
            (0, 0),
            textcoords="axes fraction",
            va="center",
            color=colour,
            annotation_clip=False,
            arrowprops=leader,
        )

    def place(self, _: object = None) -> None:
        ax = self._ax
        ax.get_xlim()  # which settles any pending autoscaling
        to_fraction = ax.transData - ax.transAxes
        anchors = {}
        for line, name in zip(self._lines, self._names, strict=True):
            name.set_visible(False)
            anchor = _rightmost_in_view(to_fraction.transform(line.get_xydata()))
            if anchor is not None and line.get_visible():
                anchors[name] = anchor
        width, height = np.array([ax.bbox.width, ax.bbox.height]) * 72 / ax.figure.dpi
        # A curve that leaves through the top or the bottom is named there.
        at_side = {name: anchor for name, anchor in anchors.items() if anchor[0] > 1 - 1e-9}
        size = min(_FONT_SIZE, 0.97 * height / (_LINE_SPACING * max(len(at_side), 1)))
        is_crowded, size = size < _LEAST_FONT_SIZE, max(size, _LEAST_FONT_SIZE)
        shown = (
            _thinned(at_side, 1, _LINE_SPACING * size / height / 0.95) if is_crowded else at_side
        )
        for is_low in (False, True):
            there = {
                n: at for n, at in anchors.items() if n not in at_side and (at[1] < 0.5) == is_low
            }
            shown = shown | _thinned(there, 0, size / width)
        anchors, at_side = shown, {name: shown[name] for name in shown if name in at_side}
        for name, anchor in anchors.items():
            name.xy = tuple(to_fraction.inverted().transform(anchor))
            name.set(visible=True, fontsize=size)
            if name not in at_side:
                inward = 1 if anchor[1] < 0.5 else -1
                name.set(ha="center", va="bottom" if inward > 0 else "top", rotation=90)
                name.xyann = anchor[0], anchor[1] + 0.02 * inward
        if at_side:
            gap = min(0.055, 0.97 / len(at_side), 1.5 * size / height)
            wanted = np.array([anchor[1] for anchor in at_side.values()])
            for name, level in zip(at_side, _spread(wanted, gap), strict=True):
                name.set(ha="left", va="center", rotation=0)
                name.xyann = min(1.03 + 0.002 * len(at_side), 1.08), level  # room for the leaders

    def draw(self, renderer: RendererBase) -> None:
        self.place()


def draw_curves(ax: Axes, x: Array, modes: Sequence[Mode], curves: Sequence[Array]) -> None:
    """Each family has its colour, and odd ones are dashed."""
    is_many, lines = len(modes) > _MANY, list[Line2D]()
    first_of: dict[str, Line2D] = {}
    for mode, curve in zip(modes, curves, strict=True):
        style = "--" if mode.family[0] == "o" else "-"
        lines += ax.plot(
            x,
            curve,
            style,
            color=COLOURS[mode.family],
            label=mode.label,
            linewidth=0.8 if is_many else 1.5,
        )
        first_of.setdefault(mode.family, lines[-1])
    if is_many:
        ax.legend(
            first_of.values(), first_of, loc="lower left", ncols=2, fontsize="small", framealpha=1
        )
    ax.set_xlim(x.min(), x.max())
    ax.grid(alpha=0.25)
    names = _Names(ax, lines, modes)
    ax.add_artist(names)
    names.place()
    ax.callbacks.connect("xlim_changed", names.place)
    ax.callbacks.connect("ylim_changed", names.place)
