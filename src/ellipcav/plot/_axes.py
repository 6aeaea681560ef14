"""What the pictures share: new Axes, a checked subject, and a mode's name in type."""

from typing import Any

from matplotlib.axes import Axes

from .._devices.cavity import Cavity, require_cavity
from .._input.labels import Mode, as_mode, mode_indices


def axes_or_new(ax: Axes | None, **options: Any) -> Any:
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise TypeError(f"ax must be matplotlib Axes or None, not {ax!r}")
    from matplotlib import pyplot  # imported late, since it starts a backend

    return pyplot.figure(layout="constrained").add_subplot(**options)


def typeset(mode: str | Mode) -> str:
    label = as_mode(mode).label
    return rf"$\mathrm{{{label[:3]}_{{{label[3:]}}}}}$"


def check_subject(cavity: Cavity, mode: str | Mode) -> Mode:
    require_cavity("cavity", cavity, single_for="a picture")
    mode = as_mode(mode, cavity.a == cavity.b)
    mode_indices(mode)
    return mode
