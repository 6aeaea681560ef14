"""A mode's E and H in a plane or in space."""

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Ellipse, Rectangle
from matplotlib.patheffects import withStroke

from .._devices.cavity import Cavity, require_cavity
from .._input.arrays import Array, check_range, real_number
from .._input.labels import Mode, as_mode, mode_indices
from .._messages.text import length_unit
from .._physics.tube import body_of
from .._samples.sample import Sample, sample_box
from ._axes import axes_or_new, choice, typeset

_STYLES = {"E": ("V/m", "Reds", "tab:red"), "H": ("A/m", "Blues", "tab:blue")}
_ARROWS_ALONG = 17


def _amplitudes(cavity: Cavity, mode: str | Mode, field: str, points: list[Any]) -> Array:
    electric, magnetic = cavity.fields(mode, *points)
    return electric.real if field == "E" else magnetic.imag


def _typical_amplitude(cavity: Cavity, mode: str | Mode, field: str) -> float:
    """The field's rms over the whole cavity, which a nodal plane's noise lies far below."""
    body = body_of(cavity)
    volume = math.pi * cavity.a * cavity.b * cavity.length
    return math.sqrt(2 / (volume * (body.permittivity if field == "E" else body.permeability)))


def _pixels(cavity: Cavity, mode: str | Mode, extent: float) -> int:
    """Enough to follow the wave along an axis of this extent."""
    return int(np.clip(12 * extent * cavity.frequency(mode) / cavity.wave_speed, 120, 800))


def _arrow_grid(lows: Array, highs: Array, stretch: bool) -> list[Array]:
    """Odd counts, so that one arrow stands at the centre, equally spaced on the page."""
    widths = highs - lows
    shares = np.ones(2) if stretch else widths / widths.max()
    counts = 2 * np.round(_ARROWS_ALONG * shares / 2 - 0.5).astype(int) + 1
    axes = [
        low + (np.arange(n) + 0.5) / n * w for low, w, n in zip(lows, widths, counts, strict=True)
    ]
    return list(np.meshgrid(*axes))


