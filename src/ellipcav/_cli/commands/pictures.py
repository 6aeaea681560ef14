"""What --plot draws for each command. Nothing here loads matplotlib until it is called."""

from collections.abc import Sequence
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

import ellipcav as ec

from ..._input.arrays import Array, Complexes, extent
from ..._messages.notices import warn
from ..._messages.text import frequency_unit, length_unit
from ..writing.report import Column

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# More curves of attenuation than this cannot be told apart.
_MOST_CURVES = 40
# A design's chart reaches this far above and below its targets.
_DESIGN_MARGIN = 0.15
_INCHES_PER_LABEL = 0.17


def _mode_chart(
    cavity: ec.Cavity, band: tuple[float, float], stretch: float, figure: "Figure"
) -> "Axes":
    """The aspect runs a factor of `stretch` to either side of the cavity's."""
    span = max(cavity.aspect / stretch, 1e-4), min(stretch * cavity.aspect, 1.0)
    ax = ec.plot.mode_chart(cavity, against="aspect", span=span, band=band, ax=figure.add_subplot())
    figure.set_figheight(float(np.clip(_INCHES_PER_LABEL * len(ax.lines) + 1, 4.8, 30)))
    return ax


def spectrum(cavity: ec.Cavity, found: ec.Spectrum, f_min: float | None, figure: "Figure") -> None:
    """A wide span would bring in many more modes than the list has, so a long list gets less."""
    low, high = found.frequency[[0, -1]]
    margin = max(0.01 * (high - low), 1e-3 * high / len(found))
    band = max(low - margin, 0) if f_min else 0, high + margin
    width = (high - band[0]) / high
    _mode_chart(cavity, band, 1 + min(2, max(width, 1e-6) * 10 / len(found)), figure)


def design(cavity: ec.Cavity, targets: list[ec.Mode], figure: "Figure") -> None:
    hertz = [cavity.frequency(mode) for mode in targets]
    band = (1 - _DESIGN_MARGIN) * min(hertz), (1 + _DESIGN_MARGIN) * max(hertz)
    for line in _mode_chart(cavity, band, 1.6, figure).lines:
        if line.get_label() in [mode.label for mode in targets]:
            line.set_linewidth(3)


def sweep(
    variable: Column,
    modes: list[ec.Mode],
    columns: list[Column],
    results: list[Array],
    figure: "Figure",
) -> None:
    from ...plot._curves import draw_curves

    grid, panels = results[0], {}
    length, length_size = length_unit(grid.max()) if variable.unit else ("", 1)
    for index, column in enumerate(columns):
        curves = np.array(results[1 + index :: len(columns)])
        unit, size = frequency_unit(curves.min()) if column.unit == "Hz" else (column.unit, 1)
        name = {"Q": "unloaded $Q$", "R/Q": "$R/Q$"}.get(column.name, column.name)
        if np.isfinite(curves).any():
            panels[Column(name, unit.replace("ohm", "Ω")).heading] = curves / size
    if not panels:
        raise ValueError("--plot has nothing to draw, since no value is finite")
    figure.set_size_inches(6.4, 0.6 + 2.8 * len(panels))
    for ax, (title, lines) in zip(
        figure.subplots(len(panels), squeeze=False).flat, panels.items(), strict=True
    ):
        draw_curves(ax, grid / length_size, modes, list(lines))
        ax.set(xlabel=variable._replace(unit=length).heading, ylabel=title)


def cross_sections(
    cavity: ec.Cavity,
    mode: ec.Mode,
    fields: str,
    z: float,
    sample: ec.Sample | None,
    figure: "Figure",
) -> None:
    panels = ("side", "end") if fields == "K" else fields
    figure.set_size_inches(6.4, 4 * len(panels))
    for ax, panel in zip(figure.subplots(len(panels), squeeze=False).flat, panels, strict=True):
        if fields == "K":
            ec.plot.wall_currents(cavity, mode, surface=panel, ax=ax)
        else:
            ec.plot.cross_section(cavity, mode, field=panel, z=z, sample=sample, ax=ax)


def trace(
    frequency: Array,
    s: Complexes,
    found: list[ec.Resonance],
    labels: list[str | None] | None,
    figure: "Figure",
) -> None:
    figure.set_size_inches(9, 4.8)
    ec.plot.trace(frequency, s, found, labels=labels, ax=figure.add_subplot())


def as_numbers(cells: Sequence[object]) -> Array:
    return np.array([str(cell).replace(",", ".") or "nan" for cell in cells], float)


def run(columns: dict[Column, Any], curves: dict[Column, Array], figure: "Figure") -> None:
    """Against the first of the columns that holds numbers, or else against the row."""
    across = "row", np.arange(1.0, 1 + len(next(iter(curves.values()))))
    for column, cells in reversed(columns.items()):
        with suppress(ValueError):
            across = column.heading.replace("$", r"\$"), as_numbers(cells)
    figure.set_size_inches(6.4, 2.6 * len(curves))
    panels = figure.subplots(len(curves), squeeze=False, sharex=True)
    for ax, (column, values) in zip(panels.flat, curves.items(), strict=True):
        least, greatest = extent(values)
        choose = {"m": length_unit, "Hz": frequency_unit}.get(column.unit)
        unit, size = choose(max(-least, greatest)) if choose else (column.unit, 1)
        ax.plot(across[1], values / size, ".")
        ax.set_ylabel(column._replace(unit=unit.replace("ohm", "Ω")).heading)
        if 0 < 100 * least < greatest:
            ax.set_yscale("log")
    ax.set_xlabel(across[0])


def guide_section(
    guide: ec.Waveguide, mode: ec.Mode, frequency: float, field: str, figure: "Figure"
) -> None:
    ec.plot.cross_section(guide, mode, field=field, frequency=frequency, ax=figure.add_subplot())


def attenuation(
    guide: ec.Waveguide,
    modes: Sequence[ec.Mode],
    cutoffs: Array,
    span: tuple[float, float] | None,
    figure: "Figure",
) -> None:
    from ...plot._curves import draw_curves

    if len(modes) > _MOST_CURVES:
        warn(f"--plot draws the lowest {_MOST_CURVES} of the {len(modes):,} modes")
    cutoffs = cutoffs[:_MOST_CURVES]
    low, high = sorted(span or (0.9 * cutoffs.min(), 2 * cutoffs.max()))
    frequency = np.linspace(low, high, 2000)
    curves = {
        mode: np.where(frequency > cutoff, guide.attenuation(mode, frequency), np.nan)
        for mode, cutoff in zip(modes, cutoffs, strict=False)
        if cutoff < high
    }
    if not curves:
        raise ValueError(
            "--plot has nothing to draw, since no mode propagates at these frequencies"
        )
    unit, size = frequency_unit(cutoffs[0])
    ax = figure.add_subplot()
    figure.set_figheight(max(_INCHES_PER_LABEL * len(curves) + 1, 4.8))
    draw_curves(ax, frequency / size, list(curves), list(curves.values()))
    ax.set_ylim(0, 2.5 * max(curve[-1] for curve in curves.values()) or 1)
    ax.set(xlabel=f"frequency ({unit})", ylabel="attenuation (Np/m)")


def residuals(labels: Sequence[str | None], relative: Array, figure: "Figure") -> None:
    ax = figure.add_subplot()
    places = np.arange(len(labels))
    ax.bar(places, 100 * relative)
    ax.axhline(0, color="k", linewidth=0.8)
    ax.set_xticks(places, [label or "none" for label in labels], rotation=45, ha="right")
    ax.set_ylabel("(fitted − measured) / measured (%)")
