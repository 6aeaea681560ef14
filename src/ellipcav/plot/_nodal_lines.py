"""Where a mode's axial field vanishes: on confocal ellipses and hyperbolas."""

import numpy as np
from matplotlib.collections import LineCollection

from .. import mathieu
from .._input.arrays import Array
from .._input.domain import is_odd, is_tm
from .._input.labels import Mode, family_code
from .._section.roots import cutoff

_POINTS = 201
# A circle has q = 0, and is drawn as an ellipse that is round to the last digit.
_LEAST_Q = 1e-30


def _curves(mode: Mode, aspect: float) -> list[Array]:
    """Points along the major and the minor axis, in units of the major semi-axis."""
    family, kc_a = family_code(mode.family), cutoff(mode.family, mode.n, mode.p, aspect)
    focus = np.sqrt((1 - aspect) * (1 + aspect))
    q = max((kc_a * focus / 2) ** 2, _LEAST_Q)
    radial, angular = (
        (mathieu.ms_zero, mathieu.se_zeros)
        if is_odd(family)
        else (mathieu.mc_zero, mathieu.ce_zeros)
    )
    # TM's last zero is the wall. TE with n = 0 has one more, since its first root is not counted.
    inside = mode.p - 1 + (mode.n == 0 and not is_tm(family))
    minor_axes = 2 * np.sqrt(q) * np.sinh(radial(mode.n, q, np.arange(1, inside + 1))) / kc_a

    def curve(minor: Array, v: Array) -> Array:
        return np.column_stack([np.hypot(minor, focus) * np.cos(v), minor * np.sin(v)])

    around, across = np.linspace(0, 2 * np.pi, _POINTS), np.linspace(-aspect, aspect, _POINTS)
    major_axis = np.array([[-1.0, 0.0], [1.0, 0.0]])
    return [
        *(curve(minor, around) for minor in minor_axes),
        *(curve(across, v) if v else major_axis for v in angular(mode.n, q)),
    ]


def nodal_lines_of(mode: Mode, a: float, b: float) -> LineCollection:
    major = max(a, b)
    curves = [major * curve for curve in _curves(mode, min(a, b) / major)]
    axial = "E" if is_tm(family_code(mode.family)) else "H"
    return LineCollection(
        [curve[:, ::-1] for curve in curves] if b > a else curves,
        colors="0.25",
        linestyles="--",
        linewidths=1,
        label=f"${axial}_z = 0$" + ("" if curves else " nowhere inside"),
    )
