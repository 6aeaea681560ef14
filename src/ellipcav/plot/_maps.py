"""A mode's E and H in a plane."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Ellipse, Patch, Rectangle
from matplotlib.patheffects import withStroke

from .._devices.cavity import Cavity
from .._devices.waveguide import Waveguide
from .._input.arrays import Array, check_range, choice, positive_number, real_number
from .._input.labels import Mode, as_mode
from .._messages.text import format_frequency, length_unit
from .._physics.tube import body_of, require_single
from .._samples.regions import Region, region_of
from .._samples.sample import Sample
from ._axes import axes_or_new, check_subject, typeset
from ._nodal_lines import nodal_lines_of
from ._shading import (
    arrow_grid,
    draw_arrows,
    draw_shading,
    ellipse_mesh,
    page_extent,
    pixel_count,
)


def amplitudes(cavity: Cavity, mode: str | Mode, field: str, points: list[Any]) -> Array:
    electric, magnetic = cavity.fields(mode, *points)
    return electric.real if field == "E" else magnetic.imag


def typical_amplitude(cavity: Cavity, mode: str | Mode, field: str) -> float:
    """The field's rms over the whole cavity, which a nodal plane's noise lies far below."""
    body = body_of(cavity)
    volume = math.pi * cavity.a * cavity.b * cavity.length
    return math.sqrt(2 / (volume * (body.permittivity if field == "E" else body.permeability)))


class _Subject(NamedTuple):
    """One field of one mode."""

    mode: Mode
    field: str
    at: Callable[[list[Any]], Array]
    """Its amplitudes at x, y and z."""
    typical: float
    wavelength: float
    major: float
    title: str
    scaled_to: str
    region: Region | None = None


def _in_cavity(cavity: Cavity, mode: str | Mode, field: str, sample: Sample | None) -> _Subject:
    mode, field = check_subject(cavity, mode), choice("field", field, "E", "H")
    return _Subject(
        mode,
        field,
        partial(amplitudes, cavity, mode, field),
        typical_amplitude(cavity, mode, field),
        cavity.wave_speed / cavity.frequency(mode),
        cavity.major,
        typeset(mode),
        "1 J stored",
        None if sample is None else region_of(body_of(cavity), sample),
    )


def _in_guide(guide: Waveguide, mode: str | Mode, field: str, frequency: float | None) -> _Subject:
    require_single(guide, "a picture")
    mode, field = as_mode(mode, guide.a == guide.b), choice("field", field, "E", "H")
    hertz = positive_number("frequency", frequency, "Hz")

    def at(points: list[Any]) -> Array:
        phasors = guide.fields(mode, hertz, *points[:2])["EH".index(field)]
        return phasors.real + phasors.imag

    wavelength = guide.wave_speed / guide.cutoff_frequency(mode)
    title = f"{typeset(mode)} at {format_frequency(hertz)}"
    return _Subject(mode, field, at, 0.0, wavelength, guide.major, title, "1 W")


def _sample_outline(region: Region, normal: int, position: float, size: float) -> Patch:
    """Its cut by the plane or, if the plane misses it, its outline. `size` is the axes' unit."""
    page = [axis for axis in range(3) if axis != normal]
    centre, half = region.centre[page] / size, region.half[page] / size
    offset = abs(position - region.centre[normal]) / region.half[normal]
    in_plane = offset <= 1
    if in_plane and region.shape == "ellipsoid":
        half *= math.sqrt(1 - offset**2)
    elif in_plane and region.shape == "cylinder" and normal != 2:
        half[0] *= math.sqrt(1 - offset**2)
    is_round = region.shape == "ellipsoid" or (region.shape == "cylinder" and normal == 2)
    return (Ellipse if is_round else Rectangle)(
        tuple(centre if is_round else centre - half),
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


def _draw_overlays(ax: Axes, overlays: list[Artist]) -> None:
    for overlay in overlays:
        ax.add_artist(overlay)
    ax.legend(
        handles=overlays,
        loc="upper right",
        bbox_to_anchor=(1, 0),
        borderaxespad=2.2,
        borderpad=0,
        frameon=False,
        fontsize="small",
        handlelength=1.2,
    )


def _draw_plane(
    subject: _Subject,
    ax: Axes | None,
    normal: int,
    position: float,
    mesh: list[Array],
    nodal_lines: Artist | None = None,
) -> Axes:
    """Draw the plane where coordinate `normal` has this position, on a mesh that fills it."""
    page, field = [axis for axis in range(3) if axis != normal], subject.field
    unit, size = length_unit(subject.major)
    lows, highs, stretch = page_extent(mesh)

    def field_at(grid: list[Array]) -> Array:
        return subject.at([*grid[:normal], position, *grid[normal:]])

    strength = np.linalg.norm(field_at(mesh), axis=-1)
    axes: Axes = axes_or_new(ax)
    if strength.max() > 1e-9 * subject.typical:
        draw_shading(axes, mesh[0] / size, mesh[1] / size, strength, field, subject.scaled_to)
        grid = arrow_grid(lows, highs, stretch)
        right, up, along_normal = np.moveaxis(field_at(grid) / strength.max(), -1, 0)[
            [*page, normal]
        ]
        # The page's axes make a right-handed frame with +x, -y or +z.
        draw_arrows(axes, grid[0] / size, grid[1] / size, right, up, along_normal * (-1) ** normal)
    else:
        axes.text(
            0.5, 0.7, f"${field}$ vanishes in this plane", ha="center", transform=axes.transAxes
        )
    overlays = [] if nodal_lines is None else [nodal_lines]
    if subject.region is not None:
        overlays.append(_sample_outline(subject.region, normal, position, size))
    if overlays:
        _draw_overlays(axes, overlays)
    limits = np.transpose([lows - 0.03 * (highs - lows), highs + 0.03 * (highs - lows)]) / size
    axes.set(
        xlim=limits[0],
        ylim=limits[1],
        xlabel=f"${'xyz'[page[0]]}$ ({unit})",
        ylabel=f"${'xyz'[page[1]]}$ ({unit})",
        title=f"{subject.title}: ${field}$ at ${'xyz'[normal]}$ = {position / size:.4g} {unit}"
        + (", axes not to scale" if stretch else ""),
        aspect="auto" if stretch else "equal",
    )
    return axes


def _position(name: str, value: float, low: float, high: float) -> float:
    position = real_number(name, value, "m")
    if math.isnan(position):
        raise ValueError(f"{name} = nan must be a number from {low:g} to {high:g}")
    check_range(name, np.asarray(position), low, high, "the plane must cut the cavity")
    return position


def cross_section(
    cavity: Cavity | Waveguide,
    mode: str | Mode,
    *,
    field: str = "E",
    z: float | None = None,
    sample: Sample | None = None,
    frequency: float | None = None,
    nodal_lines: bool = False,
    ax: Axes | None = None,
) -> Axes:
    """E or H across a cavity or a guide.

    Colour is the amplitude. Arrows lie in the plane; ⊙ points out of the page and ⊗ into it. In a
    guide, those two show the field a quarter of a wavelength ahead.

    Parameters
    ----------
    cavity : Cavity or Waveguide
        A single one.
    mode : str or Mode
    field : {"E", "H"}
    z : float, optional
        The height in metres. The default is the sample's, or the cavity's middle.
    sample : Sample, optional
        To outline.
    frequency : float, optional
        In Hz. A guide needs it, and takes no `z` or `sample`.
    nodal_lines : bool
        Also draw the ellipses and hyperbolas on which the axial field vanishes: E_z of a TM
        mode, or H_z of a TE mode.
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
    >>> ax = ec.plot.cross_section(cavity, "eTM220", nodal_lines=True)
    >>> plt.show()
    """
    if isinstance(cavity, Waveguide):
        if z is not None or sample is not None:
            raise ValueError("z and sample are for a cavity, but this is a Waveguide")
        subject, height = _in_guide(cavity, mode, field, frequency), 0.0
    else:
        subject = _in_cavity(cavity, mode, field, sample)
        if frequency is not None:
            raise ValueError(
                f"frequency = {frequency!r} is for a guide; a cavity's mode has its own"
            )
        middle = cavity.length / 2 if subject.region is None else subject.region.centre[2]
        height = _position("z", middle if z is None else z, 0, cavity.length)
    mesh = ellipse_mesh(cavity.a, cavity.b, pixel_count(subject.wavelength, 2 * cavity.major))
    size = length_unit(cavity.major)[1]
    a, b = cavity.a / size, cavity.b / size
    lines = nodal_lines_of(subject.mode, a, b) if nodal_lines else None
    ax = _draw_plane(subject, ax, 2, height, mesh, lines)
    ax.add_patch(Ellipse((0, 0), 2 * a, 2 * b, fill=False, linewidth=1.5))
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
    subject = _in_cavity(cavity, mode, field, sample)
    normal = 1 if choice("plane", plane, "xz", "yz") == "xz" else 0
    reach, semi_axis = (cavity.a, cavity.b)[normal], (cavity.b, cavity.a)[normal]
    offset = _position("offset", offset, -0.999 * reach, 0.999 * reach)
    half = semi_axis * math.sqrt(1 - (offset / reach) ** 2)
    mesh = np.meshgrid(
        np.linspace(-half, half, pixel_count(subject.wavelength, 2 * half)),
        np.linspace(0, cavity.length, pixel_count(subject.wavelength, cavity.length)),
    )
    ax = _draw_plane(subject, ax, normal, offset, list(mesh))
    size = length_unit(cavity.major)[1]
    ax.add_patch(
        Rectangle(
            (-half / size, 0), 2 * half / size, cavity.length / size, fill=False, linewidth=1.5
        )
    )
    return ax
