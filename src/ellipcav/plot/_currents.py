"""The currents that a mode drives in the walls."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse

from .._devices.cavity import Cavity
from .._input.arrays import Array, choice
from .._input.labels import Mode
from .._messages.text import length_unit
from ._axes import axes_or_new, check_subject, typeset
from ._shading import arrow_grid, draw_arrows, draw_shading, ellipse_mesh, page_extent, pixel_count

# The current is K = n × H, where n points from the metal into the cavity. These give its
# components along the page's two axes, at places on the page.
Current = Callable[[Array, Array], tuple[Array, Array]]
_ARC_POINTS = 4097


def _on_end_plate(cavity: Cavity, mode: Mode) -> tuple[Current, list[Array]]:
    def current(x: Array, y: Array) -> tuple[Array, Array]:
        magnetic = cavity.fields(mode, x, y, 0.0)[1].imag
        return -magnetic[..., 1], magnetic[..., 0]

    return current, ellipse_mesh(
        cavity.a,
        cavity.b,
        pixel_count(cavity.wave_speed / cavity.frequency(mode), 2 * cavity.major),
    )


def _on_side_wall(cavity: Cavity, mode: Mode) -> tuple[Current, list[Array]]:
    angles = np.linspace(0, 2 * np.pi, _ARC_POINTS)
    chords = np.abs(np.diff(cavity.a * np.cos(angles) + 1j * cavity.b * np.sin(angles)))
    arcs = np.append(0, np.cumsum(chords))

    def current(arc: Array, z: Array) -> tuple[Array, Array]:
        angle = np.interp(arc, arcs, angles)
        cos, sin = np.cos(angle), np.sin(angle)
        magnetic = cavity.fields(mode, cavity.a * cos, cavity.b * sin, z)[1].imag
        around = cavity.b * cos * magnetic[..., 1] - cavity.a * sin * magnetic[..., 0]
        return magnetic[..., 2], -around / np.hypot(cavity.a * sin, cavity.b * cos)

    sides = (
        np.linspace(0, end, pixel_count(cavity.wave_speed / cavity.frequency(mode), end))
        for end in (arcs[-1], cavity.length)
    )
    return current, list(np.meshgrid(*sides))


def wall_currents(
    cavity: Cavity, mode: str | Mode, *, surface: str = "side", ax: Axes | None = None
) -> Axes:
    """The surface current on the unrolled side wall, or on the end plate at z = 0.

    A loop couples best where the current is strong, and a probe where its arrows start or end. A
    seam costs no Q where it runs along the arrows.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    mode : str or Mode
    surface : {"side", "end"}
        The side wall is seen from outside, and starts at x = a.
    ax : matplotlib.axes.Axes, optional
        Where to draw. The default is a new figure.

    Returns
    -------
    matplotlib.axes.Axes

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import ellipcav as ec
    >>> ax = ec.plot.wall_currents(ec.Cavity(10.5e-3, 6.5e-3, 28e-3), "eTE111")
    >>> plt.show()
    """
    mode = check_subject(cavity, mode)
    is_side = choice("surface", surface, "side", "end") == "side"
    current, mesh = (_on_side_wall if is_side else _on_end_plate)(cavity, mode)
    unit, size = length_unit(cavity.major)
    lows, highs, stretch = page_extent(mesh)
    strength, grid = np.hypot(*current(*mesh)), arrow_grid(lows, highs, stretch)
    right, up = np.array(current(*grid)) / strength.max()
    axes: Axes = axes_or_new(ax)
    draw_shading(axes, mesh[0] / size, mesh[1] / size, strength, "K")
    draw_arrows(axes, grid[0] / size, grid[1] / size, right, up, np.zeros_like(up))
    if is_side:
        ends = axes.secondary_xaxis("top")
        ends.set_ticks(np.linspace(0, highs[0] / size, 5), ["$+x$", "$+y$", "$-x$", "$-y$", "$+x$"])
        axes.set(xlabel=f"distance around the wall ({unit})", ylabel=f"$z$ ({unit})")
    else:
        axes.add_patch(Ellipse((0, 0), *(highs - lows) / size, fill=False, linewidth=1.5))
        axes.set(xlabel=f"$x$ ({unit})", ylabel=f"$y$ ({unit})")
    axes.set(
        title=f"{typeset(mode)}: current on the {'side wall' if is_side else 'plate at $z$ = 0'}"
        + (", axes not to scale" if stretch else ""),
        aspect="auto" if stretch else "equal",
    )
    return axes
