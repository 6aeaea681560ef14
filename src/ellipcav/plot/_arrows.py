"""A mode's E and H as arrows in space."""

from __future__ import annotations

import itertools

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .._devices.cavity import Cavity
from .._input.arrays import Array
from .._input.labels import Mode
from .._messages.text import length_unit
from ._axes import axes_or_new, check_subject, typeset
from ._maps import amplitudes
from ._shading import STYLES

_MIRRORS = np.array(list(itertools.product((1, -1), repeat=3)))
# As shares of the picture's longest side: the longest arrow, and the least gap between two.
_ARROW, _GAP = 0.13, 0.15
# There is no arrow where the field is under this share of its peak, or past so many of them.
_WEAK, _MOST_ARROWS = 0.35, 20


def _places(cavity: Cavity, mode: Mode, field: str, shown: Array) -> tuple[Array, Array]:
    """Points in the cube [-1, 1]³ and the field there over its peak. The strongest come first, with
    their mirror images, and no arrow reaches through a wall."""
    half = np.array([cavity.a, cavity.b, cavity.length / 2])

    def at(points: Array) -> Array:
        return amplitudes(cavity, mode, field, list(((points + np.array([0, 0, 1])) * half).T))

    lattice = np.mgrid[0:1:13j, 0:1:13j, 0:1:25j].reshape(3, -1).T
    vectors = at(lattice)
    strength = np.nan_to_num(np.linalg.norm(vectors, axis=-1))
    tips = lattice + np.abs(vectors) / strength.max() * _ARROW / shown
    is_clear = (
        (np.hypot(*tips.T[:2]) <= 1) & (tips[:, 2] <= 1) & (strength > _WEAK * strength.max())
    )
    chosen = np.empty((0, 3))
    for point in lattice[is_clear][np.argsort(-strength[is_clear].round(3), kind="stable")]:
        images = np.unique(point * _MIRRORS + 0.0, axis=0)
        gaps = np.linalg.norm((np.vstack([chosen, images]) - point) * shown / 2, axis=1)
        if np.sum(gaps < _GAP) == 1 and len(chosen) + len(images) <= _MOST_ARROWS:
            chosen = np.vstack([chosen, images])
    return chosen, at(chosen) / strength.max()


def arrows_3d(cavity: Cavity, mode: str | Mode, *, ax: Axes | None = None) -> Axes:
    """E in red and H in blue, in space, each scaled to its own peak.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    mode : str or Mode
    ax : matplotlib.axes.Axes, optional
        With ``projection="3d"``. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ellipcav as ec
    >>> cavity = ec.Cavity(10.5e-3, 6.5e-3, 28e-3)
    >>> ax = ec.plot.arrows_3d(cavity, "eTE111")
    >>> plt.show()
    """
    mode = check_subject(cavity, mode)
    if isinstance(ax, Axes) and ax.name != "3d":
        raise ValueError(
            f'ax has the projection {ax.name!r}, but this picture needs projection="3d"'
        )
    space = axes_or_new(ax, projection="3d")
    unit, size = length_unit(cavity.major)
    half = np.array([cavity.a, cavity.b, cavity.length / 2]) / size
    shown = np.maximum(half / half.max(), 0.25)
    for field in "EH":
        points, vectors = _places(cavity, mode, field, shown)
        arrows = 2 * _ARROW * vectors * half / shown
        tails = (points + np.array([0, 0, 1])) * half - arrows / 2
        space.quiver(
            *tails.T, *arrows.T, color=STYLES[field].line, linewidth=1.5, arrow_length_ratio=0.3
        )

    angle = np.linspace(0, 2 * np.pi, 121)
    x, y, top = half[0] * np.cos(angle), half[1] * np.sin(angle), 2 * half[2]
    for level in (0, top):
        space.plot(x, y, level, color="0.2", linewidth=1)
    for i in range(0, 120, 30):
        space.plot([x[i]] * 2, [y[i]] * 2, [0, top], color="0.7", linewidth=0.6)
    space.set(xlim=(-half[0], half[0]), ylim=(-half[1], half[1]), zlim=(0, top))
    space.set_box_aspect(shown, zoom=0.88)
    space.set_proj_type("ortho")
    space.locator_params(nbins=3)
    space.view_init(elev=22, azim=-65)
    space.grid(False)
    for axis in (space.xaxis, space.yaxis, space.zaxis):
        axis.pane.set_visible(False)
    space.set(
        xlabel=f"$x$ ({unit})", ylabel=f"$y$ ({unit})", zlabel=f"$z$ ({unit})", title=typeset(mode)
    )
    handles = [Line2D([], [], color=STYLES[name].line, label=f"${name}$") for name in "EH"]
    space.legend(handles=handles, loc="upper left", frameon=False)
    return space
