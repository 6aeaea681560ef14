"""A vector field on a flat page: colour for its size, and arrows for its direction."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from .._input.arrays import Array


class Style(NamedTuple):
    unit: str
    colours: str
    line: str


STYLES = {
    "E": Style("V/m", "Reds", "tab:red"),
    "H": Style("A/m", "Blues", "tab:blue"),
    "K": Style("A/m", "Greens", "tab:green"),
}
_ARROWS_ALONG = 17


def ellipse_mesh(a: float, b: float, pixels: int) -> list[Array]:
    radius, angle = np.meshgrid(
        np.linspace(0, 1, pixels // 2), np.linspace(0, 2 * np.pi, 2 * pixels + 1)
    )
    return [a * radius * np.cos(angle), b * radius * np.sin(angle)]


def pixel_count(wavelength: float, extent: float) -> int:
    """Enough to follow the wave along an axis of this extent."""
    return int(np.clip(12 * extent / wavelength, 120, 800))


def page_extent(mesh: list[Array]) -> tuple[Array, Array, bool]:
    """The mesh's two corners, and whether it is too thin to draw to scale."""
    lows, highs = (np.array([extreme(axis) for axis in mesh]) for extreme in (np.min, np.max))
    return lows, highs, bool(max(highs - lows) > 8 * min(highs - lows))


def arrow_grid(lows: Array, highs: Array, stretch: bool) -> list[Array]:
    """Odd counts, so that one arrow stands at the centre, equally spaced on the page."""
    widths = highs - lows
    shares = np.ones(2) if stretch else widths / widths.max()
    counts = 2 * np.round(_ARROWS_ALONG * shares / 2 - 0.5).astype(int) + 1
    axes = [
        low + (np.arange(n) + 0.5) / n * w for low, w, n in zip(lows, widths, counts, strict=True)
    ]
    return list(np.meshgrid(*axes))


def draw_shading(
    ax: Axes, x: Array, y: Array, strength: Array, field: str, scaled_to: str = "1 J stored"
) -> None:
    peak = strength.max()
    power = int(np.clip(np.log10(peak) // 3, 0, 3))
    unit, colours, _ = STYLES[field]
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
    bar.set_label(f"$|{field}|$ ({('', 'k', 'M', 'G')[power]}{unit}) for {scaled_to}")


def draw_arrows(ax: Axes, x: Array, y: Array, right: Array, up: Array, outward: Array) -> None:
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