def _draw_shading(ax: Axes, x: Array, y: Array, strength: Array, field: str) -> None:
    peak = strength.max()
    power = int(np.clip(np.log10(peak) // 3, 0, 3))
    unit, colours, _ = _STYLES[field]
    # The scale runs past the peak, so that black arrows stay legible on the darkest part.
    shading = ax.pcolormesh(
        x,
        y,
        strength / 1e3**power,
        shading="gouraud",
        cmap=colours,
        rasterized=True,
        vmin=0,
        vmax=1.6 * peak / 1e3**power,
    )
    bar = ax.figure.colorbar(shading, cax=ax.inset_axes((1.03, 0, 0.04, 1)))
    bar.ax.set_ylim(0, peak / 1e3**power)
    bar.set_label(f"$|{field}|$ ({('', 'k', 'M', 'G')[power]}{unit}) for 1 J stored")


def _draw_arrows(ax: Axes, x: Array, y: Array, right: Array, up: Array, outward: Array) -> None:
    """The components are fractions of the peak. Where most is normal to the page, draw ⊙ or ⊗."""
    in_plane = np.hypot(right, up)
    arrows = (in_plane >= np.abs(outward)) & (in_plane > 0.08)
    if arrows.any():
        ax.quiver(
            x[arrows],
            y[arrows],
            right[arrows],
            up[arrows],
            pivot="middle",
            scale_units="width",
            scale=1.2 * x.shape[1],
            units="width",
            width=0.07 / x.shape[1],
        )
    for sign, marker in ((1, r"$\odot$"), (-1, r"$\otimes$")):
        shown = ~arrows & (sign * outward > 0.08)
        ax.scatter(
            x[shown], y[shown], 90 * np.abs(outward[shown]), "k", marker=marker, linewidths=0
        )


def _draw_sample(ax: Axes, centre: Array, half: Array, in_plane: bool) -> None:
    outline = Rectangle(
        tuple(centre - half),
        2 * half[0],
        2 * half[1],
        fill=False,
        edgecolor="yellow",
        zorder=3,
        linewidth=1.5,
        linestyle="-" if in_plane else ":",
        path_effects=[withStroke(linewidth=3, foreground="k")],
        label="sample" if in_plane else "sample, off this plane",
    )
    ax.add_patch(outline)
    ax.legend(
        handles=[outline],
        loc="upper right",
        bbox_to_anchor=(1, 0),
        borderaxespad=2.2,
        borderpad=0,
        frameon=False,
        fontsize="small",
        handlelength=0.8,
    )


def _draw_plane(
    cavity: Cavity,
    mode: str | Mode,
    field: str,
    sample: Sample | None,
    ax: Axes | None,
    normal: int,
    position: float,
    mesh: list[Array],
) -> Axes:
    """Draw the plane where coordinate `normal` has this position, on a mesh that fills it."""
    page = [axis for axis in range(3) if axis != normal]
    box = None if sample is None else sample_box(body_of(cavity), sample)
    unit, size = length_unit(cavity.major)
    lows, highs = (np.array([extreme(axis) for axis in mesh]) for extreme in (np.min, np.max))
    stretch = max(highs - lows) > 8 * min(highs - lows)

    def field_at(grid: list[Array]) -> Array:
        return _amplitudes(cavity, mode, field, [*grid[:normal], position, *grid[normal:]])

    strength = np.linalg.norm(field_at(mesh), axis=-1)
    axes: Axes = axes_or_new(ax)
    if strength.max() > 1e-9 * _typical_amplitude(cavity, mode, field):
        _draw_shading(axes, mesh[0] / size, mesh[1] / size, strength, field)
        grid = _arrow_grid(lows, highs, stretch)
        right, up, along_normal = np.moveaxis(field_at(grid) / strength.max(), -1, 0)[
            [*page, normal]
        ]
        # The page's axes make a right-handed frame with +x, -y or +z.
        _draw_arrows(axes, grid[0] / size, grid[1] / size, right, up, along_normal * (-1) ** normal)
    else:
        axes.text(
            0.5, 0.7, f"${field}$ vanishes in this plane", ha="center", transform=axes.transAxes
        )
    if box is not None:
        centre, half = box
        _draw_sample(
            axes,
            centre[page] / size,
            half[page] / size,
            abs(position - centre[normal]) <= half[normal],
        )
    limits = np.transpose([lows - 0.03 * (highs - lows), highs + 0.03 * (highs - lows)]) / size
    axes.set(
        xlim=limits[0],
        ylim=limits[1],
        xlabel=f"${'xyz'[page[0]]}$ ({unit})",
        ylabel=f"${'xyz'[page[1]]}$ ({unit})",
        title=f"{typeset(mode)}: ${field}$ at ${'xyz'[normal]}$ = {position / size:.4g} {unit}"
        + (", axes not to scale" if stretch else ""),
        aspect="auto" if stretch else "equal",
    )
    return axes


def _check_subject(cavity: Cavity, mode: str | Mode) -> Mode:
    require_cavity("cavity", cavity, single_for="a picture")
    mode = as_mode(mode, cavity.a == cavity.b)
    mode_indices(mode)
    return mode


def _position(name: str, value: float, low: float, high: float) -> float:
    position = real_number(name, value, "m")
    if math.isnan(position):
        raise ValueError(f"{name} = nan must be a number from {low:g} to {high:g}")
    check_range(name, np.asarray(position), low, high, "the plane must cut the cavity")
    return position


def cross_section(
    cavity: Cavity,
    mode: str | Mode,
    *,
    field: str = "E",
    z: float | None = None,
    sample: Sample | None = None,
    ax: Axes | None = None,
) -> Axes:
    """E or H across the cavity.

    Colour is the amplitude. Arrows lie in the plane; ⊙ points out of the page and ⊗ into it.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    mode : str or Mode
    field : {"E", "H"}
    z : float, optional
        The height in metres. The default is the sample's, or the cavity's middle.
    sample : Sample, optional
        To outline.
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
    >>> ax = ec.plot.cross_section(cavity, "eTE112", field="H")
    >>> plt.show()
    """
    mode = _check_subject(cavity, mode)
    field = choice("field", field, *_STYLES)
    if z is None:
        z = cavity.length / 2 if sample is None else sample_box(body_of(cavity), sample)[0][2]
    pixels = _pixels(cavity, mode, 2 * cavity.major)
    radius, angle = np.meshgrid(
        np.linspace(0, 1, pixels // 2), np.linspace(0, 2 * np.pi, 2 * pixels + 1)
    )
    mesh = [cavity.a * radius * np.cos(angle), cavity.b * radius * np.sin(angle)]
    ax = _draw_plane(cavity, mode, field, sample, ax, 2, _position("z", z, 0, cavity.length), mesh)
    size = length_unit(cavity.major)[1]
    ax.add_patch(
        Ellipse((0, 0), 2 * cavity.a / size, 2 * cavity.b / size, fill=False, linewidth=1.5)
    )
    return ax


def axial_cut(
    cavity: Cavity,
    mode: str | Mode,
    *,
    field: str = "E",
    plane: str = "xz",
    offset: float = 0.0,
    sample: Sample | None = None,
    ax: Axes | None = None,
) -> Axes:
    """E or H in a plane along the axis, drawn as in `cross_section`.

    Parameters
    ----------
    cavity : Cavity
        A single one.
    mode : str or Mode
    field : {"E", "H"}
    plane : {"xz", "yz"}
    offset : float
        The plane's distance from the axis, in metres.
    sample : Sample, optional
        To outline.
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
    >>> ax = ec.plot.axial_cut(cavity, "eTE112", plane="yz")
    >>> plt.show()
    """
    mode = _check_subject(cavity, mode)
    field = choice("field", field, *_STYLES)
    normal = 1 if choice("plane", plane, "xz", "yz") == "xz" else 0
    reach, semi_axis = (cavity.a, cavity.b)[normal], (cavity.b, cavity.a)[normal]
    offset = _position("offset", offset, -0.999 * reach, 0.999 * reach)
    half = semi_axis * math.sqrt(1 - (offset / reach) ** 2)
    mesh = np.meshgrid(
        np.linspace(-half, half, _pixels(cavity, mode, 2 * half)),
        np.linspace(0, cavity.length, _pixels(cavity, mode, cavity.length)),
    )
    ax = _draw_plane(cavity, mode, field, sample, ax, normal, offset, list(mesh))
    size = length_unit(cavity.major)[1]
    ax.add_patch(
        Rectangle(
            (-half / size, 0), 2 * half / size, cavity.length / size, fill=False, linewidth=1.5
        )
    )
    return ax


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
    mode = _check_subject(cavity, mode)
    if isinstance(ax, Axes) and ax.name != "3d":
        raise ValueError(
            f'ax has the projection {ax.name!r}, but this picture needs projection="3d"'
        )
    space = axes_or_new(ax, projection="3d")
    unit, size = length_unit(cavity.major)
    extents = np.array([2 * cavity.a, 2 * cavity.b, cavity.length])
    shown = np.maximum(extents / extents.max(), 0.25)
    levels = min(max(2 * mode_indices(mode).m, 4) + 1, 13)
    # Arrows stand on the two planes of symmetry alone: a full lattice hides its own pattern.
    cross = np.array([[0, -0.8, -0.4, 0.4, 0.8, 0, 0], [0, 0, 0, 0, 0, -0.7, 0.7]])
    if mode_indices(mode).n > 1:
        cross = np.hstack([cross, 0.55 * np.array([[1, 1, -1, -1], [1, -1, 1, -1]])])
    s, t = np.tile(cross if cavity.a >= cavity.b else cross[::-1], levels)
    points = [
        s * cavity.a,
        t * cavity.b,
        np.linspace(0, cavity.length, levels).repeat(cross.shape[1]),
    ]
    for field, (_, _, colour) in _STYLES.items():
        vectors = _amplitudes(cavity, mode, field, points)
        strength = np.linalg.norm(vectors, axis=-1)
        peak = max(strength.max(), 0.1 * _typical_amplitude(cavity, mode, field))
        strong = strength > 0.3 * peak
        arrows = vectors[strong] / peak * 0.17 * extents / shown / size
        tails = np.transpose(points)[strong] / size - arrows / 2
        space.quiver(*tails.T, *arrows.T, color=colour, linewidth=1.6, arrow_length_ratio=0.35)

    angle = np.linspace(0, 2 * np.pi, 121)
    x, y, top = (
        cavity.a * np.cos(angle) / size,
        cavity.b * np.sin(angle) / size,
        cavity.length / size,
    )
    for level in (0, top):
        space.plot(x, y, level, color="0.2", linewidth=1)
    for i in range(0, 120, 30):
        space.plot([x[i]] * 2, [y[i]] * 2, [0, top], color="0.6", linewidth=0.6)
    space.set_box_aspect(shown, zoom=0.92)
    space.locator_params(nbins=4)
    space.view_init(elev=20, azim=-58)
    space.grid(False)
    space.set(
        xlabel=f"$x$ ({unit})", ylabel=f"$y$ ({unit})", zlabel=f"$z$ ({unit})", title=typeset(mode)
    )
    handles = [Line2D([], [], color=style[2], label=f"${name}$") for name, style in _STYLES.items()]
    space.legend(handles=handles, loc="upper left")
    return space
