"""Why a design has no answer."""

import math

import numpy as np

from .._devices.cavity import Cavity
from .._input.labels import Mode
from .._messages.text import format_frequency
from .._physics.dispersion import axial_wavenumber, frequency_of, total_wavenumber
from .._section.roots import cutoff
from .design_search import Problem


def check_determined(modes: list[Mode], free: list[str], tied: bool) -> None:
    """The targets must respond to the free dimensions in independent ways, at an ordinary shape."""
    if len(modes) != len(free):
        surplus = len(free) - len(modes)
        if len(modes) > 3:
            advice = "A cavity has three dimensions, so give at most three targets, or use fit"
        elif surplus > 0:
            advice = f"Fix {surplus} more by giving a, b, length or aspect"
        else:
            advice = f"Free {-surplus} more by leaving out a, b, length or aspect"
        raise ValueError(
            f"{len(modes)} target(s) need as many free dimensions, but the free ones are: "
            f"{', '.join(free) or 'none'}. {advice}"
        )
    probe = Cavity(1.0, 0.6, 1.7)
    slopes = np.transpose(probe.frequency_gradient(modes)) * [1.0, 0.6, 1.7]
    by_name = dict(zip(("a", "b", "length"), slopes.T / np.abs(slopes).sum(axis=1), strict=True))
    if tied:
        by_name["a"] = by_name["a"] + by_name["b"]
    if np.linalg.svd([by_name[name] for name in free], compute_uv=False)[-1] < 1e-12:
        raise ValueError(
            f"the frequencies of {', '.join(map(str, modes))} cannot determine {', '.join(free)}: "
            "modes with m = 0 do not depend on the length, and modes that differ only in m say "
            "the same about a and b"
        )


def _cutoff_range(problem: Problem, ratio: float | None, mode: Mode) -> tuple[float, float]:
    """The least and the greatest kc that the fixed dimensions leave. It falls as an axis grows."""
    fixed = problem.a or problem.b
    if not fixed:
        return 0.0, math.inf
    if ratio:
        others = [fixed * ratio if problem.a else fixed / ratio] * 2
    else:
        others = [fixed / problem.thinnest(), fixed * problem.thinnest()]
    least, greatest = (
        cutoff(mode.family, mode.n, mode.p, min(fixed / other, other / fixed)) / max(fixed, other)
        for other in others
    )
    return least, greatest


def why_not(problem: Problem, ratio: float | None, speed: float) -> str:
    def hertz(kc: float, kz: float = 0.0) -> str:
        return format_frequency(frequency_of(total_wavenumber(kc, kz), speed))

    for mode, k in zip(problem.modes, np.sqrt(problem.k2), strict=True):
        least, greatest = _cutoff_range(problem, ratio, mode)
        kz = axial_wavenumber(mode.m, problem.length or math.inf)
        target = f"the target {hertz(k)} for {mode}"
        if k <= least:
            return f"{target} lies below the cut-off, which is at least {hertz(least)} here"
        if k <= total_wavenumber(least, kz):
            return f"{target} lies below {hertz(least, kz)}, the least that this length allows"
        if (problem.length or not mode.m) and k > total_wavenumber(greatest, kz):
            return f"{target} lies above {hertz(greatest, kz)}, its value on the thinnest ellipse"
    return "no aspect within the limits, with a real size and length, meets all the targets at once"
