"""What the pictures share: new Axes, and a mode's name in type."""

from typing import Any

from matplotlib.axes import Axes

from .._input.labels import Mode, as_mode


def axes_or_new(ax: Axes | None, **options: Any) -> Any:
    if isinstance(ax, Axes):
        return ax
    if ax is not None:
        raise TypeError(f"ax must be matplotlib Axes or None, not {ax!r}")
    from matplotlib import pyplot  # it picks a backend, which a caller with Axes has no need of

    return pyplot.figure(layout="constrained").add_subplot(**options)


def typeset(mode: str | Mode) -> str:
    label = as_mode(mode).label
    return rf"$\mathrm{{{label[:3]}_{{{label[3:]}}}}}$"


def choice(name: str, value: str, *allowed: str) -> str:
    for option in allowed:
        if isinstance(value, str) and value.lower() == option.lower():
            return option
    raise ValueError(f"{name} = {value!r} must be one of {', '.join(map(repr, allowed))}")
